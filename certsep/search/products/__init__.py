"""The highest values of an operator on product states."""
