"""Relaxations of the product states: moments whose blocks are positive. Their duals are sums of squares.

The hierarchy is that of Doherty, Parrilo and Spedalieri, with a degree for each group.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatBlock
from certsep.model.parties import Partition
from certsep.model.rules.monomials import Conjugated, Monomials
from certsep.model.rules.projectors import Wedged
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.spectra import smaller_side
from certsep.search.symmetry import Symmetry

MAX_DEGREE, MAX_MONOMIALS, MAX_TERMS = 8, 1024, 2**20  # the format's limits on a proof by squares
MAX_BLOCK_ENTRIES = 2**21  # in all blocks: the first-order method keeps some thirty numbers for each
MAX_ROWS = 2**16  # of all blocks, since sorting them into sectors takes time too
MANY_CUTS = 32  # past this, the cuts that split off one group are tried by themselves first

# Fits to measured seconds: for each entry of the blocks, and for each cube of a block's order.
PROVING_ENTRY, CHECKING_ENTRY, CHECKING_CUBE = 3e-6, 4e-6, 2e-8
COMPLEX_COST = 3  # complex arithmetic, against real


@dataclass(frozen=True)
class Design:
    """A witness that a solver chose, and the conjugated blocks of its squares for each partition.

    `coefficients` are those of the witness in the span of a target, as a unit vector.
    """

    operator: Complexes
    coefficients: Floats
    blocks: list[list[FloatBlock]]


class Relaxation:
    """Positive blocks of these `orders`, which the moments of a partition's vectors have."""

    def __init__(self, partition: Partition, symmetry: Symmetry, orders: Sequence[int], name: str) -> None:
        self.partition, self.symmetry, self.name = partition, symmetry, name
        self.orders = np.array(orders, dtype=float)

    @property
    def size(self) -> int:
        """The order of the residual."""
        return int(self.orders[0])

    @property
    def is_transposes(self) -> bool:
        """Whether it asks only for positive partial transposes."""
        return False

    @property
    def arithmetic(self) -> int:
        """The cost of an operation, against a real one."""
        return 1 if self.symmetry.real else COMPLEX_COST

    @property
    def exact_seconds(self) -> float:
        """A rough cost of making a solution exact, and of checking it."""
        entries, cubes = (self.orders**2).sum(), (self.orders**3).sum()
        per_entry = PROVING_ENTRY + CHECKING_ENTRY
        return float(per_entry * entries + CHECKING_CUBE * cubes) * self.arithmetic / COMPLEX_COST


class Moments(Relaxation):
    """The moments conj(x^a)·x^b that a symmetry allows, and the sectors of their positive blocks."""

    def __init__(
        self, partition: Partition, monomials: Monomials, kinds: Sequence[Conjugated], symmetry: Symmetry
    ) -> None:
        self.monomials, self.kinds = monomials, kinds
        self.sectors = [
            (conjugated, members)
            for conjugated in kinds
            for members in symmetry.sectors(partition, monomials, conjugated)
        ]
        name = f"squares of degree {', '.join(map(str, monomials.degrees))}"
        super().__init__(partition, symmetry, [len(members) for _, members in self.sectors], name)

    @property
    def size(self) -> int:
        return self.monomials.count

    @property
    def is_transposes(self) -> bool:
        return max(self.monomials.degrees) == 1


class Wedges(Relaxation):
    """For a Schmidt rank k. With planes of codimension 1 it would add nothing to the projector."""


def ladder(partition: Partition, symmetry: Symmetry) -> Iterator[Relaxation]:
    """Ever stronger relaxations, while they fit in memory. Each raises the cheapest degree."""
    if partition.rank > 1:
        order = min(partition.sizes) * symmetry.dimension
        if 4 * order**2 <= MAX_BLOCK_ENTRIES:
            yield Relaxation(partition, symmetry, [order] * 4, "squares with a projector")
        space = Wedged(partition)
        if min(partition.sizes) > partition.rank + 1 and space.size <= MAX_MONOMIALS:
            yield Wedges(partition, symmetry, [space.size] * 2, "squares with a Plücker vector")
        return
    sizes, degrees = partition.sizes, [1] * len(partition.sizes)
    lowest = Monomials(sizes, tuple(degrees))
    if len(lowest.conjugations) > MANY_CUTS:
        single = [kind for kind in lowest.conjugations if smaller_side(kind) <= 1]
        yield Moments(partition, lowest, single, symmetry)
    while max(degrees) <= MAX_DEGREE and math.prod(d ** (k + 1) for d, k in zip(sizes, degrees)) <= MAX_TERMS:
        monomials = Monomials(sizes, tuple(degrees))
        kinds = _balanced(monomials)
        if monomials.count > MAX_MONOMIALS or sum(map(monomials.block_size, kinds)) > MAX_ROWS:
            return
        relaxation = Moments(partition, monomials, kinds, symmetry)
        if relaxation.orders.max() > MAX_MONOMIALS or (relaxation.orders**2).sum() > MAX_BLOCK_ENTRIES:
            return
        yield relaxation
        degrees[min(range(len(sizes)), key=lambda group: sizes[group] ** (degrees[group] + 1))] += 1


def _balanced(monomials: Monomials) -> list[Conjugated]:
    """The plain block, and those that conjugate half of each group's factors.

    These are the largest blocks. The many others cost more than a higher degree does, and gain less.
    """
    return [
        kind
        for kind in monomials.conjugations
        if not any(kind) or all(abs(2 * j - k) <= 1 for j, k in zip(kind, monomials.degrees))
    ]


def levels(separability: Separability, symmetry: Symmetry, clock: Clock) -> Iterator[list[Relaxation]]:
    """One relaxation for each partition, level by level. A partition that can go no higher keeps its last."""
    ladders = [ladder(partition, symmetry) for partition in separability.partitions]
    current: list[Relaxation | None] = [None] * len(ladders)
    while True:
        steps = []
        for each in ladders:
            clock.check()
            steps.append(next(each, None))
        current = [step or last for step, last in zip(steps, current)]
        level = [relaxation for relaxation in current if relaxation]
        entries = sum((relaxation.orders**2).sum() for relaxation in level)
        if not any(steps) or len(level) < len(ladders) or entries > MAX_BLOCK_ENTRIES:
            return
        yield level
