"""Local maxima of ⟨ψ|A|ψ⟩ over product vectors: see-saw sweeps, then Newton steps."""

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.products import ProductStates
from certsep.model.parties import Indices, Partition, rowwise_kron
from certsep.runtime.clock import Clock
from certsep.search.products.frames import frames_of

FIRST_REACH, MOST_REACH = 0.5, 1.0  # of a Newton step, as a change of a unit ket
RETREAT = 8  # a step that loses shortens the reach this many times; one that gains doubles it
FLAT = 1e-13  # the least curvature that a step divides by
ROUNDING = 1e-15  # a loss this small may be a gain


def best_ket(tensor: Complexes, others: list[Complexes], count: int) -> Complexes:
    """The best ket for the group that `tensor` singles out, given the kets of the others."""
    rest = rowwise_kron(others) if others else np.ones((count, 1))
    size = tensor.shape[1]
    half = (rest.conj() @ tensor.reshape(len(tensor), -1)).reshape(count, size * size, -1)
    vectors: Complexes = np.linalg.eigh((half @ rest[:, :, None]).reshape(count, size, size))[1]
    return vectors[:, :, -1]


def best_over_plane(tensor: Complexes, spanning: Complexes) -> tuple[Complexes, Complexes]:
    """An orthonormal basis of each plane that the other group's kets span, and this group's best kets."""
    count, other, size = len(spanning), len(tensor), tensor.shape[1]
    planes = np.linalg.qr(spanning.reshape(count, -1, other).swapaxes(1, 2))[0]
    rank = planes.shape[2]
    half = (planes.conj().swapaxes(1, 2) @ tensor.reshape(other, -1)).reshape(count, -1, other) @ planes
    matrices = half.reshape(count, rank * size, size, rank).swapaxes(2, 3).reshape(count, rank * size, -1)
    return planes.swapaxes(1, 2).reshape(count, -1), np.linalg.eigh(matrices)[1][:, :, -1]


def singled_out(operator: Complexes, partition: Partition, group: int) -> Complexes:
    """The operator with indices (other groups, this group, this group, other groups)."""
    order = [other for other in range(len(partition.sizes)) if other != group] + [group]
    size = partition.sizes[group]
    index = partition.index.reshape(partition.sizes).transpose(order).reshape(-1, size)
    return operator[index[:, :, None, None], index.T]


def sweep(
    operator: Complexes, products: ProductStates, sweeps: int, clock: Clock | None = None
) -> ProductStates:
    """Replace each ket in turn by the best one, `sweeps` times over. No value falls."""
    parts: list[tuple[Indices, list[Complexes]]] = []
    for partition, rows, kets in products.parts():
        if parts and clock and clock.overdue:
            break
        tensors = [singled_out(operator, partition, group) for group in range(len(kets))]
        for _ in range(sweeps):
            for group, tensor in enumerate(tensors):
                if partition.rank == 1:
                    kets[group] = best_ket(tensor, kets[:group] + kets[group + 1 :], len(rows))
                else:
                    kets[1 - group], kets[group] = best_over_plane(tensor, kets[1 - group])
            if clock and clock.overdue:
                break
        parts.append((rows, kets if partition.rank == 1 else partition.unit_kets(kets)))
    return products.replaced(parts)


def _newton_step(
    operator: Complexes, products: ProductStates, reach: Floats, clock: Clock | None
) -> ProductStates:
    parts = []
    for partition, rows, kets in products.parts():
        if clock and clock.overdue:
            break
        frames = frames_of(partition, kets)
        slope, form = frames.expansion(operator)
        bend = form[:, :1, :1] * np.eye(form.shape[1] - 1) - form[:, 1:, 1:]
        curvatures, axes = np.linalg.eigh(bend)
        along = (slope[:, None, 1:] @ axes)[:, 0]
        floor = np.linalg.norm(along, axis=1, keepdims=True) / reach[rows, None] + FLAT
        steps = np.zeros_like(slope)
        steps[:, 1:] = (axes @ (along / np.maximum(np.abs(curvatures), floor))[:, :, None])[:, :, 0]
        parts.append((rows, partition.unit_kets(frames.moved(steps))))
    return products.replaced(parts)


def climb(
    operator: Complexes, products: ProductStates, steps: int, tolerance: float, clock: Clock | None = None
) -> ProductStates:
    """Newton steps towards local maxima, until none gains `tolerance` times the operator's norm."""
    operator = operator / (np.linalg.norm(operator) or 1.0)
    kets, values = products.kets.copy(), products.values(operator)
    reach, moving = np.full(len(products), FIRST_REACH), np.arange(len(products))
    for _ in range(steps):
        current = ProductStates(products.separability, products.labels[moving], kets[moving])
        trial = _newton_step(operator, current, reach[moving], clock)
        gains = trial.values(operator) - values[moving]
        better = gains > -ROUNDING
        kets[moving[better]] = trial.kets[better]
        values[moving[better]] += gains[better]
        reach[moving] = np.where(better, np.minimum(2 * reach[moving], MOST_REACH), reach[moving] / RETREAT)
        moving = moving[~better | (np.abs(gains) >= tolerance)]
        if not len(moving) or (clock and clock.overdue):
            break
    return ProductStates(products.separability, products.labels, kets)


def ranked(operator: Complexes, products: ProductStates) -> ProductStates:
    """The product states from the highest value to the lowest."""
    return products[np.argsort(-products.values(operator), kind="stable")]
