"""The question "bound" (Lemma 6)."""

from __future__ import annotations

from typing import Any

from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import combine, inner
from certsep.checker_parts.questions.physical import comparison_cost
from certsep.checker_parts.questions.question import SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.reading import choice, fields, read_hermitian
from certsep.checker_parts.rules.mixtures import mixture_state, read_mixture
from certsep.checker_parts.rules.witnesses import proved_bound, read_witness


class Bound(MatrixQuestion):
    verdicts = {"bracketed": "The bracket is at most {width} wide."}
    bracket = "the {sense}imum over {S} states of the observable, or of any within the radius of it"
    signed = True

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "matrix", "sense"])
        fields(proof, "the proof", ["mixture", "witness"])
        fields(proof["witness"], "the witness", ["bound", "proofs"])
        observable = read_hermitian(problem["matrix"], "the observable", setting.size)
        self.sense = choice(problem, "the problem", "sense", ["max", "min"])
        a = observable if self.sense == "max" else combine((-1, observable))
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.witness = read_witness(proof["witness"], a, setting)
        setting.meter.charge(comparison_cost(setting, [a], [self.mixture], None))

    def check(self, claim: Claim, setting: Setting) -> None:
        lower, upper = claim.lower, claim.upper
        if self.sense == "min":  # the minimum of O is minus the maximum of A = -O
            lower, upper = -upper, -lower
        attained = inner(self.witness.operator, mixture_state(self.mixture, setting))
        require(lower <= attained - setting.radius, "the mixture does not attain its end of the bracket")
        b = proved_bound(self.witness, setting)
        require(b + setting.radius <= upper, "the bound is outside the bracket")
