"""Settings whose effects are given as matrices: on the whole space, or one list for each party."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certsep.model.counts import BASES, Setting, Tally
from certsep.model.errors import InputError, at
from certsep.model.rationals import round_up, spell
from certsep.model.wording import option, quoted
from certsep.read.containers.objects import object_entries
from certsep.read.meaning.counts import rounding
from certsep.read.meaning.counts.assembly import Placed, assembled, require_size
from certsep.read.meaning.counts.numbers import read_count
from certsep.read.meaning.counts.outcomes import bare
from certsep.read.meaning.counts.rounding import Given, Rounded
from certsep.read.numbers.dims import Dims, choose_dims, parse_dims, spell_dims
from certsep.read.numbers.entries import Entries
from certsep.read.numbers.nested import is_list

MAX_EFFECT_ENTRIES = 2**21  # of all the matrices together, which a certificate spells out
MAX_RADIUS = Fraction(1, 100)  # past this the effects are too rough to be called rounded
_ARITHMETIC = Fraction(1, 10**13)  # of an effect's norm: what a diagonalisation or an exponential may lose
_ROUNDED_DIGITS = 4  # a shorter decimal, such as 0.25, is meant exactly
_FORMS = '(effects, counts), {"effects": ..., "counts": ...} or {"local": ..., "counts": ...}'


@dataclass(frozen=True)
class _Unrounded:
    place: str
    dims: Dims
    parts: list[str | list[Given]]
    counts: tuple[int, ...]

    @property
    def is_complete(self) -> bool:
        return all(isinstance(part, str) or rounding.is_complete(part) for part in self.parts)


def holds_effects(tree: Any) -> bool:
    first = tree[0] if isinstance(tree, list | tuple) and tree else tree
    if isinstance(first, Mapping):
        return "effects" in first or "local" in first
    if not isinstance(first, list | tuple) or not first or not is_list(first[0]) or not len(first[0]):
        return False
    return not isinstance(next(iter(first[0])), str)


def _entries(matrix: Any) -> Entries:
    try:
        entries = object_entries(matrix)
    except InputError:
        raise
    except Exception:  # another library's object may raise anything
        raise InputError(f"cannot read this {type(matrix).__name__}; convert it to a NumPy array") from None
    if len(entries.values.shape) != 2:
        raise InputError("it is a vector; give a matrix, such as the projector |v⟩⟨v|")
    if entries.bars.norm:
        raise InputError(f"it has error bars; remove them, and cover them with {option('imprecision')}")
    return entries


def _given(entries: Entries) -> Given:
    slack = entries.enclosure.norm
    if entries.rounded or entries.digits >= _ROUNDED_DIGITS or entries.precision.startswith("float"):
        slack += entries.rounding.norm + _ARITHMETIC * rounding.norm_up(entries.values)
    return Given(entries.values, round_up(slack, 3), entries.rounded or bool(entries.enclosure.norm))


class _Reader:
    """Reads the settings in turn. The first settles the dims, and all share one budget of entries."""

    def __init__(self, dims: Dims | None) -> None:
        self.dims, self.room = dims, MAX_EFFECT_ENTRIES

    def _effects(self, matrices: Any) -> tuple[list[Given], Dims | None]:
        """The effects, and the dims that they carry, as QuTiP's do."""
        if not is_list(matrices) or not len(matrices):
            raise InputError("the effects are no list of matrices; give one matrix for each outcome")
        effects: list[Given] = []
        for number, matrix in enumerate(matrices, 1):
            with at(f"effect {number}"):
                entries = _entries(matrix)
                if not effects:
                    first = entries
                    self.room -= len(matrices) * entries.values.re.size
                if self.room < 0:
                    raise InputError(f"the effects pass {MAX_EFFECT_ENTRIES:,} entries; give local ones")
                if entries.values.shape != first.values.shape or entries.dims not in (None, first.dims):
                    raise InputError("its size or dims differ from the first's; give effects on one space")
                effects.append(_given(entries))
                rounding.require_effect(effects[-1])
        return effects, first.dims

    def _local(self, parties: Any) -> list[str | list[Given]]:
        if not (is_list(parties) or isinstance(parties, str)) or len(parties) < 2:
            raise InputError('"local" needs at least two parties; give a list of effects for each')
        parts: list[str | list[Given]] = []
        known = self.dims if self.dims and len(self.dims) == len(parties) else (2,) * len(parties)
        for number, (party, size) in enumerate(zip(parties, known), 1):
            if isinstance(party, str) and party == "Z" and size > 2:
                party = [np.diag(row) for row in np.eye(size, dtype=int)]
            with at(f"party {number}"):
                if isinstance(party, str) and party not in ("I", *BASES):
                    raise InputError(
                        f"{quoted(party)} is no measurement; give X, Y, Z, I or a list of effects"
                    )
                parts.append(party if isinstance(party, str) else self._effects(party)[0])
        sizes = tuple(
            size if part == "I" else 2 if isinstance(part, str) else len(part[0].matrix)
            for part, size in zip(parts, known)
        )
        if self.dims not in (None, sizes):
            raise InputError(
                f"its parties are {spell_dims(sizes)}, but the dims are {spell_dims(self.dims or ())}; "
                "give effects of the right size for each party"
            )
        self.dims = parse_dims(sizes)
        return parts

    def read(self, place: str, item: Any) -> _Unrounded:
        if isinstance(item, list | tuple) and len(item) == 2:
            item = {"effects": item[0], "counts": item[1]}
        if not isinstance(item, Mapping) or set(item) not in ({"effects", "counts"}, {"local", "counts"}):
            raise InputError(f"it must be exactly one of {_FORMS}; put the settings in a list")
        if "local" in item:
            parts = self._local(item["local"])
        else:
            effects, own = self._effects(item["effects"])
            parts, self.dims = [effects], choose_dims(len(effects[0].matrix), self.dims, own)
        shape = tuple(1 if part == "I" else 2 if isinstance(part, str) else len(part) for part in parts)
        return _Unrounded(place, self.dims or (), parts, _counts(item["counts"], shape))


