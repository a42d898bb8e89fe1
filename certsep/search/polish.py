"""Damped Newton steps that move the product vectors of a mixture towards the target."""

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Floats
from certsep.search.atoms import Frames
from certsep.search.blends import Blend
from certsep.search.targets import Target, flatten_pairs

MAX_ENTRIES = 2**24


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
        ends = np.cumsum([rows * columns for rows, columns in shapes])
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


def _regularised(jacobian: Floats, residual: Floats) -> Floats:
    """The s that minimises ‖residual + s·jacobian‖² + ‖s‖²."""
    gram = jacobian @ jacobian.T if len(jacobian) < len(residual) else jacobian.T @ jacobian
    gram.flat[:: len(gram) + 1] += 1
    if len(jacobian) < len(residual):
        return np.asarray(-np.linalg.solve(gram, jacobian @ residual))
    return np.asarray(-jacobian @ np.linalg.solve(gram, residual))


def polish(blend: Blend, target: Target, goal: float, steps: int, clock: Clock) -> Blend:
    """Levenberg–Marquardt with each atom's own curvature, until the residual is below `goal` or stalls.

    The curvature term is what converges when the target lies outside the separable set.
    """
    residual, damping = blend.residual(target), 0.3
    for _ in range(steps):
        size = float(np.linalg.norm(residual))
        if size < goal or not affordable(blend, target) or clock.expired:
            break
        model, operator = Linearised(blend, target), target.pulled_back(residual)
        forms = [frames.expansion(operator)[1] for _, frames in model.parts]
        spectra = [np.linalg.eigh(2 * form) for form in [*forms, (model.mixed @ residual)[:, None, None]]]
        active = np.flatnonzero(~target.one_sided | (residual > 0))
        turned = [axes.swapaxes(1, 2) @ jacobian for (_, axes), jacobian in zip(spectra, model.jacobians)]
        jacobian = np.vstack([piece.reshape(-1, len(residual)) for piece in turned])
        jacobian = jacobian if len(active) == len(residual) else jacobian[:, active]
        curvatures = np.abs(np.concatenate([values.ravel() for values, _ in spectra]))
        for _ in range(6):
            scales = 1 / np.sqrt(curvatures + damping * size + 1e-17)
            try:
                step = scales * _regularised(jacobian * scales[:, None], residual[active])
            except np.linalg.LinAlgError:
                return blend
            pieces = zip(spectra, model.split(step))
            trial = model.moved([(axes @ piece[:, :, None])[:, :, 0] for (_, axes), piece in pieces])
            after = trial.residual(target)
            if np.linalg.norm(after) < size + min(4e-16, 1e-6 * size):  # a last step gains less than rounding
                break
            damping *= 6
        else:
            break
        blend, change, residual, damping = trial, after - residual, after, max(damping / 4, 1e-6)
        if np.linalg.norm(change) < max(1e-7 * size**2, 3e-16):
            break
    return blend
