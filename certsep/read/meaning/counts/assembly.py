"""The last step of every reader: add up repeats, drop empty settings, and enforce the limits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from certsep.model.counts import MAX_COUNT, MAX_ENTRIES, MAX_OUTCOMES, MAX_SETTINGS, Setting, Tally
from certsep.model.errors import InputError
from certsep.model.wording import listed
from certsep.read.numbers.dims import Dims

MAX_DIGITS = 1000  # of the effects' common denominator, which keeps a witness's numbers within the format's
_NAMED = 4  # places in a note

POISSON = (
    "The effects form no complete measurements, so this assumes independent Poisson counts at one constant "
    "rate, known efficiencies, no subtracted background, and that no zero count was left out."
)


class Placed(NamedTuple):
    place: str
    setting: Setting


def require_size(settings: int, dims: Dims = (), outcomes: int = 0) -> None:
    """Refuse what is past the limits of the model, before any work is spent on it.

    `dims` is given for settings that hold matrices.
    """
    most = min(MAX_SETTINGS, MAX_ENTRIES // math.prod(dims) ** 2)
    if settings > most:
        where = f" for matrices in dimension {math.prod(dims)}" * (most < MAX_SETTINGS)
        raise InputError(
            f"there are {settings:,} settings, and the limit{where} is {most:,}; "
            "keep fewer, chosen without looking at their counts"
        )
    if outcomes > MAX_OUTCOMES:
        raise InputError(
            f"the settings have more than {MAX_OUTCOMES:,} outcomes, the limit; keep fewer settings"
        )


def copy_error(place: str, earlier: str) -> InputError:
    return InputError(
        f"{place}: it repeats {earlier} count for count; "
        "remove it if it is a copy, and otherwise add the two up"
    )


def repeats_note(places: Sequence[str]) -> list[str]:
    return [f"Added to an earlier run of the same setting: {listed(places, _NAMED)}."] * bool(places)


def _merged(placed: Sequence[Placed], poisson: bool, may_repeat: bool) -> tuple[list[Placed], list[str]]:
    """Add up the runs of each setting, and list the later ones.

    A sum of multinomial samples of one distribution is multinomial, and a sum of Poisson counts is Poisson
    with the times added. A run that repeats another count for count may be a copy, and would count twice.
    """
    merged: dict[str, Placed] = {}
    runs: dict[tuple[str, tuple[int, ...]], str] = {}
    repeats = []
    for place, setting in placed:
        key = repr(setting.to_json()["measurements"]) if "*" in setting.label else setting.label
        if not may_repeat and any(setting.counts) and (key, setting.counts) in runs:
            raise copy_error(place, runs[key, setting.counts])
        runs[key, setting.counts] = place
        if key in merged:
            repeats.append(place)
            place, first = merged[key]
            counts = tuple(map(sum, zip(first.counts, setting.counts)))
            setting = replace(first, counts=counts, time=first.time + setting.time if poisson else first.time)
        merged[key] = Placed(place, setting)
    return list(merged.values()), repeats


def _require_short_numbers(placed: Sequence[Placed]) -> None:
    common, limit = 1, 10**MAX_DIGITS
    for place, setting in placed:
        if max(setting.counts) > MAX_COUNT:
            raise InputError(
                f"{place}: a count adds up to more than {MAX_COUNT:,}, the limit; check the file"
            )
        explicit = [each for each in setting.measurements if not isinstance(each, str)]
        own = math.prod(math.lcm(*(effect.denominator for effect in each)) for each in explicit)
        common = math.lcm(common, own * setting.time.denominator)
        if max(common, setting.time) > limit:
            raise InputError(
                f"{place}: the effects' common denominator has over {MAX_DIGITS:,} digits; "
                "give the effects from Python, as arrays of floats"
            )


def assembled(
    placed: Sequence[Placed],
    poisson: bool,
    notes: Sequence[str],
    radius: Fraction = Fraction(0),
    may_repeat: bool = False,
) -> Tally:
    """The tally of settings whose effects are already known to be valid.

    With `may_repeat`, the caller has looked for copies already. A setting with a chance stays, even if empty.
    """
    kept, repeats = _merged(placed, poisson, may_repeat)
    notes = [*notes, *[POISSON] * poisson]
    notes += [] if may_repeat else repeats_note(repeats)
    empty = [place for place, setting in kept if not any(setting.counts)]
    if len(empty) == len(kept):
        raise InputError("every count is zero; give at least one event")
    if empty and not poisson and kept[0].setting.chance is None:
        kept = [each for each in kept if any(each.setting.counts)]
        notes.append(f"Left out for having no counts: {listed(empty, _NAMED)}.")
    _require_short_numbers(kept)
    tally = Tally(tuple(each.setting for each in kept), poisson, radius, notes=tuple(notes))
    require_size(len(kept), outcomes=len(tally.counts))
    require_size(sum("*" in setting.label for setting in tally.settings), tally.dims)
    if tally.freedom < 1:
        raise InputError("there is only one possible outcome, which shows nothing; give at least two")
    return tally
