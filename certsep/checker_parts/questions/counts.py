"""The question "counts" (Lemmas 17 to 19, and 30 to 32)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from certsep.checker_parts.cost import (
    LOG_TIME,
    OUTCOME_STEPS,
    Cost,
    distance_cost,
    in_turn,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import InvalidCertificate, quote, require
from certsep.checker_parts.logarithms import log_above, log_below, log_tail_bounds
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    largest,
    numerator_over,
    semidefinite_cost,
    squared_distance,
)
from certsep.checker_parts.questions.contractions import contraction_cost
from certsep.checker_parts.questions.effects import check_measurement
from certsep.checker_parts.questions.physical import read_physical, separation_keys
from certsep.checker_parts.questions.question import SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.questions.samples import FACTORS_AT_ONCE, Experiment, Shares
from certsep.checker_parts.reading import (
    common_denominator,
    fields,
    index,
    items,
    non_negative,
    number,
    read_hermitian,
)
from certsep.checker_parts.rules.codes import Code, coded_scores, read_code
from certsep.checker_parts.rules.mixtures import Mixture, mixture_state, read_mixture, state_bits
from certsep.checker_parts.rules.weights import NOISE_LEVELS, score_weights, target_weights
from certsep.checker_parts.rules.witnesses import Witness, proved_bound, read_witness

LEAST_P_VALUE = Fraction(1, 10**300)
TESTS = ("fitted", "coded")
FIXED_BEFOREHAND = {"target": "matrix", "witness": "scores"}  # each with the key of its matrix


class Fit(NamedTuple):
    """A state, and optionally the distributions that stand in for its own under imprecision."""

    mixture: Mixture
    shifted: Shares | None


class Evidence(NamedTuple):
    witness: Witness
    divisor: Fraction  # c
    fitted: Shares | None  # the weights, if the certificate chose them
    level: int  # if it did not
    code: Code | None
    physical: Fit


class Counts(MatrixQuestion):
    verdicts = {
        "entangled": "Any {S} source gives evidence this strong, which is a p-value this small, "
        "with probability at most {p_value}.",
        "consistent": "An explicit {S} state is in the confidence region. "
        "This does not mean separable: the source may still be entangled.",
    }
    bracket = "the least log-likelihood ratio G, in nats, of a {S} state"

    @staticmethod
    def claim_keys(verdict: str) -> list[str]:
        return ["p_value", "significance"]

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        require(setting.version >= 2, "counts need version 2")
        optional = ["target", "witness", "tests", "readout"] if setting.version >= 3 else ["target"]
        fields(problem, "the problem", [*SHARED_KEYS, "statistics", "imprecision", "settings"], optional)
        self.experiment = Experiment(problem, setting)
        self.read_test(problem, setting)

        hints = ["mixture_shifted", "physical_shifted"] if separation_keys(proof) else ["mixture_shifted"]
        fields(proof, "the proof", ["mixture", *separation_keys(proof)], hints)
        mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separable = Fit(mixture, self.read_over_outcomes(proof, "mixture_shifted"))
        self.evidence = self.read_evidence(proof, setting) if "witness" in proof else None
        setting.meter.charge(counts_cost(self, setting))

    def read_test(self, problem: Any, setting: Setting) -> None:
        """Either `fixed` is a target or scores, or `tests` lists what the proof may choose from."""
        given = [key for key in (*FIXED_BEFOREHAND, "tests") if key in problem]
        require(len(given) < 2, "a problem has at most one of target, witness and tests")
        self.fixed: Array | None = None
        self.has_target = "target" in problem
        self.tests = items(problem.get("tests", ["fitted"]), "tests", 1, len(TESTS))
        require(
            all(self.tests.count(each) == 1 and each in TESTS for each in self.tests), "the tests are unknown"
        )
        for key in FIXED_BEFOREHAND.keys() & given:
            fields(problem[key], f"the {key}", ["name", FIXED_BEFOREHAND[key]])
            require(type(problem[key]["name"]) is str, f"the {key}'s name must be a string")
            matrix, with_trace = problem[key][FIXED_BEFOREHAND[key]], 1 if self.has_target else None
            self.fixed, self.tests = read_hermitian(matrix, f"the {key}", setting.size, with_trace), []
        if self.experiment.is_random:
            require("fitted" not in self.tests, "random settings allow no fitted weights")
        if "coded" in self.tests:
            for counted in self.experiment.settings:
                letters = [
                    each for each in counted.measurements if each.letter and each.effects[0].order == 2
                ]
                require(len(letters) == len(setting.dims), "the coded test needs a letter for each qubit")

    def read_over_outcomes(self, value: Any, key: str) -> Shares | None:
        if key not in value:
            return None
        listed = items(value[key], f"{key} (one an outcome)", len(self.experiment.counts))
        numbers = [non_negative(text, f"an entry of {key}") for text in listed]
        common = common_denominator((each.denominator for each in numbers), key)
        self.experiment.setting.meter.hold(
            len(numbers) * number_bytes(common.bit_length()), f"the list {key}"
        )
        return Shares([numerator_over(each, common) for each in numbers], common)

    def read_evidence(self, proof: Any, setting: Setting) -> Evidence:
        """The weights are the certificate's to choose only in the fitted test."""
        value = proof["witness"]
        is_coded = "coded" in self.tests and (
            "fitted" not in self.tests or type(value) is dict and "code" in value
        )
        keys = ["code", "level"] if is_coded else ["weights"] if self.fixed is None else ["level"]
        fields(value, "the witness", ["operator", "divisor", *keys, "bound", "proofs"])
        a = read_hermitian(value["operator"], "the witness", setting.size)
        divisor = number(value["divisor"], "the divisor")
        require(divisor > 0, "the divisor must be positive")
        level = NOISE_LEVELS[index(value.get("level", 0), "the level", 0, len(NOISE_LEVELS) - 1)]
        code = read_code(value["code"], len(setting.dims)) if is_coded else None
        fitted = self.read_over_outcomes(value, "weights")
        physical = Fit(read_physical(proof, setting), self.read_over_outcomes(proof, "physical_shifted"))
        return Evidence(read_witness(value, a, setting), divisor, fitted, level, code, physical)

    def log_ratio_above(self, fit: Fit, setting: Setting) -> Fraction:
        return self.experiment.log_ratio_above(mixture_state(fit.mixture, setting), fit.shifted)

    def in_region(self, g: Fraction, significance: Fraction) -> bool:
        """Whether T(g) certainly exceeds the significance."""
        return log_tail_bounds(g, self.experiment.freedom)[0] > log_above(significance)

    def weights(self, evidence: Evidence) -> Shares:
        if evidence.fitted is not None:
            return evidence.fitted
        matrix = self.fixed if evidence.code is None else coded_scores(evidence.code, self.experiment)
        if matrix is None:
            raise InvalidCertificate("the witness has no weights")
        return (target_weights if self.has_target else score_weights)(self.experiment, matrix, evidence.level)

    def log_ratio_below(self, evidence: Evidence, setting: Setting) -> Fraction:
        """Return g, the sum of n log(r/c), which no separable state's G is below (Lemma 17)."""
        weights = self.weights(evidence)
        derived = self.experiment.operator(weights, evidence.divisor)
        equal = squared_distance(evidence.witness.operator, derived) == 0
        require(equal, "the witness is not the stated sum of the effects")
        require(proved_bound(evidence.witness, setting) <= 0, "the witness's bound exceeds 0")
        return self.experiment.evidence_below(weights, evidence.divisor)

    def log_p_value_above(self, g: Fraction) -> Fraction:
        if self.fixed is not None:
            return log_above(Fraction(len(NOISE_LEVELS))) - g  # Lemmas 19 and 30
        if self.evidence is not None and self.evidence.code is not None:
            return log_above(Fraction(len(self.tests) * len(NOISE_LEVELS) * self.evidence.code.cost)) - g
        return (
            log_above(Fraction(len(self.tests))) + log_tail_bounds(g, self.experiment.freedom)[1]
        )  # Lemma 18

    def check(self, claim: Claim, setting: Setting) -> None:
        require(0 < claim.significance < 1, "the significance must be between 0 and 1")
        require(LEAST_P_VALUE <= claim.p_value <= 1, "p_value must be from 1e-300 to 1")
        if self.evidence is None:
            require(claim.lower == 0, "without a witness, lower must be 0")
        if claim.p_value < 1:
            proved = self.log_p_value_above(claim.lower) <= log_below(claim.p_value)
            require(proved, "p_value is below what lower proves")
        significant = claim.p_value <= claim.significance
        require(significant == (claim.verdict == "entangled"), "entangled means p_value <= significance")
        if claim.verdict == "consistent":
            require(not self.experiment.is_random, "random settings have no confidence region")
            require(self.in_region(claim.upper, claim.significance), "upper is outside the confidence region")

        for measurement in self.experiment.measurements:
            check_measurement(measurement, self.experiment.poisson)
        require(self.log_ratio_above(self.separable, setting) <= claim.upper, "the mixture's G exceeds upper")
        if self.evidence is not None:
            fits = self.in_region(self.log_ratio_above(self.evidence.physical, setting), claim.significance)
            require(fits, "the physical state is outside the confidence region")
            require(claim.lower <= self.log_ratio_below(self.evidence, setting), "lower exceeds the evidence")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        problem, claim = certificate["problem"], certificate["claim"]
        significance = (
            f"p-value: at most {claim['p_value']}, against a significance of {claim['significance']}"
        )
        return [*counts_in_words(problem["settings"]), *assumptions_in_words(problem), significance]

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for key in FIXED_BEFOREHAND.keys() & problem.keys():
            yield "Target" if key == "target" else "Scores", problem[key][FIXED_BEFOREHAND[key]]
        for place, counted in enumerate(problem["settings"], 1):
            for part, effects in enumerate(counted["measurements"], 1):
                for outcome, effect in enumerate(effects if type(effects) is list else []):
                    yield f"Setting {place}, measurement {part}, outcome {outcome}", effect


