"""Move a mixture towards a target by L-BFGS on all its kets at once. A step is two matrix products."""

from __future__ import annotations

import contextlib
import itertools
import math
from typing import Protocol

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatMixture, exact_term_seconds
from certsep.model.floats.products import ProductStates
from certsep.model.parties import Partition, rowwise_kron
from certsep.model.rules.phases import Phases
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.targets import Target

MEMORY = 10  # steps that L-BFGS keeps
OVERCOUNT = 2  # times as many unknowns as equations: with fewer, the descent crawls near the end
FEWEST_TERMS = 4  # for each partition
MAX_ENTRIES = 2**19  # terms times D, which keeps a step well under a second

# Fits to measured seconds: for a step, for each group of each partition, each unknown, each term times D².
STEP_SECONDS, GROUP_SECONDS, UNKNOWN_SECONDS, PRODUCT_SECONDS = 1.2e-4, 2.5e-5, 2e-7, 8e-10


class Goal(Protocol):
    """What descent moves towards."""

    def distance(self, mixture: FloatMixture) -> float: ...

    def pull(self, state: Complexes) -> tuple[float, Complexes]:
        """The distance of a state, and minus the gradient of half its square."""


class _Close(Exception):
    """Ends the solver's run from inside."""


def random_mixture(
    target: Target,
    separability: Separability,
    phases: Phases,
    rng: np.random.Generator,
    seconds: float = math.inf,
) -> FloatMixture:
    """A start with enough terms to meet the target's equations, and to reach the full rank of a state.

    It has fewer if making it exact would take over `seconds`.
    """
    partitions, size = separability.partitions, separability.dimension
    equations, rank = len(target.values), size if target.basis is None else 1
    if phases:
        equations, rank = (
            min(equations, int(phases.kept.sum())),
            min(rank, int(phases.kept.sum(axis=1).max())),
        )
    unknowns = sum(map(_unknowns, partitions))
    count = math.ceil(max(OVERCOUNT * equations / unknowns, rank / len(partitions)))
    most = min(MAX_ENTRIES / size, seconds / exact_term_seconds(separability))
    count = max(FEWEST_TERMS, min(count, int(most / len(partitions))))
    products = ProductStates.random(separability, count, rng)
    return FloatMixture(products, np.ones(len(products)), 0, phases).normalised()


def _unknowns(partition: Partition) -> int:
    """The real parameters of a term."""
    rank = partition.rank
    return 2 * rank * (sum(d - rank for d in partition.sizes) + rank) - 1


def descent_seconds(mixture: FloatMixture) -> float:
    """A rough cost of one step."""
    products, separability = mixture.products, mixture.separability
    groups = separability.group_count * len(separability.partitions)
    arithmetic = PRODUCT_SECONDS * len(products) * separability.dimension**2
    return STEP_SECONDS + GROUP_SECONDS * groups + UNKNOWN_SECONDS * 2 * products.kets.size + arithmetic


def descend(start: FloatMixture, target: Goal, close: float, steps: int, clock: Clock) -> FloatMixture:
    """The best mixture of so many steps, or of fewer if its distance falls below `close` or time runs out."""
    from scipy.optimize import minimize

    kets = _Kets(start)
    best, least = kets.start, target.distance(start)
    scale = 1 / (least**2 or 1)

    def objective(point: Floats) -> tuple[float, Floats]:
        nonlocal best, least
        distance, gradient = kets.misfit(point, target)
        if distance < least:
            best, least = point.copy(), distance
        clock.tick()
        if least < close or clock.expired:
            raise _Close
        return scale * distance**2 / 2, scale * gradient

    options = {"maxfun": steps, "maxiter": steps, "ftol": 0, "gtol": 0, "maxcor": MEMORY}
    with contextlib.suppress(_Close):
        minimize(objective, best, jac=True, method="L-BFGS-B", options=options)
    return kets.mixture(best)


