"""Questions ("Questions")."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from certsep.checker_parts.envelope import Envelope, Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.parties import offsets, read_dims, read_partitions, read_rank
from certsep.checker_parts.reading import choice, fields, non_negative, number

PARTY_NAMES = "ABCDEFGH"

ENTANGLED_BEYOND = {
    "depth": "In a state that is not {S}, at least {more} parties are entangled together.",
    "schmidt": "A state that is not {S} has a Schmidt number of at least {more}.",
}
SHARED_KEYS = ["question", "dims", "separability", "radius"]  # of every problem
CLAIM_KEYS = {"bracketed": ["width"], "near-separable": ["delta"], "consistent": ["delta"]}


class Claim(NamedTuple):
    verdict: str
    lower: Fraction
    upper: Fraction
    delta: Fraction  # 0 if the verdict has none
    p_value: Fraction  # this and the next are 0 unless the question is `counts`
    significance: Fraction


def read_claim(value: Any, kind: type[Question]) -> Claim:
    verdict = choice(value, "the claim", "verdict", ["undecided", *kind.verdicts])
    fields(value, "the claim", ["verdict", "lower", "upper", *kind.claim_keys(verdict)], ["width"])
    lower = number(value["lower"], "lower") if kind.signed else non_negative(value["lower"], "lower")
    upper = number(value["upper"], "upper")
    require(lower <= upper, "lower exceeds upper")
    if "width" in value:
        require(upper - lower <= number(value["width"], "width"), "width is exceeded")
    delta = Fraction(0)
    if "delta" in value:
        delta = number(value["delta"], "delta")
        require(delta > 0, "delta must be positive")
    p_value = number(value.get("p_value", "0"), "p_value")
    significance = number(value.get("significance", "0"), "significance")
    return Claim(verdict, lower, upper, delta, p_value, significance)


class Question:
    """A question reads its problem and proof when it is made, and applies its rules in `check`."""

    verdicts: dict[str, str]  # what each means, besides "undecided"
    signed = False  # whether the bracket may reach below 0

    @staticmethod
    def claim_keys(verdict: str) -> list[str]:
        """Those besides the verdict and the bracket."""
        return CLAIM_KEYS.get(verdict, [])

    @classmethod
    def setting_of(cls, problem: Any, envelope: Envelope) -> Any:
        """Read the part of the problem that the question's rules share."""
        raise NotImplementedError

    @classmethod
    def is_a_choi_state(cls, problem: Any) -> bool:
        """Whether the author may call the problem that of a channel."""
        return False

    def __init__(self, problem: Any, proof: Any, setting: Any) -> None:
        raise NotImplementedError

    def check(self, claim: Claim, setting: Any) -> None:
        raise NotImplementedError

    # The rest put into words a certificate that has passed.

    @classmethod
    def problem_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    @classmethod
    def claim_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    @classmethod
    def meaning(cls, certificate: dict[str, Any]) -> list[str]:
        """The last line gives the verdict alone. This stands above it, if the word has several senses."""
        return []

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        """Each matrix of the problem, with a title."""
        return iter(())


class MatrixQuestion(Question):
    """A question about parties of a total dimension that matrices can hold."""

    bracket: str  # what the bracket holds; here and in `verdicts`, {S} is the kind of separability
    may_be_channel = False

    @classmethod
    def setting_of(cls, problem: Any, envelope: Envelope) -> Setting:
        fields(problem, "the problem", SHARED_KEYS, optional=problem)  # the question knows the others
        dims = read_dims(problem["dims"])
        partitions = read_partitions(problem["separability"], len(dims), envelope.version)
        layouts = [[offsets(dims, group) for group in partition] for partition in partitions]
        radius = non_negative(problem["radius"], "radius")
        rank = read_rank(problem["separability"], layouts[0])
        version, mapper, meter, rules = envelope
        return Setting(version, dims, layouts, rank, radius, mapper, meter, rules)

    @classmethod
    def is_a_choi_state(cls, problem: Any) -> bool:
        return cls.may_be_channel and len(problem["dims"]) == 2

    @classmethod
    def problem_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        problem = certificate["problem"]
        name, products = separability_in_words(problem["separability"])
        kind, dims = problem["separability"]["kind"], " x ".join(map(str, problem["dims"]))
        return [
            f"Question: {problem['question']}, for parties of dimensions {dims}",
            f"Separability: {kind} ({name} states are mixtures of products {products})",
            *cls.data_in_words(certificate),
        ]

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        return [f"Radius: {certificate['problem']['radius']} (Frobenius norm)"]

    @classmethod
    def claim_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        problem, claim = certificate["problem"], certificate["claim"]
        kind, name = problem["separability"]["kind"], separability_in_words(problem["separability"])[0]
        words = {**problem, **claim, "S": name, "N": "(the given noise)" if "noise" in problem else "I/D"}
        meaning = cls.verdicts.get(claim["verdict"], "Only the bracket is claimed.")
        lines = [f"Verdict: {claim['verdict']}. {meaning.format(**words)}"]
        if claim["verdict"] == "entangled" and kind in ENTANGLED_BEYOND:
            lines.append(ENTANGLED_BEYOND[kind].format(S=name, more=problem["separability"]["k"] + 1))
        return [*lines, cls.bracket_in_words(certificate).format(**words)]

    @classmethod
    def bracket_in_words(cls, certificate: dict[str, Any]) -> str:
        return "Bracket: [{lower}, {upper}] holds " + cls.bracket + "."

    @classmethod
    def meaning(cls, certificate: dict[str, Any]) -> list[str]:
        problem = certificate["problem"]
        kind, k = problem["separability"]["kind"], problem["separability"].get("k")
        if kind != "schmidt" and len(problem["dims"]) == 2:
            return []
        name, products = separability_in_words(problem["separability"])
        name = f"of Schmidt number at most {k}" if kind == "schmidt" else name
        if certificate["claim"]["verdict"] == "entangled":
            return [f'Here "entangled" means not {name}.']
        caution = " Such a state need not be fully separable." * (kind != "full")
        return [f'Here "separable" means {name}: a mixture of products {products}.{caution}']

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from ((key.capitalize(), problem[key]) for key in ("matrix", "noise") if key in problem)


def separability_in_words(separability: dict[str, Any]) -> tuple[str, str]:
    """What the separable states are called, and which products they mix."""
    kind, k = separability["kind"], separability.get("k")
    cut = "|".join("".join(PARTY_NAMES[party] for party in group) for group in separability.get("groups", []))
    if kind == "full":
        return "fully separable", "of all parties"
    if kind == "genuine":
        return "biseparable", "across any bipartitions" + f" of the groups {cut}" * bool(cut)
    if kind == "k-separable":
        return f"{k}-separable", f"of {k} groups or more"
    if kind == "depth":
        return f"{k}-producible", f"of groups of at most {k} parties"
    if kind == "schmidt":
        return f"Schmidt-number-at-most-{k}", f"across {cut or 'A|B'}, and of sums of up to {k} of them"
    return f"{cut}-separable", f"across {cut}"
