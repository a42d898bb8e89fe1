"""The question "measured" (Lemma 8)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import (
    CALL_TIME,
    TABLE_BYTES,
    Cost,
    distance_cost,
    entrywise_cost,
    fraction_bits,
    in_turn,
    multiplication_time,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_ROWS, quote, require
from certsep.checker_parts.matrices import Array, array_bits, filled, numerator_over, squared_distance
from certsep.checker_parts.parties import Entry, Factor, Layout, all_apart, sparse_inner, word_entries
from certsep.checker_parts.questions.physical import (
    Separation,
    allowance,
    comparison_cost,
    read_physical,
    separation_keys,
)
from certsep.checker_parts.questions.question import PARTY_NAMES, SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.reading import (
    common_denominator,
    fields,
    items,
    non_negative,
    number,
    read_hermitian,
)
from certsep.checker_parts.rules.mixtures import mixture_state, read_mixture, state_bits
from certsep.checker_parts.rules.witnesses import proved_bound, read_witness

WORD_FACTOR = re.compile(r"I|P(0|[1-9][0-9]{0,2})|[XYZ](0|[1-9][0-9]{0,2})_([1-9][0-9]{0,2})")


class Row(NamedTuple):
    observable: list[Factor] | tuple[Array, ...]  # a word, or matrices whose Kronecker product it is
    denominator: int  # of the observable
    value: Fraction  # v
    error: Fraction  # e, which for matrices includes the radius


def read_row(value: Any, setting: Setting) -> Row:
    form = next((key for key in ("word", "factors") if type(value) is dict and key in value), "matrix")
    fields(value, "a row", ["value", "error", form] if form == "word" else ["value", "error", form, "name"])
    v = number(value["value"], "a row's value")
    e = non_negative(value["error"], "a row's error")
    if form == "word":
        texts = items(value["word"], "a word", len(setting.dims))
        word = [read_word_factor(text, size) for text, size in zip(texts, setting.dims)]
        return Row(word, 1, v, e)
    require(type(value["name"]) is str, "a row's name must be a string")
    if form == "matrix":
        matrices = [read_hermitian(value["matrix"], "a row's matrix", setting.size)]
    else:
        require(setting.version >= 2, "a row of factors needs version 2")
        listed = items(value["factors"], "a row's factors (one a party)", len(setting.dims))
        matrices = [read_hermitian(each, "a row's factor", size) for each, size in zip(listed, setting.dims)]
    return Row(tuple(matrices), prod(matrix.denominator for matrix in matrices), v, e + setting.radius)


def read_word_factor(text: Any, size: int) -> Factor:
    if size == 2 and text in ("X", "Y", "Z"):
        text += "0_1"
    require(type(text) is str and WORD_FACTOR.fullmatch(text), f"a word has the unknown factor {quote(text)}")
    if text == "I":
        return "I", 0, 0
    levels = [int(level) for level in text[1:].split("_")]
    reason = f"the factor {text} has wrong levels"
    require(levels == sorted(set(levels)), reason)
    require(levels[-1] < size, reason)
    return text[0], levels[0], levels[-1]


def row_entries(row: Row, apart: Layout, size: int) -> list[Entry]:
    """List the non-zero entries of the numerator of a row's observable."""
    if isinstance(row.observable, list):
        return word_entries(row.observable, apart, size)
    entries = [(0, 1, 0)]  # of the product so far
    stride = size
    for matrix in row.observable:
        stride //= matrix.order
        of_matrix = []
        for position, (real, imag) in enumerate(zip(matrix.real, matrix.imag)):
            j, k = divmod(position, matrix.order)
            if real or imag:
                of_matrix.append((stride * (j * size + k), real, imag))
        entries = [(p + q, a * c - b * d, a * d + b * c) for p, a, b in entries for q, c, d in of_matrix]
    return entries


