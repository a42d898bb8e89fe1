"""Sums of squares by Clarabel's interior-point method. It wins on small programs that need many digits."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatBlock
from certsep.model.parties import Indices
from certsep.runtime.clock import Clock
from certsep.search.squares.factors import factored
from certsep.search.squares.objectives import Distance, Maximum, Objective, Visibility
from certsep.search.squares.relaxations import Design, Moments, Relaxation
from certsep.search.targets import flatten, unflatten
from certsep.search.witnesses.tangents import Line

MAX_ENTRIES = 1.5e7  # of the solver's factorisation, about 400 MB
MAX_ITERATIONS = 60  # a program that converges takes under 30
# The solver's tolerance: a share of the accuracy, within these.
PRECISION, FINEST, COARSEST = 0.01, 1e-13, 1e-6
NEGLIGIBLE = 1e-14  # eigenvalues of a dual matrix
NO_WITNESS = 1e-6  # multipliers with a smaller norm have no direction
DIVERGED = 1e100  # larger duals would overflow when squared

# Fits to measured seconds: for a program, each entry of its factorisation, and each cube of a block's rows.
BASE_SECONDS, ENTRY_SECONDS, CUBE_SECONDS = 0.02, 3e-7, 5e-10


def solving_seconds(relaxations: Sequence[Relaxation], objective: Objective) -> float:
    """A rough cost. It is infinite for too much memory, for data, and for a Schmidt rank above 1."""
    programs = [_Program(each) for each in relaxations if isinstance(each, Moments)]
    is_about_data = isinstance(objective, Distance) and objective.target.basis is not None
    if is_about_data or not programs or sum(program.entries for program in programs) > MAX_ENTRIES:
        return math.inf
    return sum(program.seconds for program in programs)


def solve(
    relaxations: Sequence[Relaxation], objective: Objective, accuracy: float, clock: Clock
) -> Design | None:
    """The best witness and its squares; None if the solver fails."""
    programs = [_Program(each) for each in relaxations if isinstance(each, Moments)]
    if isinstance(objective, Maximum):
        return _least_bound(programs[0], objective.operator, accuracy, clock)
    if isinstance(objective, Visibility):
        return _earliest_witness(objective.line, programs, accuracy, clock)
    assert isinstance(objective, Distance)
    return _farthest_witness(unflatten(objective.target.values), programs, accuracy, clock)


class _Program:
    """A relaxation in real unknowns, with each complex block written as a real one of twice the order."""

    def __init__(self, relaxation: Moments) -> None:
        self.partition, self.symmetry = relaxation.partition, relaxation.symmetry
        self.monomials, self.sectors = relaxation.monomials, relaxation.sectors
        plain = np.array([len(members) for conjugated, members in self.sectors if not any(conjugated)])
        self.unknowns = int((plain * (plain + 1) // 2 if self.symmetry.real else plain**2).sum())
        orders = relaxation.orders * (1 if self.symmetry.real else 2)
        self._rows = orders * (orders + 1) / 2

    @property
    def entries(self) -> float:
        """Roughly the size of the solver's factorisation."""
        coupled = np.minimum(self._rows, self.unknowns)
        return float((self._rows * (self._rows + coupled)).sum() + self.unknowns**2 / 2)

    @property
    def seconds(self) -> float:
        cubes = float((self._rows**3).sum() + self.unknowns**3)
        return BASE_SECONDS + ENTRY_SECONDS * self.entries + CUBE_SECONDS * cubes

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

    def blocks(self, duals: Iterator[Floats], scale: float) -> list[FloatBlock]:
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
                blocks += factored(conjugated, members, scale * gram.astype(complex), NEGLIGIBLE)
        return blocks


def _least_bound(program: _Program, operator: Complexes, accuracy: float, clock: Clock) -> Design | None:
    state = program.state()
    trace = (np.eye(len(operator)).ravel() @ state)[None]
    solution = _solve([program], -flatten(operator) @ state, trace, np.ones(1), accuracy, clock)
    return None if solution is None else Design(operator, np.zeros(0), [program.blocks(iter(solution[1]), 1)])


