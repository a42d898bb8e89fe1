"""Averages over local diagonal phases (docs/certificate-format.md, Phases)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Json
from certsep.model.parties import Indices

TRIES, GROWTH = 100, 8  # combinations for each modulus, which then grows by an eighth


@dataclass(frozen=True)
class Charges:
    """An integer for each level of each party. Totals are compared modulo `modulus`, unless that is 0."""

    levels: tuple[tuple[int, ...], ...]
    modulus: int = 0

    def totals(self, parties: tuple[int, ...] | None = None) -> Indices:
        """The charge of each basis state of these parties, by default of all, not yet reduced."""
        chosen = self.levels if parties is None else [self.levels[party] for party in parties]
        totals: Indices = reduce(np.add.outer, map(np.array, chosen)).ravel()
        return totals

    def reduced(self, totals: Indices) -> Indices:
        return totals % self.modulus if self.modulus else totals


@dataclass(frozen=True)
class Phases:
    """The local unitaries that turn each level by its charge. With no sets of charges, only the identity."""

    sets: tuple[Charges, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.sets)

    @cached_property
    def kept(self) -> NDArray[np.bool_]:
        """The entries that survive the average: those between basis states of equal charges."""
        totals = [charges.reduced(charges.totals()) for charges in self.sets]
        return np.asarray(np.all([total[:, None] == total for total in totals], axis=0))

    def averaged(self, matrix: NDArray[Any]) -> NDArray[Any]:
        """The average of a matrix. That of a separable one is separable (Lemma 16)."""
        return np.where(self.kept, matrix, 0) if self else matrix

    def cyclic_factors(self) -> list[Charges]:
        """Sets of charges with the same average that all have a modulus, so that it is a finite sum.

        Those with none become one set, by a seeded search for a combination that keeps their classes apart.
        """
        finite, free = [s for s in self.sets if s.modulus], [s for s in self.sets if not s.modulus]
        if not free:
            return finite
        classes = np.unique([each.totals() for each in free], axis=1)
        modulus, rng = max(2, classes.shape[1]), np.random.default_rng(0)
        while True:
            for weights in rng.integers(modulus, size=(TRIES, len(free))):
                if len(set(weights @ (classes % modulus) % modulus)) == classes.shape[1]:
                    parties = zip(*(each.levels for each in free))
                    levels = [weights @ (np.array(party) % modulus) % modulus for party in parties]
                    return [*finite, Charges(tuple(tuple(each.tolist()) for each in levels), modulus)]
            modulus += 1 + modulus // GROWTH

    @staticmethod
    def from_json(data: list[Json]) -> Phases:
        return Phases(tuple(Charges(tuple(map(tuple, s["charges"])), s.get("modulus", 0)) for s in data))

    def to_json(self) -> list[Json]:
        return [
            {"charges": list(map(list, each.levels))} | ({"modulus": each.modulus} if each.modulus else {})
            for each in self.sets
        ]
