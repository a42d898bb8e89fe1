"""Certificates as files, and their parts in the form that users want."""

from __future__ import annotations

import gzip
import hashlib
import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import numpy as np

from certsep.model.catalogue import QUESTIONS
from certsep.model.errors import InputError
from certsep.model.exact import Complexes, Exact, Floats, Json
from certsep.model.files import PathLike, write_atomically
from certsep.model.parties import Groups
from certsep.model.proofs import Mixture
from certsep.model.rules.phases import Charges
from certsep.model.separability import Separability

FORMAT = "certsep-certificate"
MAX_TERMS = 2**20  # of a decomposition that is written out over its phases
FIRST_PROOF_KINDS = ("boxes", "squares")
VERSION_WITH_INPUT = 3
MIXTURES = ("mixture", "noise", "physical")


def version_of(proof: Json, problem: Json | None = None) -> int:
    """The earliest version of the format that has every rule used, so that older checkers may serve."""
    if problem and (version := _version_of_problem(problem)) > 1:
        return version
    bounds = proof.get("witness", {}).get("proofs", ())
    is_first = all(bound["kind"] in FIRST_PROOF_KINDS for bound in bounds)
    return 1 if is_first and not any("phases" in proof.get(part, ()) for part in MIXTURES) else 2


def _version_of_problem(problem: Json) -> int:
    stated, has_factors = problem["separability"], any("factors" in row for row in problem.get("rows", ()))
    is_first_kind = stated["kind"] in ("full", "partition") or stated == {"kind": "genuine"}
    if "settings" in problem:
        keys = {*problem, *problem["settings"][0]}
        return 3 if keys & {"witness", "tests", "readout", "chance", "outcomes"} else 2
    return max(QUESTIONS[problem["question"]], 1 if is_first_kind and not has_factors else 2)


def with_input(certificate: Json, statements: Json) -> Json:
    """The certificate with its author's statements about the input, if there are any."""
    if not statements:
        return certificate
    return certificate | {"version": max(certificate["version"], VERSION_WITH_INPUT), "input": statements}


def encode(document: Json) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode() + b"\n"


def save(certificate: Json, path: PathLike) -> Path:
    """Write atomically, gzipped if the name ends in .gz. The same certificate gives the same bytes."""
    data = encode(certificate)
    write_atomically(path, gzip.compress(data, 6, mtime=0) if os.fspath(path).endswith(".gz") else data)
    return Path(path)


def default_name(certificate: Json, name: str) -> str:
    return f"{name}-{hashlib.sha256(encode(certificate)).hexdigest()[:6]}.cert.json"


def operator_of(certificate: Json) -> Exact:
    """The A of tr(Aσ) ≤ b."""
    problem = certificate["problem"]
    operator = Exact.from_json(certificate["proof"]["witness"].get("operator") or problem["matrix"])
    return -operator if problem.get("sense") == "min" else operator


