"""A family's visibility: a number from 0 to 1, or a formula in the parameters that stays there."""

from collections.abc import Sequence
from fractions import Fraction

from certsep.model.errors import InputError, at
from certsep.model.parametric.families import Parameter
from certsep.model.parametric.formulas import Program
from certsep.model.parametric.intervals import Interval, NotEnclosed
from certsep.model.rationals import round_up
from certsep.model.wording import option
from certsep.read.meaning.families.objects import formula
from certsep.read.meaning.families.programs import place_of, sampled
from certsep.read.notation.scope import Scope

_DIGITS = 6  # of a bound on the visibility


def read_visibility(given: object, scope: Scope) -> str:
    with at(option("visibility"), " "):
        return "1" if given is None else formula(given, scope).guarded().real().text


def require_share(visibility: str, parameters: Sequence[Parameter]) -> None:
    """Refuse a visibility that is seen to leave [0, 1]. Passing proves nothing between the points tried."""
    program = Program([each.name for each in parameters])
    place = place_of(program, visibility)
    for where, values in sampled(program, parameters):
        if values[place].high < 0 or values[place].low > 1:
            raise InputError(
                f"{option('visibility')} must be from 0 to 1, but is {float(values[place].middle):.6g} at "
                f"{where}; correct it or the range"
            )


def magnification(visibility: str, parameters: Sequence[Parameter]) -> Fraction:
    """At least 1, and at least |V| throughout the range: what V can do to a state's radius."""
    program = Program([each.name for each in parameters])
    place = place_of(program, visibility)
    try:
        size = program.values([Interval(each.low, each.high) for each in parameters])[place].size
    except NotEnclosed as fault:
        raise InputError(f"{option('visibility')} may have {fault} in the range; simplify it") from None
    return max(round_up(size, _DIGITS), Fraction(1))
