"""Where is a family of states entangled, and where separable? See Lemmas 26 and 27."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from certsep.model.exact import Exact, Json
from certsep.model.parametric.cells import Cell, leaves_of, tree_of
from certsep.model.parametric.families import Family
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import spell
from certsep.model.separability import Separability
from certsep.model.wording import option
from certsep.prove import corners
from certsep.prove.enclosures import Encloser, Enclosure
from certsep.questions.question import UNDECIDED, Bracket, Question

DETECTED = ("entangled", "inseparable")


@dataclass(frozen=True)
class Settled:
    """A cell's proof. `indices` point to its one witness, or to a mixture for each corner."""

    kind: str
    radius: Fraction
    indices: tuple[int, ...] = ()
    vector: Exact | None = None

    def to_json(self) -> Json:
        head = {"kind": self.kind, "radius": spell(self.radius)}
        if self.vector is not None:
            return head | {"vector": self.vector.to_json()}
        return head | (
            {"witness": self.indices[0]} if self.kind in DETECTED else {"mixtures": list(self.indices)}
        )


class Sweep(Question):
    """Every cell is either `open` or `done`. The cells share the `witnesses` and the `mixtures`."""

    def __init__(self, family: Family, width: Fraction, separability: Separability) -> None:
        super().__init__({"question": "sweep", **family.to_json()}, {"width": width}, separability)
        self.family, self.encloser = family, Encloser(family)
        self.witnesses: list[WitnessBound] = []
        self.mixtures: list[Mixture] = []
        self.open: dict[Cell, Enclosure | None] = {}
        self.done: dict[Cell, Settled | None] = {}  # None for one that lies outside a triangle
        self.lower, self.upper = Fraction(0), Fraction(1)
        self._add(Cell.whole(family))

    def _add(self, cell: Cell) -> None:
        if cell.share:
            self.open[cell] = self.encloser.enclosure(cell)
        else:
            self.done[cell] = None

    def split(self, cell: Cell, axis: int) -> list[Cell]:
        """Replace an open cell by its halves, and give those that are open."""
        del self.open[cell]
        halves = cell.halves(axis)
        for half in halves:
            self._add(half)
        return [half for half in halves if half in self.open]

    def _settle(self, cell: Cell, settled: Settled) -> None:
        del self.open[cell]
        self.done[cell] = settled
        if settled.kind in DETECTED:
            self.lower += cell.share
        else:
            self.upper -= cell.share

    def offer_detected(self, cell: Cell, witness: int, on_boundary: bool) -> bool:
        """A cell `on_boundary` of the states may settle for less: that no member is separable."""
        enclosure = self.open[cell]
        if not (enclosure and corners.detects(self.witnesses[witness], enclosure)):
            return False
        if corners.holds_states(enclosure):
            self._settle(cell, Settled("entangled", enclosure.radius, (witness,)))
        elif on_boundary and corners.has_states_at_corners(enclosure):
            self._settle(cell, Settled("inseparable", enclosure.radius, (witness,)))
        return cell in self.done

    def offer_covered(self, cell: Cell, mixtures: Sequence[int]) -> bool:
        enclosure = self.open[cell]
        if enclosure and all(
            corners.covers_corner(self.mixtures[index], corner, enclosure)
            for index, corner in zip(mixtures, enclosure.corners, strict=True)
        ):
            self._settle(cell, Settled("separable", enclosure.radius, tuple(mixtures)))
        return cell in self.done

    def offer_unphysical(self, cell: Cell, vector: Exact) -> bool:
        enclosure = self.open[cell]
        if enclosure and corners.is_negative(vector, enclosure):
            self._settle(cell, Settled("unphysical", enclosure.radius, vector=vector))
        return cell in self.done

    def offer_witness(self, witness: WitnessBound) -> None:
        self.witnesses.append(witness)

    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        self.mixtures.append(mixture)

    def bracket(self) -> Bracket:
        return self.lower, self.upper

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        return "bracketed" if upper - lower <= self.goals["width"] else UNDECIDED

    def _written(self, witnesses: Sequence[int], mixtures: Sequence[int]) -> Json:
        """The proof, with only these witnesses and mixtures."""
        leaves, cells = sorted([*self.open, *self.done], key=lambda cell: cell.path), []
        places = [{old: new for new, old in enumerate(kept)} for kept in (mixtures, witnesses)]
        for settled in map(self.done.get, leaves):
            if settled:
                settled = replace(
                    settled, indices=tuple(places[settled.kind in DETECTED][n] for n in settled.indices)
                )
            cells.append(settled.to_json() if settled else {"kind": UNDECIDED})
        shared = {
            "witnesses": [self.witnesses[index].to_json() for index in witnesses],
            "mixtures": [self.mixtures[index].to_json() for index in mixtures],
        }
        return {"tree": tree_of(leaves), "cells": cells, **shared}

    def proof(self) -> Json:
        used: tuple[set[int], set[int]] = set(), set()
        for settled in filter(None, self.done.values()):
            used[settled.kind in DETECTED].update(settled.indices)
        return self._written(sorted(used[True]), sorted(used[False]))

    def saved(self) -> Json:
        return self._written(range(len(self.witnesses)), range(len(self.mixtures)))

    def restore(self, work: Json) -> None:
        """Every cell is tested again."""
        self.witnesses = list(map(WitnessBound.from_json, work["witnesses"]))
        self.mixtures = [Mixture.from_json(self.separability, each) for each in work["mixtures"]]
        self.open.clear()
        for cell, stated in zip(leaves_of(self.family, work["tree"]), work["cells"], strict=True):
            self._add(cell)
            if stated["kind"] in DETECTED:
                self.offer_detected(cell, stated["witness"], stated["kind"] == "inseparable")
            elif stated["kind"] == "separable":
                self.offer_covered(cell, stated["mixtures"])
            elif stated["kind"] == "unphysical":
                self.offer_unphysical(cell, Exact.from_json(stated["vector"]))

    def explanation(self, out_of_time: bool) -> str | None:
        if self.settled or out_of_time:
            return None
        cause = "the radius blurs it" if self.family.radius else "its states have a kernel"
        return (
            "Part of the range lies on the boundary of the separable set, where no cell can be settled."
            f" Perhaps {cause}; a {option('visibility')} below 1 may help."
        )
