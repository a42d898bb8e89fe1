"""Numbers, names and formulas as they are printed."""
