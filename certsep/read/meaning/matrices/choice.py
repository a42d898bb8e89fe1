"""The one place that chooses among a source's variables. docs/input.md, "Which variable", has the rules."""

from __future__ import annotations

import contextlib
import enum
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION
from certsep.model.wording import WARNING, command, did_you_mean, listed, option, quoted
from certsep.read.containers import variable_names as names
from certsep.read.containers.variables import LEAST_DIMENSION, Kind, Variable, Written, has_parameters
from certsep.read.meaning.matrices.companions import joined
from certsep.read.meaning.matrices.stacks import (
    Stack,
    has_length_one,
    may_hold_states,
    stack_of,
    stack_of_members,
    sums_to_one,
)
from certsep.read.numbers.dims import Dims, parse_dims

UNNAMED = "unnamed"  # the name of an array that has none, beside others


class Weight(enum.IntEnum):
    """How likely a variable is to be the user's data."""

    MINOR = 1  # a number, or a few
    DATA = 2  # many numbers, but no state
    OPAQUE = 3  # anything
    CANDIDATE = 4  # it could be the state


@dataclass(frozen=True)
class Choice:
    stack: Stack
    notes: tuple[str, ...] = ()
    dims: Dims | None = None  # those stored beside it
    is_bare: bool = False  # if it is a vector, nothing says that it is a ket
    written: Written | None = None  # of the one array that was chosen
    is_channel: bool = False  # the stack holds Choi matrices


@dataclass(frozen=True)
class _Item:
    """One variable, or the members of a list."""

    name: str
    members: tuple[Variable, ...]

    @property
    def first(self) -> Variable:
        return self.members[0]

    @property
    def weight(self) -> Weight:
        return max(map(_weight, self.members))

    @property
    def is_vector(self) -> bool:
        return self.first.kind is Kind.ARRAY and len(self.first.sides) == 1

    @property
    def is_another_matrix(self) -> bool:
        sides = self.first.sides
        return len(sides) == 2 and sides[0] == sides[1] and names.names_another_matrix(self.name)

    @property
    def is_named_ket(self) -> bool:
        return self.first.is_ket or names.names_a_ket(self.name) or has_parameters(self.first.written)

    def stack(self) -> Stack:
        return stack_of_members(self.name, self.members) if self.members[1:] else stack_of(self.first)

    def __str__(self) -> str:
        outline = f"a list of {len(self.members)}" if self.members[1:] else self.first.outline
        return f"{quoted(self.name)[1:-1]} ({outline})" if self.name else outline


def _splits_into_parties(size: int) -> bool:
    return size <= MAX_DIMENSION and any(size % factor == 0 for factor in range(2, size))


def _weight(variable: Variable) -> Weight:
    is_array, sides = variable.kind is Kind.ARRAY, variable.sides
    if is_array and variable.size < LEAST_DIMENSION:
        return Weight.MINOR
    if variable.is_ket or names.names_a_state(variable.name):
        return Weight.CANDIDATE
    if is_array and len(sides) == 2 and sides[0] == sides[1]:
        return Weight.CANDIDATE if sides[0] >= LEAST_DIMENSION else Weight.DATA
    if variable.kind is Kind.TABLE or names.names_something_else(variable.name):
        return Weight.DATA
    if not is_array:
        return Weight.CANDIDATE if variable.kind is Kind.BROKEN else Weight.OPAQUE
    could_be = _splits_into_parties(sides[0]) if len(sides) == 1 else may_hold_states(variable)
    return Weight.CANDIDATE if could_be else Weight.DATA


def _is_normalised(item: _Item) -> bool:
    """Whether a vector has length 1, and is more than a list of flags."""
    entries = item.first.entries()
    return has_length_one(entries) and entries.values.reduced().denominator > 1


def _outranks(item: _Item, other: _Item) -> bool:
    """Whether the only candidate may be taken although the source also holds the other."""
    if names.names_phases(other.name) and other.first.sides == item.first.sides:  # the item may be moduli
        return False
    if item.is_vector and not item.is_named_ket:
        return other.weight < Weight.DATA and _is_normalised(item)
    if names.names_a_reference(item.name) or item.is_another_matrix:
        return other.weight < Weight.DATA
    return other.weight < (Weight.CANDIDATE if names.names_a_state(item.name) else Weight.OPAQUE)


def _listing(items: Iterable[_Item]) -> str:
    return listed(map(str, sorted(items, key=lambda item: -item.weight))) or "no numbers"


def named(variables: Sequence[Variable]) -> dict[str, Variable]:
    """Each variable under a name of its own. Those that share one, as a loop prints them, are a list."""
    alike = defaultdict(list)
    for variable in variables:
        alike[variable.name].append(variable)
    repeated = {
        name for name, each in alike.items() if each[1:] and (name or len({v.outline for v in each}) == 1)
    }
    by_name = {}
    for place, variable in enumerate(variables, 1):
        name = variable.name or UNNAMED * (len(variables) > 1)
        series = name if variable.name in repeated and variable.series is None else variable.series
        while name in by_name:
            name += f"_{place}"
        by_name[name] = replace(variable, name=name, series=series)
    return by_name


def _items(variables: dict[str, Variable]) -> list[_Item]:
    lists = defaultdict(list)
    for name, variable in variables.items():
        lists[name if variable.series is None else variable.series, variable.series is None].append(variable)
    return [
        _Item(name if members[1:] else members[0].name, tuple(members))
        for (name, _), members in lists.items()
    ]


