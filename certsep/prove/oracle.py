"""The oracle's upper bound: prove tr(Aσ) ≤ b for every partition, by boxes or by squares."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from certsep.model.clock import Clock, Stopped
from certsep.model.exact import Exact, Json
from certsep.model.parties import Separability
from certsep.model.proofs import Bounded
from certsep.model.rationals import capped, ceil_to, decimal_step, spell
from certsep.prove.boxes import Atlas
from certsep.prove.products import refined
from certsep.prove.squares import Proved, Scaled
from certsep.prove.trees import Tree, checking_cost, proving_cost
from certsep.prove.witnesses import rounded_witness
from certsep.prove.workers import Workers
from certsep.search.atoms import Atoms, normalised
from certsep.search.sdp import Design, Relaxation, bounding_blocks, ladder
from certsep.search.seesaw import best_ket, singled_out, sweep
from certsep.search.symmetry import Symmetry

PROVERS = ("auto", "boxes", "squares")
MAX_FACTOR_ENTRIES = 2**20
HEAD_START = 0.15
CHECKING_WEIGHT = 0.3

Redesign = Callable[[Sequence[Relaxation], float, Clock], Design | None]


def _spectral(scaled: Scaled, separability: Separability, label: int, accuracy: Fraction) -> Proved:
    partitions = separability.partitions
    return scaled.spectral(partitions[label], accuracy, MAX_FACTOR_ENTRIES // len(partitions))


class Job:
    """The claim to prove, `floor` the highest value known on a product state, and the work so far."""

    def __init__(self, separability: Separability, claim: Bounded, floor: Fraction) -> None:
        self.separability, self.claim, self.floor = separability, claim, floor
        self.scaled = Scaled(claim.operator)
        self.proved: dict[int, Proved] = {}
        self.trees: dict[int, Tree] = {}
        self.level = 0

    @property
    def accuracy(self) -> Fraction:
        return (self.claim.bound - self.floor) / 20

    @property
    def pending(self) -> list[int]:
        """The partitions for which the claim is not proved yet."""
        labels = range(len(self.separability.partitions))
        return [n for n in labels if n not in self.proved or self.proved[n][0] > self.claim.bound]

    def record(self, label: int, proved: Proved) -> None:
        if label not in self.proved or proved[0] < self.proved[label][0]:
            self.proved[label] = proved

    def record_spectral(self, label: int) -> None:
        self.record(label, _spectral(self.scaled, self.separability, label, self.accuracy))

    def relax(self, bound: Fraction, floor: Fraction) -> None:
        """Aim at a larger bound, and keep the boxes that are cleared."""
        self.claim, self.floor = dataclasses.replace(self.claim, bound=bound), floor
        for tree in self.trees.values():
            tree.relax(bound)

    def best(self) -> Bounded | None:
        """The largest of the partitions' bounds holds for them all (Lemma 11)."""
        if len(self.proved) < len(self.separability.partitions):
            return None
        bounds, proofs = zip(*(self.proved[label] for label in range(len(self.proved))))
        return dataclasses.replace(self.claim, bound=max(bounds), proofs=proofs)

    def to_json(self) -> Json:
        return {
            "claim": self.claim.to_json(),
            "floor": spell(self.floor),
            "level": self.level,
            "proved": [[label, spell(bound), proof] for label, (bound, proof) in self.proved.items()],
            "trees": [[label, spell(tree.bound), tree.text.decode()] for label, tree in self.trees.items()],
        }

    @staticmethod
    def from_json(separability: Separability, data: Json) -> Job:
        job = Job(separability, Bounded.from_json(data["claim"]), Fraction(data["floor"]))
        job.level = int(data["level"])
        job.proved = {label: (Fraction(bound), proof) for label, bound, proof in data["proved"]}
        for label, bound, text in data["trees"]:
            atlas = Atlas(separability.partitions[label])
            job.trees[label] = Tree(job.claim.operator, Fraction(bound), atlas, text.encode())
        return job


