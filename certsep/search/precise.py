"""Polishing beyond doubles: the mixture and its residual live in mpmath, and each step is solved in doubles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.clock import Clock
from certsep.model.exact import Exact, Floats, mapped
from certsep.model.parties import Indices, Partition
from certsep.model.proofs import Mixture, Term
from certsep.search.atoms import normalised
from certsep.search.blends import Blend
from certsep.search.polish import Linearised
from certsep.search.targets import Target, flatten

Precise = NDArray[np.object_]


@dataclass(frozen=True)
class _Part:
    partition: Partition
    rows: Indices
    amplitudes: Precise
    kets: list[Precise]


@dataclass(frozen=True)
class _PreciseBlend:
    """As a Blend, with amplitudes √weight. `shape` gives the atoms' partitions."""

    shape: Blend
    parts: list[_Part]
    mixed_amplitude: Any

    def residual(self, state: Precise) -> Floats:
        matrix = np.eye(len(state), dtype=int) * (self.mixed_amplitude**2 / len(state))
        for part in self.parts:
            vectors = part.partition.product(part.kets) * part.amplitudes[:, None]
            matrix = matrix + vectors.T @ np.conjugate(vectors)
        trace = matrix.trace().real
        return np.append(flatten((matrix - state * trace).astype(complex)), float(trace - 1))

    def in_doubles(self) -> Blend:
        weights = np.zeros(len(self.shape.atoms))
        for part in self.parts:
            weights[part.rows] = (part.amplitudes**2).astype(float)
        kets = [(part.rows, [normalised(ket.astype(complex)) for ket in part.kets]) for part in self.parts]
        return Blend(self.shape.atoms.replaced(kets), weights, float(self.mixed_amplitude**2))

    def moved(self, model: Linearised, step: Floats) -> _PreciseBlend:
        steps, parts = model.split(step), []
        for part, (rows, frames), piece in zip(self.parts, model.parts, steps):
            changes = frames.changes(piece / (model.amplitudes[rows, None] + piece[:, :1] + 1e-100))
            kets = [ket + change for ket, change in zip(part.kets, changes)]
            parts.append(_Part(part.partition, rows, np.abs(part.amplitudes + piece[:, 0]), kets))
        return _PreciseBlend(self.shape, parts, abs(self.mixed_amplitude + steps[-1][0, 0]))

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
                terms.append(Term(weight, int(self.shape.atoms.labels[row]), tuple(kets)))
        separability = self.shape.atoms.separability
        identity = Fraction(int(self.mixed_amplitude**2 / separability.dimension * unit), unit)
        return Mixture(separability, identity, tuple(term for term in terms if term.weight))


def polish_precisely(blend: Blend, state: Exact, goal: float, clock: Clock) -> Mixture:
    """Gauss–Newton steps from a blend that is already close, until its matrix is within `goal` of the state.

    On the boundary of the separable set the root is double, and a step of twice the length lands on it.
    """
    import mpmath

    places = math.ceil(math.log10(100 * len(state) / goal))
    target = Target.of_state(state.to_complex())
    with mpmath.workdps(places + 10):
        exact = (state.re + mpmath.mpc(0, 1) * state.im) / state.denominator
        parts = [
            _Part(
                p,
                rows,
                mapped(mpmath.mpf, np.sqrt(blend.weights[rows])),
                [mapped(mpmath.mpc, k) for k in kets],
            )
            for p, rows, kets in blend.atoms.parts()
        ]
        current = _PreciseBlend(blend, parts, mpmath.sqrt(blend.mixed))
        best, least, idle = current, math.inf, 0
        while idle < 6 and not clock.expired:
            residual = current.residual(exact)
            size = float(np.linalg.norm(residual))
            idle = 0 if size < least / 1.5 else idle + 1
            best, least = (current, size) if size < least else (best, least)
            if size < goal / 2 or not size < 1e-6:
                break
            model = Linearised(current.in_doubles(), target)
            jacobian = np.vstack([piece.reshape(-1, len(residual)) for piece in model.jacobians])
            left, singular, right = np.linalg.svd(jacobian, full_matrices=False)
            damping = 1e-3 * size + 1e-31
            current = current.moved(model, -left @ (singular / (singular**2 + damping) * (right @ residual)))
        return best.rounded(10**places)
