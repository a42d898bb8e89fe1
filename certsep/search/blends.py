"""Mixtures of product states in floats, and their best weights."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.parties import Separability
from certsep.model.proofs import Mixture
from certsep.search.atoms import Atoms, join
from certsep.search.targets import Target, flatten


@dataclass(frozen=True)
class Blend:
    """Σ weights·|atom⟩⟨atom| + mixed·I/D."""

    atoms: Atoms
    weights: Floats
    mixed: float

    @staticmethod
    def maximally_mixed(separability: Separability) -> Blend:
        return Blend(Atoms.none(separability), np.zeros(0), 1.0)

    @staticmethod
    def of_mixture(mixture: Mixture) -> Blend:
        separability, terms = mixture.separability, mixture.terms
        atoms = [
            Atoms.of(separability, t.partition, [ket.direction()[None] for ket in t.kets]) for t in terms
        ]
        weights = [float(term.mass) for term in terms]
        mixed = float(mixture.identity) * separability.dimension
        return Blend(join(Atoms.none(separability), *atoms), np.array(weights), mixed).normalised()

    @property
    def trace(self) -> float:
        return float(self.weights.sum() + self.mixed)

    def normalised(self) -> Blend:
        return self.diluted(0)

    def diluted(self, noise: float) -> Blend:
        """The normalised blend, with a share `noise` of I/D mixed in."""
        factor = (1 - noise) / self.trace
        return Blend(self.atoms, self.weights * factor, self.mixed * factor + noise)

    def matrix(self) -> Complexes:
        vectors = self.atoms.vectors
        size = vectors.shape[1]
        return np.asarray((vectors.T * self.weights) @ vectors.conj() + self.mixed / size * np.eye(size))

    def point(self, target: Target) -> Floats:
        return target.measure(flatten(self.matrix()))

    def features(self, target: Target) -> Floats:
        features: Floats = target.features(self.point(target)[None], np.array([self.trace]))[0]
        return features

    def residual(self, target: Target) -> Floats:
        return target.residual(self.features(target))

    def merged(self, tolerance: float, negligible: float) -> Blend:
        """Fold each atom into the heaviest one within `tolerance` of it, and drop the negligible."""
        order = np.argsort(-self.weights, kind="stable")
        atoms = self.atoms[order]
        weights = (
            np.bincount(atoms.twins(tolerance), self.weights[order], len(atoms)) if len(atoms) else order
        )
        kept = weights > negligible
        return Blend(atoms[kept], weights[kept].astype(float), self.mixed if self.mixed > negligible else 0)


def shifted_towards(blend: Blend, atoms: Atoms, target: Target) -> Blend:
    """The blend with the even mixture of these atoms mixed in, by a line search: a Frank–Wolfe step."""
    start, even = blend.normalised(), Blend(atoms, np.full(len(atoms), 1 / len(atoms)), 0)
    here = start.point(target)
    move = even.point(target) - here
    share = float(np.clip(move @ target.shortfall(here) / (move @ move + 1e-300), 1e-3, 0.9))
    weights = np.append(start.weights * (1 - share), even.weights * share)
    return Blend(join(start.atoms, atoms), weights, start.mixed * (1 - share))


def reweighed(atoms: Atoms, target: Target) -> Blend | None:
    """The mixture of these atoms and I/D that is nearest the target, by non-negative least squares."""
    from scipy.optimize import nnls

    points = np.vstack([target.measure_vectors(atoms.vectors), target.mixed])
    columns = target.features(points, np.ones(len(points)))
    sides = np.flatnonzero(target.one_sided)
    slacks = np.zeros((len(sides), columns.shape[1]))
    slacks[np.arange(len(sides)), sides] = 1
    aim = np.zeros(columns.shape[1])
    aim[-1] = 1
    system = np.vstack([columns, slacks, aim]).T
    if len(system) > 1.5 * system.shape[1]:
        system = np.asarray(np.linalg.qr(system, mode="r"))
    try:
        weights = nnls(system[:, :-1], system[:, -1], maxiter=10 * system.shape[1])[0]
    except RuntimeError:
        return None
    kept = np.flatnonzero(weights[: len(atoms)] > 0)
    blend = Blend(atoms[kept], weights[kept], float(weights[len(atoms)]))
    return blend if blend.trace > 0 else None


def dephased(state: Complexes, separability: Separability) -> Blend:
    """The nearest mixture of a product basis: the computational one, or the marginals' eigenvectors."""
    blends = []
    for label, partition in enumerate(separability.partitions[:16]):
        grouped, levels = partition.grouped(state), np.unravel_index(np.arange(len(state)), partition.sizes)
        eigen = [np.linalg.eigh(partition.marginal(grouped, group))[1].T for group in range(len(levels))]
        for bases in [eigen] if label else [[np.eye(size, dtype=complex) for size in partition.sizes], eigen]:
            atoms = Atoms.of(separability, label, [basis[level] for basis, level in zip(bases, levels)])
            weights = np.maximum(atoms.values(state), 0)
            above = weights - weights.min()
            blends.append(Blend(atoms[above > 0], above[above > 0], weights.min() * len(state)).normalised())
    return min(blends, key=lambda blend: float(np.linalg.norm(state - blend.matrix())))
