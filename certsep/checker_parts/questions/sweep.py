"""The question "sweep" (Lemmas 26 and 27)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import (
    TYPICAL_CORNER_BITS,
    TYPICAL_HALVINGS,
    Cost,
    distance_cost,
    entrywise_cost,
    fraction_bits,
    in_turn,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.intervals import Interval
from certsep.checker_parts.limits import MAX_CELLS, require
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    gap_bits,
    gap_operator,
    identity,
    inner,
    semidefinite,
    trace,
)
from certsep.checker_parts.products import gram
from certsep.checker_parts.programs import program_time
from certsep.checker_parts.questions.families import Corner, Family, Point, read_parameter
from certsep.checker_parts.questions.physical import PHYSICAL_SLACK
from certsep.checker_parts.questions.question import SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.reading import (
    choice,
    fields,
    index,
    items,
    non_negative,
    read_array,
    read_hermitian,
)
from certsep.checker_parts.rules.mixtures import mixture_matrix, read_mixture, state_bits, within_ball
from certsep.checker_parts.rules.trees import LEAF, Box, leaves_of
from certsep.checker_parts.rules.witnesses import proved_bound, read_witness

REMEMBERED_CORNERS = 512

CELL_KEYS = {
    "undecided": [],
    "entangled": ["radius", "witness"],
    "inseparable": ["radius", "witness"],
    "separable": ["radius", "mixtures"],
    "unphysical": ["radius", "vector"],
}

# Where a sweep has inseparable cells, its two ends bound different shares (Lemma 27).
TWO_SHARES = (
    "Bounds: on a share of at least {lower} of the range, the member is not {S}: it may be no state"
    " at all. On a share of at most {upper}, it is a state and not {S}."
)


class Cell(NamedTuple):
    sides: list[Interval]  # within 0 to 1
    corners: list[Point]
    share: Fraction  # of the domain
    kind: str
    radius: Fraction
    indices: list[int]  # of its witness, or of a mixture for each corner
    vector: Array | None


def corners_of(sides: list[Interval], triangle: bool) -> list[Point]:
    """In lexicographic order. In a triangle they include where the box meets the edge u + v = 1."""
    corners: set[Point] = set(product(*sides))
    if triangle:
        u, v = sides
        corners |= {(x, 1 - x) for x in (u.low, u.high, 1 - v.low, 1 - v.high)}
        corners = {(x, y) for x, y in corners if x + y <= 1 and u.low <= x <= u.high and v.low <= y <= v.high}
    return sorted(corners)


def share_of(sides: list[Interval], triangle: bool) -> Fraction:
    """In a triangle, the points beyond (x, y) on both axes are the share max(1 - x - y, 0)^2."""
    if not triangle:
        return Fraction(prod(side.high - side.low for side in sides))
    (u, v), zero = sides, Fraction(0)
    beyond = [max(1 - x - y, zero) ** 2 for x, y in product(u, v)]
    return beyond[0] - beyond[1] - beyond[2] + beyond[3]


class Sweep(MatrixQuestion):
    verdicts = {"bracketed": "The two bounds below are at most {width} apart."}
    bracket = "the share of the range on which the family's member is a state, and not {S}"

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        require(setting.version >= 2, "a sweep needs version 2")
        fields(problem, "the problem", [*SHARED_KEYS, "parameters", "domain", "components", "visibility"])
        fields(proof, "the proof", ["tree", "cells", "witnesses", "mixtures"])
        self.family = Family(problem, setting)
        self.witnesses = []
        for value in items(proof["witnesses"], "witnesses", 0, MAX_CELLS):
            fields(value, "a witness", ["operator", "bound", "proofs"])
            a = read_hermitian(value["operator"], "a witness", setting.size)
            self.witnesses.append(read_witness(value, a, setting))
        listed = items(proof["mixtures"], "mixtures", 0, 5 * MAX_CELLS)
        self.mixtures = [read_mixture(value, setting.layouts, setting) for value in listed]
        require(type(proof["tree"]) is str, "the tree must be a string")
        listed = items(proof["cells"], "cells", 1, MAX_CELLS)
        require(len(listed) == proof["tree"].count(LEAF), "there must be one cell for each leaf")
        boxes = list(leaves_of(proof["tree"], len(self.family.ranges)))
        self.cells = [self.read_cell(value, box) for value, box in zip(listed, boxes)]
        self.costs = SweepCosts(self)
        setting.meter.charge(self.costs.total)

    def read_cell(self, value: Any, box: Box) -> Cell:
        """The tree alone gives the cell's place, so the cells cover the whole domain."""
        kind = choice(value, "a cell", "kind", CELL_KEYS)
        fields(value, "a cell", ["kind", *CELL_KEYS[kind]])
        sides = [
            Interval(Fraction(2**k + c - 1, 2 ** (k + 1)), Fraction(2**k + c + 1, 2 ** (k + 1)))
            for c, k in box
        ]
        corners, share = corners_of(sides, self.family.triangle), share_of(sides, self.family.triangle)
        require(share > 0 or kind == "undecided", "a cell outside the triangle must be undecided")
        indices = []
        if "witness" in value:
            indices = [index(value["witness"], "a cell's witness", 0, len(self.witnesses) - 1)]
        if "mixtures" in value:
            listed = items(value["mixtures"], "a cell's mixtures (one a corner)", len(corners))
            indices = [index(each, "a cell's mixture", 0, len(self.mixtures) - 1) for each in listed]
        vector = (
            read_array(value["vector"], "a cell's vector", self.family.size) if "vector" in value else None
        )
        return Cell(
            sides, corners, share, kind, non_negative(value.get("radius", "0"), "a radius"), indices, vector
        )

    def check(self, claim: Claim, setting: Setting) -> None:
        detected = sum(cell.share for cell in self.cells if cell.kind in ("entangled", "inseparable"))
        excluded = sum(cell.share for cell in self.cells if cell.kind in ("separable", "unphysical"))
        require(claim.lower <= detected, "lower exceeds the share that is detected")
        require(claim.upper >= 1 - excluded, "upper is below the share that is left")
        gaps = [gap_operator(each.operator, proved_bound(each, setting)) for each in self.witnesses]
        matrices = [mixture_matrix(mixture, setting) for mixture in self.mixtures]
        corner_at = lru_cache(maxsize=REMEMBERED_CORNERS)(self.family.corner)
        for cell in self.cells:
            if cell.kind != "undecided":
                self.check_cell(cell, list(map(corner_at, cell.corners)), gaps, matrices, setting)
                setting.meter.advance(self.costs.of_cell(cell).time)

    def check_cell(
        self, cell: Cell, corners: list[Corner], gaps: list[Array], matrices: list[Array], setting: Setting
    ) -> None:
        """Each matrix of the cell is within `own` of a mean of the corners, and its ball within r."""
        r, size = cell.radius, setting.size
        stray, is_built = self.family.stray(cell.sides)
        own = stray + max(corner.error for corner in corners)
        traces = [trace(corner.matrix) for corner in corners]
        require(r >= own + setting.radius * (max(traces) + size * own), "a cell's radius is too small")
        require(min(traces) > size * r, "a cell's trace is not shown to be positive")

        for place, ((x, _), total) in enumerate(zip(corners, traces)):
            if cell.kind == "separable":
                chosen = cell.indices[place]
                covered = within_ball(
                    self.mixtures[chosen], matrices[chosen], combine((1 / total, x)), r / total
                )
                require(covered, "a mixture does not cover its corner")
            elif cell.vector is not None:
                projector = gram(cell.vector, size)
                require(inner(projector, x) < -r * trace(projector), "a corner is not shown to be unphysical")
            else:
                w = gaps[cell.indices[0]]
                value = inner(w, x)
                require(value < 0 and value**2 > r**2 * inner(w, w), "a witness does not detect a corner")
            if cell.kind == "entangled" and not is_built:
                require(
                    semidefinite(combine((1, x), (-own, identity(size)))),
                    "a cell is not shown to hold states",
                )
            if cell.kind == "inseparable":
                nearly = semidefinite(combine((1, x), (PHYSICAL_SLACK * total, identity(size))))
                require(nearly, "a corner of an inseparable cell is far from any state")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        return family_in_words(certificate["problem"], certificate["proof"]) + super().data_in_words(
            certificate
        )

    @classmethod
    def bracket_in_words(cls, certificate: dict[str, Any]) -> str:
        has_two_shares = any(cell["kind"] == "inseparable" for cell in certificate["proof"]["cells"])
        return TWO_SHARES if has_two_shares else super().bracket_in_words(certificate)

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for place, component in enumerate(problem["components"], 1):
            if "matrix" in component:
                yield f"Constant matrix {place}", component["matrix"]


