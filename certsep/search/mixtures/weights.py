"""The best weights for given product states."""

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.products import ProductStates, join
from certsep.model.separability import Separability
from certsep.search.targets import Target

LEAST_SHARE, MOST_SHARE = 1e-3, 0.9  # of a Frank–Wolfe step: a term with no weight could not be polished
TALL = 1.5  # rows to a column, from which a QR factorisation first saves time
PIVOTS = 10  # for each column, after which non-negative least squares is taken to be cycling
MAX_BASES = 16  # partitions whose marginals' eigenvectors are tried: each costs a product of D×D matrices


def shifted_towards(mixture: FloatMixture, products: ProductStates, target: Target) -> FloatMixture:
    """The mixture with equal parts of these product states mixed in, by a line search: a Frank–Wolfe step."""
    start, even = (
        mixture.normalised(),
        FloatMixture(products, np.full(len(products), 1 / len(products)), 0, mixture.phases),
    )
    here = target.point(start)
    move = target.point(even) - here
    share = float(np.clip(move @ target.shortfall(here) / (move @ move or 1), LEAST_SHARE, MOST_SHARE))
    weights = np.append(start.weights * (1 - share), even.weights * share)
    return FloatMixture(join(start.products, products), weights, start.mixed * (1 - share), mixture.phases)


def reweighed(products: ProductStates, target: Target) -> FloatMixture | None:
    """The mixture of these product states and I/D nearest the target, by non-negative least squares."""
    from scipy.optimize import nnls

    points = np.vstack([target.measure_vectors(products.vectors), target.mixed])
    columns = target.features(points, np.ones(len(points)))
    sides = np.flatnonzero(target.one_sided)
    slacks = np.zeros((len(sides), columns.shape[1]))
    slacks[np.arange(len(sides)), sides] = 1
    aim = np.zeros(columns.shape[1])
    aim[-1] = 1
    system = np.vstack([columns, slacks, aim]).T
    if len(system) > TALL * system.shape[1]:
        system = np.asarray(np.linalg.qr(system, mode="r"))
    try:
        weights = nnls(system[:, :-1], system[:, -1], maxiter=PIVOTS * system.shape[1])[0]
    except RuntimeError:
        return None
    kept = np.flatnonzero(weights[: len(products)] > 0)
    mixture = FloatMixture(products[kept], weights[kept], float(weights[len(products)]))
    return mixture if mixture.trace > 0 else None


def dephased(state: Complexes, separability: Separability) -> FloatMixture:
    """The nearest mixture of a product basis: the computational one, or the marginals' eigenvectors."""
    mixtures = []
    for label, partition in enumerate(separability.partitions[:MAX_BASES]):
        grouped, levels = partition.grouped(state), np.unravel_index(np.arange(len(state)), partition.sizes)
        eigen = [np.linalg.eigh(partition.marginal(grouped, group))[1].T for group in range(len(levels))]
        for bases in [eigen] if label else [[np.eye(size, dtype=complex) for size in partition.sizes], eigen]:
            products = ProductStates.of(
                separability, label, [basis[level] for basis, level in zip(bases, levels)]
            )
            weights = np.maximum(products.values(state), 0)
            above = weights - weights.min()
            mixtures.append(
                FloatMixture(products[above > 0], above[above > 0], weights.min() * len(state)).normalised()
            )
    return min(mixtures, key=lambda mixture: float(np.linalg.norm(state - mixture.matrix())))
