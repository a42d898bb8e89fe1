"""The strategies for `sweep`."""
