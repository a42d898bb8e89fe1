"""The strategies for `counts`."""
