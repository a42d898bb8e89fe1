"""A family's matrix at a point, and how far it strays from its corners over a cell (Lemma 26)."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certsep.model.exact import Complexes, Exact
from certsep.model.parametric.cells import Cell, Point, ranges_of, values_at
from certsep.model.parametric.families import Component, Family
from certsep.model.parametric.formulas import Program
from certsep.model.parametric.intervals import Interval, NotEnclosed
from certsep.model.parties import Indices
from certsep.model.rationals import round_up, sqrt_up
from certsep.runtime.workers import Workers

MARGIN = Fraction(101, 100)  # on every norm, so that a checker's own rounding of it is no larger
NORM_DIGITS = 6
CELLS_PER_TASK = 12


@dataclass(frozen=True)
class _Piece:
    """The value of a step of the program, times a constant matrix with these entries at these flat places."""

    step: int
    places: Indices
    entries: Exact

    @cached_property
    def norm(self) -> Fraction:
        return MARGIN * sqrt_up(self.entries.norm_squared(), NORM_DIGITS)


@dataclass(frozen=True)
class Corner:
    """The family's unnormalised matrix at a point is within `error` of `matrix`."""

    matrix: Exact
    error: Fraction

    @cached_property
    def trace(self) -> Fraction:
        return self.matrix.trace()

    @cached_property
    def floats(self) -> Complexes:
        """The normalised matrix. The trace must be positive."""
        return (self.matrix * (1 / self.trace)).to_complex()


@dataclass(frozen=True)
class Enclosure:
    """Each matrix of a cell is within `own` of a mean of its corners, and its whole ball within `radius`.

    It is `built` if it is a sum of kets with weights that are not negative.
    """

    corners: list[Corner]
    own: Fraction
    radius: Fraction
    built: bool

    @property
    def doubt(self) -> Fraction:
        """How far a checker's corners may be from these."""
        return 2 * max(corner.error for corner in self.corners)

    @property
    def tested(self) -> Fraction:
        return self.radius + self.doubt


Stray = tuple[Fraction, bool]
_Task = tuple[Family, Sequence[Point], Sequence[Cell]]


class Encloser:
    def __init__(self, family: Family) -> None:
        self.family, self.size = family, math.prod(family.dims)
        program = self.program = Program([parameter.name for parameter in family.parameters])
        pieces = [piece for component in family.components for piece in self._pieces(component)]
        self.trace = program.number(0)
        for piece in pieces:
            on_diagonal = piece.entries.re[piece.places % (self.size + 1) == 0].sum()
            if on_diagonal:
                term = program.product(
                    piece.step, program.number(Fraction(on_diagonal, piece.entries.denominator))
                )
                self.trace = program.step("+", self.trace, term)
        visibility = program.read(family.visibility)
        noise = program.difference(program.number(1), visibility)
        self.pieces = [_Piece(program.product(visibility, p.step), p.places, p.entries) for p in pieces]
        diagonal, ones = np.arange(self.size) * (self.size + 1), Exact.rounded(np.ones(self.size), 0)
        self.pieces.append(
            _Piece(program.product(noise, self.trace), diagonal, ones * Fraction(1, self.size))
        )
        self._weights = [visibility, noise, *(program.read(each.weight) for each in family.components)]
        self._corners: dict[Point, Corner] = {}
        self._strays: dict[Cell, Stray] = {}  # prepared, and not yet used

    def _pieces(self, component: Component) -> Iterator[_Piece]:
        program = self.program
        weight = program.read(component.weight)
        if component.matrix is not None:
            yield _Piece(weight, np.arange(self.size**2), component.matrix.rearranged(np.ravel))
        entries = [(j, k, program.read(re), program.read(im)) for j, k, re, im in component.entries]
        ket = [(j, program.read(re), program.read(im)) for j, re, im in component.ket]
        for (j, a, b), (k, c, d) in itertools.combinations_with_replacement(ket, 2):
            real = program.step("+", program.product(a, c), program.product(b, d))
            entries.append((j, k, real, program.difference(program.product(b, c), program.product(a, d))))
        for j, k, real, imag in entries:
            places = np.array(sorted({j * self.size + k, k * self.size + j}))
            yield _Piece(program.product(weight, real), places, Exact.rounded(np.ones(len(places)), 0))
            if j < k:
                yield _Piece(program.product(weight, imag), places, Exact.rounded([1j, -1j], 0))

    def corner(self, point: Point) -> Corner:
        """May raise NotEnclosed."""
        if point not in self._corners:
            values = self.program.values(list(map(Interval.of, values_at(self.family, point))))
            terms = [
                (piece, piece.entries * values[piece.step].middle)
                for piece in self.pieces
                if values[piece.step]
            ]
            matrix = Exact.scattered(self.size, [(piece.places, entries) for piece, entries in terms])
            error = sum((values[piece.step].width / 2 * piece.norm for piece, _ in terms), Fraction(0))
            self._corners[point] = Corner(matrix.reduced(), round_up(error, NORM_DIGITS) if error else error)
        return self._corners[point]

    def prepare(self, cells: Sequence[Cell], workers: Workers) -> None:
        """Spread the interval arithmetic of these cells over the workers."""
        points = sorted({point for cell in cells for point in cell.corners} - self._corners.keys())
        count = -(-len(cells) // CELLS_PER_TASK)
        tasks = [(self.family, points[first::count], cells[first::count]) for first in range(count)]
        for corners, strays in workers.map(_prepared, tasks):
            self._corners |= corners
            self._strays |= strays

    def enclosure(self, cell: Cell) -> Enclosure | None:
        """None where a formula cannot be enclosed, or the trace is not shown to be positive."""
        try:
            corners = list(map(self.corner, cell.corners))
            stray, built = self._strays.pop(cell) if cell in self._strays else self.stray(cell)
        except NotEnclosed:
            return None
        own = stray + max(corner.error for corner in corners)
        traces = [corner.trace for corner in corners]
        radius = own + self.family.radius * (max(traces) + 2 * self.size * own)
        enclosure = Enclosure(corners, own, round_up(radius, NORM_DIGITS) if radius else radius, built)
        return enclosure if min(traces) > self.size * enclosure.tested else None

    def stray(self, cell: Cell) -> Stray:
        """How far the matrix is from the interpolation of its true corners, and whether it is `built`."""
        box, stray = ranges_of(self.family, cell), Fraction(0)
        directions = np.eye(len(box), dtype=int).tolist() + [[1, -1]] * cell.triangle
        passes = [self.program.jets(box, direction) for direction in directions]
        for piece in self.pieces:
            slopes = [jets[piece.step].slopes for jets in passes]
            bends = [each[1].size for each in slopes if each]
            if cell.triangle and (len(bends) < len(slopes) or any(bends)):
                raise NotEnclosed("a triangle that is not affine")
            plain = passes[0][piece.step].value.width
            smooth = sum(side.width**2 / 8 * bend for side, bend in zip(box, bends))
            stray += piece.norm * (min(plain, smooth) if len(bends) == len(slopes) else plain)
        are_kets = all(component.ket for component in self.family.components)
        return stray, are_kets and all(passes[0][step].value.low >= 0 for step in self._weights)


def _prepared(task: _Task) -> tuple[dict[Point, Corner], dict[Cell, Stray]]:
    """What cannot be enclosed is left out."""
    family, points, cells = task
    encloser, corners, strays = Encloser(family), {}, {}
    for point in points:
        with contextlib.suppress(NotEnclosed):
            corners[point] = encloser.corner(point)
    for cell in cells:
        with contextlib.suppress(NotEnclosed):
            strays[cell] = encloser.stray(cell)
    return corners, strays
