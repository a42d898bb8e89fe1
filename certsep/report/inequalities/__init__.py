"""A witness as an inequality that is true as it is printed."""
