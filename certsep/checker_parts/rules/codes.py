"""Witnesses that pay for their own description ("Codes", Lemma 30)."""

from __future__ import annotations

from fractions import Fraction
from itertools import product
from math import comb, lcm
from typing import Any, NamedTuple

from certsep.checker_parts.limits import MAX_CODE_SIZE, MAX_CODE_WORDS, require
from certsep.checker_parts.matrices import Array, numerator_over
from certsep.checker_parts.parties import all_apart, sparse_inner, word_entries
from certsep.checker_parts.products import gram
from certsep.checker_parts.questions.samples import Experiment
from certsep.checker_parts.reading import fields, index, items

PAULI_LETTERS = "IXYZ"
MEASURED_BY = {"X": "XDA", "Y": "YRL", "Z": "ZHV"}
KINDS_OF_CODE = 2


class Code(NamedTuple):
    coefficients: dict[str, int]  # by Pauli words
    cost: int


def read_code(value: Any, qubits: int) -> Code:
    is_ket = type(value) is dict and "pair" in value
    fields(value, "the code", ["size", "pair", "re", "im"] if is_ket else ["size", "words", "coefficients"])
    size = index(value["size"], "the code's size", 1, MAX_CODE_SIZE)
    coefficients, cost = (read_coded_ket if is_ket else read_coded_words)(value, size, qubits)
    return Code(coefficients, KINDS_OF_CODE * size * (size + 1) * cost)


def read_coded_words(value: Any, size: int, qubits: int) -> Code:
    words = items(value["words"], "the code's words", 1, MAX_CODE_WORDS)
    for word in words:
        is_word = type(word) is str and len(word) == qubits and set(word) <= set(PAULI_LETTERS)
        require(is_word and word.strip("I"), "a code's word needs one of IXYZ for each qubit, and not all I")
    require(words == sorted(set(words)), "the code's words must ascend")
    listed = items(value["coefficients"], "the code's coefficients", len(words))
    coefficients = [index(a, "a coefficient of the code", -size, size) for a in listed]
    require(all(coefficients), "a coefficient of the code is 0")
    j = len(words)
    return Code(dict(zip(words, coefficients)), j * (j + 1) * comb(4**qubits - 1, j) * (2 * size) ** j)


def read_coded_ket(value: Any, size: int, qubits: int) -> Code:
    """The witness is minus the partial transpose of |v><v|, and transposing turns Y into -Y."""
    p, q = (
        index(party, "a party of the code", 0, qubits - 1) for party in items(value["pair"], "the pair", 2)
    )
    require(p < q, "the pair must ascend")
    real, imag = (
        [
            index(part, "an entry of the code's ket", -size, size)
            for part in items(value[key], "the code's ket", 4)
        ]
        for key in ("re", "im")
    )
    require((size, 0) in zip(real, imag), "an entry of the code's ket must equal its size")
    projector, coefficients = gram(Array(real, imag, 1), 4), {}
    for first, second in list(product(PAULI_LETTERS, repeat=2))[1:]:
        expectation = sparse_inner(pauli_entries(first + second), projector)
        word = "".join({p: first, q: second}.get(party, "I") for party in range(qubits))
        coefficients[word] = expectation if second == "Y" else -expectation
    return Code(coefficients, comb(qubits, 2) * 4 * (2 * size + 1) ** 6)


def pauli_entries(word: str) -> list[tuple[int, int, int]]:
    return word_entries([(letter, 0, 1) for letter in word], all_apart([2] * len(word)), 2 ** len(word))


def coded_scores(code: Code, experiment: Experiment) -> Array:
    """Return Y, the sum of (a/share) P."""
    shares = experiment.shares * len(experiment.settings) if experiment.poisson else experiment.shares
    unit = lcm(*{share.denominator * c.time.denominator for share, c in zip(shares, experiment.settings)})
    weighed = [
        ([each.letter for each in counted.measurements], numerator_over(share * counted.time, unit))
        for share, counted in zip(shares, experiment.settings)
    ]
    terms = {}
    for word, a in code.coefficients.items():
        measuring = weighed
        for party, letter in enumerate(word):
            if letter != "I":
                measuring = [each for each in measuring if each[0][party] in MEASURED_BY[letter]]
        if measuring:
            terms[word] = Fraction(a * unit, sum(share for _, share in measuring))
    size, common = experiment.setting.size, lcm(*(each.denominator for each in terms.values()))
    real, imag = [0] * size**2, [0] * size**2
    for word, coefficient in terms.items():
        scale = numerator_over(coefficient, common)
        for position, x, y in pauli_entries(word):
            real[position] += scale * x
            imag[position] += scale * y
    return Array(real, imag, common)