class Refuted(Exception):
    """Product states were found whose values leave the claim false, or too little room."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms = atoms


@dataclasses.dataclass
class Oracle:
    """`offer` receives every bound as it is proved, and says whether that is enough."""

    separability: Separability
    prover: str
    workers: Workers
    clock: Clock
    offer: Callable[[Bounded], bool]

    def by_eigenvalues(self, operator: Exact, accuracy: Fraction) -> None:
        """Offer the bound that the spectra of the operator and its partial transposes give.

        This never raises Stopped. Once time is up, the remaining partitions get Gershgorin's bound at once.
        """
        scaled, proved = Scaled(operator), []
        for label in range(len(self.separability.partitions)):
            if label and self.clock.expired:
                bound, proof = scaled.gershgorin(self.separability.partitions[label])
                proved += [(bound, proof)] * (len(self.separability.partitions) - label)
                break
            proved.append(_spectral(scaled, self.separability, label, accuracy))
        bounds, proofs = zip(*proved)
        self.offer(Bounded(operator, max(bounds), proofs))

    def prove(
        self,
        job: Job,
        symmetry: Symmetry | None = None,
        redesign: Redesign | None = None,
    ) -> bool:
        """Work until the claim is proved or `offer` is content; False if no method is left.

        Before each level of squares, the boxes get as much work as that level would cost, checking included.
        `redesign`, if given, lets the squares choose their own witness, since the best one of all may be no
        sum of squares of their degree. May raise Refuted.
        """
        self.clock.oracle_calls += 1
        try:
            if self.prover != "boxes":
                self._near_spectral(job)
            if self._content(job):
                return True
            symmetry = symmetry or Symmetry.of(self.separability.dims, job.scaled.unit)
            for level, relaxations in enumerate(self._levels(symmetry)):
                if level < job.level:
                    continue
                seconds = HEAD_START + sum(relaxation.seconds for relaxation in relaxations)
                if self._boxes(job, seconds):
                    return True
                degrees = ", ".join(map(str, relaxations[0].monomials.degrees))
                self.clock.stage = f"squares of degree {degrees}"
                self.clock.log(f"trying squares of degree {degrees}")
                if (
                    self._redesigned(job, relaxations, redesign)
                    if redesign
                    else self._squares(job, relaxations)
                ):
                    return True
                self.clock.check()
                job.level = level + 1
            return self._boxes(job, math.inf)
        except Stopped:
            self._salvage(job)
            raise

    def _content(self, job: Job) -> bool:
        best = job.best()
        return best is not None and (self.offer(best) or not job.pending)

    def _near_spectral(self, job: Job) -> None:
        """Try eigenvalues where floats say that they suffice."""
        goal, partitions = job.scaled.in_units(job.claim.bound), self.separability.partitions
        for label in job.pending:
            self.clock.check()
            if job.scaled.least_top(partitions[label])[1] > goal + 1e-13:
                continue
            job.record_spectral(label)
            if label in job.pending and self.separability.dimension <= 64:
                precise = job.scaled.precise_spectral(partitions[label], job.claim.bound - job.accuracy)
                if precise and precise[0] <= job.claim.bound:
                    job.record(label, (job.claim.bound, precise[1]))

    def _levels(self, symmetry: Symmetry) -> Iterator[list[Relaxation]]:
        """One relaxation for each partition. A partition that can go no higher keeps its last."""
        ladders = [ladder(partition, symmetry) for partition in self.separability.partitions]
        current: list[Relaxation | None] = [None] * len(ladders)
        while self.prover != "boxes":
            steps = []
            for each in ladders:
                self.clock.check()
                steps.append(next(each, None))
            current = [step or last for step, last in zip(steps, current)]
            if not any(steps) or not all(current):
                return
            yield [relaxation for relaxation in current if relaxation]

    def _squares(self, job: Job, relaxations: Sequence[Relaxation]) -> bool:
        for label in job.pending:
            relaxation = relaxations[label]
            blocks = bounding_blocks(
                relaxation, job.scaled.unit, capped(job.accuracy / job.scaled.scale), self.clock
            )
            if blocks is not None:
                job.record(
                    label,
                    job.scaled.squares(relaxation.partition, relaxation.monomials, blocks, job.accuracy),
                )
            self.clock.check()
        return self._content(job)

    def _redesigned(self, job: Job, relaxations: Sequence[Relaxation], redesign: Redesign) -> bool:
        design = redesign(relaxations, capped(job.accuracy), self.clock)
        if design is None:
            return False
        scaled, proved = Scaled(rounded_witness(design[0], 0)), []
        for relaxation, blocks in zip(relaxations, design[1]):
            rescaled = [block.over(float(scaled.root)) for block in blocks]
            proved.append(
                scaled.squares(relaxation.partition, relaxation.monomials, rescaled, job.accuracy / 50)
            )
        bounds, proofs = zip(*proved)
        return self.offer(Bounded(scaled.operator, max(bounds), proofs))

    def _boxes(self, job: Job, seconds: float) -> bool:
        """Grow the trees until each is complete or has cost its share of `seconds`."""
        pending = job.pending
        for label in pending if self.prover != "squares" else ():
            atlas = Atlas(self.separability.partitions[label])
            allowed = seconds / len(pending) / (proving_cost(atlas) + CHECKING_WEIGHT * checking_cost(atlas))
            if not atlas.within_reach or allowed < len(atlas.picks) * 2 ** (atlas.axes / 2):
                continue
            if label not in job.trees:
                job.trees[label] = Tree(job.claim.operator, job.claim.bound, atlas)
            tree, self.clock.stage = job.trees[label], "boxes"
            while not tree.complete and not tree.stuck and tree.nodes < allowed:
                tree.advance(self.workers, self.clock)
                if not tree.complete:
                    self._look_for_refutation(job, label)
            if tree.complete:
                self.clock.log(f"the tree across {atlas.partition} is complete, after {tree.nodes:,} boxes")
                job.record(label, (tree.bound, job.trees.pop(label).proof()))
        return self._content(job)

    def _look_for_refutation(self, job: Job, label: int) -> None:
        """Climb from the centres of open boxes, in case the search missed the highest summit."""
        tree, operator = job.trees[label], job.scaled.unit
        kets, ordered = [normalised(ket) for ket in tree.suspects(8)], tree.atlas.ordered
        kets.append(best_ket(singled_out(operator, ordered, len(kets)), kets, len(kets[0])))
        starts = Atoms.of(self.separability, label, [kets[place] for place in np.argsort(tree.atlas.order)])
        found = refined(operator, sweep(operator, starts, 3), capped(job.accuracy * 10 / job.scaled.scale))
        if found.values(operator)[0] > job.scaled.in_units((job.floor + job.claim.bound) / 2) + 1e-13:
            self.clock.log("an open box holds a higher product state")
            raise Refuted(found)

    def _salvage(self, job: Job) -> None:
        """Offer what an interrupted job proves: eigenvalues, or the bound at which its open boxes clear."""
        if self.separability.dimension * len(self.separability.partitions) > 1024:
            return
        for label in job.pending:
            job.record_spectral(label)
        for label, tree in job.trees.items():
            bound = tree.bound if tree.complete else tree.closing_bound(job.proved[label][0])
            if bound is not None:
                job.record(label, (ceil_to(bound, decimal_step(job.accuracy, 2)), tree.proof()))
        self._content(job)
