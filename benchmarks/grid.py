"""The paper's naive oracle: the observable on a grid of product states. A baseline, in plain floats."""

import itertools
import math
import time

import numpy as np

from benchmarks.cases import random_observable, spelled
from benchmarks.timing import seconds, table, timed

BUDGET = 60
PRECISIONS = (0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4)


def points_per_axis(matrix, dims, eps):
    """Enough that some grid point is within `eps` of the maximum.

    With cells of half-width h, each ket is within an angle θ of the best one, where sin²θ ≤ 2(d − 1)h². The
    first order vanishes at the maximum, so the loss is at most the spread of the spectrum times Σ sin²θ.
    """
    spread = np.ptp(np.linalg.eigvalsh(matrix))
    return math.ceil(math.sqrt(spread * sum(2 * (size - 1) for size in dims) / eps))


def projectors(size, count):
    """The projectors on the centres of the cells of every chart, as real rows."""
    line = (2 * np.arange(count) + 1) / count - 1
    plane = (line[:, None] + 1j * line).ravel()
    tails = np.array(list(itertools.product(plane[np.abs(plane) <= 1 + 1.5 / count], repeat=size - 1)))
    kets = np.vstack([np.insert(tails, chart, 1, axis=1) for chart in range(size)])
    kets /= np.linalg.norm(kets, axis=1, keepdims=True)
    return (kets.conj()[:, :, None] * kets[:, None, :]).reshape(len(kets), -1)


def grid_maximum(matrix, dims, count):
    first, second = (projectors(size, count) for size in dims)
    halves = first @ matrix.reshape(dims * 2).swapaxes(1, 2).reshape(dims[0] ** 2, -1)
    left, right = halves.conj().view(float), second.view(float).T.copy()
    rows = max(1, 2**18 // len(second))
    return max((left[start : start + rows] @ right).max() for start in range(0, len(left), rows))


def grid():
    def rows():
        for dims in [(2, 2), (2, 4), (3, 3)]:
            matrix, finest = random_observable(dims), None
            for eps in PRECISIONS:
                count = points_per_axis(matrix, dims, eps)
                if finest and finest[1] * (count / finest[2]) ** (2 * sum(dims) - 4) > BUDGET:
                    break
                start = time.perf_counter()
                value = grid_maximum(matrix, dims, count)
                finest = eps, time.perf_counter() - start, count, value
            eps, theirs, _, value = finest
            ours = timed("bound", matrix, repeats=9, dims=dims, eps=eps)
            yield (
                spelled(dims),
                eps,
                f"{value:.5f}",
                ours.bracket,
                seconds(theirs),
                seconds(ours.proving),
                f"{theirs / ours.proving:.0f}",
            )

    table(["dims", "finest ε", "grid's value", "certsep", "grid, s", "certsep, s", "ratio"], rows())
