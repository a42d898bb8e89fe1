"""Families of states: matrices and kets of formulas, built-ins with names for numbers, and mixtures."""
