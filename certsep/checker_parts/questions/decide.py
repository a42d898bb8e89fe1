"""The question "decide" (Lemma 5)."""

from __future__ import annotations

from typing import Any

from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import inner, squared_distance
from certsep.checker_parts.questions.physical import (
    check_separation,
    comparison_cost,
    read_separation,
    separation_keys,
)
from certsep.checker_parts.questions.question import SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.reading import fields, read_hermitian
from certsep.checker_parts.rules.mixtures import covers, mixture_state, read_mixture


class Decide(MatrixQuestion):
    verdicts = {
        "entangled": "No state within the radius of the given matrix is {S}.",
        "separable": "The given state, and every state within the radius of it, is {S}.",
        "near-separable": "An explicit {S} state is within {delta} + radius of the given matrix.",
    }
    bracket = "the distance from the given matrix to the {S} states"
    may_be_channel = True

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "matrix"])
        fields(proof, "the proof", ["mixture", *separation_keys(proof)])
        self.rho = read_hermitian(problem["matrix"], "the state", setting.size, with_trace=1)
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separation = read_separation(proof, setting)
        setting.meter.charge(comparison_cost(setting, [self.rho], [self.mixture], self.separation))

    def check(self, claim: Claim, setting: Setting) -> None:
        r = setting.radius
        if self.separation is None:
            require(claim.lower == 0, "without a witness, lower must be 0")
        if claim.verdict == "entangled":
            require(claim.lower > r, "entangled needs lower > radius")
        if claim.verdict == "near-separable":
            require(claim.upper < claim.delta + r, "near-separable needs upper < delta + r")
        if claim.verdict == "separable":
            require(claim.upper == 0, "separable needs upper = 0")
            require(covers(self.mixture, self.rho, r, setting), "the mixture does not cover the state")
        else:
            sigma = mixture_state(self.mixture, setting)
            within = squared_distance(self.rho, sigma) <= claim.upper**2  # 0 <= lower <= upper
            require(within, "the mixture's distance exceeds upper")
        if self.separation is not None:
            a, b = check_separation(self.separation, self.rho, claim.lower - r, setting)
            require(claim.lower <= inner(a, self.rho) - b, "lower exceeds the witness's gap")