def counts_in_words(settings: list[dict[str, Any]]) -> Iterator[str]:
    for counted in settings:
        names = [each if type(each) is str else "(matrices)" for each in counted["measurements"]]
        names += [f"for the time {counted['time']}"] if "time" in counted else []
        names += [f"with the chance {counted['chance']}"] if "chance" in counted else []
        counts = counted["counts"]
        if "outcomes" in counted:
            counts = [f"{outcome}:{count}" for outcome, count in zip(counted["outcomes"], counts)]
        yield f"Counts: {' '.join(names)}: {' '.join(counts)}"


def assumptions_in_words(problem: dict[str, Any]) -> Iterator[str]:
    if "chance" in problem["settings"][0]:
        yield (
            "Assumed: each shot's setting was drawn afresh with these chances, from a list declared "
            "beforehand, independently of the past and of that shot's state."
        )
        yield "Assumed: every shot was recorded. The source may drift, and the run may stop at will."
    else:
        yield "Assumed: the copies are independent and identical, across all the settings."
        fixed = "times" if problem["statistics"] == "poisson" else "their totals"
        yield f"Assumed: the settings and {fixed} were fixed in advance."
    if problem["statistics"] == "poisson":
        yield "Assumed: the counts are Poisson, with one constant rate and no background subtracted."
    if "readout" in problem:
        errors = "; ".join(" and ".join(pair) for pair in problem["readout"])
        warning = "Overstating them inflates the evidence."
        yield f"Assumed: the qubits' readout errors p(1|0) and p(0|1) are {errors}. {warning}"
    rounding = f", plus {problem['radius']} for rounding" if Fraction(problem["radius"]) else ""
    scope = "all the outcomes together" if problem["statistics"] == "poisson" else "each setting's outcomes"
    most = f"{problem['imprecision']}{rounding}"
    yield f"Assumed: the imprecision of {scope} is at most {most}, in total variation."
    for key in FIXED_BEFOREHAND.keys() & problem.keys():
        label = quote(problem[key]["name"])
        yield f"{key.capitalize()}: the matrix labelled {label}, which checker.py --matrix prints."
        yield f"Assumed: the {key} was chosen before the counts. That is the author's statement."
    tests = f" ({' and '.join(problem.get('tests', ['fitted']))})"
    if FIXED_BEFOREHAND.keys() & problem.keys():
        tests = ""
    yield f"Assumed: the test{tests}, the parties and the kind of separability were chosen before the counts."


