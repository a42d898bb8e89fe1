"""The cells of a sweep: boxes in the unit square or interval, each cut down to the domain."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from certsep.model.parametric.families import Family
from certsep.model.parametric.intervals import Interval

MAX_CELLS = 2**16
MAX_HALVINGS = 60
AXES = "ab"

Point = tuple[Fraction, ...]  # each parameter's share of the way through its range


@dataclass(frozen=True)
class Cell:
    """`path` holds each halving from the whole range: the axis, and 0 or 1 for the lower or upper half."""

    sides: tuple[Interval, ...]
    triangle: bool
    path: tuple[tuple[int, int], ...] = ()

    @staticmethod
    def whole(family: Family) -> Cell:
        return Cell((Interval(Fraction(0), Fraction(1)),) * len(family.parameters), family.triangle)

    def halves(self, axis: int) -> list[Cell]:
        side, (before, after) = self.sides[axis], (self.sides[:axis], self.sides[axis + 1 :])
        parts = Interval(side.low, side.middle), Interval(side.middle, side.high)
        return [
            replace(self, sides=(*before, part, *after), path=(*self.path, (axis, half)))
            for half, part in enumerate(parts)
        ]

    @cached_property
    def corners(self) -> list[Point]:
        """In lexicographic order. In a triangle they include where the sides cross its edge."""
        corners = set(itertools.product(*((side.low, side.high) for side in self.sides)))
        if self.triangle:
            u, v = self.sides
            corners |= {(x, 1 - x) for x in (u.low, u.high, 1 - v.low, 1 - v.high)}
            corners = {
                (x, y) for x, y in corners if x + y <= 1 and u.low <= x <= u.high and v.low <= y <= v.high
            }
        return sorted(corners)

    @property
    def centre(self) -> Point:
        return tuple(sum(each, Fraction(0)) / len(self.corners) for each in zip(*self.corners))

    @cached_property
    def share(self) -> Fraction:
        """Of the domain's length or area."""
        if not self.triangle:
            return math.prod((side.width for side in self.sides), start=Fraction(1))
        (u, v), zero = self.sides, Fraction(0)
        terms = itertools.product(((u.low, 1), (u.high, -1)), ((v.low, 1), (v.high, -1)))
        return sum((s * t * max(1 - x - y, zero) ** 2 for (x, s), (y, t) in terms), zero)


def values_at(family: Family, point: Point) -> list[Fraction]:
    return [each.low + share * (each.high - each.low) for each, share in zip(family.parameters, point)]


def ranges_of(family: Family, cell: Cell) -> list[Interval]:
    lows, highs = ([getattr(side, end) for side in cell.sides] for end in ("low", "high"))
    return list(map(Interval, values_at(family, tuple(lows)), values_at(family, tuple(highs))))


def spell_point(family: Family, point: Point, digits: int = 6) -> str:
    """Roughly, for a message."""
    values = (f"{float(value):.{digits}g}" for value in values_at(family, point))
    return ", ".join(f"{each.name} = {value}" for each, value in zip(family.parameters, values))


def tree_of(leaves: list[Cell]) -> str:
    """The format's tree, for all the leaves in the order of their paths."""
    symbols = []
    for leaf in leaves:
        begun = itertools.takewhile(lambda step: step[1] == 0, reversed(leaf.path))
        symbols += [AXES[axis] for axis, _ in reversed(list(begun))] + ["."]
    return "".join(symbols)


def leaves_of(family: Family, tree: str) -> Iterator[Cell]:
    """A malformed tree raises ValueError or IndexError."""
    pending = [Cell.whole(family)]
    for symbol in tree:
        cell = pending.pop()
        if symbol == ".":
            yield cell
        else:
            pending += reversed(cell.halves(AXES.index(symbol)))
    if pending:
        raise ValueError("a truncated tree")