def _by_outcome(counts: Mapping[Any, Any], shape: tuple[int, ...]) -> tuple[int, ...]:
    """An outcome such as "0,2" numbers each party's effect from 0."""
    require_size(1, outcomes=math.prod(shape))
    found: dict[tuple[int, ...], int] = {}
    for key, count in counts.items():
        cells = re.split(r"[\s,]+", bare(key))
        cells = list(cells[0]) if len(cells) == 1 < len(shape) and max(shape) <= 10 else cells
        index = tuple(int(cell) if re.fullmatch("[0-9]{1,7}", cell) else -1 for cell in cells)
        if (
            len(index) != len(shape)
            or index in found
            or not all(0 <= n < top for n, top in zip(index, shape))
        ):
            raise InputError(
                f"{quoted(str(key))} is none of its {spell_dims(shape)} outcomes, or comes twice; "
                'number each party\'s from 0, as in "0,2"'
            )
        found[index] = read_count(count)
    return tuple(found.get(index, 0) for index in np.ndindex(shape))


def _counts(counts: Any, shape: tuple[int, ...]) -> tuple[int, ...]:
    """A flat list, an array with an axis for each party, or a dictionary by outcome."""
    if isinstance(counts, Mapping):
        return _by_outcome(counts, shape)
    try:
        array = np.asarray(counts, dtype=object)
    except ValueError:
        array = np.empty(0)
    if np.ma.is_masked(counts) or array.shape not in (shape, (math.prod(shape),)):
        raise InputError(f"it has {spell_dims(shape)} outcomes; give a list with a count for each, zeros too")
    return tuple(map(read_count, array.flat))


def _exact(setting: _Unrounded, poisson: bool) -> tuple[Placed, Fraction]:
    with at(setting.place):
        parts = [
            Rounded(p) if isinstance(p, str) else rounding.rounded(p, not poisson) for p in setting.parts
        ]
        exact = Setting(setting.dims, tuple(part.measurement for part in parts), setting.counts)
        radius = rounding.poisson_radius(exact, parts) if poisson else rounding.multinomial_radius(parts)
        if radius > MAX_RADIUS:
            raise InputError(
                "rounding leaves its probabilities unclear; give the effects exactly or in full precision, "
                "and so that every state triggers some of them"
            )
    return Placed(setting.place, exact), round_up(radius, 2)


def effects_tally(tree: Any, dims: Dims | None, notes: Sequence[str] = ()) -> Tally:
    items: Sequence[Any] = [tree] if isinstance(tree, Mapping) else tree
    reader, settings, outcomes = _Reader(dims), [], 0
    for number, item in enumerate(items, 1):
        with at(place := f"setting {number}"):
            settings.append(reader.read(place, item))
            if len(items) > 1 and not settings[-1].is_complete:
                raise InputError(
                    "its effects do not sum to the identity; give every outcome, in full precision, "
                    "or list all the effects as one setting if they share one Poisson rate"
                )
        outcomes += len(settings[-1].counts)
        has_matrices = not all(isinstance(part, str) for part in settings[-1].parts)
        require_size(len(items), settings[-1].dims if has_matrices else (), outcomes)
    poisson = not settings[0].is_complete
    placed, radii = zip(*(_exact(setting, poisson) for setting in settings))
    radius = max(radii)
    moved = (
        f"Rounded the effects to exact ones. The claim covers the change, {spell(radius)} in total variation."
    )
    return assembled(placed, poisson, [*notes, *[moved] * bool(radius)], radius)
