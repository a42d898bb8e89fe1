"""Matrices that depend on parameters: their formulas, and the cells and intervals of their ranges."""
