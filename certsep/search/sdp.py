"""Semidefinite programs over moments of product vectors. Their duals are sums of squares."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Complexes, Floats
from certsep.model.monomials import Monomials
from certsep.model.parties import Indices, Partition
from certsep.search.factors import Block, factored
from certsep.search.symmetry import Symmetry
from certsep.search.targets import flatten, unflatten

MAX_KKT_ENTRIES = 1.5e7
MAX_MONOMIALS = 1024
MAX_DEGREE = 8
MAX_TERMS = 2**18

Design = tuple[Complexes, list[list[Block]]]  # a unit traceless witness, and its blocks for each partition


class Relaxation:
    """The moments conj(x^a)·x^b that a symmetry allows, and the blocks that must be positive semidefinite."""

    def __init__(self, partition: Partition, degrees: tuple[int, ...], symmetry: Symmetry) -> None:
        self.partition, self.symmetry = partition, symmetry
        self.monomials = Monomials(partition.sizes, degrees)
        self.sectors = [
            (conjugated, members)
            for conjugated in self.monomials.conjugations
            for members in symmetry.sectors(partition, self.monomials, conjugated)
        ]
        plain = np.array([len(members) for conjugated, members in self.sectors if not any(conjugated)])
        self.unknowns = int((plain * (plain + 1) // 2 if symmetry.real else plain**2).sum())
        orders = np.array([len(members) for _, members in self.sectors]) * (1.0 if symmetry.real else 2.0)
        self._rows = orders * (orders + 1) / 2

    @property
    def entries(self) -> float:
        """Roughly the size of the solver's factorisation."""
        coupled = np.minimum(self._rows, self.unknowns)
        return float((self._rows * (self._rows + coupled)).sum() + self.unknowns**2 / 2)

    @property
    def seconds(self) -> float:
        """A rough cost."""
        return 0.02 + 3e-7 * self.entries + 5e-10 * float((self._rows**3).sum() + self.unknowns**3)

    @cached_property
    def moments(self) -> Any:
        """The sparse map from the real unknowns to the flattened Hermitian matrix of moments."""
        from scipy import sparse

        count = self.monomials.count
        pairs = [
            m[np.array(np.triu_indices(len(m)))] for conjugated, m in self.sectors if not any(conjugated)
        ]
        a, b = np.hstack(pairs)
        phases = np.where(a == b, 0.5 + 0j, 1)
        if not self.symmetry.real:
            a, b, phases = (
                np.append(a, a[a < b]),
                np.append(b, b[a < b]),
                np.append(phases, 1j * phases[a < b]),
            )
        places = np.append(a * count + b, b * count + a), np.tile(np.arange(len(a)), 2)
        return sparse.csr_array((np.append(phases, phases.conj()), places), shape=(count * count, len(a)))

    def state(self) -> Any:
        """The sparse map from the unknowns to the flattened state."""
        weights, places = self.monomials.multipliers
        total = sum(
            int(weight) * self.moments[(row[None, :] * self.monomials.count + row[:, None]).ravel()]
            for weight, row in zip(weights, places[:, self.partition.inverse])
        )
        return total.real + total.imag

    def cones(self) -> Iterator[tuple[int, Any]]:
        """For each block, its real order and the map from the unknowns to its scaled triangle."""
        from scipy import sparse

        for conjugated, members in self.sectors:
            landing, size = self.monomials.landing(conjugated, members), len(members)
            order = size if self.symmetry.real else 2 * size
            column, row = np.tril_indices(order)
            entries = self.moments[(landing * self.monomials.count + landing.T)[row % size, column % size]]
            scales = np.where(row == column, 1, np.sqrt(2)) * np.where(row // size == column // size, 1, 1j)
            yield order, (sparse.diags_array(scales) @ entries).real

    def blocks(self, duals: Iterator[Floats], scale: float) -> list[Block]:
        """The conjugated blocks of the sum of squares, from the solver's duals times `scale`."""
        blocks = []
        for (conjugated, members), dual in zip(self.sectors, duals):
            n = len(members)
            gram = (
                dual
                if self.symmetry.real
                else dual[:n, :n] + dual[n:, n:] - 1j * (dual[n:, :n] - dual[:n, n:])
            )
            if any(conjugated):
                blocks += factored(conjugated, members, scale * gram.astype(complex), 1e-14)
        return blocks


def ladder(partition: Partition, symmetry: Symmetry) -> Iterator[Relaxation]:
    """Ever stronger relaxations, while they fit in memory. The largest group keeps degree 1."""
    sizes, degrees = partition.sizes, [1] * len(partition.sizes)
    raised = sorted(range(len(sizes)), key=lambda group: sizes[group])[:-1]
    while max(degrees) <= MAX_DEGREE:
        monomials = Monomials(sizes, tuple(degrees))
        block_sizes = list(map(monomials.block_size, monomials.conjugations))
        if max(block_sizes) > MAX_MONOMIALS or sum(block_sizes) > 16 * MAX_MONOMIALS:
            return
        if math.prod(size ** (k + 1) for size, k in zip(sizes, degrees)) > MAX_TERMS:
            return
        relaxation = Relaxation(partition, tuple(degrees), symmetry)
        if relaxation.entries > MAX_KKT_ENTRIES:
            return
        yield relaxation
        degrees[min(raised, key=lambda group: degrees[group])] += 1


def bounding_blocks(
    relaxation: Relaxation, operator: Complexes, accuracy: float, clock: Clock
) -> list[Block] | None:
    """The conjugated blocks of the best sum of squares for bI − operator."""
    state = relaxation.state()
    trace = (np.eye(len(operator)).ravel() @ state)[None]
    solution = _solve([relaxation], -flatten(operator) @ state, trace, np.ones(1), accuracy, clock)
    return None if solution is None else relaxation.blocks(iter(solution[1]), 1)


def earliest_witness(
    state: Complexes, noise: Complexes, relaxations: Sequence[Relaxation], accuracy: float, clock: Clock
) -> Design | None:
    """The witness that these relaxations prove at the least visibility."""
    from scipy import sparse

    symmetry = relaxations[0].symmetry
    rows = np.flatnonzero(np.triu(symmetry.pattern) if symmetry.real else symmetry.pattern)
    maps = [relaxation.state()[rows] for relaxation in relaxations]
    equalities = sparse.hstack([*maps, sparse.csr_array(flatten(noise - state)[rows, None])])
    objective = np.append(np.zeros(equalities.shape[1] - 1), -1)
    solution = _solve(relaxations, objective, equalities, flatten(noise)[rows], accuracy, clock)
    return None if solution is None else _design(relaxations, rows, *solution)


def farthest_witness(
    state: Complexes, relaxations: Sequence[Relaxation], accuracy: float, clock: Clock
) -> Design | None:
    """The witness with the largest gap that these relaxations prove."""
    from scipy import sparse

    rows = np.flatnonzero(relaxations[0].symmetry.pattern)
    whole = sparse.hstack([relaxation.state() for relaxation in relaxations], format="csr")
    trace = sparse.csr_array((np.eye(len(state)).ravel() @ whole)[None])
    constraints = sparse.block_array([[trace, None], [None, -sparse.eye_array(1)], [whole[rows], None]])
    objective, values = np.append(np.zeros(whole.shape[1]), 1), np.append([1, 0], flatten(state)[rows])
    solution = _solve(relaxations, objective, constraints, values, accuracy, clock, in_norm=len(rows) + 1)
    return None if solution is None else _design(relaxations, rows, solution[0][2:], solution[1])


def _design(
    relaxations: Sequence[Relaxation], rows: Indices, multipliers: Floats, duals: list[Floats]
) -> Design | None:
    symmetry = relaxations[0].symmetry
    flat = np.zeros(symmetry.pattern.size)
    flat[rows] = multipliers
    positive = symmetry.averaged(unflatten(flat))
    witness = np.trace(positive).real / len(positive) * np.eye(len(positive)) - positive
    norm, remaining = float(np.linalg.norm(witness)), iter(duals)
    if norm < 1e-6:
        return None
    return witness / norm, [relaxation.blocks(remaining, 1 / norm) for relaxation in relaxations]


def _solve(
    relaxations: Sequence[Relaxation],
    objective: Floats,
    equalities: Any,
    values: Floats,
    accuracy: float,
    clock: Clock,
    in_norm: int = 0,
) -> tuple[Floats, list[Floats]] | None:
    """Minimise with Clarabel. Gives the multipliers of the equalities, and the dual matrix of each block.

    The last `in_norm` equalities need not hold: what the first of them lacks bounds the norm of the rest.
    """
    import clarabel
    from scipy import sparse

    cones = [list(relaxation.cones()) for relaxation in relaxations]
    orders = [order for each in cones for order, _ in each]
    positivity = sparse.block_diag(
        [sparse.vstack([rows for _, rows in each]) for each in cones], format="csr"
    )
    positivity.resize(positivity.shape[0], len(objective))
    constraints = sparse.csc_matrix(sparse.vstack([sparse.csr_array(equalities), -positivity]))
    constraints.eliminate_zeros()
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.chordal_decomposition_enable, settings.max_iter = False, False, 60
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = min(max(accuracy / 100, 1e-13), 1e-6)
    settings.direct_solve_method, settings.max_threads = "faer", 1
    norms = [clarabel.SecondOrderConeT(in_norm)] if in_norm else []
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix((len(objective), len(objective))),
        objective,
        constraints,
        np.append(values, np.zeros(positivity.shape[0])),
        [clarabel.ZeroConeT(len(values) - in_norm), *norms, *map(clarabel.PSDTriangleConeT, orders)],
        settings,
    )
    solver.set_termination_callback(lambda _: clock.expired)
    try:
        duals = np.array(solver.solve().z)
    except BaseException as error:  # a panic in the solver is no Exception, and only costs this attempt
        if type(error).__name__ != "PanicException":
            raise
        return None
    if not np.isfinite(duals).all() or np.abs(duals).max() > 1e100:
        return None
    matrices, start = [], len(values)
    for order in orders:
        lower = np.zeros((order, order))
        lower[np.tril_indices(order)] = duals[start : start + order * (order + 1) // 2]
        start += order * (order + 1) // 2
        matrices.append((lower + lower.T) * np.where(np.eye(order), 0.5, np.sqrt(0.5)))
    return duals[: len(values)], matrices
