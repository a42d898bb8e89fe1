"""The user's input with the options that say how to read it, as one exact operator after another."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from certsep.model.errors import InputError
from certsep.model.exact import Operator, Origin
from certsep.model.rationals import spell
from certsep.model.wording import option
from certsep.read.containers.objects import object_entries
from certsep.read.containers.text.arrays import Expected
from certsep.read.containers.variables import Written
from certsep.read.meaning.matrices.built_in import resolved, safe_name, shadows_built_in
from certsep.read.meaning.matrices.choice import UNNAMED
from certsep.read.meaning.matrices.reduction import reduced
from certsep.read.meaning.matrices.sources import Source, is_path
from certsep.read.meaning.matrices.stacks import Stack
from certsep.read.meaning.radius.balls import ket_ball, observable_ball, state_ball
from certsep.read.meaning.radius.defects import estimated_negativity
from certsep.read.numbers.dims import Dims, choose_dims, parse_dims, spell_dims, split_warning
from certsep.read.numbers.entries import Entries
from certsep.read.numbers.reals import read_number
from certsep.states.combinations import Combination

_LARGEST_RADIUS = 10**100
_EIGENVALUE_NOISE = 1e-10  # how far doubles may place an exact state outside the states


@dataclass(frozen=True)
class Reading:
    """The options of docs/input.md, as the user gave them."""

    is_state: bool
    dims: str | Sequence[int] | None = None
    radius: object = None
    imag: object = None
    errors: object = None
    variable: str | None = None
    keep: object = None
    channel: str | None = None


def read_radius(given: object) -> Fraction | None:
    radius = None if given is None else read_number(given, option("radius"))
    if radius is not None and not 0 <= radius < _LARGEST_RADIUS:
        raise InputError(f"{option('radius')} must be at least 0 and of a sensible size; give your error bar")
    return radius


def _refuse_raw_counts(given: object) -> None:
    from certsep.read.meaning.counts.tally import refuse_raw_counts  # only a refusal pays for this import

    refuse_raw_counts(given)


@contextlib.contextmanager
def _as_a_map() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        reason = str(error).replace("the matrix", "its Choi matrix", 1)
        raise InputError(f"the map is not completely positive, since {reason}") from None


class Inputs(contextlib.ExitStack):
    """A context manager, which keeps the files open. Only a stack holds more than one operator."""

    def __init__(self, given: object, reading: Reading) -> None:
        super().__init__()
        self.reading = reading
        self.dims = None if reading.dims is None else parse_dims(reading.dims)
        self.radius = read_radius(reading.radius)
        if reading.variable is not None and not isinstance(reading.variable, str):
            raise InputError(f"{option('variable')} must be a name; give a string")
        self.notes: tuple[str, ...] = ()
        self.name = "state" if reading.is_state else "observable"
        self.companions: dict[str, Source] = {}
        try:
            self.source = self._open(self._resolve(given))
        except BaseException as error:
            self.close()
            if isinstance(error, InputError):
                _refuse_raw_counts(given)
            raise

    def _resolve(self, given: object) -> object:
        if not isinstance(given, str) or given == "-":
            return given
        if "\0" in given:
            raise InputError("this string is not a file name; give a path, a built-in name or an array")
        if not os.path.exists(given) or os.path.isdir(given):
            return resolved(given, self.reading.is_state)
        if shadows_built_in(given, self.reading.is_state):
            self.notes = (f"Read the file {given}, not the built-in of that name.",)
        return given

    def _open(self, given: object) -> Source | Operator:
        reading, expected = self.reading, Expected(self.dims, self.reading.is_state)
        if isinstance(given, Operator):
            for name in ("imag", "errors", "variable", "channel"):
                if getattr(reading, name) is not None:
                    raise InputError(f"{option(name)} does not apply to {given.name}; leave it out")
            self.name = given.name
            return given
        if isinstance(given, str | os.PathLike):
            self.name = "stdin" if given == "-" else safe_name(Path(os.fsdecode(given)).stem)
        if reading.channel not in (None, "choi", "kraus", "superoperator", "ptm"):
            raise InputError(f"{option('channel')} must be choi, kraus, superoperator or ptm; name the form")
        source = Source.opened(given, reading.variable, expected, self, channel=reading.channel)
        for name in ("imag", "errors"):
            other = getattr(reading, name)
            if is_path(given) and is_path(other) and str(given) == str(other):
                raise InputError(f"{option(name)} is the same file as the matrix; give it another")
            if other is not None and source.choice.is_channel and reading.channel != "choi":
                raise InputError(
                    f"{option(name)} applies to a channel only as {option('channel', 'choi')}; convert it"
                )
            if other is not None:
                self.companions[name] = Source.opened(other, reading.variable, expected, self, insist=False)
                count = self.companions[name].choice.stack.count
                if count != source.choice.stack.count and (count > 1 or name == "imag"):
                    raise InputError(f"{option(name)} holds another number of matrices; give one for each")
        return source

    def __len__(self) -> int:
        return 1 if isinstance(self.source, Operator) else self.source.choice.stack.count

    def written(self) -> Written | None:
        """The chosen array before its entries are read, with all that the source says about it."""
        if isinstance(self.source, Operator) or not (written := self.source.choice.written):
            return None
        choice = self.source.choice
        notes = (*self.notes, *choice.notes, *written.notes, *self.source.part_warning())
        return replace(written, dims=written.dims or choice.dims, notes=notes)

    def read(self, index: object = None) -> Operator:
        if isinstance(self.source, Operator):
            Stack.require_place(index, 1, ())
            settle = _settled if isinstance(self.source, Combination) else _adjusted
            operator = settle(self.source, self.dims, self.radius, self.reading.is_state)
        else:
            try:
                operator = self._from_entries(self.source, self.source.place(index))
            except InputError:
                _refuse_raw_counts(self.source.given)
                raise
        return operator if self.reading.keep is None else reduced(operator, self.reading.keep)

    def _entries(self, source: Source, place: int) -> Entries:
        entries = source.entries(place)
        if imag := self.companions.get("imag"):
            entries = entries.with_imaginary(imag.entries(place)).noted("Added the imaginary part.")
        if errors := self.companions.get("errors"):
            entries = entries.with_bars(errors.entries(place % errors.choice.stack.count))
        return entries

    def _from_entries(self, source: Source, place: int) -> Operator:
        entries, dims, stack = self._entries(source, place), self.dims, source.choice.stack
        stored = source.choice.dims
        if dims is None and stored and stored != entries.values.shape:
            if math.prod(stored) != len(entries.values):
                raise InputError(
                    f"{source.label} stores dims {spell_dims(stored)}, which do not fit dimension "
                    f"{len(entries.values)}; correct them, or give {option('dims')}"
                )
            dims, entries = stored, entries.noted(f"Took dims {spell_dims(stored)} from the file.")
        is_inferred, dims = dims is None, choose_dims(len(entries.values), dims, entries.dims)
        entries = entries.noted(*split_warning(entries, dims) * is_inferred)
        if len(entries.values.shape) == 1:
            ball = ket_ball(entries, self.radius)
        elif self.reading.is_state:
            with _as_a_map() if source.choice.is_channel else contextlib.nullcontext():
                ball = state_ball(entries, dims, self.radius)
        else:
            ball = observable_ball(entries, self.radius)
        index = place if stack.count > 1 else None
        name = self.name if index is None else f"{self.name}-{index:0{len(str(stack.count - 1))}}"
        origin = Origin(
            source.label,
            entries.values.shape,
            stack.name if stack.name != UNNAMED else "",
            index,
            library=entries.library,
            is_channel=source.choice.is_channel,
        )
        notes = (*self.notes, *entries.notes, *ball.notes, *source.doubts(entries, self.reading.is_state))
        return Operator(ball.centre, dims, ball.radius, name, notes, origin, ball.doubts)


def _settled(combination: Operator, dims: Dims | None, asked: Fraction | None, is_state: bool) -> Operator:
    """The result of arithmetic, by the rules for an array: a state is divided by its trace."""
    entries = object_entries(combination)
    parties = choose_dims(len(entries.values), dims or combination.dims)
    ball = state_ball(entries, parties, asked) if is_state else observable_ball(entries, asked)
    origin = Origin("a combination of operators", entries.values.shape)
    notes = (*entries.notes, *ball.notes)
    return Operator(ball.centre, parties, ball.radius, combination.name, notes, origin, ball.doubts)


def _adjusted(operator: Operator, dims: Dims | None, asked: Fraction | None, is_state: bool) -> Operator:
    """An operator that is already exact, with other parties or a wider ball."""
    matrix, notes, radius = operator.matrix, operator.notes, operator.radius
    parties = choose_dims(len(matrix), dims or parse_dims(operator.dims))
    if parties != operator.dims:
        notes += (f"Regrouped the parties from {spell_dims(operator.dims)} to {spell_dims(parties)}.",)
    if asked is not None and asked != radius:
        kept = f"Kept the radius {spell(radius)}, which the entries need."
        notes += (f"Radius {spell(asked)}, as given." if asked > radius else kept,)
        radius = max(radius, asked)
    if matrix != matrix.dagger():
        raise InputError(f"{operator.name} is not Hermitian; pass its entries as an array instead")
    if is_state and (
        matrix.trace() != 1 or estimated_negativity(matrix).distance > radius + _EIGENVALUE_NOISE
    ):
        raise InputError(f"{operator.name} is not a state within its radius; give a density matrix")
    origin = operator.origin or Origin(operator.name, matrix.shape)
    return replace(operator, dims=parties, radius=radius, notes=notes, origin=origin)
