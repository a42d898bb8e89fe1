"""The answer in a terminal or a notebook."""
