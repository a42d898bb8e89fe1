"""Simulated counts. The tests use them too."""

import itertools
from collections import Counter
from functools import reduce

import numpy as np

BASES = {"X": [[1, 1], [1, -1]], "Y": [[1, 1j], [1, -1j]], "Z": [[1, 0], [0, 1]]}


def all_settings(qubits):
    return ["".join(word) for word in itertools.product("XYZ", repeat=qubits)]


def probabilities(state, word):
    kets = reduce(np.kron, [np.array(BASES[letter]) / np.linalg.norm(BASES[letter][0]) for letter in word])
    values = np.maximum(((kets.conj() @ state) * kets).sum(axis=1).real, 0)
    return values / values.sum()


def simulated(state, words, shots, rng):
    """Counts for each Pauli setting, as labs save them: without the outcomes that never came."""
    draws = {word: rng.multinomial(shots, probabilities(state, word)) for word in words}
    return {
        word: {f"{outcome:0{len(word)}b}": int(count) for outcome, count in enumerate(counts) if count}
        for word, counts in draws.items()
    }


def _saturating(rng):
    """A product state with XX − YY + ZZ = 1, which is the most that a separable one has."""
    ket = rng.normal(size=4).view(complex)
    both = np.kron(ket, ket.conj()) / np.linalg.norm(ket) ** 2
    return np.outer(both, both.conj())


def on_the_boundary(rng):
    """A separable state on that face: the Werner state at 1/3, or a mixture of one to four products."""
    if terms := rng.integers(5):
        return sum(weight * _saturating(rng) for weight in rng.dirichlet(np.ones(terms)))
    return np.outer([1, 0, 0, 1], [1, 0, 0, 1]) / 6 + np.eye(4) / 6


def drifting_and_stopped(rng, most=600, stake=0.3):
    """Single shots in random settings, from a source on that face that jumps whenever it has just lost.

    The record ends where a bet on XX − YY + ZZ stood highest, which beats any rule for stopping.
    """
    words, state, shots, gains = all_settings(2), on_the_boundary(rng), [], []
    for _ in range(most):
        word = words[rng.integers(len(words))]
        outcome = rng.choice(4, p=probabilities(state, word))
        score = {"XX": 1, "YY": -1, "ZZ": 1}.get(word, 0) * (1 if outcome in (0, 3) else -1)
        shots.append((word, f"{outcome:02b}"))
        gains.append(np.log1p(stake * (score - 1 / 9)))
        state = on_the_boundary(rng) if score < 0 else state
    record = {}
    for word, outcome in shots[: 1 + np.argmax(np.cumsum(gains))]:
        record.setdefault(word, Counter())[outcome] += 1
    return record