def _stored_dims(variables: dict[str, Variable], chosen: str) -> tuple[str, Dims | None]:
    """The variable `dims` in the group of the chosen one, or else at the top; and the dims that it gives."""
    group = chosen[: max(chosen.rfind("."), chosen.rfind("/")) + 1]
    for name in (f"{group}dims", "dims"):
        with contextlib.suppress(InputError, KeyError):
            stored = variables[name].entries().values
            sizes = stored.re if stored.re.ndim == 1 else stored.re[0]
            return name, parse_dims([size // stored.denominator for size in sizes])
    return "", None


def _asked_for(wanted: str, items: list[_Item], variables: dict[str, Variable]) -> _Item | None:
    known = {name: _Item(name, (variable,)) for name, variable in variables.items()}
    known |= {item.name: item for item in items}
    paths = {name.replace("/", "."): item for name, item in known.items()}
    path = wanted.lstrip("/").replace("/", ".")
    return known.get(wanted) or paths.get(path) or paths.get(path.replace(".value", ""))  # as Octave nests it


def _not_a_ket(item: _Item, reason: str) -> InputError:
    way_out = f"give {option('variable', item.name)}" if item.name else "put psi = on the line above it"
    return InputError(
        f"{reason}, so it is not taken as a ket; if it is one, {way_out}. "
        f"Measured values go to {command('measured')}"
    )


def _refuse_part_of_a_matrix(item: _Item) -> None:
    """A vector named like a density matrix may be its entries in a row, or its diagonal."""
    entries = item.first.entries()
    side = math.isqrt(len(entries.values))
    if side >= LEAST_DIMENSION and side**2 == len(entries.values):
        guess = f"a flattened {side}x{side} matrix"
    elif sums_to_one(entries.values) and not has_length_one(entries):
        guess = "the diagonal of a matrix"
    else:
        return
    raise InputError(
        f"the vector {quoted(item.name)} may be {guess}; give the square matrix, or name a ket psi"
    )


def _unasked(items: list[_Item]) -> _Item:
    """The only item that can be the state, if nothing else may be the user's data."""
    if len(items) == 1:
        (item,) = items
        if item.is_vector and not item.first.is_ket and names.names_something_else(item.name):
            raise _not_a_ket(item, f"the vector is named {quoted(item.name)}")
        return item
    candidates = [item for item in items if item.weight is Weight.CANDIDATE]
    hint = ""
    if any(item.first.kind is Kind.TABLE for item in items):
        hint = f". Measured values go to {command('measured')}"
    if len(candidates) == 1 and all(_outranks(candidates[0], i) for i in items if i is not candidates[0]):
        return candidates[0]
    shown = items if len(candidates) < 2 else [item for item in items if item.weight > Weight.MINOR]
    if candidates or any(item.is_vector and item.weight > Weight.MINOR for item in items):
        raise InputError(f"the file holds {_listing(shown)}; choose one with {option('variable')}{hint}")
    if tables := [item for item in items if item.first.kind is Kind.TABLE]:
        return tables[0]
    raise InputError(f"the file holds {_listing(items)}; save a square matrix or a ket in it")


def _remarks(item: _Item, others: list[_Item], was_asked: bool) -> list[str]:
    notes = [f"Read the variable {quoted(item.name)}."] if item.name not in ("", UNNAMED) else []
    if others and not was_asked:
        notes.append(f"Passed over {_listing(others)}.")
    if unused := [other for other in others if names.names_errors(other.name)]:
        notes.append(
            f"{WARNING}{_listing(unused)} may be errors, but did not enter the radius; if they belong to "
            f"this matrix, give {option('errors')} or {option('radius')}."
        )
    if (
        not was_asked
        and (names.names_something_else(item.name) or item.is_another_matrix)
        and not item.first.channel
    ):
        notes.append(
            f"{WARNING}the name {quoted(item.name)} is not that of a density matrix or an observable."
        )
    return notes


def choose(found: Sequence[Variable], wanted: str | None, insist: bool = True) -> Choice:
    """The variable `wanted`, or the only one that can be meant. Unless `insist`, `wanted` may be absent."""
    stored = named(found)
    variables = joined(stored)
    items = _items(variables)
    item = None if wanted is None else _asked_for(wanted, items, stored | variables)
    was_asked = item is not None
    if wanted is not None and item is None and insist:
        if set(variables) == {""}:
            raise InputError(f"the file has no named variables; leave out {option('variable')}")
        raise InputError(
            f"there is no variable {quoted(wanted)}{did_you_mean(wanted, variables)}; "
            f"give {option('variable')} one of: {_listing(items)}"
        )
    item = item or _unasked([each for each in items if not each.name.endswith("dims")] or items)
    is_bare = not was_asked and not item.is_named_ket
    if is_bare and item.is_vector and item.first.doubt and not has_length_one(item.first.entries()):
        raise _not_a_ket(item, f"{item.first.doubt}, and its length is not 1")
    if item.is_vector and not item.is_named_ket and names.names_a_density_matrix(item.name):
        _refuse_part_of_a_matrix(item)
    home, dims = _stored_dims(stored, item.name)
    written = None if item.members[1:] else item.first.written
    others = [other for other in items if other.name not in (item.name, home)]
    return Choice(
        item.stack(), tuple(_remarks(item, others, was_asked)), dims, not item.is_named_ket, written
    )
