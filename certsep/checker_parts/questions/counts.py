"""The question "counts" (Lemmas 17 to 19)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import lcm, prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import (
    COPIES,
    FRACTION_STEPS,
    LOG_TIME,
    Cost,
    distance_cost,
    in_turn,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_OUTCOMES, MAX_SETTINGS, quote, require
from certsep.checker_parts.logarithms import log_above, log_below, log_tail_bounds
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    identity,
    semidefinite_cost,
    squared_distance,
)
from certsep.checker_parts.questions.effects import (
    Counted,
    check_effects,
    contraction_cost,
    expectations,
    read_counted,
    sum_of_effects,
)
from certsep.checker_parts.questions.physical import read_physical, separation_keys
from certsep.checker_parts.questions.question import SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.reading import (
    choice,
    common_denominator,
    fields,
    index,
    items,
    non_negative,
    number,
    read_hermitian,
)
from certsep.checker_parts.rules.mixtures import Mixture, mixture_state, read_mixture, state_bits
from certsep.checker_parts.rules.witnesses import Witness, proved_bound, read_witness

NOISE_LEVELS = [Fraction(n, 64) for n in (1, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63)]

WEIGHT_UNIT = 2**20  # a target's weights are rounded to multiples of its reciprocal

LEAST_P_VALUE = Fraction(1, 10**300)


class Fit(NamedTuple):
    """A state, and optionally the distributions that stand in for its own under imprecision."""

    mixture: Mixture
    shifted: list[Fraction] | None


class Evidence(NamedTuple):
    witness: Witness
    divisor: Fraction  # c
    weights: list[Fraction] | None  # if they are fitted
    level: Fraction | None  # if they come from a target
    physical: Fit


class Counts(MatrixQuestion):
    verdicts = {
        "entangled": "Any {S} source gives evidence this strong with probability at most {p_value}.",
        "consistent": "An explicit {S} state is in the confidence region. "
        "This does not mean separable: the source may still be entangled.",
    }
    bracket = "the least log-likelihood ratio G, in nats, of a {S} state"

    @staticmethod
    def claim_keys(verdict: str) -> list[str]:
        return ["p_value", "significance"]

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        require(setting.version >= 2, "counts need version 2")
        fields(problem, "the problem", [*SHARED_KEYS, "statistics", "imprecision", "settings"], ["target"])
        self.poisson = choice(problem, "the problem", "statistics", ["multinomial", "poisson"]) == "poisson"
        self.imprecision = non_negative(problem["imprecision"], "imprecision") + setting.radius
        self.read_settings(problem["settings"], setting)
        self.target = None
        if "target" in problem:
            fields(problem["target"], "the target", ["name", "matrix"])
            require(type(problem["target"]["name"]) is str, "the target's name must be a string")
            self.target = read_hermitian(
                problem["target"]["matrix"], "the target", setting.size, with_trace=1
            )

        hints = ["mixture_shifted", "physical_shifted"] if separation_keys(proof) else ["mixture_shifted"]
        fields(proof, "the proof", ["mixture", *separation_keys(proof)], hints)
        mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separable = Fit(mixture, self.read_over_outcomes(proof, "mixture_shifted"))
        self.evidence = self.read_evidence(proof, setting) if "witness" in proof else None
        setting.meter.charge(counts_cost(self, setting))

    def read_settings(self, value: Any, setting: Setting) -> None:
        self.settings: list[Counted] = []
        self.counts: list[int] = []
        self.spans: list[slice] = []  # of each setting, in a list over the outcomes
        for listed in items(value, "settings", 1, MAX_SETTINGS):
            counted = read_counted(listed, self.poisson, setting)
            self.settings.append(counted)
            self.spans.append(slice(len(self.counts), len(self.counts) + len(counted.counts)))
            self.counts += counted.counts
            require(len(self.counts) <= MAX_OUTCOMES, "there are more than 2^16 outcomes")
        denominators = [counted.time.denominator for counted in self.settings]
        denominators += [prod(each[0].denominator for each in c.measurements) for c in self.settings]
        self.effect_denominator = common_denominator(denominators, "the settings")
        self.samples = [slice(0, len(self.counts))] if self.poisson else self.spans
        require(all(any(self.counts[sample]) for sample in self.samples), "a sample has no counts")
        self.freedom = len(self.counts) - len(self.samples)  # K, from every outcome, seen or not
        require(self.freedom > 0, "no sample has two outcomes")

    def read_over_outcomes(self, value: Any, key: str) -> list[Fraction] | None:
        if key not in value:
            return None
        listed = items(value[key], f"{key} (one an outcome)", len(self.counts))
        numbers = [non_negative(text, f"an entry of {key}") for text in listed]
        common_denominator((each.denominator for each in numbers), key)
        return numbers

    def read_evidence(self, proof: Any, setting: Setting) -> Evidence:
        """With a target the weights are never the certificate's to choose."""
        value = proof["witness"]
        choice_key = "weights" if self.target is None else "level"
        fields(value, "the witness", ["operator", "divisor", choice_key, "bound", "proofs"])
        a = read_hermitian(value["operator"], "the witness", setting.size)
        divisor = number(value["divisor"], "the divisor")
        require(divisor > 0, "the divisor must be positive")
        level = None
        if "level" in value:
            level = NOISE_LEVELS[index(value["level"], "the level", 0, len(NOISE_LEVELS) - 1)]
        weights = self.read_over_outcomes(value, "weights")
        physical = Fit(read_physical(proof, setting), self.read_over_outcomes(proof, "physical_shifted"))
        return Evidence(read_witness(value, a, setting), divisor, weights, level, physical)

    def normalised(self, values: list[Fraction]) -> list[Fraction]:
        """Divide each sample's values by their sum."""
        result = []
        for sample in self.samples:
            total = sum(values[sample])
            require(total > 0, "a distribution is zero on a whole sample")
            result += [value / total for value in values[sample]]
        return result

    def distributions(self, matrix: Array, setting: Setting) -> list[Fraction]:
        """Return p for each outcome. Only a target may have a negative expectation, which counts as 0."""
        values = []
        for counted in self.settings:
            values += [max(value, Fraction(0)) for value in expectations(counted, matrix)]
            setting.meter.advance(contraction_cost(counted, matrix.bits).time)
        return self.normalised(values)

    def log_ratio_above(self, fit: Fit, setting: Setting) -> Fraction:
        """Bound the G of a state from above, by the sum of n log(f/q) for one q that is allowed."""
        p = self.distributions(mixture_state(fit.mixture, setting), setting)
        q = p if fit.shifted is None else self.normalised(fit.shifted)
        total = Fraction(0)
        for sample in self.samples:
            variation = sum(abs(x - y) for x, y in zip(p[sample], q[sample])) / 2
            require(variation <= self.imprecision, "a distribution is shifted by more than the imprecision")
            shots = sum(self.counts[sample])
            for count, probability in zip(self.counts[sample], q[sample]):
                if count:
                    require(probability > 0, "a state gives probability 0 to an outcome that was seen")
                    total += count * log_above(Fraction(count, shots) / probability)
        return total

    def in_region(self, g: Fraction, significance: Fraction) -> bool:
        """Whether T(g) certainly exceeds the significance."""
        return log_tail_bounds(g, self.freedom)[0] > log_above(significance)

    def target_weights(self, target: Array, level: Fraction, setting: Setting) -> list[Fraction]:
        """Follow "Weights from a target". They do not depend on the counts."""
        t, u = self.distributions(target, setting), self.distributions(identity(setting.size), setting)
        weights = []
        for sample in self.samples:
            ratios = [x / y for x, y in zip(t[sample], u[sample])]
            highest = max(ratios)
            scores = [Fraction(WEIGHT_UNIT * ratio // highest, WEIGHT_UNIT) for ratio in ratios]
            bets = [level + (1 - level) * score for score in scores]
            mean = sum(bet * (x + y) / 2 for bet, x, y in zip(bets, t[sample], u[sample]))
            weights += [Fraction((2 * WEIGHT_UNIT * bet + mean) // (2 * mean), WEIGHT_UNIT) for bet in bets]
        return weights

    def operator(self, weights: list[Fraction], divisor: Fraction, setting: Setting) -> Array:
        """Return the sum of (n/N) * (r + epsilon * spread - c) * E, where n is the sample's total."""
        coefficients = []
        all_shots = sum(self.counts)
        for sample in self.samples:
            share = Fraction(sum(self.counts[sample]), all_shots)
            allowance = self.imprecision * (max(weights[sample]) - min(weights[sample]))
            coefficients += [share * (weight + allowance - divisor) for weight in weights[sample]]
        total = combine((0, identity(setting.size)))
        for counted, span in zip(self.settings, self.spans):
            total = combine((1, total), (1, sum_of_effects(counted, coefficients[span])))
        return total

    def log_ratio_below(self, evidence: Evidence, setting: Setting) -> Fraction:
        """Return g, the sum of n log(r/c), which no separable state's G is below (Lemma 17)."""
        weights = evidence.weights or []
        if self.target is not None and evidence.level is not None:
            weights = self.target_weights(self.target, evidence.level, setting)
        derived = self.operator(weights, evidence.divisor, setting)
        equal = squared_distance(evidence.witness.operator, derived) == 0
        require(equal, "the witness is not the stated sum of the effects")
        require(proved_bound(evidence.witness, setting) <= 0, "the witness's bound exceeds 0")
        total = Fraction(0)
        for count, weight in zip(self.counts, weights):
            if count:
                require(weight > 0, "an outcome that was seen has weight 0")
                total += count * log_below(weight / evidence.divisor)
        return total

    def log_p_value_above(self, g: Fraction) -> Fraction:
        if self.target is None:
            return log_tail_bounds(g, self.freedom)[1]  # Lemma 18
        return log_above(Fraction(len(NOISE_LEVELS))) - g  # Lemma 19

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
            require(self.in_region(claim.upper, claim.significance), "upper is outside the confidence region")

        for counted in self.settings:
            check_effects(counted, self.poisson)
        require(self.log_ratio_above(self.separable, setting) <= claim.upper, "the mixture's G exceeds upper")
        if self.evidence is not None:
            fits = self.in_region(self.log_ratio_above(self.evidence.physical, setting), claim.significance)
            require(fits, "the physical state is outside the confidence region")
            require(claim.lower <= self.log_ratio_below(self.evidence, setting), "lower exceeds the evidence")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        return counts_in_words(certificate["problem"], certificate["claim"])

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        if "target" in problem:
            yield "Target", problem["target"]["matrix"]
        for place, counted in enumerate(problem["settings"], 1):
            for part, effects in enumerate(counted["measurements"], 1):
                for outcome, effect in enumerate(effects if type(effects) is list else []):
                    yield f"Setting {place}, measurement {part}, outcome {outcome}", effect


def counts_in_words(problem: dict[str, Any], claim: dict[str, Any]) -> list[str]:
    lines = []
    for counted in problem["settings"]:
        names = [each if type(each) is str else "(matrices)" for each in counted["measurements"]]
        time = f" for the time {counted['time']}" if "time" in counted else ""
        lines.append(f"Counts: {' '.join(names)}{time}: {' '.join(counted['counts'])}")
    lines.append("Assumed: the copies are independent and identical, across all the settings.")
    if problem["statistics"] == "poisson":
        lines.append("Assumed: the settings and times were fixed in advance.")
        lines.append("Assumed: the counts are Poisson, with one constant rate and no background subtracted.")
    else:
        lines.append("Assumed: the settings and their totals were fixed in advance.")
    rounding = f", plus {problem['radius']} for rounding" if Fraction(problem["radius"]) else ""
    scope = "all the outcomes together" if problem["statistics"] == "poisson" else "each setting's outcomes"
    limit = f"at most {problem['imprecision']}{rounding}, in total variation"
    lines.append(f"Assumed: the imprecision of {scope} is {limit}.")
    if "target" in problem:
        label = quote(problem["target"]["name"])
        lines.append(f"Target: the matrix labelled {label}, which --matrix prints.")
        lines.append("Assumed: the target was chosen before the counts. That is the author's statement.")
    return [*lines, f"p-value: at most {claim['p_value']}, against a significance of {claim['significance']}"]


def counts_cost(question: Counts, setting: Setting) -> Cost:
    fits, evidence = [question.separable], question.evidence
    passes = []  # for each pass over the outcomes, the length of its numbers
    if evidence is not None:
        fits.append(evidence.physical)
        weight_bits = numbers_bits([*(evidence.weights or []), evidence.divisor, question.imprecision])
        passes.append(2 * weight_bits + array_bits(evidence.witness.operator))
        passes += [] if question.target is None else [3 * array_bits(question.target), 0]
    passes += [state_bits(fit.mixture) + numbers_bits(fit.shifted or []) for fit in fits]
    steps = [semidefinite_cost(each) for c in question.settings for m in c.measurements for each in m]
    given_bits = 2 * question.effect_denominator.bit_length()
    given_bits += max(counted.time.numerator.bit_length() for counted in question.settings)
    for bits in passes:
        steps += [contraction_cost(counted, bits + given_bits) for counted in question.settings]
        fractions = FRACTION_STEPS * multiplication_time(bits + given_bits, bits + given_bits)
        outcome = Cost(LOG_TIME + fractions, COPIES * number_bytes(2 * (bits + given_bits)))
        steps.append(Cost(len(question.counts) * outcome.time, len(question.counts) * outcome.memory))
    return in_turn(*steps, distance_cost(setting.size, setting.size**2, max(passes) + given_bits))


def numbers_bits(numbers: list[Fraction]) -> int:
    """Enough for a numerator over the common denominator."""
    common = lcm(*{each.denominator for each in numbers})
    return common.bit_length() + max((each.numerator.bit_length() for each in numbers), default=0)
