"""What the search hands to the prover. These are floats, and prove nothing until they are rounded."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.products import ProductStates, join
from certsep.model.parties import Indices
from certsep.model.proofs import Mixture
from certsep.model.rules.monomials import Conjugated
from certsep.model.rules.phases import Phases
from certsep.model.separability import Separability

# Fits to measured seconds: for each entry of a term's matrix, the same for each of its groups, and for a ket.
ENTRY_SECONDS, GROUP_ENTRY_SECONDS, KET_SECONDS = 2e-8, 8e-9, 1e-4


def exact_term_seconds(separability: Separability) -> float:
    """A generous cost of rounding one term, and of adding it to an exact matrix."""
    groups = separability.group_count
    return separability.dimension**2 * (ENTRY_SECONDS + groups * GROUP_ENTRY_SECONDS) + groups * KET_SECONDS


@dataclass(frozen=True)
class FloatMixture:
    """Σ weights·|product⟩⟨product| + mixed·I/D, averaged over any `phases`: a Mixture before rounding."""

    products: ProductStates
    weights: Floats
    mixed: float
    phases: Phases = Phases()

    @staticmethod
    def maximally_mixed(separability: Separability) -> FloatMixture:
        return FloatMixture(ProductStates.none(separability), np.zeros(0), 1.0)

    @staticmethod
    def of(mixture: Mixture) -> FloatMixture:
        """The state of an exact mixture, as a start for a search."""
        separability, terms = mixture.separability, mixture.terms
        products = [
            ProductStates.of(separability, term.partition, [ket.direction()[None] for ket in term.kets])
            for term in terms
        ]
        weights = np.array(mixture.masses, dtype=float)
        mixed = float(mixture.identity) * separability.dimension
        joined = join(ProductStates.none(separability), *products)
        return FloatMixture(joined, weights, mixed, mixture.phases).normalised()

    @property
    def separability(self) -> Separability:
        return self.products.separability

    @property
    def trace(self) -> float:
        return float(self.weights.sum() + self.mixed)

    def normalised(self) -> FloatMixture:
        return self.diluted(0)

    def diluted(self, noise: float) -> FloatMixture:
        """The normalised mixture, with a share `noise` of I/D mixed in."""
        factor = (1 - noise) / self.trace
        return replace(self, weights=self.weights * factor, mixed=self.mixed * factor + noise)

    def matrix(self) -> Complexes:
        vectors = self.products.vectors
        size = vectors.shape[1]
        terms = self.phases.averaged((vectors.T * self.weights) @ vectors.conj())
        return np.asarray(terms + self.mixed / size * np.eye(size))

    def merged(self, tolerance: float, negligible: float) -> FloatMixture:
        """Fold each term into the heaviest one within `tolerance` of it, and drop the negligible."""
        order = np.argsort(-self.weights, kind="stable")
        products, weights = self.products[order], self.weights[order]
        if len(products):
            weights = np.bincount(products.twins(tolerance), weights, len(products)).astype(float)
        kept = weights > negligible
        mixed = self.mixed if self.mixed > negligible else 0
        return FloatMixture(products[kept], weights[kept], mixed, self.phases)


@dataclass(frozen=True)
class FloatBlock:
    """The squares of the rows of `factor`, over the monomials `members` of one kind of block.

    If it is `linear`, the factor is a multiplier and is not squared.
    """

    conjugated: Conjugated
    members: Indices
    factor: Complexes
    linear: bool = False

    def over(self, root: float) -> FloatBlock:
        """The block for the operator divided by root²."""
        return replace(self, factor=self.factor / root ** (1 + self.linear))
