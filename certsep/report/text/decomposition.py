"""The separable state of a certificate, as text."""

import numpy as np

from certsep.model.certificates import Decomposition
from certsep.model.exact import Complexes
from certsep.report.claims.statement import Statement
from certsep.report.parts.merged import merged
from certsep.report.spelling.methods import group_name
from certsep.report.spelling.numerals import counted
from certsep.report.spelling.set_names import term_noun

_TERMS = 12
_AMPLITUDES = 8
_PLACES = 4


def split_weights(decomposition: Decomposition) -> tuple[list[tuple[int, float]], float]:
    """The index and weight of each product state, heaviest first, and the weight of I/D.

    Terms that agree to the places that are printed count as one. The decomposition must not be turned.
    """
    count = len(decomposition.exact.terms)
    terms = merged(decomposition, count, _PLACES, averaged=True)
    return sorted(terms, key=lambda term: -term[1]), float(decomposition.weights[count:].sum())


def decomposition_lines(s: Statement) -> list[str]:
    decomposition = Decomposition.of(s.certificate, turned=False)
    terms, identity = split_weights(decomposition)
    noun = term_noun(s.separability)
    mixed = f"I/{s.separability.dimension}"
    has_identity = bool(decomposition.exact.identity)
    parts = [counted(len(terms), noun)] + [mixed] * has_identity
    if not terms:
        return [f"sigma is {mixed}.", *_role(s, has_identity, has_terms=False)]
    lines = [f"sigma is a mixture of {' and '.join(parts)}.", *_role(s, has_identity, has_terms=True)]
    if decomposition.exact.phases:
        lines += [f"Each {noun} stands for its average over the local phases in the certificate."]
    if len(terms) < (stored := len(decomposition.exact.terms)):
        lines += [f"The certificate has {stored:,} terms; those that agree to {_PLACES} places are merged."]
    lines += ["The weights and unit kets below are approximate; the certificate holds them exactly.", ""]
    for n, weight in terms[:_TERMS]:
        kets = zip(decomposition.groups[n], decomposition.vectors[n])
        pieces = [f"{group_name(group)}: {_ket(vector)}" for group, vector in kets]
        pieces = ["  ".join(pieces)] if sum(map(len, pieces)) < 76 else pieces
        lines += [f"  {f'{weight:.6g}' * (place == 0):<12} {piece}" for place, piece in enumerate(pieces)]
    if rest := terms[_TERMS:]:
        total = sum(weight for _, weight in rest)
        lines.append(f"  {total:<12.6g} in {counted(len(rest), 'more term')}; show --export writes them all")
    return lines + [f"  {identity:<12.6g} {mixed}"] * has_identity


def _role(s: Statement, has_identity: bool, has_terms: bool) -> list[str]:
    if role := s.mixture_role():
        return [role]
    if not has_identity:
        return [f"{s.covered} equals sigma."]
    made = f"made of these {term_noun(s.separability)}s and a remainder, which is " * has_terms
    return [f"{s.covered} is {made}so close", f"to a multiple of the identity that it is {s.separable}."]


def _ket(vector: Complexes) -> str:
    """Up to a phase, chosen to make the largest amplitude positive."""
    pivot = vector[np.abs(vector).round(9).argmax()]
    amplitudes = (vector * abs(pivot) / pivot).round(_PLACES) + 0
    shown = [
        f"{z.real:g}{z.imag:+g}i" if z.real and z.imag else f"{z.imag:g}i" if z.imag else f"{z.real:g}"
        for z in amplitudes[:_AMPLITUDES]
    ]
    return f"({', '.join(shown + ['...'] * (len(vector) > _AMPLITUDES))})"
