"""Polishing beyond doubles: the mixture and its residual live in mpmath, and steps are doubles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Exact, Floats, mapped
from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.products import normalised
from certsep.model.parties import Indices, Partition
from certsep.model.precision import working_precision
from certsep.model.proofs import Mixture, Term
from certsep.model.rules.monomials import Conjugated
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.mixtures.faces import KERNEL, face_cuts
from certsep.search.mixtures.polish import Linearised
from certsep.search.products.frames import Frames
from certsep.search.targets import Target, flatten

Precise = NDArray[np.object_]
MAX_KERNEL_DIMENSION = 36  # mpmath's eigenvectors take seconds beyond this
NULL = 1e4  # times mpmath's precision: a smaller eigenvalue is a zero
SPARE_PLACES, GUARD_PLACES = 2, 10  # beyond the goal, in the result and in the arithmetic
PATIENCE, PROGRESS = 8, 1.5  # give up after so many steps that fail to divide the residual by this
DIVERGED = 1e-2  # a residual that no start near the state has
# The first times the residual; the second is a double's precision squared.
DAMPING, LEAST_DAMPING = 1e-2, 1e-31
TINY_AMPLITUDE = 1e-100  # keeps a vanished term from dividing by zero
# How near twins are, and how faint terms, that the first tries go without.
MERGES = ((1e-4, 1e-5), (1e-4, 1e-8))
CHOLESKY_BITS, FACTOR_BITS = 256, 180  # enough for the finest width, of 1e-31, squared


@dataclass(frozen=True)
class _Part:
    partition: Partition
    rows: Indices
    amplitudes: Precise
    kets: list[Precise]


@dataclass(frozen=True)
class _PreciseMixture:
    """As a FloatMixture, with amplitudes √weight. `shape` gives the terms' partitions."""

    shape: FloatMixture
    parts: list[_Part]
    mixed_amplitude: Any

    def residual(self, state: Precise) -> Floats:
        matrix = np.eye(len(state), dtype=int) * (self.mixed_amplitude**2 / len(state))
        for part in self.parts:
            vectors = part.partition.product(part.kets) * part.amplitudes[:, None]
            matrix = matrix + vectors.T @ np.conjugate(vectors)
        trace = matrix.trace().real
        return np.append(flatten((matrix - state * trace).astype(complex)), float(trace - 1))

    def in_doubles(self) -> FloatMixture:
        weights = np.zeros(len(self.shape.products))
        for part in self.parts:
            weights[part.rows] = (part.amplitudes**2).astype(float)
        kets = [(part.rows, [normalised(ket.astype(complex)) for ket in part.kets]) for part in self.parts]
        return FloatMixture(self.shape.products.replaced(kets), weights, float(self.mixed_amplitude**2))

    def moved(self, model: Linearised, step: Floats) -> _PreciseMixture:
        steps, parts = model.split(step), []
        for part, (rows, frames), piece in zip(self.parts, model.parts, steps):
            changes = frames.changes(piece / (model.amplitudes[rows, None] + piece[:, :1] + TINY_AMPLITUDE))
            kets = [ket + change for ket, change in zip(part.kets, changes)]
            parts.append(_Part(part.partition, rows, np.abs(part.amplitudes + piece[:, 0]), kets))
        return _PreciseMixture(self.shape, parts, abs(self.mixed_amplitude + steps[-1][0, 0]))

    def rounded(self, unit: int) -> Mixture:
        terms = []
        for part in self.parts:
            for n, row in enumerate(part.rows):
                scaled = [ket[n] * unit for ket in part.kets]
                kets = [
                    Exact(mapped(lambda z: int(z.real), k), mapped(lambda z: int(z.imag), k), unit)
                    for k in scaled
                ]
                weight = Fraction(int(part.amplitudes[n] ** 2 * unit), unit)
                terms.append(Term(weight, int(self.shape.products.labels[row]), tuple(kets)))
        separability = self.shape.products.separability
        identity = Fraction(int(self.mixed_amplitude**2 / separability.dimension * unit), unit)
        return Mixture(separability, identity, tuple(term for term in terms if term.weight))


def _kernels(state: Precise, separability: Separability) -> dict[Conjugated, Precise]:
    """For each partial transpose that has a kernel, a basis of it, in the order of the parties."""
    import mpmath

    partition = separability.partitions[0]
    kernels: dict[Conjugated, Precise] = {}
    for cut in face_cuts(separability):
        transposed = partition.ungrouped(partition.transposed(partition.grouped(state), cut))
        if len(state) <= MAX_KERNEL_DIMENSION and np.linalg.eigvalsh(transposed.astype(complex))[0] < KERNEL:
            values, vectors = mpmath.eighe(mpmath.matrix(transposed.tolist()))
            null = [abs(value) < NULL * mpmath.eps for value in values]
            kernels |= {cut: np.array(vectors.tolist())[:, null]} if any(null) else {}
    return kernels


