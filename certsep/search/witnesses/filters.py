"""Local filters under which entanglement shows more easily. A filter is a matrix for each party."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes
from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.products import ProductStates, join
from certsep.model.separability import Separability
from certsep.search.spectra import real_if_possible
from certsep.search.symmetry import connected_parts

SWEEPS = 30  # of Sinkhorn's scaling. A state with a kernel never converges, but is well balanced by then
BALANCED = 1e-3  # the relative spread of a marginal's eigenvalues, at which it counts as I/d
SINGULAR = 1e-8  # of a marginal's largest eigenvalue: to magnify a smaller one would magnify rounding
EMPTY = 1e-13  # the weight of a level that is outside the support
DOMINANT = 3  # a marginal's eigenvalue that is so many times the next ends a dominant subspace
MAX_BLOCKS = 4  # of coherent levels to try, the heaviest first

Filters = list[Complexes]


def _product(filters: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return reduce(lambda left, right: np.asarray(np.kron(left, right)), filters)


def filtered(state: Complexes, filters: Filters) -> Complexes:
    """L·state·L†, for L the Kronecker product of the filters. It is not normalised."""
    whole = _product(filters)
    return np.asarray(whole @ state @ whole.conj().T)


def _marginals(state: Complexes, dims: Sequence[int]) -> list[Complexes]:
    parties = Separability.of(tuple(dims)).partitions[0]
    return [real_if_possible(parties.marginal(state, party)) for party in range(len(dims))]


def balancing(state: Complexes, dims: tuple[int, ...]) -> Filters | None:
    """Filters towards the normal form, in which every marginal is a multiple of I, by Sinkhorn's scaling.

    None if the state is in that form already, or has none that doubles could reach.
    """
    parties, state = Separability.of(dims).partitions[0], real_if_possible(state)
    filters: Filters = [np.eye(d, dtype=state.dtype) for d in dims]
    for sweep in range(SWEEPS):
        is_balanced = True
        for party, size in enumerate(dims):
            values, vectors = np.linalg.eigh(parties.marginal(state, party))
            if not values[0] > SINGULAR * values[-1]:
                return None
            is_balanced &= bool(values[0] > (1 - BALANCED) * values[-1])
            step = (vectors * np.sqrt(values.mean() / values)) @ vectors.conj().T
            filters[party] = step @ filters[party]
            for _ in range(2):
                rows = state.reshape(math.prod(dims[:party]), size, -1)
                state = (step @ rows).reshape(state.shape).conj().T
        if is_balanced:
            return filters if sweep else None
    return filters


def supports(state: Complexes, dims: tuple[int, ...], negligible: float) -> Filters | None:
    """Isometries onto the parties' supports, if any is smaller than its party. They keep levels if able."""
    return _if_smaller([_support(m, max(negligible, EMPTY)) for m in _marginals(state, dims)])


def _support(marginal: Complexes, negligible: float) -> Complexes:
    values, vectors = np.linalg.eigh(marginal)
    rank, weights = max(2, int((values > negligible).sum())), marginal.diagonal().real
    if (weights > negligible).sum() <= rank:
        return _levels(np.argsort(-weights, kind="stable")[:rank], len(marginal))
    return np.asarray(vectors[:, -rank:].conj().T, dtype=complex)


def _levels(levels: Iterable[int], size: int) -> Complexes:
    return np.eye(size, dtype=complex)[sorted(levels)]


def _if_smaller(filters: Filters) -> Filters | None:
    return filters if any(len(each) < each.shape[1] for each in filters) else None


def projections(state: Complexes, dims: tuple[int, ...]) -> Iterator[Filters]:
    """Local subspaces that may hold the entanglement: blocks of coherent levels, then dominant subspaces."""
    for filters in (*_coherent_blocks(state, dims), _dominant(state, dims)):
        if _if_smaller(filters):
            yield filters


def _coherent_blocks(state: Complexes, dims: tuple[int, ...]) -> list[Filters]:
    """Sets of levels that the entries off the diagonal join, as in a direct sum or an embedded state."""
    starts = np.cumsum((0, *dims))
    levels = np.array(np.unravel_index(np.arange(len(state)), dims)) + starts[:-1, None]
    rows, columns = np.nonzero(np.triu(np.abs(state) > EMPTY, 1))
    linked = np.zeros((starts[-1],) * 2, dtype=bool)
    linked[levels[0, rows], levels[:, rows]] = linked[levels[0, rows], levels[:, columns]] = True
    parts = connected_parts(linked)
    weights = np.bincount(parts[levels[0, rows]], np.abs(state[rows, columns]) ** 2)
    blocks = []
    for part in np.argsort(-weights, kind="stable")[:MAX_BLOCKS]:
        members = [np.flatnonzero(each == part) for each in np.split(parts, starts[1:-1])]
        if min(map(len, members)) >= 2:
            blocks.append([_levels(each, size) for each, size in zip(members, dims)])
    return blocks


def _dominant(state: Complexes, dims: tuple[int, ...]) -> Filters:
    """For each party, the eigenvectors of its marginal down to the steepest fall, if there is a steep one."""
    filters = []
    for marginal in _marginals(state, dims):
        values = np.maximum(np.linalg.eigvalsh(marginal)[::-1], EMPTY)
        falls = np.append(values[1:-1] / values[2:], 0)
        rank = 2 + int(falls.argmax())
        is_steep = falls.max() > DOMINANT
        filters.append(_support(marginal, math.sqrt(values[rank - 1] * values[rank]) if is_steep else -1))
    return filters


def embedded(mixture: FloatMixture, filters: Filters, separability: Separability) -> FloatMixture:
    """A mixture in the images of isometries, as one in the whole space. Its I/d becomes basis states."""
    inner, sizes = mixture.separability, mixture.separability.partitions[0].sizes
    levels = np.unravel_index(np.arange(inner.dimension), sizes)
    basis = ProductStates.of(inner, 0, [np.eye(d, dtype=complex)[level] for d, level in zip(sizes, levels)])
    products = join(mixture.products, basis)
    weights = np.append(mixture.weights, np.full(len(basis), mixture.mixed / len(basis)))
    batches, order = [], []
    for partition, rows, kets in products.parts():
        isometries = [_product([filters[party] for party in group]) for group in partition.groups]
        label = int(products.labels[rows[0]])
        batches.append(
            ProductStates.of(separability, label, [k @ v.conj() for k, v in zip(kets, isometries)])
        )
        order.append(rows)
    return FloatMixture(join(*batches), weights[np.concatenate(order)], 0)