def counts_cost(question: Counts, setting: Setting) -> Cost:
    experiment, fits, evidence = question.experiment, [question.separable], question.evidence
    passes = []  # for each pass over the outcomes, the length of its numbers
    if evidence is not None:
        fits.append(evidence.physical)
        given = evidence.divisor.denominator * experiment.imprecision.denominator
        passes.append(
            shares_bits(evidence.fitted) + given.bit_length() + array_bits(evidence.witness.operator)
        )
        if question.fixed is not None:
            passes += [2 * array_bits(question.fixed), 0]
        if evidence.code is not None:
            passes += [
                2 * len(evidence.code.coefficients) * (experiment.scale_bits + experiment.shots.bit_length()),
                0,
            ]
    passes += [state_bits(fit.mixture) + shares_bits(fit.shifted) for fit in fits]
    steps = [semidefinite_cost(effect) for each in experiment.measurements for effect in each.effects]
    outcomes, seen = len(experiment.counts), len(experiment.counts) - experiment.counts.count(0)
    for bits in (each + experiment.scale_bits for each in passes):
        steps.append(contraction_cost(experiment.settings, bits))
        steps.append(
            Cost(
                outcomes * OUTCOME_STEPS * multiplication_time(bits, bits), 2 * outcomes * number_bytes(bits)
            )
        )
    logarithms = seen // FACTORS_AT_ONCE + sum(
        len(set(experiment.counts[each])) for each in experiment.samples
    )
    bits = max(passes) + experiment.scale_bits
    each_logarithm = LOG_TIME + OUTCOME_STEPS * multiplication_time(FACTORS_AT_ONCE * bits, bits)
    steps.append(Cost((len(fits) + 1) * logarithms * each_logarithm, 0))
    return in_turn(*steps, distance_cost(setting.size, setting.size**2, bits))


def shares_bits(shares: Shares | None) -> int:
    return 0 if shares is None else max(largest(shares.numerators), shares.denominator).bit_length()
