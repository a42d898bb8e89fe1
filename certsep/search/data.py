"""Measured rows as a target for the search."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from certsep.model.rationals import power_of_four
from certsep.model.rows import Row
from certsep.search.targets import Target, flatten


def scale_of(rows: Sequence[Row]) -> Fraction:
    """A power of four near the largest entry of any observable."""
    matrices = [row.matrix for row in rows if row.matrix is not None]
    sizes = [Fraction(matrix.largest_numerator(), matrix.denominator) for matrix in matrices]
    return power_of_four(max(sizes + [Fraction(len(matrices) < len(rows))]) or Fraction(1))


def target_of(rows: Sequence[Row], radius: Fraction, scale: Fraction) -> Target:
    """In units of `scale`. Intervals are clipped to a range that no state's values leave."""
    from scipy import sparse

    lines, ends = [], []
    for row in rows:
        if row.matrix is None:
            flat = flatten(row.to_complex()) * float(1 / scale)
        else:
            flat = flatten((row.matrix * (1 / scale)).to_complex())
        reach, error = Fraction(float(np.linalg.norm(flat))) + 1, row.half_width(radius)
        ends.append([float(min(max((row.value + side * error) / scale, -reach), reach)) for side in (-1, 1)])
        lines.append(flat[None] if len(rows) * len(flat) <= 2**16 else sparse.csr_array(flat[None]))
    basis = np.vstack(lines) if isinstance(lines[0], np.ndarray) else sparse.vstack(lines, format="csr")
    low, high = np.array(ends).T
    return Target((low + high) / 2, (high - low) / 2, int(np.prod(rows[0].dims)), basis)


def restricted(target: Target, rows: Sequence[int]) -> Target:
    chosen = list(rows)
    return Target(target.values[chosen], target.errors[chosen], target.dimension, target.basis[chosen])
