"""Witnesses that pay for their own description: "Codes" in docs/certificate-format.md."""

import math

import numpy as np

from certsep.model.effects import Array
from certsep.model.exact import Json

LETTERS = "IXYZ"
PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
AXES = {"I": 0} | dict.fromkeys("XDA", 1) | dict.fromkeys("YRL", 2) | dict.fromkeys("ZHV", 3)
_PAIRS = np.array([np.kron(first, second.T) for first in PAULIS for second in PAULIS])


def word_at(place: int, qubits: int) -> str:
    """Words are numbered in base 4, with the last letter fastest."""
    return "".join(LETTERS[place >> 2 * shift & 3] for shift in reversed(range(qubits)))


def place_of(word: str) -> int:
    return sum(LETTERS.index(letter) << 2 * shift for shift, letter in enumerate(reversed(word)))


def pair_places(pair: tuple[int, int], qubits: int) -> Array:
    """Of the sixteen words that are I off the pair."""
    first, second = (np.arange(4) * 4 ** (qubits - 1 - party) for party in pair)
    return np.ravel(np.add.outer(first, second))


def coefficients(code: Json, qubits: int) -> dict[int, int]:
    """The integers that are not 0, by the places of their words."""
    if "words" in code:
        return dict(zip(map(place_of, code["words"]), code["coefficients"]))
    ket = np.array(code["re"]) + 1j * np.array(code["im"])  # small integers, so floats are exact
    values = -(_PAIRS @ ket @ ket.conj()).real
    return {int(place): int(a) for place, a in zip(pair_places(code["pair"], qubits), values) if place and a}


def cost(code: Json, qubits: int) -> int:
    """The reciprocals of the costs of all codes sum to at most 1 (Lemma 30)."""
    size: int = code["size"]
    if "words" in code:
        count = len(code["words"])
        alike: int = count * (count + 1) * math.comb(4**qubits - 1, count) * (2 * size) ** count
    else:
        alike = math.comb(qubits, 2) * 4 * (2 * size + 1) ** 6
    return 2 * size * (size + 1) * alike
