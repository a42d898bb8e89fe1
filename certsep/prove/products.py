"""The oracle's lower bound: an explicit product vector, and a value that it certainly reaches."""

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.search.atoms import Atoms, join
from certsep.search.seesaw import climb, ranked, sweep


def certified_values(operator: Complexes, atoms: Atoms) -> Floats:
    """Never above ⟨ψ|operator|ψ⟩/⟨ψ|ψ⟩, for ψ the exact product of each atom's kets (Lemma 12)."""
    vectors, size = atoms.vectors, len(operator)
    norms = (vectors.real**2 + vectors.imag**2).sum(axis=1)
    mass = np.abs(operator.real).sum() + np.abs(operator.imag).sum()
    error = (32 * size + 256) * 2.0**-53 * mass + 2.0**-900
    values: Floats = np.where(np.abs(norms - 1) < 0.5, atoms.values(operator) / norms - error, -np.inf)
    return values


def summits(
    operator: Complexes, known: Atoms, count: int, accuracy: float, rng: np.random.Generator
) -> Atoms:
    """Local maxima from the known atoms and `count` random starts, the highest first."""
    separability = known.separability
    count = max(2, min(count, 2**22 // operator.size) // len(separability.partitions))
    return refined(
        operator, join(known, sweep(operator, Atoms.random(separability, count, rng), 8)), accuracy
    )


def refined(operator: Complexes, atoms: Atoms, accuracy: float) -> Atoms:
    """The local maxima above these atoms, well within `accuracy` or as precise as doubles allow."""
    tolerance = accuracy / 1000
    found = ranked(operator, climb(operator, atoms, 15, max(tolerance, 1e-9)))
    if tolerance >= 1e-7:
        return found[found.distinct(1e-6)]
    best = climb(operator, found[found.distinct(1e-6)][:16], 60, max(tolerance, 1e-15))
    return ranked(operator, climb(operator, best, 1, 0))


def exceeding(
    operator: Complexes, level: float, known: Atoms, rng: np.random.Generator
) -> tuple[float, Atoms]:
    """The best certified lower bound found and its product vector. Halts as soon as it reaches `level`."""
    separability = known.separability
    fresh = Atoms.random(separability, max(1, 4 // len(separability.partitions)), rng)
    atoms = sweep(operator, join(ranked(operator, known)[:2], fresh), 3)
    if atoms.values(operator).max() < level:
        atoms = summits(operator, atoms, 12, 1e-5, rng)
    values = certified_values(operator, atoms)
    return float(values.max()), atoms[[values.argmax()]]
