"""From entries to a Hermitian centre, and the radius of the ball that a claim must cover.

The rules are those of docs/input.md, "The radius".
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from certsep.model.errors import InputError
from certsep.model.exact import Doubt, Exact
from certsep.model.positivity import certainly_semidefinite
from certsep.model.rationals import round_up, spell, sqrt_up
from certsep.model.wording import WARNING, command, option
from certsep.read.meaning.radius.defects import (
    Negativity,
    describe_skew,
    estimated_negativity,
    lowest_of_partial_transposes,
    proved_negativity,
    skew_norm,
    spell_size,
)
from certsep.read.meaning.radius.doubts import doubts_of
from certsep.read.numbers.dims import Dims
from certsep.read.numbers.entries import Entries, Error

SAFETY = 10  # the radius is at least this many times a visible defect
HARMLESS = Fraction(1, 10**6)  # a relative defect that needs no explanation
GROSS = Fraction(1, 50)  # a relative defect that is never put down to rounding
NEARLY_UNIT = Fraction(1, 500)  # a ket this near length 1 was meant to have it
MAX_DIGITS = 990  # of the integers in a matrix
_OTHER_SCALE = Fraction(1, 2)  # a trace this far from 1 was never meant to be 1
_FLOAT_NOISE = Fraction(1, 10**12)
_ROOT_TWO = Fraction(1415, 1000)


@dataclass(frozen=True)
class Ball:
    centre: Exact
    radius: Fraction
    notes: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()  # none if the user gave a radius or error bars


@dataclass(frozen=True)
class _Needs:
    """The radii that the input asks for, on the scale of the centre."""

    enclosure: Fraction
    rounding: Fraction  # zero when the numbers are taken at face value; otherwise with the enclosure
    defect: Fraction = Fraction(0)
    bars: Fraction = Fraction(0)  # zero if there are none; otherwise with the rounding and the enclosure


def _with_bars(asked: Fraction | None, bars: Fraction) -> Fraction | None:
    """Errors on the entries act as a radius that was asked for, unless a larger one was."""
    return max(asked or bars, bars) if bars else asked


def _shortened(entries: Entries, digits: int) -> Entries:
    """Cut integers of more than `digits` digits to 100, and enclose what is lost."""
    values, size = entries.values, len(entries.values)
    if values.is_zero() or max(values.largest_numerator(), values.denominator) < 10**digits:
        return entries
    step = Fraction(2) ** (values.largest_numerator().bit_length() - values.denominator.bit_length() - 333)
    scaled = values * (1 / step)
    twice = 2 * scaled.denominator
    nearest = Exact(*((2 * part + scaled.denominator) // twice for part in (scaled.re, scaled.im)))
    return replace(
        entries, values=nearest * step, enclosure=entries.enclosure + Error.of_norm(step * size, size)
    )


def _settle(
    entries: Entries,
    needs: _Needs,
    asked: Fraction | None,
    defect: str = "the negative or non-Hermitian part",
) -> tuple[Fraction, str]:
    """The radius, and a sentence that gives its reason."""
    own = round_up(max(needs.enclosure, needs.rounding, needs.defect), 2)
    if needs.bars and asked == needs.bars:
        return asked, f"Radius {spell(asked)} covers the errors of the entries."
    if asked is not None and asked >= needs.enclosure:
        short = f": less than the {spell(own)} that rounding and defects call for" if asked < own else ""
        return asked, f"Radius {spell(asked)}, as given{short}."
    if asked is not None or own and not needs.rounding and needs.defect <= 1000 * needs.enclosure:
        own = own if asked is None else round_up(needs.enclosure, 2)
        return own, f"Radius {spell(own)} encloses the entries that cannot be held exactly."
    if not own:
        advice = f"; if they were rounded, give {option('radius')}" if entries.digits > 2 else ""
        return own, f"Radius 0: the numbers are taken as exact{advice}."
    if needs.defect > needs.rounding:
        also = f", and covers rounding to {entries.precision}" if needs.rounding and entries.precision else ""
        return own, f"Radius {spell(own)} is ten times {defect}{also}."
    return own, f"Radius {spell(own)} covers rounding to {entries.precision}."


def _is_plain(entries: Entries) -> bool:
    """Whether there is no decimal but such as 0.5 or 2.25, which nobody writes for a rounded number."""
    return not entries.digits or (entries.digits <= 3 and 8 % entries.values.reduced().denominator == 0)


def ket_ball(entries: Entries, asked: Fraction | None) -> Ball:
    """The projector on a ket. Two projectors are √2·sin θ apart, and sin θ ≤ ‖error‖/‖ket‖."""
    entries = _shortened(entries, MAX_DIGITS // 2)
    square = entries.values.norm_squared()
    if not square:
        raise InputError("every entry is zero; give a ket of non-zero length")
    scale = _ROOT_TWO * sqrt_up(1 / square, 6)
    unit = abs(square - 1) <= 3 * entries.enclosure.norm
    exact = not entries.rounded and (unit or _is_plain(entries))
    rounding = Fraction(0) if exact else (entries.rounding + entries.enclosure).norm * scale
    miss = abs(square - 1)
    unexplained = (
        entries.rounding.norm and 3 * (entries.rounding + entries.enclosure).norm < miss < NEARLY_UNIT
    )
    enclosure = entries.enclosure.norm * scale
    bars = entries.bars.norm and round_up(entries.bars.norm * scale + max(rounding, enclosure), 2)
    needs = _Needs(enclosure, rounding, SAFETY * miss if unexplained else Fraction(0), bars)
    radius, reason = _settle(entries, needs, _with_bars(asked, bars), "the squared length's distance from 1")
    length = "" if unit else f" of squared length {_near_one(square)}"
    note = f"Read a ket{length} with {len(entries.values)} entries, and took its normalised projector."
    stated = asked or bars
    doubts = () if stated else doubts_of(entries, exact or asked == 0, lambda error: error.norm * scale)
    return Ball((entries.values.outer() * (1 / square)).reduced(), radius, (note, reason), doubts)


def _near_one(value: Fraction) -> str:
    gap = value - 1
    return f"1 {'+' if gap > 0 else '-'} {spell_size(abs(gap))}" if abs(gap) < 0.01 else spell_size(value)


def _after_division(error: Error, trace: Fraction, norm: Fraction) -> Fraction:
    """A bound on ‖T/tr T − H/t‖ for a positive T within `error` of H, where t = tr H and ‖H/t‖ ≤ norm."""
    bound = (error.norm + error.trace) / trace  # as ‖T/tr T‖ ≤ 1
    if error.trace < trace:
        return min(bound, (error.norm + error.trace * norm) / (trace - error.trace))
    return bound


def _not_hermitian(entries: Entries) -> InputError:
    """No refusal names a radius that would be accepted: at the least one, noise alone looks entangled."""
    return InputError(
        f"the matrix is not Hermitian: {describe_skew(entries.values)}; correct it, or to use its Hermitian "
        f"part give {option('radius')}, which must come from your experiment"
    )


def _not_positive(found: Negativity, asked: Fraction | None, bars: Fraction) -> InputError:
    lowest = f"{found.lowest:.3g}" if found.lowest < -1e-15 else "that is negative or too near zero to tell"
    if asked is None:
        way_out = (
            f"if that is measurement noise, give {option('radius')}, which must come from your experiment"
        )
    else:
        reach = "its error bars" if bars and asked == bars else f"the radius {spell(asked)}"
        way_out = f"no state is shown to lie within {reach}; check the numbers. "
        way_out += "Errors must come from your experiment"
    return InputError(f"the matrix is not a state: at trace 1 it has an eigenvalue {lowest}; {way_out}")


def _is_too_skew(
    skew: Fraction, allowed: Fraction, enclosure: Fraction, asked: Fraction | None, bars: Fraction
) -> bool:
    """Only a radius that the user gives, and gives knowing this, excuses any amount."""
    if asked is None:
        return skew > allowed
    return asked == bars and skew > max(bars, enclosure)


def _dropped(skew: Fraction, enclosure: Fraction, radius: Fraction) -> list[str]:
    if skew > max(radius, enclosure):
        return [f"{WARNING}dropped a non-Hermitian part that is larger than the radius."]
    return [f"Dropped a non-Hermitian part of norm {spell_size(skew)}."] * (skew > enclosure)


def _may_be_exact(entries: Entries, trace: Fraction) -> bool:
    """Decimals must have trace 1, or else be short and plainly on another scale."""
    if entries.rounded:
        return False
    gap = abs(trace - 1)
    rescaled = entries.digits <= 3 and gap > max(min(entries.rounding.trace, _OTHER_SCALE), GROSS)
    return gap <= entries.enclosure.trace or _is_plain(entries) or rescaled


def _negativity(
    centre: Exact, exact: bool, enclosure: Fraction, rounding: Fraction, asked: Fraction | None
) -> tuple[Negativity, bool]:
    """The defect, in exact arithmetic where doubles are too coarse; and whether `exact` still stands."""
    found = estimated_negativity(centre)
    if found.norm >= _FLOAT_NOISE or enclosure >= _FLOAT_NOISE:
        return found, False
    if exact or (asked is not None and asked <= found.distance):
        if proved := proved_negativity(centre, round_up(enclosure, 2)):
            return (proved if found.norm else found), exact
        found = replace(found, distance=max(found.distance, Fraction(1, 10**15)))
    if found.norm and 0 < rounding < Fraction(1, 10**20):
        found = proved_negativity(centre, round_up(rounding, 2)) or found
    return found, False


def _is_exact_by_luck(entries: Entries, centre: Exact, dims: Dims, lowest: float, rounding: Fraction) -> bool:
    """Many unrelated decimals whose last digits decide that they form a state, or an entangled one."""
    if entries.digits < 3 or len({abs(x) for part in (centre.re, centre.im) for x in part.flat}) < 8:
        return False
    if lowest <= rounding and certainly_semidefinite(centre.shifted(-round_up(rounding, 1) / 10**6)):
        return True
    return any(-rounding <= value < -1e-15 for value in lowest_of_partial_transposes(centre, dims))


def state_ball(entries: Entries, dims: Dims, asked: Fraction | None) -> Ball:
    """The Hermitian part divided by its trace, in a ball that holds a state."""
    entries = _shortened(entries, MAX_DIGITS)
    trace, size = entries.values.trace(), len(entries.values)
    if trace * 10**6 <= Fraction(entries.values.largest_numerator(), entries.values.denominator):
        raise InputError(
            f"the matrix is not a state: its trace is {spell_size(trace)}; give a density matrix "
            f"(an observable goes to {command('bound')})"
        )
    centre = (entries.values.hermitian_part() * (1 / trace)).reduced()
    norm = sqrt_up(centre.norm_squared(), 6)
    enclosure = _after_division(entries.enclosure, trace, norm)
    rounding = _after_division(entries.rounding + entries.enclosure, trace, norm)
    skew = skew_norm(entries.values) / trace
    exact = skew <= enclosure and _may_be_exact(entries, trace)
    found, exact = _negativity(centre, exact, enclosure, rounding, asked)
    exact = exact and not _is_exact_by_luck(entries, centre, dims, found.lowest, rounding)

    stated = entries.bars + entries.enclosure + (Error() if exact else entries.rounding)
    bars = entries.bars.norm and round_up(_after_division(stated, trace, norm), 2)
    asked = _with_bars(asked, bars)

    allowed = max(HARMLESS, min(rounding, GROSS))
    if _is_too_skew(skew, allowed, enclosure, asked, bars):
        raise _not_hermitian(entries)
    reach = max(asked or 0, enclosure, min(2 * size * enclosure, _FLOAT_NOISE))
    if (asked is None and found.norm > allowed) or (asked is not None and found.distance > reach):
        raise _not_positive(found, asked, bars)
    defect = max(SAFETY * max(skew, found.norm), found.distance)
    needs = _Needs(enclosure, Fraction(0) if exact else rounding, defect, bars)
    radius, reason = _settle(entries, needs, asked)
    notes = [f"Divided by the trace, {_near_one(trace)}."] if abs(trace - 1) > entries.enclosure.trace else []
    notes += _dropped(skew, enclosure, radius)
    if found.lowest < -_FLOAT_NOISE:
        notes.append(f"The lowest eigenvalue is {found.lowest:.3g}.")
    if found.distance > max(radius / 2, HARMLESS):
        notes.append(
            f"{WARNING}the matrix is so far from a state that the ball holds only a thin slice of states. "
            "If the radius is smaller than your experiment's error, noise alone can look entangled."
        )
    covering = partial(_after_division, trace=trace, norm=norm)
    doubts = () if asked else doubts_of(entries, exact or asked == 0, covering)
    return Ball(centre, radius, (*notes, reason), doubts)


def observable_ball(entries: Entries, asked: Fraction | None) -> Ball:
    """The Hermitian part, on its own scale."""
    norm = sqrt_up(entries.values.norm_squared(), 6)
    if norm and not 1e-100 < norm < 1e100:
        raise InputError("the observable's norm is outside 1e-100 to 1e100; rescale it")
    entries = _shortened(entries, MAX_DIGITS)
    skew, enclosure = skew_norm(entries.values), entries.enclosure.norm
    rounding = entries.rounding.norm + enclosure
    allowed = max(HARMLESS * norm, min(rounding, GROSS * norm))
    exact = not entries.rounded and skew <= enclosure
    bars = entries.bars.norm and round_up(entries.bars.norm + (enclosure if exact else rounding), 2)
    asked = _with_bars(asked, bars)
    if _is_too_skew(skew, allowed, enclosure, asked, bars):
        raise _not_hermitian(entries)
    needs = _Needs(enclosure, Fraction(0) if exact else rounding, SAFETY * skew, bars)
    radius, reason = _settle(entries, needs, asked)
    return Ball(entries.values.hermitian_part(), radius, (*_dropped(skew, enclosure, radius), reason))
