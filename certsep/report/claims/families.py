"""A family of states in LaTeX: named if it is a built-in, and written out if it fits."""

import math

from certsep.model.parametric.families import Component, Family
from certsep.report.claims.subjects import AMPLITUDES, LARGEST, RECORDED, space, typeset_ket, typeset_title
from certsep.report.parts.sweeps import constant_entries
from certsep.report.spelling import tex
from certsep.report.spelling.formulas import complex_formula, ket_sum, signed_factor, typeset
from certsep.report.spelling.known import known_family, known_state
from certsep.report.spelling.user_text import basis_labels

_COMPONENTS = 12
_FORMULA = 28  # characters. A root cannot be broken, so a longer formula might not fit a column


def family_lines(family: Family, member: str, ranges: str) -> list[str]:
    known = known_family(family)
    name = known.typeset if known else "the family"
    opening = f"Let ${member}$, for {ranges}, be {name} on {space(family.dims)}"
    parts = [
        _component(each, place, family.dims) for place, each in enumerate(family.components[:_COMPONENTS], 1)
    ]
    formulas = [family.visibility, *(each.weight for each in family.components)]
    taken = {"M", "I", "i", "v", "B"} & {each.name.rstrip("_0123456789") for each in family.parameters}
    if len(family.components) > _COMPONENTS or not all(parts) or max(map(len, formulas)) > _FORMULA or taken:
        return [f"{opening}, whose formulas the certificate records."]
    state = r"M/\operatorname{tr} M"
    if family.visibility != "1":
        share, rest = _weight(family.visibility), f"(1 - {typeset(signed_factor(family.visibility))})"
        state = rf"{share}\,{state} + {rest}\,I/{math.prod(family.dims)}"
    terms = [
        (_weight(each.weight) + r"\,") * (each.weight != "1") + part[0]
        for each, part in zip(family.components, parts)
    ]
    meanings = [part[1] for part in parts if part[1]]
    total = "M = " + " + ".join(terms) + ("," if meanings else ".")
    lines = [f"{opening}: ${member} = {state}$, with", *tex.display(total)]
    return lines + ["where " + ";\n".join(meanings) + "."] * bool(meanings)


def _weight(formula: str) -> str:
    return typeset(f"({formula})" if "/" in formula else signed_factor(formula))


def _component(component: Component, place: int, dims: tuple[int, ...]) -> tuple[str, ...]:
    """Its symbol and any clause that defines it; nothing if it is too long to write out."""
    labels, symbol, matrix = basis_labels(dims), f"B_{{{place}}}", component.matrix
    if component.ket:
        (first, *amplitude), *others = component.ket
        if not others and amplitude == ["1", "0"]:
            return rf"\lvert {labels[first]}\rangle\langle {labels[first]}\rvert", ""
        if len(component.ket) > AMPLITUDES or any(len(re + im) > _FORMULA for _, re, im in component.ket):
            return ()
        vector, ket = f"v_{{{place}}}", ket_sum(component.ket, labels, latex=True)
        return rf"\lvert {vector}\rangle\langle {vector}\rvert", rf"$\lvert {vector}\rangle = {ket}$"
    if matrix is None:
        entries = [(j, k, complex_formula(re, im)) for j, k, re, im in component.entries]
    elif known := known_state(matrix, dims):
        return symbol, f"${symbol}$ is {typeset_title(known)}"
    elif ket := typeset_ket(matrix, dims):
        return symbol, f"${symbol}$ projects on ${ket}$"
    else:
        entries = (
            constant_entries(matrix) if matrix.largest_numerator() + matrix.denominator < LARGEST else []
        )
    if not entries or len(entries) > AMPLITUDES or any(len(value) > _FORMULA for *_, value in entries):
        return () if matrix is None else (symbol, f"${symbol}$ is a constant matrix {RECORDED}")
    listed = ", ".join(
        rf"$\langle {labels[j]}\rvert {symbol}\lvert {labels[k]}\rangle = {typeset(value)}$"
        for j, k, value in entries
    )
    return symbol, f"${symbol}$ is Hermitian, and zero on and above its diagonal except for {listed}"
