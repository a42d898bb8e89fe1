"""Which lemmas and sections a certificate rests on. This only tells a reader what to skip."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from certsep.checker_parts import PARTS


class Grounds(NamedTuple):
    lemmas: tuple[int, ...]
    parts: tuple[str, ...] = ()


EVERY_CHECK = ("limits", "matrices", "reading", "envelope", "questions/question", "certificates", "command")
DENSE = ("products", "parties", "rules/mixtures")
SAMPLES = ("questions/effects", "questions/contractions", "questions/samples")
TREES = ("rules/trees", "rules/leaves", "rules/cone", "rules/boxes")

# By a question, a kind, a verdict or a key that occurs in the certificate.
GROUNDS = {
    "decide": Grounds((1, 5), (*DENSE, "questions/physical", "questions/decide")),
    "bound": Grounds((1, 6), (*DENSE, "questions/physical", "questions/bound")),
    "threshold": Grounds((1, 2, 7), (*DENSE, "questions/physical", "questions/threshold")),
    "measured": Grounds((1, 8), (*DENSE, "questions/physical", "questions/measured")),
    "counts": Grounds(
        (1, 17, 18, 20), (*DENSE, *SAMPLES, "logarithms", "questions/physical", "questions/counts")
    ),
    "sweep": Grounds(
        (1, 20, 26, 27, 28),
        (
            *DENSE,
            "logarithms",
            "intervals",
            "programs",
            "rules/trees",
            "questions/families",
            "questions/sweep",
        ),
    ),
    "k-separable": Grounds((21,)),
    "depth": Grounds((21,)),
    "schmidt": Grounds((21,)),
    "separable": Grounds((2,)),
    "phases": Grounds((16,)),
    "physical": Grounds((9,)),
    "level": Grounds((19,), ("rules/weights",)),
    "code": Grounds((30,), ("rules/codes",)),
    "scores": Grounds((30,)),
    "tests": Grounds((30,)),
    "chance": Grounds((30, 31)),
    "largest": Grounds((32,)),
    "proofs": Grounds((), ("rules/witnesses",)),
    "boxes": Grounds((3, 13), TREES),
    "squares": Grounds((4,), ("rules/squares",)),
    "realignment": Grounds((14,), ("rules/squares", "rules/realignment")),
    "filtered": Grounds((15,), ("rules/filters",)),
    "fidelity": Grounds((22,), ("rules/squares", "rules/fidelity")),
    "planes": Grounds((13, 23), (*TREES, "rules/planes")),
    "projector": Grounds((24,), ("rules/squares", "rules/boxes", "rules/projectors")),
    "wedge": Grounds((29,), ("rules/squares", "rules/boxes", "rules/projectors")),
}
HOLDING_RULES = (
    "witness",
    "witnesses",
    "proofs",
    "proof",
    "mixture",
    "mixtures",
    "noise",
    "physical",
    "cells",
)


def features(value: Any) -> Iterator[str]:
    """The kinds in a proof, and the keys of what has no kind."""
    for member in value if type(value) is list else [value]:
        if type(member) is dict:
            yield from [member["kind"]] if "kind" in member else member.keys() - {"bound"}
            for key in HOLDING_RULES:
                yield from features(member.get(key))


def grounds_of(certificate: dict[str, Any]) -> Grounds:
    """The certificate must have passed `check`."""
    problem = certificate["problem"]
    named = {problem["question"], certificate["claim"]["verdict"], *problem}
    named.update(*(features(problem.get(key)) for key in ("separability", "witness", "settings")))
    named.add(certificate.get("input", {}).get("imprecision", "").partition(",")[0])
    used = [GROUNDS[name] for name in named.union(features(certificate["proof"])) if name in GROUNDS]
    parts = {part for each in used for part in each.parts}.union(EVERY_CHECK)
    lemmas = sorted({lemma for each in used for lemma in each.lemmas})
    return Grounds(tuple(lemmas), tuple(part for part in PARTS if part in parts))


def in_runs(numbers: Iterable[int]) -> str:
    """Such as 1, 3-5, 9."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) + f"-{run[-1]}" * (len(run) > 1) for run in runs)


def grounds_in_words(certificate: dict[str, Any]) -> str:
    lemmas, parts = grounds_of(certificate)
    sections = in_runs(PARTS.index(part) + 1 for part in parts)
    return f"To audit: Lemmas {in_runs(lemmas)} of soundness.md, and sections {sections} of checker.py"
