"""From scalars to entries, with the rounding that their digits imply."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact, mapped
from certsep.model.rationals import round_up, sqrt_up
from certsep.model.wording import WARNING
from certsep.read.numbers.entries import Entries, Error
from certsep.read.numbers.floats import float_rounding, stored_precision
from certsep.read.numbers.scalars import Real, Scalar

_MAX_DENOMINATOR = 10**2400
_Place = Callable[[Real], int | None]


def _last_place(reals: Sequence[Real]) -> _Place:
    """The power of ten to which each decimal was rounded, or None where nothing was.

    Printers drop trailing zeros, so 0.5 beside 0.12345678 is as good as its neighbour. They keep either a
    number of places or a number of significant digits, and the answer covers both.
    """
    positional = [real for real in reals if real.notation in ("whole", "positional")]
    finest = min((real.place for real in positional), default=0)
    longest = {
        False: max((real.written for real in positional), default=0),
        True: max((real.written for real in reals if real.notation == "scientific"), default=0),
    }

    def place(real: Real) -> int | None:
        scientific = real.notation == "scientific"
        if not real.notation or (not real.value if scientific else finest == 0):
            return None
        if not real.value:
            return finest
        inferred = real.place + real.written - longest[scientific]
        inferred = inferred if scientific else max(inferred, finest)
        # People mix precisions: 0.333 beside 0.1667 was rounded where it ends.
        return real.place if real.digits >= 3 and real.place == inferred + 1 else inferred

    return place


def _total(bounds: Iterable[Fraction], diagonal: Iterable[Fraction]) -> Error:
    def added(terms: Iterable[Fraction], exponent: int) -> Fraction:
        counts = Counter(filter(None, terms)).items()
        # Short decimals, or the sum would need the product of all the denominators.
        return sum((count * round_up(term, 6) ** exponent for term, count in counts), Fraction(0))

    return Error(sqrt_up(added(bounds, 2), 6), added(diagonal, 1))


def _digit_rounding(reals: Sequence[Real], diagonal: Sequence[Real], place: _Place) -> Error:
    def added(parts: Sequence[Real], exponent: int) -> Fraction:
        counts = Counter(map(place, parts)).items()
        return sum((n * (Fraction(10) ** p / 2) ** exponent for p, n in counts if p is not None), Fraction(0))

    return Error(sqrt_up(added(reals, 2), 6), added(diagonal, 1))


def _printed_floats(reals: Sequence[Real]) -> tuple[int, bool]:
    """The significand, in bits, of floats that may lie behind long decimals; and whether they surely do."""
    long = [real for real in reals if real.digits >= 16]
    if not long or not all(-300 < real.place + real.written < 300 for real in reals):
        return 53, False
    for real in long:
        top, bottom = float(real.value).as_integer_ratio()
        gap = abs(top * real.value.denominator - bottom * real.value.numerator)
        if real.place < 0 and gap * 10**-real.place > bottom * real.value.denominator:
            return 53, False
    kind, rounded = stored_precision(np.array([float(real.value) for real in long]))
    return kind.nmant + 1, rounded


def _common(values: Sequence[Fraction], size: int) -> tuple[Exact, Error]:
    """Real and imaginary parts in turn, over one denominator; rounded if that would be enormous."""
    common, lost = 1, Error()
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common > _MAX_DENOMINATOR:
            common = 10**100 * math.ceil(1 / max(map(abs, values)))
            lost = Error.of_norm(Fraction(2 * size, common), size)
            break
    integers = mapped(lambda x: x.numerator * common // x.denominator, np.array(values, dtype=object))
    return Exact(integers[::2], integers[1::2], common), lost


def decimal_rounding(weighted: Sequence[tuple[Scalar, Fraction]]) -> tuple[Fraction, Fraction]:
    """For coefficients with the norms of what they multiply: their finest last place, and what it moves."""
    plain = [(part, norm) for scalar, norm in weighted for part in (scalar.re, scalar.im) if part.notation]
    numerals = [real for scalar, _ in weighted if scalar.formula for real in scalar.formula.numerals]
    decimals = [real for real in (*(part for part, _ in plain), *numerals) if real.digits]
    if all(8 % real.value.denominator == 0 for real in decimals):
        return Fraction(0), Fraction(0)
    place = _last_place(decimals)
    moved = [Fraction(10) ** (place(part) or part.place) / 2 * norm for part, norm in plain if part.digits]
    moved += [scalar.formula.rounding(place) * norm for scalar, norm in weighted if scalar.formula]
    return Fraction(10) ** min(real.place for real in decimals), sum(moved, Fraction(0))


def scalar_entries(scalars: Sequence[Scalar], shape: tuple[int, ...]) -> Entries:
    """Entries from the scalars of a ket or a square matrix, row by row."""
    size = shape[0]
    diagonal = scalars[:: size + 1] if len(shape) == 2 else []
    parts = [part for scalar in scalars for part in (scalar.re, scalar.im)]
    flat, lost = _common([part.value for part in parts], size)
    values = flat.rearranged(lambda part: part.reshape(shape))
    is_complex = any(scalar.im.value or scalar.im.place for scalar in scalars)
    reals = parts if is_complex else parts[::2]

    numerals = [real for scalar in scalars if scalar.formula for real in scalar.formula.numerals]
    inside = _last_place([*reals, *numerals])
    bounds = [s.formula.rounding(inside) if s.formula else s.rounding for s in scalars]
    rounding = _digit_rounding(reals, [scalar.re for scalar in diagonal], _last_place(reals))
    rounding += _total(bounds, bounds[:: size + 1] if diagonal else ())
    enclosure = lost + _total((s.enclosure for s in scalars), (s.enclosure for s in diagonal))
    digits = max(real.digits for real in reals)
    written = max((real.written for real in reals if real.notation not in ("", "whole")), default=0)
    precision = (
        f"{written} significant digit{'s' * (written > 1)}" if written else "the precision of the entries"
    )
    rounded = any(scalar.rounded for scalar in scalars)
    if written >= 15:
        bits, printed = _printed_floats(reals)
        rounding += float_rounding(values, bits)
        rounded |= printed
        precision += " and to float64" if bits == 53 else " and to float32"
    bars = _total((s.bar for s in scalars), (s.bar for s in diagonal))
    finest = min((real.place for real in (*reals, *numerals) if real.digits and real.notation), default=None)
    place = Fraction(0) if finest is None else Fraction(10) ** finest
    bare = sum(not scalar.bar for scalar in scalars) if bars.norm else 0
    notes = (f"{WARNING}{bare} of the {len(scalars)} entries have no error bar, and were given none.",)
    return Entries(values, rounding, enclosure, rounded, digits, precision, bars, None, notes[:bare], place)
