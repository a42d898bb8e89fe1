"""An exact proof that a Hermitian matrix is positive semidefinite."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact

_PRIME = 2**61 - 1
_NOISE = 1e-11  # an eigenvalue below this, relative to the largest entry, is negative beyond doubt
_WORK = 3 * 10**9  # the most elimination steps times bits that a rank may cost


def _unit(matrix: Exact) -> Exact:
    return Exact(matrix.re, matrix.im, matrix.largest_numerator() or 1)


def _definite(matrix: Exact) -> bool:
    """Bring the matrix near the identity by exact congruences, each of which gains about 14 digits."""
    size = len(matrix)
    for _ in range(min(max(6, 1000 // size), 80)):
        matrix = _unit(matrix)
        values, vectors = np.linalg.eigh(matrix.to_complex())
        if values[0] < -_NOISE or values[-1] <= 0:
            return False
        change = Exact.rounded(vectors / np.sqrt(np.maximum(values, 1e-14 * values[-1])), 56)
        matrix = change.dagger() @ matrix @ change
        if matrix.shifted(Fraction(-1)).norm_squared() < 1:
            return True
    return False


def _well_inside(matrix: Exact, lowest: float) -> bool:
    """Whether the matrix is L·L† + s·I + R with ‖R‖ ≤ s. That costs one product of short numbers."""
    shift = Fraction(lowest / 2)
    factor = Exact.rounded(np.linalg.cholesky(matrix.to_complex() - lowest / 2 * np.eye(len(matrix))), 52)
    return (matrix - factor @ factor.dagger()).shifted(-shift).norm_squared() <= shift**2


def _is_pure(matrix: Exact) -> bool:
    """Whether it is a positive multiple of |v⟩⟨v|, where v is the column of its largest diagonal entry."""
    place = int(np.argmax(matrix.re.diagonal()))
    pivot = Fraction(matrix.re[place, place], matrix.denominator)
    return pivot > 0 and matrix.rearranged(lambda part: part[:, place]).outer() == matrix * pivot


def _nonsingular_part(matrix: Exact) -> Exact | None:
    """A principal submatrix that is nonsingular and has the rank of the whole, unless that costs too much."""
    from flint import fmpz_mat, nmod_mat

    step = 2 if matrix.im.any() else 1
    real = matrix.re
    if step == 2:
        real = np.kron(matrix.re, np.eye(2, dtype=int)) + np.kron(matrix.im, np.array([[0, -1], [1, 0]]))
    whole = fmpz_mat(real.tolist())
    echelon, rank = nmod_mat(whole, _PRIME).rref()
    if rank == len(real):
        return matrix
    if rank**2 * (len(real) - rank) * matrix.largest_numerator().bit_length() > _WORK:
        return None
    pivots = [next(j for j in range(i, len(real)) if int(echelon[i, j])) for i in range(rank)]
    if not pivots or whole.rank() != rank:
        return None
    kept = [pivot // step for pivot in pivots[::step]]
    return matrix.rearranged(lambda part: part[np.ix_(kept, kept)])


def certainly_semidefinite(matrix: Exact) -> bool:
    """True only if the Hermitian matrix is positive semidefinite, in exact arithmetic.

    False means indefinite, or else so large and so nearly singular that the proof would take minutes.
    """
    if matrix.is_zero():
        return True
    lowest = np.linalg.eigvalsh(_unit(matrix).to_complex())[0]
    if lowest < -_NOISE:
        return False
    if lowest > _NOISE and _well_inside(_unit(matrix), float(lowest)):
        return True
    if lowest <= _NOISE and _is_pure(matrix):
        return True
    part = matrix if lowest > _NOISE else _nonsingular_part(matrix.reduced())
    return part is not None and _definite(part)


def certainly_indefinite(matrix: Exact) -> bool:
    """True only if the Hermitian matrix has a negative eigenvalue. False means "not shown"."""
    if matrix.is_zero():
        return False
    ket = Exact.rounded(np.linalg.eigh(_unit(matrix).to_complex())[1][:, 0], 56)
    return matrix.inner(ket.outer()) < 0
