"""How far a matrix is from being Hermitian, and from being a state."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact
from certsep.model.positivity import certainly_semidefinite
from certsep.model.rationals import sqrt_up


@dataclass(frozen=True)
class Negativity:
    """What keeps a Hermitian matrix of trace 1 from being a state."""

    lowest: float = 0.0  # the lowest eigenvalue, for messages
    norm: Fraction = Fraction(0)  # at least the Frobenius norm of the negative part
    distance: Fraction = Fraction(0)  # at least the distance to the nearest state


def estimated_negativity(matrix: Exact) -> Negativity:
    """From eigenvalues in doubles, with an allowance for their error."""
    values = np.linalg.eigvalsh(matrix.to_complex())
    size = len(values)
    noise = (size + 8) * 2.0**-52 * float(np.linalg.norm(values))
    if values[0] > noise:
        return Negativity(float(values[0]))
    # The nearest state keeps the eigenvectors, lowers all eigenvalues by one shift, and clips them at zero.
    shift = np.max((np.cumsum(values[::-1]) - 1) / np.arange(1, size + 1))
    return Negativity(
        float(values[0]),
        Fraction(float(np.linalg.norm(np.minimum(values, 0))) + noise),
        Fraction(float(np.linalg.norm(np.minimum(values, shift))) + noise),
    )


def proved_negativity(matrix: Exact, slack: Fraction) -> Negativity | None:
    """Bounds finer than doubles can give, if no eigenvalue is below -slack."""
    if not certainly_semidefinite(matrix.shifted(slack)):
        return None
    size = len(matrix)  # the state (matrix + slack)/(1 + size·slack) is within size·slack
    return Negativity(-float(slack), slack * sqrt_up(Fraction(size), 3), slack * size)


def lowest_of_partial_transposes(matrix: Exact, dims: tuple[int, ...]) -> Iterator[float]:
    """The lowest eigenvalue, in doubles, after transposing each set of parties without the first."""
    count, tensor = len(dims), matrix.to_complex().reshape(dims * 2)
    for chosen in range(2, 2**count, 2):
        axes = [(axis + count * (chosen >> axis % count & 1)) % (2 * count) for axis in range(2 * count)]
        yield float(np.linalg.eigvalsh(tensor.transpose(axes).reshape(matrix.shape))[0])


def skew_norm(matrix: Exact) -> Fraction:
    """At least the Frobenius norm of the part that is not Hermitian, and zero only if there is none."""
    return sqrt_up((matrix - matrix.dagger()).norm_squared() / 4, 6)


def spell_size(value: Fraction) -> str:
    """About three significant digits, for a message."""
    if not value or 1e-300 < abs(value) < 1e300:
        return f"{float(value):.{7 if abs(value) >= 100 else 3}g}"
    return f"{Decimal(value.numerator) / value.denominator:.3g}"


def _entry(matrix: Exact, row: int, column: int) -> str:
    real, imag = (Fraction(part[row, column], matrix.denominator) for part in (matrix.re, matrix.im))
    tail = f"{'+' if imag > 0 else ''}{spell_size(imag)}i" if imag else ""
    return f"row {row + 1}, column {column + 1} is {spell_size(real)}{tail}"


def describe_skew(matrix: Exact) -> str:
    """Name the two entries that are furthest from being conjugates."""
    skew = matrix - matrix.dagger()
    row, column = divmod(int(np.argmax(skew.re**2 + skew.im**2)), len(matrix))
    if row == column:
        return f"{_entry(matrix, row, row)}, which is not real"
    return f"{_entry(matrix, row, column)} but {_entry(matrix, column, row)}"