class Measured(MatrixQuestion):
    verdicts = {
        "entangled": "No {S} state gives values within the error bars.",
        "consistent": "An explicit {S} state matches each value within its error bar + {delta}. "
        "This does not mean separable: the measured state may still be entangled.",
    }
    bracket = "the least misfit to the data, beyond the error bars, of a {S} state"

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "rows"])
        fields(proof, "the proof", ["mixture", *separation_keys(proof)])
        self.rows = [read_row(row, setting) for row in items(problem["rows"], "rows", 1, MAX_ROWS)]
        denominators = []
        for row in self.rows:
            denominators += [row.denominator, row.value.denominator, row.error.denominator]
        self.row_denominator = common_denominator(denominators, "the rows")
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separation = None
        self.coefficients: list[Fraction] = []
        self.sum_denominator = 1  # common to each coefficient times its row's observable
        if "witness" in proof:
            witness = proof["witness"]
            fields(witness, "the witness", ["operator", "coefficients", "bound", "proofs"])
            a = read_hermitian(witness["operator"], "the witness", setting.size)
            listed = items(witness["coefficients"], "coefficients", len(self.rows))
            self.coefficients = [number(text, "a coefficient") for text in listed]
            denominators = [c.denominator * row.denominator for c, row in zip(self.coefficients, self.rows)]
            self.sum_denominator = common_denominator(denominators, "a witness's rows")
            self.separation = Separation(read_witness(witness, a, setting), read_physical(proof, setting))
        setting.meter.charge(measured_cost(self, setting))

    def squared_misfit(self, state: Array, setting: Setting) -> Fraction:
        """Each row's numbers are brought to one denominator: the rows' times the state's."""
        apart, common = all_apart(setting.dims), self.row_denominator
        total = 0
        time = misfit_cost(self, setting).time
        for row in self.rows:
            expectation = sparse_inner(row_entries(row, apart, setting.size), state)
            expectation *= common // row.denominator
            v = numerator_over(row.value, common) * state.denominator
            e = numerator_over(row.error, common) * state.denominator
            total += max(abs(expectation - v) - e, 0) ** 2
            setting.meter.advance(time // len(self.rows))
        return Fraction(total, (common * state.denominator) ** 2)

    def sum_of_rows(self, setting: Setting) -> Array:
        """Return the sum of c * O."""
        apart, size = all_apart(setting.dims), setting.size
        real, imag = [0] * size**2, [0] * size**2
        for c, row in zip(self.coefficients, self.rows):
            if c:
                scale = numerator_over(c / row.denominator, self.sum_denominator)
                for position, x, y in row_entries(row, apart, size):
                    real[position] += scale * x
                    imag[position] += scale * y
        return Array(real, imag, self.sum_denominator)

    def check(self, claim: Claim, setting: Setting) -> None:
        if self.separation is None:
            require(claim.lower == 0, "without a witness, lower must be 0")
        if claim.verdict == "entangled":
            require(claim.lower > 0, "entangled needs lower > 0")
        if claim.verdict == "consistent":
            require(claim.upper < claim.delta, "consistent needs upper < delta")
        sigma = mixture_state(self.mixture, setting)
        within = self.squared_misfit(sigma, setting) <= claim.upper**2  # 0 <= lower <= upper
        require(within, "the mixture's misfit exceeds upper")
        if self.separation is None:
            return

        witness, physical = self.separation
        tau = mixture_state(physical, setting)
        within = self.squared_misfit(tau, setting) <= allowance(claim.lower) ** 2
        require(within, "the physical state misfits the data")
        require(sum(c * c for c in self.coefficients) <= 1, "the coefficients' norm exceeds 1")
        equal = squared_distance(witness.operator, self.sum_of_rows(setting)) == 0
        require(equal, "the witness is not the stated sum of the rows")
        least = sum(c * row.value - abs(c) * row.error for c, row in zip(self.coefficients, self.rows))
        require(claim.lower <= least - proved_bound(witness, setting), "lower exceeds the witness's gap")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        lines = [f"Radius: {certificate['problem']['radius']} (operator norm)"]
        for row in certificate["problem"]["rows"]:
            if "word" in row:
                label, error = " ".join(row["word"]), row["error"]
            else:
                label, error = f"the matrix labelled {quote(row['name'])}", f"{row['error']} + radius"
            lines.append(f"Data: {label} = {row['value']}, error bar {error}")
        return lines

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for row in problem["rows"]:
            if "matrix" in row:
                yield f"The matrix labelled {quote(row['name'])}", row["matrix"]
            for party, factor in zip(PARTY_NAMES, row.get("factors", [])):
                yield f"Factor {party} of the matrix labelled {quote(row['name'])}", factor


def observable_bits(row: Row) -> int:
    return 1 if isinstance(row.observable, list) else sum(matrix.bits for matrix in row.observable)


def rows_cost(question: Measured, setting: Setting, other_bits: int) -> Cost:
    """For one pass over the rows, which pairs each with numbers of this length."""
    time, memory, common_bits = 0, 0, question.row_denominator.bit_length()
    for row in question.rows:
        entries = setting.size
        if isinstance(row.observable, tuple):
            entries = prod(map(filled, row.observable)) + sum(len(each.real) for each in row.observable) // 4
            if len(row.observable) > 1:
                forming = entrywise_cost(entries, observable_bits(row) // 2, observable_bits(row) // 2)
                time, memory = time + 2 * forming.time, max(memory, forming.memory // 2)
        time += entrywise_cost(entries, observable_bits(row), other_bits).time
        own_bits = max(observable_bits(row), fraction_bits(row.value), fraction_bits(row.error))
        bits = common_bits + own_bits + other_bits
        time += CALL_TIME + 4 * multiplication_time(bits, bits)
    return Cost(time, memory + setting.size**2 * TABLE_BYTES)


def misfit_cost(question: Measured, setting: Setting) -> Cost:
    bits = state_bits(question.mixture)
    if question.separation is not None:
        bits = max(bits, state_bits(question.separation.physical))
    return rows_cost(question, setting, bits)


def measured_cost(question: Measured, setting: Setting) -> Cost:
    misfit = misfit_cost(question, setting)
    steps = [misfit, comparison_cost(setting, [], [question.mixture], question.separation)]
    if question.separation is not None:
        bits = question.sum_denominator.bit_length() + max(map(fraction_bits, question.coefficients))
        steps += [misfit, rows_cost(question, setting, 2 * bits)]
        bits += max(map(observable_bits, question.rows)) + array_bits(question.separation.witness.operator)
        steps.append(distance_cost(setting.size, setting.size**2, bits))
    return in_turn(*steps)
