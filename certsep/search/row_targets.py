"""Measured rows as a target for the search."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from certsep.model.rows import Row
from certsep.search.symmetry import Symmetry
from certsep.search.targets import Target

DENSE_ENTRIES = 2**16  # a basis up to this size stays dense, and SciPy need not load


def target_of(rows: Sequence[Row], radius: Fraction, scale: Fraction) -> Target:
    """In units of `scale`. Intervals are clipped to a range that no state's values leave."""
    size = math.prod(rows[0].dims)
    columns, coordinates, ends = [], [], []
    for row in rows:
        places, exact = row.entries
        entries = (exact * (1 / scale)).to_complex()
        columns.append(places)
        coordinates.append(entries.real + entries.imag)
        reach, error = Fraction(float(np.linalg.norm(entries))) + 1, row.half_width(radius)
        ends.append([float(min(max((row.value + side * error) / scale, -reach), reach)) for side in (-1, 1)])
    at = np.repeat(np.arange(len(rows)), list(map(len, columns))), np.concatenate(columns)
    if len(rows) * size**2 <= DENSE_ENTRIES:
        basis = np.zeros((len(rows), size**2))
        basis[at] = np.concatenate(coordinates)
    else:
        from scipy import sparse

        basis = sparse.csr_array((np.concatenate(coordinates), at), shape=(len(rows), size**2))
    low, high = np.array(ends).T
    return Target((low + high) / 2, (high - low) / 2, size, basis)


def restricted(target: Target, rows: Sequence[int]) -> Target:
    chosen = list(rows)
    return Target(target.values[chosen], target.errors[chosen], target.dimension, target.basis[chosen])


def symmetry_of(rows: Sequence[Row]) -> Symmetry:
    """The symmetry that every observable has, and so every witness made of them."""
    size = math.prod(rows[0].dims)
    support = np.zeros(size**2, dtype=bool)
    for places, entries in (row.entries for row in rows):
        support[places[(entries.re != 0) | (entries.im != 0)]] = True
    real = not any(row.entries[1].im.any() for row in rows)
    return Symmetry.of_support(rows[0].dims, support.reshape(size, size), real)