def _earliest_witness(
    line: Line, programs: Sequence[_Program], accuracy: float, clock: Clock
) -> Design | None:
    """The witness that these programs prove at the least visibility."""
    from scipy import sparse

    symmetry = programs[0].symmetry
    rows = np.flatnonzero(np.triu(symmetry.pattern) if symmetry.real else symmetry.pattern)
    maps = [program.state()[rows] for program in programs]
    equalities = sparse.hstack([*maps, sparse.csr_array(flatten(line.noise - line.state)[rows, None])])
    objective = np.append(np.zeros(equalities.shape[1] - 1), -1)
    solution = _solve(programs, objective, equalities, flatten(line.noise)[rows], accuracy, clock)
    return None if solution is None else _design(programs, rows, *solution)


def _farthest_witness(
    state: Complexes, programs: Sequence[_Program], accuracy: float, clock: Clock
) -> Design | None:
    """The witness with the largest gap that these programs prove."""
    from scipy import sparse

    rows = np.flatnonzero(programs[0].symmetry.pattern)
    whole = sparse.hstack([program.state() for program in programs], format="csr")
    trace = sparse.csr_array((np.eye(len(state)).ravel() @ whole)[None])
    constraints = sparse.block_array([[trace, None], [None, -sparse.eye_array(1)], [whole[rows], None]])
    objective, values = np.append(np.zeros(whole.shape[1]), 1), np.append([1, 0], flatten(state)[rows])
    solution = _solve(programs, objective, constraints, values, accuracy, clock, in_norm=len(rows) + 1)
    return None if solution is None else _design(programs, rows, solution[0][2:], solution[1])


def _design(
    programs: Sequence[_Program], rows: Indices, multipliers: Floats, duals: list[Floats]
) -> Design | None:
    symmetry = programs[0].symmetry
    flat = np.zeros(symmetry.pattern.size)
    flat[rows] = multipliers
    positive = symmetry.averaged(unflatten(flat))
    witness = np.trace(positive).real / len(positive) * np.eye(len(positive)) - positive
    norm, remaining = float(np.linalg.norm(witness)), iter(duals)
    if norm < NO_WITNESS:
        return None
    blocks = [program.blocks(remaining, 1 / norm) for program in programs]
    return Design(witness / norm, flatten(witness / norm), blocks)


def _solve(
    programs: Sequence[_Program],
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

    cones = [list(program.cones()) for program in programs]
    orders = [order for each in cones for order, _ in each]
    positivity = sparse.block_diag(
        [sparse.vstack([rows for _, rows in each]) for each in cones], format="csr"
    )
    positivity.resize(positivity.shape[0], len(objective))
    constraints = sparse.csc_matrix(sparse.vstack([sparse.csr_array(equalities), -positivity]))
    constraints.eliminate_zeros()
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.chordal_decomposition_enable, settings.max_iter = False, False, MAX_ITERATIONS
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = min(
        max(PRECISION * accuracy, FINEST), COARSEST
    )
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
    duals = _run(solver, clock)
    if duals is None or not np.abs(duals).max() < DIVERGED:
        return None
    matrices, start = [], len(values)
    for order in orders:
        lower = np.zeros((order, order))
        lower[np.tril_indices(order)] = duals[start : start + order * (order + 1) // 2]
        start += order * (order + 1) // 2
        matrices.append((lower + lower.T) * np.where(np.eye(order), 0.5, np.sqrt(0.5)))
    return duals[: len(values)], matrices


def _run(solver: Any, clock: Clock) -> Floats | None:
    """The solver's duals. Clarabel swallows what its callback raises, so that is kept and raised afterwards.

    A signal handler raises at the first instruction that Python runs, which no `try` in a plain function
    covers. So the callback resumes a generator that is already inside one.
    """
    raised: list[BaseException] = []

    def watch() -> Generator[bool, object, None]:
        try:
            yield False
            while True:
                clock.tick()
                yield clock.expired
        except GeneratorExit:
            raise
        except BaseException as error:
            raised.append(error)
        while True:
            yield True

    watcher = watch()
    next(watcher)
    solver.set_termination_callback(watcher.send)
    try:
        duals = np.array(solver.solve().z)
    except BaseException as error:  # a panic in the solver is no Exception, and only costs this attempt
        if type(error).__name__ != "PanicException":
            raise
        duals = None
    if raised:
        raise raised[0]
    return duals
