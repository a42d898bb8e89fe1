"""Ask a question, and insist that the independent checker accepts the answer."""

from fractions import Fraction
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import certsep
from benchmarks import cases
from certsep.model.exact import Exact

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "tests" / "inputs"
SEEDS = st.integers(0, 10**6)


def quick(examples):
    return settings(derandomize=True, deadline=None, max_examples=examples, database=None)


def checked(result):
    claim = certsep.verify(result)
    assert (claim.verdict, claim.lower, claim.upper) == (result.verdict, result.lower, result.upper)
    return result


def decide(*arguments, **options):
    return checked(certsep.decide(*arguments, **options))


def bound(*arguments, **options):
    return checked(certsep.bound(*arguments, **options))


def threshold(*arguments, **options):
    return checked(certsep.threshold(*arguments, **options))


def assert_brackets(result, value, width, known_to=0):
    """The bracket is as narrow as asked, and holds a value that is known to within `known_to`."""
    assert result.verdict == "bracketed"
    assert result.upper - result.lower <= Fraction(str(width))
    assert result.lower - Fraction(known_to) <= value <= result.upper + Fraction(known_to)


def proof_kinds(result):
    return {proof["kind"] for proof in result.certificate["proof"]["witness"]["proofs"]}


def with_known_maximum(dims, seed):
    """A projector on a random two-party ket, and its largest squared Schmidt coefficient."""
    ket = cases.gaussian(np.random.default_rng(seed), *dims)
    ket /= np.linalg.norm(ket)
    return Exact.from_floats(ket.ravel()).outer(), np.linalg.svd(ket, compute_uv=False)[0] ** 2
