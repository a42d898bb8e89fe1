"""The dimensions of the parties: as given, or inferred where there is only one choice."""

import itertools
import math
import operator
import re
import string
from collections.abc import Iterator, Sequence
from dataclasses import replace

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION
from certsep.model.wording import WARNING, option
from certsep.read.numbers.entries import Entries

Dims = tuple[int, ...]

# The libraries whose first subsystem is the rightmost Kronecker factor, and the number that they give it.
_FROM_THE_RIGHT = {"Qiskit": 0, "QuantumOptics.jl": 1}


def spell_dims(dims: Sequence[int]) -> str:
    return "x".join(map(str, dims))


def parse_dims(dims: str | Sequence[int]) -> Dims:
    """Read "3x3", "2,2,2", "2^8" or a sequence of integers."""
    try:
        if isinstance(dims, str):
            dims = re.sub(
                r"([0-9]{1,3}) *+(?:\^|\*\*) *+([1-9][0-9]?)",
                lambda p: "x".join([p[1]] * int(p[2])),
                dims[:200],
            )
            words = re.split(r"\s*[xX×,*⊗]\s*|\s+", dims.strip().strip("()[]").strip())
            parties = tuple(int(word) if re.fullmatch("[0-9]{1,9}", word) else int("") for word in words)
        elif isinstance(dims, bytes | set | frozenset | dict):
            raise TypeError
        else:
            parties = tuple(operator.index(size) for size in itertools.islice(dims, 100))
    except (TypeError, ValueError):
        raise InputError(
            "cannot read dims: give one whole number for each party, as in 3x3 or 2x2x2"
        ) from None
    if len(parties) < 2:
        raise InputError("dims must name at least two parties, as in 3x3 or 2x2x2")
    if min(parties) < 2:
        raise InputError("every party in dims needs dimension at least 2; leave out the trivial ones")
    if math.prod(parties) > MAX_DIMENSION:
        raise InputError(f"dims multiply to more than {MAX_DIMENSION}, the limit; use a smaller system")
    return parties


def _factorisations(size: int) -> Iterator[Dims]:
    for first in range(2, size):
        if size % first == 0:
            yield (first, size // first)
            yield from ((first, *rest) for rest in _factorisations(size // first))


def _cuts(dims: Dims) -> set[int]:
    return set(itertools.accumulate(dims, operator.mul))


def choose_dims(size: int, given: Dims | None, own: Dims | None = None) -> Dims:
    """The parties of a space of dimension `size`. `given` may merge or split the source's `own` parties."""
    if own is not None and math.prod(own) != size:
        raise InputError(f"the input says dims {spell_dims(own)} but has dimension {size}; correct it")
    if given is not None:
        if math.prod(given) != size:
            raise InputError(
                f"dims {spell_dims(given)} make dimension {math.prod(given)}, but the input has dimension "
                f"{size}; correct {option('dims')}"
            )
        if own is not None and not (_cuts(own) <= _cuts(given) or _cuts(given) <= _cuts(own)):
            raise InputError(
                f"dims {spell_dims(given)} contradict the input's own, which are {spell_dims(own)} from the "
                "leftmost Kronecker factor on; leave dims out"
            )
        return given
    if own is not None and len(own) > 1:
        return own
    choices = sorted(_factorisations(size), key=len)
    if not choices:
        raise InputError(f"dimension {size} does not split into two parties; give a composite system")
    if len(choices) > 1:
        shown = choices if len(choices) <= 12 else [*choices[:11], choices[-1]]
        more = f" and {len(choices) - 12} more" if len(choices) > 12 else ""
        raise InputError(
            f"dimension {size} can be {', '.join(map(spell_dims, shown))}{more}; "
            f"choose one with {option('dims')}"
        )
    return choices[0]


def spell_places(noun: str, numbers: Sequence[int]) -> str:
    """Which qubit or subsystem each party is."""
    return ", ".join(
        f"{letter} is {noun} {number}" for letter, number in zip(string.ascii_uppercase, numbers)
    )


def with_parties(entries: Entries, dims: Sequence[int], library: str) -> Entries:
    """Attach a library's own dims, given in that library's order."""
    sizes = {
        place: int(size) for place, size in enumerate(dims, _FROM_THE_RIGHT.get(library, 0)) if size != 1
    }
    places = sorted(sizes, reverse=library in _FROM_THE_RIGHT)
    parties = tuple(sizes[place] for place in places)
    if len(parties) < 2:
        return replace(entries, library=library)
    noun = "qubit" if max(parties) == 2 else "subsystem"
    order = f", reversed: {spell_places(noun, places)}" if library in _FROM_THE_RIGHT else ""
    note = f"Took dims {spell_dims(parties)} from {library}{order}."
    return replace(entries, dims=parties, library=library).noted(note)


def split_warning(entries: Entries, dims: Dims) -> list[str]:
    """For an object of one system, whose parties were inferred from its size alone."""
    if not entries.library or entries.dims:
        return []
    return [
        f"{WARNING}{entries.library} calls this one system of dimension {math.prod(dims)}, but it was split "
        f"into {spell_dims(dims)}. If those are its parties, say so with {option('dims')}."
    ]
