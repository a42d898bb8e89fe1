"""The parameters and their ranges, as in p=0:1 or {"t": (0, "pi/2")}."""

import re
from collections.abc import Mapping
from fractions import Fraction

from certsep.model.errors import InputError, at
from certsep.model.parametric.families import Parameter
from certsep.model.parametric.formulas import Program
from certsep.model.parametric.intervals import Interval, NotEnclosed
from certsep.model.rationals import ceil_to, decimal_step, floor_to, spell
from certsep.model.wording import option, quoted
from certsep.read.meaning.families.objects import formula
from certsep.read.meaning.families.programs import place_of
from certsep.read.notation.scope import Scope, parameter_name

MAX_PARAMETERS = 2
_DIGITS = 12  # of the range's width, to which an irrational end is rounded
_LONGEST = 10**60  # a numerator or denominator of an end; enclosures stop at 1e76


def _end(given: object) -> Interval:
    """A single point if the end is rational."""
    try:
        value = formula(given, Scope(())).guarded().real()
        if value.constant is not None:
            if max(abs(value.constant.numerator), value.constant.denominator) > _LONGEST:
                raise InputError("has over 60 digits; round it")
            return Interval.of(value.constant)
        program = Program([])
        place = place_of(program, value.text)
        return program.values([])[place]
    except NotEnclosed as fault:
        raise InputError(f"an end has {fault}; correct it") from None
    except InputError as error:
        reason = re.sub("which has no range.*", "which is no number; give a fixed end", str(error))
        raise InputError(f"an end {reason}") from None


def _range(name: str, ends: object) -> tuple[Parameter, list[str]]:
    ends = ends.split(":") if isinstance(ends, str) else ends
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"give two ends, as in {name}=0:1")
    start, stop = map(_end, ends)
    if stop.high < start.low:
        raise InputError("it is reversed; put the lower end first")
    if stop.low <= start.high:
        raise InputError("it is empty; give two different ends")
    step = decimal_step(stop.low - start.high, _DIGITS)
    low: Fraction = ceil_to(start.high, step) if start.width else start.low
    high: Fraction = floor_to(stop.low, step) if stop.width else stop.high
    note = f"Rounded the range of {name} inward, to {spell(low)}:{spell(high)}."
    return Parameter(name, low, high), [note] if start.width or stop.width else []


def _pairs(over: object) -> list[tuple[str, object]]:
    if isinstance(over, Mapping):
        return [(str(getattr(key, "name", key)), ends) for key, ends in over.items()]
    texts = [over] if isinstance(over, str) else over
    if not isinstance(texts, list | tuple) or not all(isinstance(t, str) and "=" in t for t in texts):
        raise InputError(f"cannot read {option('over')}; give a name and two ends, as in p=0:1")
    if any(text.count("=") > 1 for text in texts):
        raise InputError(f"{option('over')} has two ranges in one string; give each on its own")
    return [(text.partition("=")[0].strip(), text.partition("=")[2]) for text in texts]


def read_ranges(over: object) -> tuple[list[Parameter], list[str]]:
    """The parameters in the order given, and notes on their ends."""
    pairs = [] if over is None else _pairs(over)
    if len(pairs) > MAX_PARAMETERS:
        raise InputError(
            f"{option('over')} names {len(pairs)} parameters, and the limit is two; fix the others at numbers"
        )
    parameters: list[Parameter] = []
    notes: list[str] = []
    for typed, ends in pairs:
        with at(f"the range of {quoted(typed)} in {option('over')}"):
            parameter, rounding = _range(parameter_name(typed), ends)
            if any(parameter.name == each.name for each in parameters):
                raise InputError("it is given twice; keep one")
        parameters.append(parameter)
        notes += rounding
    return parameters, notes
