"""Exact effects near inexact ones, and proved bounds on what the change does to a distribution.

The true effects are taken to be a valid measurement, each within its `slack` of the matrix that was given.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certsep.model.counts import Measurement, Setting
from certsep.model.errors import InputError
from certsep.model.exact import Exact
from certsep.model.positivity import certainly_semidefinite
from certsep.model.rationals import power_of_four, round_down, sqrt_up

BITS = 44  # of a rounded entry: short, yet some hundred times coarser than the error of a double
_DOUBLINGS = BITS  # of the shift, after which it would be as large as the effects
_DIGITS = 3  # of a bound
_MARGIN = Fraction(99, 100)  # of the least eigenvalue in floats, which leaves room for an exact proof


class Given(NamedTuple):
    """A matrix, and a bound on its Frobenius distance from the true effect."""

    matrix: Exact
    slack: Fraction
    is_rounded: bool  # too long to be meant exactly


class Rounded(NamedTuple):
    """A measurement, and a bound on Σ‖effect − true effect‖ in the operator norm."""

    measurement: Measurement
    moved: Fraction = Fraction(0)


def norm_up(matrix: Exact) -> Fraction:
    return sqrt_up(matrix.norm_squared(), _DIGITS)


def total(effects: Sequence[Exact]) -> Exact:
    return sum(effects[1:], effects[0])


def _incompleteness(given: Sequence[Given]) -> Exact:
    return total([each.matrix for each in given]).shifted(Fraction(-1))


def is_complete(given: Sequence[Given]) -> bool:
    """Whether the effects sum to I, to within their slack."""
    return _incompleteness(given).norm_squared() <= sum(each.slack for each in given) ** 2


def require_effect(given: Given) -> None:
    """Refuse a matrix that is farther than its slack from every non-zero positive semidefinite one."""
    matrix, slack = given.matrix, given.slack
    hermitian = matrix.hermitian_part()
    if matrix.norm_squared() <= slack**2:
        raise InputError("it is zero; remove that outcome")
    if (matrix - hermitian).norm_squared() > slack**2:
        raise InputError("it is not Hermitian; give a positive semidefinite matrix, such as |v⟩⟨v|")
    if not certainly_semidefinite(hermitian.shifted(slack)):
        raise InputError(
            "it is not positive semidefinite; give a projector, or another effect in full precision"
        )


def _is_exact(given: Sequence[Given], complete: bool) -> bool:
    if any(each.is_rounded for each in given) or (complete and not _incompleteness(given).is_zero()):
        return False
    matrices = (each.matrix for each in given if each.slack)  # the others have passed `require_effect`
    return all(matrix == matrix.dagger() and certainly_semidefinite(matrix) for matrix in matrices)


def _shifted(given: Sequence[Given], complete: bool, scale: Fraction, shift: float) -> list[Exact]:
    """Each effect plus shift·I, on a dyadic grid. A complete measurement shrinks to make room for that."""
    identity = np.eye(len(given[0].matrix))
    shrink = 1 - len(given) * shift if complete else 1
    floats = ((each.matrix * (1 / scale)).to_complex() * shrink + shift * identity for each in given)
    effects = [Exact.rounded(matrix, BITS).hermitian_part() * scale for matrix in floats]
    if complete:
        effects[0] -= total(effects).shifted(Fraction(-1))
    return effects


def rounded(given: Sequence[Given], complete: bool) -> Rounded:
    """Effects that are exactly positive semidefinite and not zero, and sum exactly to I if `complete`."""
    if _is_exact(given, complete):
        return Rounded(tuple(each.matrix.reduced() for each in given))
    scale = Fraction(1) if complete else power_of_four(max(norm_up(each.matrix) for each in given))
    lowest = min(np.linalg.eigvalsh((each.matrix * (1 / scale)).to_complex())[0] for each in given)
    shift = max(-float(lowest), 0) + len(given[0].matrix) * 2.0**-BITS
    for doubling in range(_DOUBLINGS):
        effects = _shifted(given, complete, scale, shift * 2**doubling)
        if all(not effect.is_zero() and certainly_semidefinite(effect) for effect in effects):
            moved = (norm_up(effect - each.matrix) + each.slack for effect, each in zip(effects, given))
            return Rounded(tuple(effect.reduced() for effect in effects), sum(moved, Fraction(0)))
    raise InputError("no exact measurement was found near these effects; give them in full precision")


def multinomial_radius(parts: Sequence[Rounded]) -> Fraction:
    """Change one party's measurement at a time: each change moves at most half its `moved` of probability."""
    return sum((part.moved for part in parts), Fraction(0)) / 2


def _least_eigenvalue(matrix: Exact) -> Fraction:
    """A proved, positive lower bound."""
    scale = power_of_four(matrix.trace())
    guess = Fraction(float(np.linalg.eigvalsh((matrix * (1 / scale)).to_complex())[0]))
    least = round_down(guess * scale * _MARGIN, _DIGITS)
    if least <= 0 or not certainly_semidefinite(matrix.shifted(-least)):
        raise InputError("some state triggers none of these effects; give them exactly, or add more of them")
    return least


def poisson_radius(setting: Setting, parts: Sequence[Rounded]) -> Fraction:
    """If Σ|a − b| ≤ η, then a/Σa and b/Σb are within η/Σb in total variation; and Σb ≥ λmin(ΣE).

    With T = Σ tr E ≥ Σ‖E‖ for each party, the products of effects move by η ≤ Π(T + moved) − ΠT in all.
    """
    if not any(part.moved for part in parts):
        return Fraction(0)
    sums = [
        table.rearranged(lambda rows, size=size: rows.sum(axis=0).reshape(size, size))  # type: ignore[misc]
        for table, size in zip(setting.tables, setting.sizes)
    ]
    traces = [each.trace() for each in sums]
    moved = math.prod(trace + part.moved for trace, part in zip(traces, parts)) - math.prod(traces)
    return Fraction(moved) / math.prod(map(_least_eigenvalue, sums))
