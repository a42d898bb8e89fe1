"""The strategies for `threshold`."""
