"""What a proposition is about: the state, observable, data or family, named and written out if it fits."""

import math
from fractions import Fraction

from certsep.model.exact import Exact, Json
from certsep.model.parametric.families import Component, Family
from certsep.model.rationals import decimal, spell
from certsep.report import tex
from certsep.report.formulas import amplitudes_of, complex_formula, ket_sum, signed_factor, typeset
from certsep.report.known import Known, known_family, known_observable, known_state, whole_ket
from certsep.report.labels import basis_labels, row_labels
from certsep.report.numerals import echoed
from certsep.report.sweeps import constant_entries

RECORDED = "that the certificate records"
_ROWS = 24
_AMPLITUDES = 20
_LARGEST = 10**6  # of the integers in a ket or a constant component that is written out
_COMPONENTS = 12
_FORMULA = 28  # characters. A root cannot be broken, so a longer formula might not fit a column


def space(dims: tuple[int, ...]) -> str:
    if len(dims) > 3 and len(set(dims)) == 1:
        return rf"$(\mathbf{{C}}^{{{dims[0]}}})^{{\otimes {len(dims)}}}$"
    return "$" + r" \otimes ".join(rf"\mathbf{{C}}^{{{size}}}" for size in dims) + "$"


def labelled(noun: str, label: str) -> str:
    """The noun with the author's own name for it."""
    return f"{noun} {tex.typewriter(label)}" if label else noun


def given(symbol: str, noun: str, array: Json, dims: tuple[int, ...], label: str = "") -> list[str]:
    """Introduce a state or an observable: by its name if it is a built-in, and otherwise by the label."""
    matrix = Exact.from_json(array)
    known = (known_observable if noun == "observable" else known_state)(matrix, dims)
    opening = (
        f"Let ${symbol}$ be {_title(known) if known else 'the ' + labelled(noun, label)} on {space(dims)}"
    )
    base, visibility = (known.base, known.visibility) if known else (matrix, Fraction(1))
    if known and known.name.startswith("mixed"):
        return [f"{opening}."]
    if ket := _ket(base, dims):
        vector = r"\psi" if symbol == r"\rho" else rf"\psi_{{{symbol}}}"
        mixture = rf"\lvert {vector}\rangle\langle {vector}\rvert"
        if visibility != 1:
            share, rest = (tex.number(spell(each)) for each in (visibility, 1 - visibility))
            mixture = rf"{share}\,{mixture} + {rest}\,I/{len(matrix)}"
        unit = rf"\lvert {vector}\rangle \propto {ket}."
        return [f"{opening}: ${symbol} = {mixture}$, for the unit vector", *tex.display(unit)]
    if displays := tex.matrix(symbol, matrix):
        return [f"{opening},", *displays]
    return [f"{opening}, whose exact entries the certificate records."]


def _title(known: Known) -> str:
    near = f"a rational matrix within ${tex.number(decimal(known.radius))}$ of " * bool(known.radius)
    noisy = f" at visibility ${tex.number(spell(known.visibility))}$" * (known.visibility != 1)
    return near + tex.words(known.title) + noisy


def _ket(matrix: Exact, dims: tuple[int, ...]) -> str:
    ket = whole_ket(matrix)
    if ket is None or ket.largest_numerator() > _LARGEST or len(amplitudes_of(ket)) > _AMPLITUDES:
        return ""
    return ket_sum(amplitudes_of(ket), basis_labels(dims), latex=True)


def row_symbols(rows: list[Json]) -> dict[str, str]:
    """For each row's label, its word, or O with the row's number."""
    return {
        label: tex.observable(label) if "word" in row else f"O_{{{place}}}"
        for place, (label, row) in enumerate(zip(row_labels(rows), rows), 1)
    }


def data(rows: list[Json], dims: tuple[int, ...], label: str) -> list[str]:
    noun = labelled("the data", label)
    if len(rows) > _ROWS:
        values = f"{len(rows):,} expectation values on {space(dims)}"
        return [f"Take {noun}: the {values}, with error bars, {RECORDED}."]
    symbols, labels = row_symbols(rows), row_labels(rows)
    *first, last = [
        rf"\langle {symbols[each]}\rangle = {tex.number(echoed(row['value']))}"
        + rf" \pm {tex.number(echoed(row['error']))}" * bool(Fraction(row["error"]))
        for each, row in zip(labels, rows)
    ]
    lines = [f"Take {noun}, which are these expectation values on {space(dims)}:"]
    lines += tex.display(*first, f"{last}.")
    names = {symbols[each]: each[1:].rpartition('"')[0] for each in labels if each.startswith('"')}
    named = ", ".join(f"${symbol}$ is {tex.typewriter(name)}" for symbol, name in names.items())
    return lines + [f"Here {named}."] * bool(named)


def family_lines(family: Family, member: str, ranges: str, label: str) -> list[str]:
    title = known_family(family)
    name = tex.words(title).replace("alpha", r"$\alpha$") if title else labelled("the family", label)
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
        if len(component.ket) > _AMPLITUDES or any(len(re + im) > _FORMULA for _, re, im in component.ket):
            return ()
        vector, ket = f"v_{{{place}}}", ket_sum(component.ket, labels, latex=True)
        return rf"\lvert {vector}\rangle\langle {vector}\rvert", rf"$\lvert {vector}\rangle = {ket}$"
    if matrix is None:
        entries = [(j, k, complex_formula(re, im)) for j, k, re, im in component.entries]
    elif known := known_state(matrix, dims):
        return symbol, f"${symbol}$ is {_title(known)}"
    elif ket := _ket(matrix, dims):
        return symbol, f"${symbol}$ projects on ${ket}$"
    else:
        entries = (
            constant_entries(matrix) if matrix.largest_numerator() + matrix.denominator < _LARGEST else []
        )
    if not entries or len(entries) > _AMPLITUDES or any(len(value) > _FORMULA for *_, value in entries):
        return () if matrix is None else (symbol, f"${symbol}$ is a constant matrix {RECORDED}")
    listed = ", ".join(
        rf"$\langle {labels[j]}\rvert {symbol}\lvert {labels[k]}\rangle = {typeset(value)}$"
        for j, k, value in entries
    )
    return symbol, f"${symbol}$ is Hermitian, and zero on and above its diagonal except for {listed}"