@dataclass(frozen=True, eq=False)
class Witness:
    """An inequality tr(operator·σ) ≤ bound that holds for every separable σ.

    A state that gives more than ``bound`` is entangled. For `decide` and `threshold` the operator is
    traceless, with norm at most 1. For `bound` it is the observable, negated for a minimum. For measured
    data it is Σ coefficient·observable, over the rows.

    Attributes
    ----------
    bound : Fraction
        A proved upper bound: never below the maximum over separable states.
    exact : Exact
        The operator in rational numbers, as the certificate holds it.
    coefficients : tuple of Fraction
        For measured data, one for each row.

    Examples
    --------
    >>> import certsep
    >>> import numpy as np
    >>> rho = np.asarray(certsep.states.tiles())
    >>> witness = certsep.decide("tiles").witness
    >>> float(np.trace(witness.operator @ rho).real) > witness.bound
    True
    """

    bound: Fraction
    exact: Exact = field(repr=False)
    coefficients: tuple[Fraction, ...] = ()

    @cached_property
    def operator(self) -> Complexes:
        """The operator as an array, with the doubles nearest to ``exact``."""
        return self.exact.to_complex()

    @staticmethod
    def of(certificate: Json) -> Witness | None:
        """The witness of a certificate, or None if its proof has none.

        Parameters
        ----------
        certificate : dict
            A valid certificate. It is not checked here.
        """
        stated = certificate["proof"].get("witness")
        if stated is None:
            return None
        coefficients = tuple(map(Fraction, stated.get("coefficients", ())))
        return Witness(Fraction(stated["bound"]), operator_of(certificate), coefficients)


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The separable state Σ wᵢ·|ψᵢ⟩⟨ψᵢ| behind a bracket, in doubles.

    For `decide`, its distance from ρ is an upper bound on that of the separable set. For the verdict
    ``separable``, the proof needs only a mixture whose multiple of the identity absorbs the remainder. Up to
    dimension 16, a result's decomposition is another one, which is within δ of ρ.

    A multiple of the identity appears as the last terms, the basis states. If the mixture is averaged over
    local phases, each of its terms appears once for each phase. A vector of Schmidt rank above 1 is given
    whole, with all the parties in one group.

    Attributes
    ----------
    weights : numpy.ndarray
        The wᵢ, which sum to 1.
    vectors : tuple of tuples of numpy.ndarray
        ``vectors[i]`` holds a unit ket for each group of ``groups[i]``, and ψᵢ is their product.
    groups : tuple
        For each term, the groups of parties, counted from 0.
    exact : Mixture
        The certificate's own mixture, in rational numbers. The proof rests on this alone.
    distance : float or None
        For the verdict ``separable``, an upper bound on the Frobenius distance of `state` from ρ.
    nearer : Mixture or None
        The terms in rational numbers, where they are not those of `exact`.

    Examples
    --------
    >>> import certsep
    >>> import numpy as np
    >>> mixture = certsep.decide("tiles", visibility=0.8).decomposition
    >>> kets = [np.kron(a, b) for a, b in mixture.vectors]
    >>> rebuilt = sum(w * np.outer(ket, ket.conj()) for w, ket in zip(mixture.weights, kets))
    >>> np.allclose(rebuilt, mixture.state)
    True
    """

    weights: Floats
    vectors: tuple[tuple[Complexes, ...], ...] = field(repr=False)
    groups: tuple[Groups, ...] = field(repr=False)
    exact: Mixture = field(repr=False)
    distance: float | None = None
    nearer: Mixture | None = field(default=None, repr=False)

    @staticmethod
    def of(certificate: Json, turned: bool = True, nearer: Mixture | None = None) -> Decomposition:
        """The decomposition of a certificate. A sweep has none, and raises `InputError`.

        Parameters
        ----------
        certificate : dict
            A valid certificate. It is not checked here.
        turned : bool, default True
            If False, each term appears once, and stands for its average over any phases.
        nearer : Mixture, optional
            The terms to give, in place of the certificate's own.
        """
        if "mixture" not in certificate["proof"]:
            raise InputError("a sweep has a mixture for each corner, not one; decide a single member instead")
        separability = Separability.of_problem(certificate["problem"])
        own = Mixture.from_json(separability, certificate["proof"]["mixture"])
        mixture = nearer or own
        masses = mixture.masses
        total = sum(masses) + mixture.identity * separability.dimension
        vectors = [tuple(map(Exact.direction, term.kets)) for term in mixture.terms]
        groups = [separability.partitions[term.partition].groups for term in mixture.terms]
        if separability.rank > 1:
            vectors = [(vector.direction(),) for vector in mixture.vectors]
            groups = [separability.unrestricted().partitions[0].groups] * len(vectors)
        factors = mixture.phases.cyclic_factors() if turned else []
        copies = math.prod(charges.modulus for charges in factors)
        if copies * len(vectors) > MAX_TERMS and factors:
            raise InputError(
                f"written out over its phases, the mixture has over {MAX_TERMS:,} terms; "
                "take its terms and phases from the certificate"
            )
        for charges in factors:
            vectors = [each for kets, cut in zip(vectors, groups) for each in _turned(kets, cut, charges)]
            groups = [cut for cut in groups for _ in range(charges.modulus)]
        masses = [share for mass in masses for share in [mass / copies] * copies]
        first = separability.partitions[0]
        for levels in np.ndindex(first.sizes) if mixture.identity else ():
            masses.append(mixture.identity)
            vectors.append(tuple(np.eye(size, dtype=complex)[n] for size, n in zip(first.sizes, levels)))
            groups.append(first.groups)
        weights = np.array([float(mass / total) for mass in masses])
        return Decomposition(weights, tuple(vectors), tuple(groups), own, None, nearer)

    @property
    def mixture(self) -> Mixture:
        """The terms in rational numbers."""
        return self.nearer or self.exact

    @property
    def state(self) -> Complexes:
        """The density matrix of the mixture."""
        return self.mixture.state.to_complex()


def _turned(kets: tuple[Complexes, ...], groups: Groups, charges: Charges) -> Iterator[tuple[Complexes, ...]]:
    """The product vector under each power of the local unitary that these charges generate."""
    powers, modulus = np.arange(charges.modulus), charges.modulus
    angles = [np.outer(powers, charges.totals(group) % modulus) % modulus for group in groups]
    return zip(*(ket * np.exp(2j * np.pi * angle / modulus) for ket, angle in zip(kets, angles)))
