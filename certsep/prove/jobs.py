"""A bound that is being proved, partition by partition. A checkpoint holds it (docs/long-proofs.md)."""

from __future__ import annotations

import dataclasses
from fractions import Fraction

from certsep.model.exact import Json
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.proofs import PartitionBound, WitnessBound
from certsep.model.rationals import spell
from certsep.model.separability import Separability
from certsep.prove.trees import Tree, atlas_of

ROUNDING_SHARE = Fraction(1, 20)  # of the claim's slack, may be lost to rounding a proof


class BoundJob:
    """The claim to prove, `floor` the highest value known on a product state, and the work so far.

    `proved` and `trees` are keyed by the index of a partition. `level` counts the relaxations tried.
    """

    def __init__(self, separability: Separability, claim: WitnessBound, floor: Fraction) -> None:
        self.separability, self.claim, self.floor = separability, claim, floor
        self.normalised = NormalisedOperator(claim.operator)
        self.proved: dict[int, PartitionBound] = {}
        self.trees: dict[int, Tree] = {}
        self.level = 0

    @property
    def slack(self) -> Fraction:
        return self.claim.bound - self.floor

    @property
    def accuracy(self) -> Fraction:
        return self.slack * ROUNDING_SHARE

    @property
    def pending(self) -> list[int]:
        """The partitions for which the claim is not proved yet."""
        labels = range(len(self.separability.partitions))
        return [n for n in labels if n not in self.proved or self.proved[n].bound > self.claim.bound]

    def record(self, label: int, proved: PartitionBound) -> None:
        if label not in self.proved or proved.bound < self.proved[label].bound:
            self.proved[label] = proved

    def tree(self, label: int) -> Tree:
        """The partition's tree of boxes, begun if need be."""
        if label not in self.trees:
            atlas = atlas_of(self.separability.partitions[label])
            self.trees[label] = Tree(self.claim.operator, self.claim.bound, atlas)
        return self.trees[label]

    def record_tree(self, label: int) -> None:
        """Take the bound of a tree, if it is complete."""
        if (tree := self.trees[label]).complete:
            self.record(label, PartitionBound(tree.bound, self.trees.pop(label).proof()))

    def relax(self, bound: Fraction, floor: Fraction) -> None:
        """Aim at a bound that is no smaller, and keep the boxes that are cleared."""
        self.claim, self.floor = dataclasses.replace(self.claim, bound=max(bound, self.claim.bound)), floor
        for tree in self.trees.values():
            tree.relax(bound)

    def best(self) -> WitnessBound | None:
        """What is proved so far, once every partition has some bound."""
        if len(self.proved) < len(self.separability.partitions):
            return None
        return self.claim.proved_by([self.proved[label] for label in range(len(self.proved))])

    def to_json(self) -> Json:
        return {
            "claim": self.claim.to_json(),
            "floor": spell(self.floor),
            "level": self.level,
            "proved": [[label, spell(bound), proof] for label, (bound, proof) in self.proved.items()],
            "trees": [[label, spell(tree.bound), tree.text.decode()] for label, tree in self.trees.items()],
        }

    @staticmethod
    def from_json(separability: Separability, data: Json) -> BoundJob:
        job = BoundJob(separability, WitnessBound.from_json(data["claim"]), Fraction(data["floor"]))
        job.level = int(data["level"])
        job.proved = {label: PartitionBound(Fraction(bound), proof) for label, bound, proof in data["proved"]}
        for label, bound, text in data["trees"]:
            atlas = atlas_of(separability.partitions[label])
            job.trees[label] = Tree(job.claim.operator, Fraction(bound), atlas, text.encode())
        return job
