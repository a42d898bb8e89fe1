"""A family of matrices ("sweep", Lemma 26)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from math import isqrt
from typing import Any, NamedTuple

from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.intervals import FUNCTIONS, Interval, point
from certsep.checker_parts.limits import MAX_COMPONENTS, MAX_FAMILY_DIMENSION, quote, require
from certsep.checker_parts.matrices import Array, numerator_over
from certsep.checker_parts.parties import Entry
from certsep.checker_parts.programs import NAME, Program
from certsep.checker_parts.reading import (
    choice,
    common_denominator,
    fields,
    index,
    items,
    number,
    read_hermitian,
)

Point = tuple[Fraction, ...]  # each parameter's share of the way through its range


class Piece(NamedTuple):
    """The value of one step, times the constant matrix entries / denominator."""

    step: int
    entries: list[Entry]
    denominator: int

    def norm_above(self) -> Fraction:
        squares = sum(real * real + imag * imag for _, real, imag in self.entries)
        return Fraction(isqrt(squares << 32) + 1, self.denominator << 16)


class Corner(NamedTuple):
    """The family's matrix X at a point is within `error` of `matrix`."""

    matrix: Array
    error: Fraction


class Family:
    """X = V*M + (1 - V)*tr(M)*I/D, as a sum of pieces. Each piece is Hermitian by its form."""

    def __init__(self, problem: Any, setting: Setting) -> None:
        self.size = setting.size
        require(self.size <= MAX_FAMILY_DIMENSION, "a family's dimension exceeds 64")
        names, self.ranges = zip(*map(read_parameter, items(problem["parameters"], "parameters", 1, 2)))
        require(len(set(names)) == len(names), "two parameters have one name")
        self.triangle = choice(problem, "the problem", "domain", ["box", "triangle"]) == "triangle"
        require(not self.triangle or self.ranges == ((0, 1), (0, 1)), "a triangle's ranges must be 0 to 1")

        program = self.program = Program(list(names))
        components = items(problem["components"], "components", 1, MAX_COMPONENTS)
        pieces = [piece for component in components for piece in self.read_component(component)]
        total = program.constant(0)  # tr M
        for step, entries, denominator in pieces:
            diagonal = sum(real for position, real, _ in entries if position % (self.size + 1) == 0)
            if diagonal:
                total = program.step(
                    "+", total, program.times(step, program.constant(Fraction(diagonal, denominator)))
                )
        visibility = program.read(problem["visibility"])
        noise = program.minus(program.constant(1), visibility)
        self.pieces = [piece._replace(step=program.times(visibility, piece.step)) for piece in pieces]
        white = [(j * (self.size + 1), 1, 0) for j in range(self.size)]
        self.pieces.append(Piece(program.times(noise, total), white, self.size))
        self.norms = [piece.norm_above() for piece in self.pieces]
        self.denominator = common_denominator((piece.denominator for piece in self.pieces), "the components")
        self.of_kets = all("ket" in component for component in components)
        self.weights = [visibility, noise, *(program.read(component["weight"]) for component in components)]

    def read_component(self, value: Any) -> list[Piece]:
        form = next((key for key in ("ket", "entries") if type(value) is dict and key in value), "matrix")
        fields(value, "a component", ["weight", form])
        program, size = self.program, self.size
        weight = program.read(value["weight"])
        if form == "matrix":
            matrix = read_hermitian(value["matrix"], "a component's matrix", size)
            parts = enumerate(zip(matrix.real, matrix.imag))
            return [Piece(weight, [(at, x, y) for at, (x, y) in parts if x or y], matrix.denominator)]
        listed = self.read_listed(value[form], 1 if form == "ket" else 2)
        pieces = []
        for (j, k), real, imag in self.outer(listed) if form == "ket" else listed:
            require(j <= k, "an entry lies below the diagonal")
            if j == k:
                require(imag == program.constant(0), "a diagonal entry's imaginary part must be 0")
                pieces.append(Piece(program.times(weight, real), [(j * size + j, 1, 0)], 1))
            else:
                above, below = j * size + k, k * size + j
                pieces.append(Piece(program.times(weight, real), [(above, 1, 0), (below, 1, 0)], 1))
                pieces.append(Piece(program.times(weight, imag), [(above, 0, 1), (below, 0, -1)], 1))
        return pieces

    def read_listed(self, value: Any, indices: int) -> list[tuple[tuple[int, ...], int, int]]:
        """Read the indices, and the places of the real and the imaginary part, of each entry."""
        listed = []
        for entry in items(value, "a component's entries", 1, self.size**indices):
            *where, real, imag = items(entry, "an entry", indices + 2)
            position = tuple(index(j, "an entry's index", 0, self.size - 1) for j in where)
            listed.append((position, self.program.read(real), self.program.read(imag)))
        require(all(a[0] < b[0] for a, b in zip(listed, listed[1:])), "a component's entries must ascend")
        return listed

    def outer(
        self, ket: list[tuple[tuple[int, ...], int, int]]
    ) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """The upper triangle of |v><v|: (a + ib)(c - id) = ac + bd + i(bc - ad)."""
        program = self.program
        for (j, a, b), (k, c, d) in combinations_with_replacement(ket, 2):
            real = program.step("+", program.times(a, c), program.times(b, d))
            imag = program.constant(0) if j == k else program.minus(program.times(b, c), program.times(a, d))
            yield j + k, real, imag

    def values(self, sides: Iterable[Interval]) -> list[Interval]:
        """From shares of the ranges to the parameters themselves."""
        return [
            Interval(low + side.low * (high - low), low + side.high * (high - low))
            for side, (low, high) in zip(sides, self.ranges)
        ]

    def corner(self, where: Point) -> Corner:
        """Each piece is taken at the middle of its enclosure."""
        jets = self.program.jets(self.values(map(point, where)), [0] * len(where))
        values = [jets[piece.step].value for piece in self.pieces]
        middles = [(low + high) / 2 / piece.denominator for (low, high), piece in zip(values, self.pieces)]
        common = common_denominator((middle.denominator for middle in middles), "a corner")
        real, imag = [0] * self.size**2, [0] * self.size**2
        for piece, middle in zip(self.pieces, middles):
            scale = numerator_over(middle, common)
            for position, x, y in piece.entries:
                real[position] += scale * x
                imag[position] += scale * y
        error = sum((high - low) / 2 * norm for (low, high), norm in zip(values, self.norms))
        return Corner(Array(real, imag, common), Fraction(error))

    def stray(self, sides: list[Interval]) -> tuple[Fraction, bool]:
        """Bound how far X is from the interpolation of its true corners (Lemma 26).

        Also say whether X is positive semidefinite by construction.
        """
        box = self.values(sides)
        directions = [[1]] if len(box) == 1 else [[1, 0], [0, 1]] + [[1, -1]] * self.triangle
        passes = [self.program.jets(box, direction) for direction in directions]
        total = Fraction(0)
        for piece, norm in zip(self.pieces, self.norms):
            low, high = passes[0][piece.step].value
            slopes = [jets[piece.step].slopes for jets in passes]
            bends = [max(-each[1].low, each[1].high) for each in slopes if each is not None]
            is_smooth = len(bends) == len(passes)
            require(not self.triangle or (is_smooth and not any(bends)), "a triangle's family must be affine")
            smooth = sum((side.high - side.low) ** 2 / 8 * bend for side, bend in zip(box, bends))
            total += norm * (min(smooth, high - low) if is_smooth else high - low)
        return total, self.of_kets and all(passes[0][step].value.low >= 0 for step in self.weights)


def read_parameter(value: Any) -> tuple[str, tuple[Fraction, Fraction]]:
    fields(value, "a parameter", ["name", "from", "to"])
    name = value["name"]
    is_free = type(name) is str and NAME.fullmatch(name) and name != "pi" and name not in FUNCTIONS
    require(is_free, f"a parameter cannot be named {quote(name)}")
    low, high = number(value["from"], "from"), number(value["to"], "to")
    require(low < high, "a parameter's range is empty")
    return name, (low, high)
