"""Formulas as a Program, and points across the range at which to try them."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.parametric.families import Parameter
from certsep.model.parametric.formulas import MAX_CHARACTERS, MAX_NESTING, Program
from certsep.model.parametric.intervals import Interval, NotEnclosed
from certsep.model.wording import quoted

_INNER_POINTS = 32
_PRIME = 10007  # the points' denominator, so that no period of a sine fits them
_STRIDES = (6185, 4145)  # near _PRIME times (√5 − 1)/2 and √2 − 1, which spread the points evenly


def place_of(program: Program, text: str) -> int:
    try:
        return program.read(text)
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"{quoted(text)} is past the limits of {MAX_CHARACTERS:,} characters and {MAX_NESTING} brackets "
            "deep; simplify it"
        ) from None


def sample_points(parameters: Sequence[Parameter]) -> Iterator[tuple[Fraction, ...]]:
    """The corners of the range, and then points inside it."""
    yield from itertools.product(*((each.low, each.high) for each in parameters))
    for count in range(1, _INNER_POINTS + 1):
        shares = (Fraction(count * stride % _PRIME, _PRIME) for stride in _STRIDES)
        yield tuple(each.low + (each.high - each.low) * share for each, share in zip(parameters, shares))


def sampled(program: Program, parameters: Sequence[Parameter]) -> Iterator[tuple[str, list[Interval]]]:
    """Each point in words, with the value of every step. Points where a formula is undefined are left out."""
    faults, points = [], list(sample_points(parameters))
    for point in points:
        where = ", ".join(f"{each.name} = {float(x):.6g}" for each, x in zip(parameters, point))
        try:
            yield where, program.values([Interval.of(x) for x in point])
        except NotEnclosed as fault:
            faults.append(f"{fault} at {where}")
    if len(faults) == len(points):
        raise InputError(f"the family has {faults[0]}; correct the formula or the range")
