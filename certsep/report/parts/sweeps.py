"""A certificate about a family: its range, its formulas and its map."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certsep.model.exact import Exact, Json
from certsep.model.parametric.families import Component, Family
from certsep.model.rationals import ceil_to, decimal, decimal_step, floor_to, spell
from certsep.model.regions import Region, cells_of, regions_of
from certsep.report.claims.statement import Statement
from certsep.report.spelling.formulas import amplitudes_of, complex_formula, factor, ket_sum, signed_factor
from certsep.report.spelling.user_text import basis_labels

KINDS = ("separable", "entangled", "inseparable", "unphysical", "undecided")
END_DIGITS = 2  # of the narrowest region's length, to which the ends of all are printed
_WIDTH = 100
_ENTRIES = 24  # of a constant matrix that is written out
_LONGEST_ENTRY = 10**12


@dataclass(frozen=True)
class SweepReport:
    statement: Statement

    @property
    def certificate(self) -> Json:
        return self.statement.certificate

    @cached_property
    def family(self) -> Family:
        return Family.of_problem(self.certificate["problem"])

    @cached_property
    def shares(self) -> dict[str, Fraction]:
        """Of the range, for each kind of cell that there is."""
        shares = dict.fromkeys(KINDS, Fraction(0))
        for cell, kind in cells_of(self.certificate):
            shares[kind] += cell.share
        return {kind: share for kind, share in shares.items() if share}

    def name(self, kind: str) -> str:
        """What the members of such a cell are, after "is"."""
        s = self.statement
        weak = f"not {s.separable}, and so {s.beyond} wherever it is a state"
        names = {"separable": s.separable, "entangled": s.entangled, "inseparable": weak}
        return names.get(kind, "no quantum state" if kind == "unphysical" else kind)

    @property
    def counted_as(self) -> str:
        """What the bracket's share of members is."""
        return f"not {self.statement.separable}" if "inseparable" in self.shares else self.statement.entangled

    @property
    def ranges(self) -> list[tuple[str, str, str]]:
        return [(spell(each.low), each.name, spell(each.high)) for each in self.family.parameters]

    def intervals(self) -> list[tuple[str, str, str]]:
        """Each region's kind and ends, in short numbers. A proved region is rounded inward, and no other."""
        regions: tuple[Region, ...] = regions_of(self.certificate) or ()
        if not regions:
            return []
        step = decimal_step(min(region.end - region.start for region in regions), END_DIGITS)
        intervals = []
        for region in regions:
            first, last = (floor_to, ceil_to) if region.verdict == "undecided" else (ceil_to, floor_to)
            start = spell(region.start) if region is regions[0] else decimal(first(region.start, step))
            end = spell(region.end) if region is regions[-1] else decimal(last(region.end, step))
            intervals.append(("inseparable" if region.if_physical else region.verdict, start, end))
        return intervals

    def percent(self, kind: str) -> str:
        """Rounded down, but up for what is undecided."""
        rounded = ceil_to if kind == "undecided" else floor_to
        return decimal(rounded(100 * self.shares[kind], Fraction(1, 100)))

    def map_lines(self) -> list[str]:
        name = self.family.parameters[0].name
        lines = [f"  {start} <= {name} <= {end}: {self.name(kind)}" for kind, start, end in self.intervals()]
        sides = {kind: "most" if kind == "undecided" else "least" for kind in self.shares}
        return lines or [
            f"  at {side} {self.percent(kind)}% of the area: {self.name(kind)}"
            for kind, side in sides.items()
        ]

    def family_lines(self) -> list[str]:
        from certsep.report.spelling.known import known_family

        family, known = self.family, known_family(self.family)
        lines = [f"This is {known.phrase}."] if known else []
        if family.visibility == "1":
            lines.append("A member is M/tr M. M is the sum of")
        else:
            share, mixed = signed_factor(family.visibility), f"I/{self.statement.separability.dimension}"
            lines.append(f"A member is {share} * M/tr M + (1 - {share}) * {mixed}. M is the sum of")
        for place, component in enumerate(family.components, 1):
            weight = f"{factor(component.weight)} times " * (component.weight != "1")
            lines += textwrap.wrap(
                weight + self._spelled(component, place),
                _WIDTH,
                initial_indent="  ",
                subsequent_indent="      ",
            )
        return lines

    def _spelled(self, component: Component, place: int) -> str:
        from certsep.report.spelling.known import known_state, whole_ket

        labels = basis_labels(self.family.dims)
        if component.ket:
            return f"|v><v|, with v = {ket_sum(component.ket, labels)}"
        if component.matrix is None:
            entries = [(j, k, complex_formula(re, im)) for j, k, re, im in component.entries]
        elif known := known_state(component.matrix, self.family.dims):
            return known.phrase + f", to within {decimal(known.radius)}" * bool(known.radius)
        elif component.matrix.largest_numerator() + component.matrix.denominator > _LONGEST_ENTRY:
            entries = []
        elif (ket := whole_ket(component.matrix)) is not None:
            return f"|v><v|/<v|v>, with v = {ket_sum(amplitudes_of(ket), labels)}"
        else:
            entries = constant_entries(component.matrix)
        if not entries or (component.matrix is not None and len(entries) > _ENTRIES):
            return f"constant matrix {place}, which checker.py --matrix prints"
        listed = ", ".join(f"<{labels[j]}|.|{labels[k]}>={value}" for j, k, value in entries)
        return f"the Hermitian matrix with {listed}"


def constant_entries(matrix: Exact) -> list[tuple[int, int, str]]:
    """The row, column and formula of each non-zero entry on or above the diagonal."""
    return [
        (
            j,
            k,
            complex_formula(
                *(str(Fraction(part[j, k], matrix.denominator)) for part in (matrix.re, matrix.im))
            ),
        )
        for j in range(len(matrix))
        for k in range(j, len(matrix))
        if matrix.re[j, k] or matrix.im[j, k]
    ]
