"""Damped Newton steps that move the product vectors of a mixture towards the target."""

import math
from collections.abc import Iterator

import numpy as np

from certsep.model.exact import Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.runtime.clock import Clock
from certsep.search.products.frames import frames_of
from certsep.search.targets import Target, flatten_pairs

MAX_ENTRIES = 2**24  # of the Jacobian: 128 MB
CORRECTIONS = 3  # of a step, each of which reuses its Jacobian
WORTH_CORRECTING = 0.98  # a correction must shrink the residual to this, or no more are tried
GOOD_STEP = 0.2  # a step that shrinks the residual to this needs no correction
FIRST_DAMPING, LEAST_DAMPING = 0.3, 1e-6  # as multiples of the residual, which gives quadratic convergence
# The damping's factors after a failure and a success, and the failures allowed.
STIFFEN, RELAX, RETRIES = 6, 4, 6
ROUNDING = 4e-16  # of a residual in doubles
LAST_GAIN = 1e-6  # relative: near the end, a step that loses less than this and than rounding is still taken
STALLED = 1e-4  # of the goal: a step that moves the residual less than this is the last
TINY_AMPLITUDE, TINY_CURVATURE, RIDGE = 1e-30, 1e-17, 1e-15  # keep divisions and the linear solve regular


def affordable(mixture: FloatMixture, target: Target) -> bool:
    """Whether the Jacobian fits in a modest amount of memory."""
    unknowns = 2 * mixture.products.kets.size
    return unknowns * max(target.dimension**2, len(target.one_sided)) <= MAX_ENTRIES


class Linearised:
    """A mixture's features to first order, in the frames of its terms scaled by their amplitudes √weight."""

    def __init__(self, mixture: FloatMixture, target: Target) -> None:
        self.mixture, self.amplitudes = mixture, np.sqrt(mixture.weights)
        self.parts = [
            (rows, frames_of(partition, kets)) for partition, rows, kets in mixture.products.parts()
        ]
        self.mixed = target.features(target.mixed[None], np.ones(1))
        self.jacobians = []
        for rows, frames in self.parts:
            directions = frames.directions()
            flat = flatten_pairs(directions, frames.tangents[:, :, 0] * self.amplitudes[rows, None])
            traces = np.zeros(directions.shape[:2])
            traces[:, 0] = 2 * self.amplitudes[rows]
            features = target.features(target.measure(flat), traces.ravel())
            self.jacobians.append(features.reshape(*traces.shape, -1))
        self.jacobians.append(2 * np.sqrt(mixture.mixed) * self.mixed[None])

    def split(self, step: Floats) -> list[Floats]:
        """A flat step as one batch for each partition, then the step of I/D."""
        shapes = [jacobian.shape[:2] for jacobian in self.jacobians]
        ends = np.cumsum([math.prod(shape) for shape in shapes])
        return [piece.reshape(shape) for piece, shape in zip(np.split(step, ends[:-1]), shapes)]

    def moved(self, steps: list[Floats]) -> FloatMixture:
        weights, parts = self.mixture.weights.copy(), []
        for (rows, frames), step in zip(self.parts, steps):
            lengths = self.amplitudes[rows] + step[:, 0]
            lengths[np.abs(lengths) < TINY_AMPLITUDE] = TINY_AMPLITUDE
            kets = frames.moved(step / lengths[:, None])
            weights[rows] = (lengths * frames.partition.lengths(kets)) ** 2
            parts.append((rows, frames.partition.unit_kets(kets)))
        mixed = float(np.sqrt(self.mixture.mixed) + steps[-1][0, 0]) ** 2
        return FloatMixture(self.mixture.products.replaced(parts), weights, mixed)


class _Newton:
    """The misfit to second order, in the axes of each term's own curvature."""

    def __init__(self, mixture: FloatMixture, target: Target, residual: Floats) -> None:
        self.model, self.target, self.residual = Linearised(mixture, target), target, residual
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

    def trials(self, damping: float) -> Iterator[FloatMixture]:
        """The damped step, then the same with corrections that follow the curve of the valley."""
        scales = 1 / np.sqrt(self.curvatures + damping + TINY_CURVATURE)
        scaled, wide = self.jacobian * scales[:, None], len(scales) < self.active.sum()
        gram = scaled @ scaled.T if wide else scaled.T @ scaled
        gram.flat[:: len(gram) + 1] += 1 + RIDGE * gram.diagonal()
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
            aim = self.target.features_of(trial)[self.active] - step @ self.jacobian
            aim[-1] -= 1

    def best(self, damping: float) -> tuple[FloatMixture | None, float]:
        """The best of the trials, with the size of its residual."""
        best, least = None, math.inf
        for trial in self.trials(damping):
            size = float(np.linalg.norm(self.target.residual(trial)))
            if not size < least:
                break
            best, least, gained = trial, size, size < WORTH_CORRECTING * least
            if not gained or size < GOOD_STEP * np.linalg.norm(self.residual):
                break
        return best, least


def polish(mixture: FloatMixture, target: Target, goal: float, steps: int, clock: Clock) -> FloatMixture:
    """Levenberg–Marquardt with each term's own curvature, until the residual is below `goal` or stalls.

    The curvature term is what converges when the target lies outside the separable set.
    """
    residual, damping = target.residual(mixture), FIRST_DAMPING
    for _ in range(steps):
        size = float(np.linalg.norm(residual))
        if size < goal or not affordable(mixture, target) or clock.expired:
            break
        newton = _Newton(mixture, target, residual)
        for _ in range(RETRIES):
            trial, after = newton.best(damping * size)
            if trial and after < size + min(ROUNDING, LAST_GAIN * size):
                break
            damping *= STIFFEN
        else:
            break
        mixture, before, residual = trial, residual, target.residual(trial)
        damping = max(damping / RELAX, LEAST_DAMPING)
        if np.linalg.norm(residual - before) < max(STALLED * goal, ROUNDING):
            break
    return mixture
