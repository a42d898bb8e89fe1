"""A table from any container, as lines or as a tree."""
