"""The two halves of a proof, held exactly: a mixture of product states, and a bounded witness."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from certsep.model.exact import Exact, Json
from certsep.model.rationals import spell
from certsep.model.rules.phases import Phases
from certsep.model.separability import Separability

CHOICE_KEYS = ("divisor", "weights", "code", "level")


@dataclass(frozen=True)
class Term:
    """weight·|ψ⟩⟨ψ|, where ψ is the product of unnormalised kets across one partition."""

    weight: Fraction
    partition: int
    kets: tuple[Exact, ...]


@dataclass(frozen=True)
class Mixture:
    """identity·I plus the terms, averaged over any phases. Over its trace, a separable state (Lemma 1)."""

    separability: Separability
    identity: Fraction
    terms: tuple[Term, ...] = ()
    phases: Phases = Phases()

    @staticmethod
    def maximally_mixed(separability: Separability) -> Mixture:
        return Mixture(separability, Fraction(1, separability.dimension))

    @staticmethod
    def from_json(separability: Separability, data: Json) -> Mixture:
        terms = tuple(
            Term(Fraction(term["weight"]), term["partition"], tuple(map(_flat_ket, term["kets"])))
            for term in data["terms"]
        )
        return Mixture(
            separability, Fraction(data["identity"]), terms, Phases.from_json(data.get("phases", []))
        )

    def to_json(self) -> Json:
        terms = [
            {
                "weight": spell(t.weight),
                "partition": t.partition,
                "kets": [ket.to_json() for ket in self._written(t)],
            }
            for t in self.terms
        ]
        phases = {"phases": self.phases.to_json()} if self.phases else {}
        return {"identity": spell(self.identity), "terms": terms} | phases

    def _written(self, term: Term) -> Sequence[Exact]:
        """For a Schmidt rank above 1, each ket has a row for each product in the sum."""
        partition = self.separability.partitions[term.partition]
        if partition.rank == 1:
            return term.kets
        return [
            Exact(k.re.reshape(-1, d), k.im.reshape(-1, d), k.denominator)
            for k, d in zip(term.kets, partition.sizes)
        ]

    @cached_property
    def vectors(self) -> list[Exact]:
        """Each term's ψ, in the order of the parties."""
        vectors = []
        for term in self.terms:
            vector, inverse = (
                reduce(_kron, self._written(term)),
                self.separability.partitions[term.partition].inverse,
            )
            vectors.append(Exact(vector.re[inverse], vector.im[inverse], vector.denominator))
        return vectors

    @property
    def masses(self) -> list[Fraction]:
        """The trace of each term."""
        return [term.weight * vector.norm_squared() for term, vector in zip(self.terms, self.vectors)]

    @cached_property
    def matrix(self) -> Exact:
        identity = Exact.identity(self.separability.dimension) * self.identity
        if not self.terms:
            return identity
        vectors = self.vectors
        rows = Exact(np.array([vector.re for vector in vectors]), np.array([vector.im for vector in vectors]))
        weights = [term.weight / vector.denominator**2 for term, vector in zip(self.terms, vectors)]
        common = math.lcm(*(weight.denominator for weight in weights))
        lifted = np.array([int(weight * common) for weight in weights], dtype=object)
        weighted = Exact(rows.re.T * lifted, rows.im.T * lifted, common)
        return identity + (weighted @ Exact(rows.re, -rows.im)).rearranged(self.phases.averaged)

    def scaled(self, factor: Fraction, plus: Fraction = Fraction(0)) -> Mixture:
        """factor·M + plus·I."""
        terms = tuple(Term(term.weight * factor, term.partition, term.kets) for term in self.terms)
        return replace(self, identity=self.identity * factor + plus, terms=terms)

    @cached_property
    def state(self) -> Exact:
        return self.matrix * (1 / self.matrix.trace())


def _kron(left: Exact, right: Exact) -> Exact:
    """The tensor product of two vectors, or the sum of those of two matrices' rows."""
    return left.combined(right, lambda a, b: (np.multiply.outer(a, b) if a.ndim == 1 else a.T @ b).ravel())


def _flat_ket(data: Json) -> Exact:
    return Exact.from_json(data).rearranged(np.ravel)


class PartitionBound(NamedTuple):
    """A bound on an operator over the product states of one partition, and its proof.

    The proof also holds for every larger bound (Lemma 11).
    """

    bound: Fraction
    proof: Json


@dataclass(frozen=True)
class WitnessBound:
    """tr(operator·σ) ≤ bound on the separable set, by one proof for each partition.

    With no proofs yet, it is a claim. For measured data, `coefficients` write the operator as a
    combination of the observables. For counts, `choice` has the keys that select the weights and the divisor.
    """

    operator: Exact
    bound: Fraction = Fraction(0)
    proofs: Sequence[Json] = ()
    coefficients: tuple[Fraction, ...] = ()
    choice: Json = field(default_factory=dict)

    def proved_by(self, parts: Sequence[PartitionBound]) -> WitnessBound:
        """This operator with the largest of the partitions' bounds, which holds for them all (Lemma 11)."""
        return replace(self, bound=max(part.bound for part in parts), proofs=[part.proof for part in parts])

    @staticmethod
    def from_json(data: Json) -> WitnessBound:
        coefficients = tuple(map(Fraction, data.get("coefficients", ())))
        operator, bound = Exact.from_json(data["operator"]), Fraction(data["bound"])
        choice = {key: data[key] for key in CHOICE_KEYS if key in data}
        return WitnessBound(operator, bound, data["proofs"], coefficients, choice)

    def to_json(self) -> Json:
        data: Json = {"operator": self.operator.to_json(), **self.choice}
        if self.coefficients:
            data["coefficients"] = [spell(coefficient) for coefficient in self.coefficients]
        return data | {"bound": spell(self.bound), "proofs": list(self.proofs)}