def _face_rows(current: _PreciseMixture, kernels: dict[Conjugated, Precise]) -> tuple[Floats, Floats]:
    """Each term's overlaps with the kernels, which must vanish, and their Jacobian.

    The residual sees these only squared. As rows of their own they make a double root simple.
    """
    from scipy.linalg import block_diag

    overlaps, blocks = [], []
    for part in current.parts:
        values, slopes = [], []
        for cut, kernel in kernels.items():
            kets = [np.conjugate(ket) if flag else ket for ket, flag in zip(part.kets, cut)]
            values.append(
                (part.partition.product(kets) * part.amplitudes[:, None] @ np.conjugate(kernel)).astype(
                    complex
                )
            )
            directions = Frames(
                part.partition, [normalised(ket.astype(complex)) for ket in kets]
            ).directions()
            flips = np.repeat(1 - 2 * np.array(cut), np.array(part.partition.sizes) - 1)
            directions[:, -len(flips) :] *= flips[:, None]
            slopes.append(directions @ kernel.astype(complex).conj())
        overlaps.append(np.hstack(values).view(float).ravel())
        blocks += list(np.concatenate(slopes, axis=2).view(float))
    return np.append(np.concatenate(overlaps), float(current.mixed_amplitude)), block_diag(*blocks, 1.0)


def _gauss_newton(
    start: _PreciseMixture, state: Precise, kernels: dict[Conjugated, Precise], goal: float, clock: Clock
) -> tuple[float, _PreciseMixture]:
    target = Target.of_state(state.astype(complex))
    current, best, least, idle = start, start, math.inf, 0
    while idle < PATIENCE and not clock.expired:
        residual = current.residual(state)
        size = float(np.linalg.norm(residual))
        idle = 0 if size < least / PROGRESS else idle + 1
        best, least = (current, size) if size < least else (best, least)
        if size < goal / 2 or not size < DIVERGED:
            break
        model = Linearised(current.in_doubles(), target)
        jacobian = np.vstack([piece.reshape(-1, len(residual)) for piece in model.jacobians])
        if kernels and current.parts:
            overlaps, slopes = _face_rows(current, kernels)
            residual, jacobian = np.append(residual, overlaps), np.hstack([jacobian, slopes])
        left, singular, right = np.linalg.svd(jacobian, full_matrices=False)
        damping = DAMPING * float(np.linalg.norm(residual)) + LEAST_DAMPING
        current = current.moved(model, -left @ (singular / (singular**2 + damping) * (right @ residual)))
    return least, best


def polish_precisely(mixture: FloatMixture, state: Exact, goal: float, clock: Clock) -> Mixture:
    """Gauss–Newton steps from a mixture that is already close, until it is within `goal` of the state.

    Near twins and faint terms make the steps singular, so the first tries go without them.
    """
    import mpmath

    places = SPARE_PLACES + math.ceil(math.log10(len(state) / goal))
    with working_precision(mpmath.mp, math.ceil((places + GUARD_PLACES) * math.log2(10))):
        exact = (state.re + mpmath.mpc(0, 1) * state.im) / state.denominator
        kernels, tries = _kernels(exact, mixture.products.separability), []
        for start in (*(mixture.merged(*merge) for merge in MERGES), mixture):
            parts = [
                _Part(
                    p,
                    rows,
                    mapped(mpmath.mpf, np.sqrt(start.weights[rows])),
                    [mapped(mpmath.mpc, k) for k in kets],
                )
                for p, rows, kets in start.products.parts()
            ]
            tries.append(
                _gauss_newton(
                    _PreciseMixture(start, parts, mpmath.sqrt(start.mixed)), exact, kernels, goal, clock
                )
            )
            if tries[-1][0] < goal / 2:
                break
        return min(tries, key=lambda each: each[0])[1].rounded(10**places)


def precise_factor(gram: Exact) -> Exact | None:
    """F with F†F far closer to a positive definite matrix than doubles could bring it; else None."""
    import mpmath

    unit = 2**FACTOR_BITS
    with working_precision(mpmath.mp, CHOLESKY_BITS):
        entries = (gram.re + mpmath.mpc(0, 1) * gram.im) / gram.denominator
        try:
            lower = np.array(mpmath.cholesky(mpmath.matrix(entries.tolist())).tolist()) * unit
        except ValueError:
            return None
        return Exact(
            mapped(lambda z: int(z.real), lower), mapped(lambda z: int(z.imag), lower), unit
        ).dagger()