class _Kets:
    """A mixture as one real vector: its unnormalised kets, then a complex amplitude of the identity."""

    def __init__(self, mixture: FloatMixture) -> None:
        self.shape, self.parts = mixture, list(mixture.products.parts())
        count = max(1, len(mixture.products))
        weights = mixture.weights * count / mixture.trace  # so that the kets have lengths near 1
        pieces = [
            (ket * weights[rows, None] ** (0.5 / len(kets))).ravel()
            for _, rows, kets in self.parts
            for ket in kets
        ]
        self.start = np.concatenate([*pieces, [math.sqrt(mixture.mixed * count / mixture.trace) + 0j]]).view(
            float
        )

    def _split(self, point: Floats) -> tuple[list[list[Complexes]], complex]:
        entries, start, batches = point.view(complex), 0, []
        for _, _, kets in self.parts:
            ends = list(itertools.accumulate((ket.size for ket in kets), initial=start))
            batches.append([entries[a:b].reshape(ket.shape) for a, b, ket in zip(ends, ends[1:], kets)])
            start = ends[-1]
        return batches, complex(entries[-1])

    def mixture(self, point: Floats) -> FloatMixture:
        batches, amplitude = self._split(point)
        weights, moved = self.shape.weights.copy(), []
        for (partition, rows, old), kets in zip(self.parts, batches):
            weights[rows] = partition.lengths(kets) ** 2
            alive = weights[rows, None] > 0
            moved.append(
                (rows, partition.unit_kets([np.where(alive, ket, was) for ket, was in zip(kets, old)]))
            )
        products = self.shape.products.replaced(moved)
        return FloatMixture(products, weights, abs(amplitude) ** 2, self.shape.phases).normalised()

    def misfit(self, point: Floats, target: Goal) -> tuple[float, Floats]:
        """The distance of the normalised mixture, and the gradient of half its square."""
        (batches, amplitude), phases, size = (
            self._split(point),
            self.shape.phases,
            self.shape.separability.dimension,
        )
        prefixes = [
            _partial_products(partition, kets) for (partition, _, _), kets in zip(self.parts, batches)
        ]
        vectors = np.empty((len(self.shape.products), size), dtype=complex)
        for (partition, rows, _), chain in zip(self.parts, prefixes):
            vectors[rows] = chain[-1][:, partition.inverse]
        matrix = phases.averaged(vectors.T @ vectors.conj())
        matrix.flat[:: size + 1] += abs(amplitude) ** 2 / size
        trace = float(np.trace(matrix).real)
        distance, pull = target.pull(matrix / trace)
        slope = -phases.averaged(pull)
        slope.flat[:: size + 1] += np.vdot(pull, matrix).real / trace
        slope *= 2 / trace
        pulls = vectors @ slope.T
        gradients = [
            gradient.ravel()
            for (partition, rows, _), kets, chain in zip(self.parts, batches, prefixes)
            for gradient in _pulled_back(partition, pulls[rows][:, partition.index], kets, chain)
        ]
        gradients.append(np.array([amplitude * np.trace(slope).real / size]))
        return distance, np.concatenate(gradients).view(float)


def _partial_products(partition: Partition, kets: list[Complexes]) -> list[Complexes]:
    """The last is the whole vector, in the order of the groups."""
    if partition.rank > 1:
        return [partition.coefficients(kets).reshape(len(kets[0]), -1)]
    return list(itertools.accumulate(kets, lambda a, b: rowwise_kron([a, b])))


def _pulled_back(
    partition: Partition, pull: Complexes, kets: list[Complexes], prefixes: list[Complexes]
) -> list[Complexes]:
    """The gradient for each ket, from that for their product. `prefixes` are the partial products."""
    if partition.rank > 1:
        (first, second), matrices = partition.stacked(kets), pull.reshape(-1, *partition.sizes)
        return [second.conj() @ matrices.swapaxes(1, 2), first.conj() @ matrices]
    gradients = []
    for ket, prefix in zip(kets[:0:-1], prefixes[-2::-1]):
        pull = pull.reshape(len(ket), -1, ket.shape[1])
        gradients.append((prefix.conj()[:, None, :] @ pull)[:, 0])
        pull = (pull @ ket.conj()[:, :, None])[:, :, 0]
    return [pull, *gradients[::-1]]
