"""What the search aims at: values with error bars in a span of observables. A state spans everything."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatMixture


def flatten(hermitian: Complexes) -> Floats:
    """Real coordinates of Hermitian matrices, in which tr(AB) is the dot product."""
    size = hermitian.shape[-1]
    return (hermitian.real + hermitian.imag).reshape(*hermitian.shape[:-2], size * size)


def unflatten(coordinates: Floats) -> Complexes:
    square = coordinates.reshape(math.isqrt(len(coordinates)), -1)
    return np.asarray((square + square.T) / 2 + 0.5j * (square - square.T), dtype=complex)


def flatten_pairs(lefts: Complexes, right: Complexes) -> Floats:
    """The coordinates of |l⟩⟨r| + |r⟩⟨l|, for a batch of vectors r with several l each."""
    turned, fixed = lefts * (1 - 1j), right * (1 - 1j)
    count, several, size = lefts.shape
    first, second = np.empty((count, several, size, 4)), np.empty((count, several, 4, size))
    first[..., 0], first[..., 1] = turned.real, turned.imag
    first[..., 2], first[..., 3] = fixed.real[:, None], fixed.imag[:, None]
    second[:, :, 0], second[:, :, 1] = right.real[:, None], right.imag[:, None]
    second[:, :, 2], second[:, :, 3] = lefts.real, lefts.imag
    return (first @ second).reshape(count * several, size * size)


@dataclass(frozen=True)
class Target:
    """The box `values` ± `errors`. Row i of `basis`, dense or sparse, is observable i flattened.

    The nearest state minimises a homogeneous misfit over unnormalised mixtures: `features` measures how far a
    matrix lies above and below each interval, in proportion to its trace, and its last entry is the trace.
    """

    values: Floats
    errors: Floats
    dimension: int
    basis: Any = None

    @staticmethod
    def of_state(state: Complexes) -> Target:
        values = flatten(state)
        return Target(values, np.zeros_like(values), len(state))

    def measure(self, flat: Floats) -> Floats:
        return flat if self.basis is None else np.asarray((self.basis @ flat.T).T)

    def measure_vectors(self, vectors: Complexes) -> Floats:
        return self.measure(flatten(vectors[:, :, None] * vectors.conj()[:, None, :]))

    def operator(self, coefficients: Floats) -> Complexes:
        return unflatten(coefficients if self.basis is None else self.basis.T @ coefficients)

    @cached_property
    def mixed(self) -> Floats:
        """The values of I/D."""
        return self.measure(np.eye(self.dimension).ravel() / self.dimension)

    def shortfall(self, point: Floats) -> Floats:
        """The shortest move from a point into the box."""
        move: Floats = np.clip(point, self.values - self.errors, self.values + self.errors) - point
        return move

    def point(self, mixture: FloatMixture) -> Floats:
        return self.measure(flatten(mixture.matrix()))

    def distance(self, mixture: FloatMixture) -> float:
        """From the box to the values of a mixture's state."""
        return float(np.linalg.norm(self.shortfall(self.point(mixture.normalised()))))

    def pull(self, state: Complexes) -> tuple[float, Complexes]:
        shortfall = self.shortfall(self.measure(flatten(state)))
        return float(np.linalg.norm(shortfall)), self.operator(shortfall)

    def corner(self, coefficients: Floats) -> Floats:
        """The point of the box at which a witness is least."""
        return self.values - np.sign(coefficients) * self.errors

    @cached_property
    def loose(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.errors)

    @cached_property
    def one_sided(self) -> NDArray[np.bool_]:
        """The features that count only when they are positive."""
        return np.concatenate([self.errors > 0, np.ones(len(self.loose), dtype=bool), [False]])

    def features(self, points: Floats, traces: Floats) -> Floats:
        count, loose = len(self.values), self.loose
        features = np.empty((len(points), len(self.one_sided)))
        np.subtract(points, np.outer(traces, self.values + self.errors), out=features[:, :count])
        features[:, count:-1] = np.outer(traces, (self.values - self.errors)[loose]) - points[:, loose]
        features[:, -1] = traces
        return features

    def features_of(self, mixture: FloatMixture) -> Floats:
        features: Floats = self.features(self.point(mixture)[None], np.array([mixture.trace]))[0]
        return features

    def residual(self, mixture: FloatMixture) -> Floats:
        features = self.features_of(mixture)
        residual = np.where(self.one_sided, np.maximum(features, 0), features)
        residual[-1] -= 1
        return residual

    def pulled_back(self, residual: Floats) -> Complexes:
        """The operator R with tr(RX) = residual·features(X)."""
        above, below = residual[: len(self.values)], residual[len(self.values) : -1]
        coefficients = above.copy()
        coefficients[self.loose] -= below
        shift = (self.values - self.errors)[self.loose] @ below - (self.values + self.errors) @ above
        return self.operator(coefficients) + float(shift + residual[-1]) * np.eye(self.dimension)
