"""Bounds on product states: the strategy for `bound`, and the oracle that the other questions call."""