def family_in_words(problem: dict[str, Any], proof: dict[str, Any]) -> list[str]:
    ranges = [f"{each['from']} <= {each['name']} <= {each['to']}" for each in problem["parameters"]]
    lines = [f"Range: {', '.join(ranges)}" + ", with a sum of at most 1" * (problem["domain"] == "triangle")]
    unit = "sqrt(-1)" if any(each["name"] == "i" for each in problem["parameters"]) else "i"
    lines.append(f"Family: V*M/tr(M) + (1-V)*I/D, where V = {problem['visibility']} and M is the sum of")
    for place, component in enumerate(problem["components"], 1):
        what = f"constant matrix {place}, which --matrix prints"
        if "matrix" not in component:
            listed = component.get("ket") or component["entries"]
            parts = [
                f"{where}: {real}" + f" + {unit}*({imag})" * (imag != "0") for *where, real, imag in listed
            ]
            what = (
                "|v><v|, where v has " if "ket" in component else "the Hermitian matrix with "
            ) + ", ".join(parts)
        lines.append(f"  ({component['weight']}) times {what}")
    kinds = [cell["kind"] for cell in proof["cells"]]
    if len(ranges) == 2:
        return [
            *lines,
            "Cells: " + ", ".join(f"{kinds.count(kind)} {kind}" for kind in CELL_KEYS if kind in kinds),
        ]
    _, (low, high) = read_parameter(problem["parameters"][0])
    start = low
    for ((c, k),), kind, following in zip(leaves_of(proof["tree"], 1), kinds, [*kinds[1:], None]):
        if kind != following:
            end = low + (high - low) * Fraction(2**k + c + 1, 2 ** (k + 1))
            lines.append(f"Region: {kind} from {start} to {end}")
            start = end
    return lines


