"""Damped Newton steps that move the product vectors of a mixture towards the target."""

import math
from collections.abc import Iterator

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Floats
from certsep.search.atoms import Frames
from certsep.search.blends import Blend
from certsep.search.targets import Target, flatten_pairs

MAX_ENTRIES = 2**24
CORRECTIONS = 3


def affordable(blend: Blend, target: Target) -> bool:
    """Whether the Jacobian fits in a modest amount of memory."""
    unknowns = 2 * blend.atoms.kets.size
    return unknowns * max(target.dimension**2, len(target.one_sided)) <= MAX_ENTRIES


class Linearised:
    """A mixture's features to first order, in the frames of its atoms scaled by their amplitudes √weight."""

    def __init__(self, blend: Blend, target: Target) -> None:
        self.blend, self.amplitudes = blend, np.sqrt(blend.weights)
        self.parts = [(rows, Frames(partition, kets)) for partition, rows, kets in blend.atoms.parts()]
        self.mixed = target.features(target.mixed[None], np.ones(1))
        self.jacobians = []
        for rows, frames in self.parts:
            directions = frames.directions()
            flat = flatten_pairs(directions, frames.tangents[:, :, 0] * self.amplitudes[rows, None])
            traces = np.zeros(directions.shape[:2])
            traces[:, 0] = 2 * self.amplitudes[rows]
            features = target.features(target.measure(flat), traces.ravel())
            self.jacobians.append(features.reshape(*traces.shape, -1))
        self.jacobians.append(2 * np.sqrt(blend.mixed) * self.mixed[None])

    def split(self, step: Floats) -> list[Floats]:
        """A flat step as one batch for each partition, then the step of I/D."""
        shapes = [jacobian.shape[:2] for jacobian in self.jacobians]
        ends = np.cumsum([math.prod(shape) for shape in shapes])
        return [piece.reshape(shape) for piece, shape in zip(np.split(step, ends[:-1]), shapes)]

    def moved(self, steps: list[Floats]) -> Blend:
        weights, parts = self.blend.weights.copy(), []
        for (rows, frames), step in zip(self.parts, steps):
            lengths = self.amplitudes[rows] + step[:, 0]
            lengths[np.abs(lengths) < 1e-30] = 1e-30
            kets = frames.moved(step / lengths[:, None])
            norms = [np.linalg.norm(ket, axis=1) for ket in kets]
            weights[rows] = (lengths * np.prod(norms, axis=0)) ** 2
            parts.append((rows, [ket / norm[:, None] for ket, norm in zip(kets, norms)]))
        mixed = float(np.sqrt(self.blend.mixed) + steps[-1][0, 0]) ** 2
        return Blend(self.blend.atoms.replaced(parts), weights, mixed)


class _Newton:
    """The misfit to second order, in the axes of each atom's own curvature."""

    def __init__(self, blend: Blend, target: Target, residual: Floats) -> None:
        self.model, self.target, self.residual = Linearised(blend, target), target, residual
        operator = target.pulled_back(residual)
        forms = [frames.expansion(operator)[1] for _, frames in self.model.parts]
        spectra = [
            np.linalg.eigh(2 * form) for form in [*forms, (self.model.mixed @ residual)[:, None, None]]
        ]
        self.axes = [axes for _, axes in spectra]
        self.curvatures = np.abs(np.concatenate([values.ravel() for values, _ in spectra]))
        self.active = ~target.one_sided | (residual > 0)
        turned = [axes.swapaxes(1, 2) @ jacobian for axes, jacobian in zip(self.axes, self.model.jacobians)]
        jacobian = np.vstack([piece.reshape(-1, len(residual)) for piece in turned])
        self.jacobian = jacobian if self.active.all() else jacobian[:, self.active]

    def trials(self, damping: float) -> Iterator[Blend]:
        """The damped step, then the same with corrections that follow the curve of the valley."""
        scales = 1 / np.sqrt(self.curvatures + damping + 1e-17)
        scaled, wide = self.jacobian * scales[:, None], len(scales) < self.active.sum()
        gram = scaled @ scaled.T if wide else scaled.T @ scaled
        gram.flat[:: len(gram) + 1] += 1 + 1e-15 * gram.diagonal()
        aim = self.residual[self.active]
        for _ in range(1 + CORRECTIONS):
            try:
                solved = np.linalg.solve(gram, scaled @ aim if wide else aim)
            except np.linalg.LinAlgError:
                return
            step = -scales * (solved if wide else scaled @ solved)
            pieces = zip(self.axes, self.model.split(step))
            trial = self.model.moved([(axes @ piece[:, :, None])[:, :, 0] for axes, piece in pieces])
            yield trial
            aim = trial.features(self.target)[self.active] - step @ self.jacobian
            aim[-1] -= 1

    def best(self, damping: float) -> tuple[Blend | None, float]:
        """The best of the trials, with the size of its residual."""
        best, least = None, math.inf
        for trial in self.trials(damping):
            size = float(np.linalg.norm(trial.residual(self.target)))
            if not size < least:
                break
            best, least, gained = trial, size, size < 0.98 * least
            if not gained or size < 0.2 * np.linalg.norm(self.residual):
                break
        return best, least


def polish(blend: Blend, target: Target, goal: float, steps: int, clock: Clock) -> Blend:
    """Levenberg–Marquardt with each atom's own curvature, until the residual is below `goal` or stalls.

    The curvature term is what converges when the target lies outside the separable set.
    """
    residual, damping = blend.residual(target), 0.3
    for _ in range(steps):
        size = float(np.linalg.norm(residual))
        if size < goal or not affordable(blend, target) or clock.expired:
            break
        newton = _Newton(blend, target, residual)
        for _ in range(6):
            trial, after = newton.best(damping * size)
            if trial and after < size + min(4e-16, 1e-6 * size):  # a last step gains less than rounding
                break
            damping *= 6
        else:
            break
        blend, before, residual, damping = trial, residual, trial.residual(target), max(damping / 4, 1e-6)
        if np.linalg.norm(residual - before) < max(1e-4 * goal, 3e-16):
            break
    return blend
