"""Sums of squares: the relaxations, and the solvers of their semidefinite programs."""
