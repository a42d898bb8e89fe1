"""What a rule is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import Meter
from certsep.checker_parts.matrices import Array
from certsep.checker_parts.parties import Layout

Mapper = Callable[[Any, Any], Iterable[Any]]  # like the built-in `map`


class Envelope(NamedTuple):
    """What every question is checked with, whether or not its problem has a matrix."""

    version: int
    mapper: Mapper
    meter: Meter
    rules: dict[str, BoundRule]  # by the kind of proof


class Setting(NamedTuple):
    """What a rule about matrices may need to know, besides its own part of the certificate."""

    version: int
    dims: list[int]
    layouts: list[Layout]  # one for each partition
    rank: int  # the Schmidt rank that counts as a product, which is 1 unless the kind is "schmidt"
    radius: Fraction
    mapper: Mapper
    meter: Meter
    rules: dict[str, BoundRule]

    @property
    def size(self) -> int:
        return prod(self.dims)


class BoundRule(NamedTuple):
    """A way to show that <x|A|x> <= b on the unit product vectors of one partition."""

    version: int  # the first version of the format that has it
    read: Callable[[Any, Array, Fraction, Layout, Setting], Any]  # (JSON, A, b, layout, setting)
    check: Callable[[Any, Array, Fraction, Layout, Setting], None]  # (what was read, A, b, layout, setting)
    for_products: bool = True
    for_schmidt: bool = False  # whether it bounds the vectors of a Schmidt rank above 1
