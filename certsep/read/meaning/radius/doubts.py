"""What a computed radius leaves out: decimals that are taken as exact, and a solver's error."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from certsep.model.exact import Doubt
from certsep.model.rationals import round_up, sqrt_up
from certsep.read.numbers.entries import Entries, Error

SOLVER_ERROR = Fraction(1, 10**4)  # usual for integrators and convex solvers at their default tolerances
SOLVER_DIGITS = 7  # decimals this long were printed by a program
_MOST_PLACES = 12


def is_from_a_solver(entries: Entries) -> bool:
    return entries.rounded or entries.digits >= SOLVER_DIGITS


def held_decimals(entries: Entries) -> tuple[Fraction, Error]:
    """The last place and the rounding of decimals that floats hold, as after `numpy.round`; or zeros."""
    if not entries.rounded or entries.values.largest_numerator() > 10**6 * entries.values.denominator:
        return Fraction(0), Error()
    numbers, noise = entries.values.to_complex(), float(entries.rounding.norm)
    for places in range(1, _MOST_PLACES + 1):
        step = Fraction(1, 10**places)
        if 100 * noise < step and np.abs(numbers - numbers.round(places)).max() <= noise:
            parts = numbers.size * (1 + bool(numbers.round(places).imag.any()))
            return step, Error(sqrt_up(Fraction(parts), 6) * step / 2, len(numbers) * step / 2)
    return Fraction(0), Error()


def doubts_of(entries: Entries, exact: bool, radius: Callable[[Error], Fraction]) -> tuple[Doubt, ...]:
    """`exact` says that the rounding is not covered. `radius` gives the one that covers an error."""
    place, rounding = held_decimals(entries)
    if exact and not place:
        place, rounding = entries.place, entries.rounding
    doubts = [Doubt(round_up(radius(rounding + entries.enclosure), 2), place)] if place else []
    return (*doubts, *[Doubt(SOLVER_ERROR)] * is_from_a_solver(entries))