class SweepCosts:
    """The cost of each cell, and of them all."""

    def __init__(self, question: Sweep) -> None:
        family = self.family = question.family
        self.pass_time = program_time(family.program)
        self.entries = sum(len(piece.entries) for piece in family.pieces)
        entry_bits = max(abs(x) + abs(y) for piece in family.pieces for _, x, y in piece.entries).bit_length()
        self.bits = corner_bits(family) + entry_bits + family.denominator.bit_length()
        self.mixture_bits = list(map(state_bits, question.mixtures))
        self.witness_bits = [gap_bits(each.operator, each.bound) for each in question.witnesses]
        cells = in_turn(
            Cost(0, 0), *(self.of_cell(cell) for cell in question.cells if cell.kind != "undecided")
        )
        held = (
            self.mixture_bits
            + self.witness_bits
            + [self.bits] * min(REMEMBERED_CORNERS, 5 * len(question.cells))
        )
        self.total = Cost(
            cells.time, cells.memory + sum(2 * family.size**2 * number_bytes(each) for each in held)
        )

    def of_cell(self, cell: Cell) -> Cost:
        size, corners, bits = self.family.size, len(cell.corners), self.bits + fraction_bits(cell.radius)
        passes = len(cell.sides) + self.family.triangle + corners // 2
        time = passes * self.pass_time + corners * entrywise_cost(self.entries, bits, 0).time
        if cell.kind == "separable":
            other_bits = max(self.mixture_bits[each] for each in cell.indices)
        elif cell.vector is not None:
            other_bits = 2 * array_bits(cell.vector)
        else:
            other_bits = self.witness_bits[cell.indices[0]]
            time += corners * size**3 * multiplication_time(size * bits // 4, size * bits // 4)
        time += corners * distance_cost(size, size**2, bits + other_bits).time
        return Cost(time, 4 * size**2 * number_bytes(size * bits))


def corner_bits(family: Family) -> int:
    """Each step that divides may bring a new factor into a corner's denominator."""
    divisions = sum(name == "reciprocal" or name == "number" for name, *_ in family.program.steps)
    return TYPICAL_CORNER_BITS + TYPICAL_HALVINGS * min(divisions, len(family.pieces))
