"""The witness and the decomposition as arrays of doubles, for NumPy or MATLAB (docs/reports.md)."""

import io
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from certsep.model.certificates import Witness
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json
from certsep.model.files import PathLike
from certsep.model.outputs import EXPORT
from certsep.model.rationals import sqrt_up
from certsep.report.claims import stated
from certsep.report.claims.statement import Statement
from certsep.report.inequalities.words import LocalWords
from certsep.report.parts.data import data_of
from certsep.report.parts.merged import ALL_PLACES, merged, whole_vectors
from certsep.report.parts.nearer import decomposition_of
from certsep.report.spelling.numerals import double_above, double_below
from certsep.report.suffixes import suffix_among

Variables = dict[str, Any]


def export(certificate: Json, path: PathLike) -> None:
    """Write a .npz or .mat file. Its bounds are rounded outward, and are true of its own doubles."""
    kind = suffix_among(path, ("npz", "mat"), "arrays")
    EXPORT.require_place(path)
    s = stated(certificate)
    try:
        variables = _claim(s) | s.arrays() | _witness(certificate)
        variables |= _decomposition(certificate) if s.has_mixture else {}
    except OverflowError:
        raise InputError(
            "cannot export: some numbers are too large for doubles; read the exact ones in the certificate"
        ) from None
    stream = io.BytesIO()
    if kind == "npz":
        np.savez_compressed(stream, **variables)
    else:
        from scipy.io import savemat

        cells = {name: variables[name].astype(object) for name in ("words", "labels") if name in variables}
        savemat(stream, variables | cells, do_compression=True, oned_as="column")
    EXPORT.write(path, stream.getvalue())


def _moved(coefficients: Iterable[Fraction], norms: Iterable[Fraction | int]) -> Fraction:
    """How far a sum of expectation values can move when its coefficients become doubles."""
    return sum((abs(Fraction(float(c)) - c) * norm for c, norm in zip(coefficients, norms)), Fraction(0))


def _claim(s: Statement) -> Variables:
    return {
        "verdict": s.verdict,
        "dims": np.array(s.separability.dims),
        "lower": double_below(Fraction(s.claim["lower"])),
        "upper": double_above(Fraction(s.claim["upper"])),
        "radius": double_below(s.exact_radius),
    }


def _witness(certificate: Json) -> Variables:
    """One bound serves the matrix, the words and the measured observables: it pays for the worst rounding."""
    witness = Witness.of(certificate)
    if witness is None:
        return {}
    words = LocalWords.of(witness.exact, tuple(certificate["problem"]["dims"]))
    variables: Variables = {
        "A": witness.operator,
        "words": np.array([words.label(n) for n in range(len(words.coefficients))], dtype=str),
        "word_coefficients": np.array(words.coefficients, dtype=float),
    }
    slacks = [
        sqrt_up((Exact.from_floats(witness.operator) - witness.exact).norm_squared(), 3),
        _moved(words.coefficients, [1] * len(words.coefficients)),
    ]
    if witness.coefficients:
        variables["coefficients"] = np.array(witness.coefficients, dtype=float)
        slacks.append(_moved(witness.coefficients, [datum.norm for datum in data_of(certificate)]))
    bound, usual = double_above(witness.bound + max(slacks)), -witness.operator
    np.fill_diagonal(
        usual, [double_above(Fraction(bound) + Fraction(entry)) for entry in usual.diagonal().real]
    )
    return variables | {"b": bound, "W": usual}


def _decomposition(certificate: Json) -> Variables:
    decomposition, dims = decomposition_of(certificate), tuple(certificate["problem"]["dims"])
    total, longest = len(decomposition.weights), max(len(k) for term in decomposition.vectors for k in term)
    own = total - math.prod(dims) * bool(decomposition.mixture.identity)  # the rest are the terms of I/D
    weights = dict(merged(decomposition, own, ALL_PLACES))
    weights |= {n: decomposition.weights[n] for n in range(own, total)}
    kets = np.zeros((len(weights), max(map(len, decomposition.groups)), longest), dtype=complex)
    groups = np.zeros((len(weights), len(dims)), dtype=int)
    for row, n in enumerate(weights):
        for place, (ket, group) in enumerate(zip(decomposition.vectors[n], decomposition.groups[n])):
            kets[row, place, : len(ket)], groups[row, list(group)] = ket, place
    return {
        "sigma": decomposition.state,
        "weights": np.array(list(weights.values())),
        "vectors": np.array([v for n, v in enumerate(whole_vectors(decomposition, total)) if n in weights]),
        "kets": kets,
        "groups": groups,
    }
