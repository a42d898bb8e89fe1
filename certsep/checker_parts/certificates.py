"""The whole certificate, and the tables of rules and questions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from certsep.checker_parts.cost import Cost, Meter, Progress, fraction_bits
from certsep.checker_parts.envelope import BoundRule, Envelope, Mapper
from certsep.checker_parts.grounds import grounds_in_words
from certsep.checker_parts.limits import VERSIONS, require
from certsep.checker_parts.matrices import rows_of
from certsep.checker_parts.questions.bound import Bound
from certsep.checker_parts.questions.counts import Counts
from certsep.checker_parts.questions.decide import Decide
from certsep.checker_parts.questions.measured import Measured
from certsep.checker_parts.questions.question import Claim, Question, read_claim
from certsep.checker_parts.questions.sweep import Sweep
from certsep.checker_parts.questions.threshold import Threshold
from certsep.checker_parts.reading import choice, fields, number, read_array
from certsep.checker_parts.rules.boxes import check_boxes, read_boxes
from certsep.checker_parts.rules.fidelity import check_fidelity, read_fidelity
from certsep.checker_parts.rules.filters import check_filtered, read_filtered
from certsep.checker_parts.rules.planes import check_planes, read_planes
from certsep.checker_parts.rules.projectors import check_projector, check_wedge, read_projector, read_wedge
from certsep.checker_parts.rules.realignment import check_realignment, read_realignment
from certsep.checker_parts.rules.squares import check_squares, read_squares

BOUND_RULES = {
    "boxes": BoundRule(1, read_boxes, check_boxes),
    "squares": BoundRule(1, read_squares, check_squares),
    "realignment": BoundRule(2, read_realignment, check_realignment, for_schmidt=True),
    "filtered": BoundRule(2, read_filtered, check_filtered),
    "fidelity": BoundRule(2, read_fidelity, check_fidelity, for_products=False, for_schmidt=True),
    "planes": BoundRule(2, read_planes, check_planes, for_products=False, for_schmidt=True),
    "wedge": BoundRule(2, read_wedge, check_wedge, for_products=False, for_schmidt=True),
    "projector": BoundRule(2, read_projector, check_projector, for_products=False, for_schmidt=True),
}


QUESTIONS: dict[str, type[Question]] = {
    "decide": Decide,
    "bound": Bound,
    "threshold": Threshold,
    "measured": Measured,
    "counts": Counts,
    "sweep": Sweep,
}


CONDITIONAL = (
    "The author's statement, not checked: the imprecision is no calibration, but about the largest that the "
    "claim withstands. The claim holds unless the measurement errs by more."
)
LARGEST_IMPRECISION = {
    "largest": [CONDITIONAL],
    "largest, and near the error shown": [
        CONDITIONAL,
        "Warning (the author's statement, not checked): no state was found that fits the counts at a third "
        "of that imprecision, so the measurement's own error may be as large.",
    ],
}


def check(
    certificate: dict[str, Any],
    mapper: Mapper = map,
    *,
    no_limit: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> None:
    """Raise InvalidCertificate unless the proof establishes the claim.

    `mapper(function, batches)` may run the leaves of boxes elsewhere, and return the results in any order.
    `no_limit` lifts the default limits on cost, past which the exception is LimitExceeded.
    `progress` is called up to ten times a second, and at the end.
    """
    meter = Meter(no_limit, progress)
    question, claim, setting = read_certificate(certificate, mapper, meter)
    meter.start()
    question.check(claim, setting)
    meter.finish()


def read_input(value: Any, problem: Any, kind: type[Question]) -> None:
    """Require the form of "The author's statements". No rule uses them."""
    fields(value, "the input", [], ["last_digit", "channel", "imprecision"])
    require(value, "the input is empty")
    if "last_digit" in value:
        require(number(value["last_digit"], "last_digit") > 0, "last_digit must be positive")
    if "channel" in value:
        require(value["channel"] is True, "channel must be true")
        require(kind.is_a_choi_state(problem), "a channel needs decide or threshold, and two parties")
    if "imprecision" in value:
        choice(value, "the input", "imprecision", LARGEST_IMPRECISION)
        require(kind is Counts, "only counts have an imprecision")


def input_in_words(value: dict[str, Any]) -> list[str]:
    lines = []
    if "channel" in value:
        lines.append(
            "The author's statement, not checked: the matrix is the normalised Choi state of a channel from "
            "A, its input, to B, its output. A channel breaks entanglement when that state is separable."
        )
    if "imprecision" in value:
        lines += LARGEST_IMPRECISION[value["imprecision"]]
    if "last_digit" in value:
        lines.append(
            f"Warning (the author's statement, not checked): decimals whose last place is "
            f"{value['last_digit']} were taken as exact, and the verdict was not shown to withstand "
            "a change in that digit."
        )
    return lines


def read_certificate(certificate: Any, mapper: Mapper, meter: Meter) -> tuple[Question, Claim, Any]:
    choice(certificate, "the certificate", "format", ["certsep-certificate"])
    version = certificate.get("version")
    require(type(version) is int and version in VERSIONS, "the version must be 1, 2 or 3")
    fields(certificate, "the certificate", ["format", "version", "problem", "claim", "proof"], ["input"])

    problem = certificate["problem"]
    kind = QUESTIONS[choice(problem, "the problem", "question", QUESTIONS)]
    setting = kind.setting_of(problem, Envelope(version, mapper, meter, BOUND_RULES))
    if "input" in certificate:
        require(version >= 3, "the key 'input' needs version 3")
        read_input(certificate["input"], problem, kind)

    claim = read_claim(certificate["claim"], kind)
    meter.scalar_bits = sum(map(fraction_bits, [claim.lower, claim.upper]))
    return kind(problem, certificate["proof"], setting), claim, setting


def describe(certificate: dict[str, Any]) -> str:
    """Put the claim in words. The certificate must have passed `check`."""
    question = QUESTIONS[certificate["problem"]["question"]]
    lines = question.problem_in_words(certificate) + input_in_words(certificate.get("input", {}))
    return "\n".join([*lines, *question.claim_in_words(certificate), grounds_in_words(certificate)])


def meaning_of(certificate: dict[str, Any]) -> list[str]:
    return QUESTIONS[certificate["problem"]["question"]].meaning(certificate)


def matrix_lines(certificate: dict[str, Any]) -> Iterator[str]:
    """Spell out each matrix of the problem, a row to a line. The certificate must have passed `check`."""
    problem = certificate["problem"]
    for title, value in QUESTIONS[problem["question"]].matrices(problem):
        size = len(value["re"])
        matrix = read_array(value, "a matrix", size, size)
        yield f"{title}:"
        for real, imag in zip(rows_of(matrix.real, size), rows_of(matrix.imag, size)):
            entries = [entry_in_words(x, y, matrix.denominator) for x, y in zip(real, imag)]
            yield "  " + " ".join(entries)


def entry_in_words(real: int, imag: int, denominator: int) -> str:
    """Such as 1/2, or 1/2-1/3*i."""
    text = str(Fraction(real, denominator))
    if imag:
        sign = "+" if imag > 0 else "-"
        text += f"{sign}{Fraction(abs(imag), denominator)}*i"
    return text


def estimate(certificate: dict[str, Any], *, no_limit: bool = True) -> Cost:
    """Read a certificate, and return what `check` would cost. With `no_limit=False`, refuse as it would."""
    meter = Meter(no_limit)
    read_certificate(certificate, map, meter)
    meter.start()
    return meter.estimate
