"""The question "threshold" (Lemma 7)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import Array, combine, identity, inner
from certsep.checker_parts.questions.physical import (
    check_separation,
    comparison_cost,
    read_separation,
    separation_keys,
)
from certsep.checker_parts.questions.question import SHARED_KEYS, Claim, MatrixQuestion
from certsep.checker_parts.reading import fields, read_hermitian
from certsep.checker_parts.rules.mixtures import covers, read_mixture


class Threshold(MatrixQuestion):
    verdicts = {
        "bracketed": "The bracket is at most {width} wide.",
        "separable": "The given state, and every state within the radius of it, is {S}.",
    }
    bracket = "the largest V <= 1 at which V*rho + (1-V)*{N} is {S}, for any state rho within the radius"
    may_be_channel = True

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "matrix"], ["noise"])
        noise_keys = ["noise"] if "noise" in problem else []
        fields(proof, "the proof", ["mixture", *separation_keys(proof), *noise_keys])
        size = setting.size
        self.rho = read_hermitian(problem["matrix"], "the state", size, with_trace=1)
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.noise = combine((Fraction(1, size), identity(size)))
        self.noise_mixture = None
        mixtures = [self.mixture]
        if "noise" in problem:
            self.noise = read_hermitian(problem["noise"], "the noise", size, with_trace=1)
            self.noise_mixture = read_mixture(proof["noise"], setting.layouts, setting)
            mixtures.append(self.noise_mixture)
        self.separation = read_separation(proof, setting)
        setting.meter.charge(comparison_cost(setting, [self.rho, self.noise], mixtures, self.separation))

    def at(self, visibility: Fraction) -> Array:
        return combine((visibility, self.rho), (1 - visibility, self.noise))

    def check(self, claim: Claim, setting: Setting) -> None:
        lower, upper, r = claim.lower, claim.upper, setting.radius
        require(upper <= 1, "upper exceeds 1")
        if claim.verdict == "separable":
            require(lower == 1, "separable needs lower = 1")
        if self.noise_mixture is not None:
            covered = covers(self.noise_mixture, self.noise, Fraction(0), setting)
            require(covered, "the noise is not shown separable")
        covered = covers(self.mixture, self.at(lower), lower * r, setting)
        require(covered, "the mixture does not cover rho(lower)")
        if self.separation is None:
            require(upper == 1, "without a witness, upper must be 1")
        else:
            a, b = check_separation(self.separation, self.rho, Fraction(0), setting)
            require(inner(a, self.at(upper)) - upper * r > b, "the witness has no gap at upper")
