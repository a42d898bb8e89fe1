"""Tables with two numbers for each qubit: its readout errors, or its two detectors' efficiencies."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certsep.model.counts import Tally
from certsep.model.errors import InputError, at
from certsep.model.wording import option, quoted
from certsep.read.containers.tables.documents import document_of
from certsep.read.containers.tables.roles import named_rows
from certsep.read.meaning.counts.request import Request, qubit_number
from certsep.read.numbers.dims import spell_places
from certsep.read.numbers.nested import is_list
from certsep.read.numbers.reals import read_number

Pair = tuple[Fraction, Fraction]

_DENOMINATOR = 10**6  # of the longest readout error that stays as it is
_SPELLINGS = {
    "qubit": "qubits?|party|photon",
    "p(1|0)": r"p1\|0|probmeas1prep0",
    "p(0|1)": r"p0\|1|probmeas0prep1",
    "e(0)": "(e|eta|η|efficiency)0",
    "e(1)": "(e|eta|η|efficiency)1",
}


def _heading(name: object) -> str | None:
    key = re.sub(r"[\s_()]", "", str(name).casefold())
    return next((heading for heading, spellings in _SPELLINGS.items() if re.fullmatch(spellings, key)), None)


def _is_pair(row: Any) -> bool:
    return is_list(row) and len(row) == 2 and not any(map(is_list, row))


def _rows(source: Any, headings: tuple[str, ...], kept: tuple[int, ...], width: int) -> list[Any]:
    """Each qubit's name and its numbers. A plain list of pairs is of all the qubits, or of those kept."""
    document = document_of(source.tolist() if type(source).__name__ == "ndarray" else source, None)
    tree = document.tree
    if isinstance(tree, list | tuple) and all(map(_is_pair, tree)):
        if len(tree) not in (width, len(kept)):
            raise InputError(f"it has {len(tree)} pairs; give one for each of the {width} qubits")
        return [(qubit, *pair) for qubit, pair in zip(range(width) if len(tree) == width else kept, tree)]
    if isinstance(tree, Mapping) and not any(map(_heading, tree)) and all(map(_is_pair, tree.values())):
        return [(qubit, *pair) for qubit, pair in tree.items()]
    return named_rows(document, headings, _heading)


def _pairs(source: object, headings: tuple[str, str], request: Request, width: int) -> list[Pair]:
    """A pair for each party."""
    kept, found = request.kept(width), dict[int, Any]()
    for name, *cells in _rows(source, ("qubit", *headings), kept, width):
        qubit = qubit_number(name, width)
        if qubit is None or qubit in found:
            raise InputError(
                f"{quoted(str(name))} is no qubit of the counts, or comes twice; give each of 0 to "
                f"{width - 1} at most once, {request.numbering}"
            )
        found[qubit] = cells
    pairs = []
    for qubit in kept:
        with at(f"qubit {qubit}"):
            if qubit not in found:
                raise InputError(f"it has no row; give one for each qubit that is kept, {request.numbering}")
            texts = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in found[qubit]]
            first, second = map(read_number, texts, headings)
        pairs.append((first, second))
    return pairs


def _matched(noun: str, request: Request, width: int) -> str:
    return f"Matched the {noun} by qubit, {request.numbering}: {spell_places('qubit', request.kept(width))}."


def with_readout(tally: Tally, request: Request, width: int, is_swapped: bool) -> Tally:
    """`is_swapped` says that the first detector saw the outcome −1 in some setting."""
    if request.readout is None:
        return tally
    if tally.poisson or is_swapped or any("*" in setting.label for setting in tally.settings):
        raise InputError(
            "readout errors apply to complete settings of X, Y and Z whose first outcome is +1; "
            f"leave out {option('readout')}, and give the true effects as matrices"
        )
    with at(option("readout")):
        pairs = _pairs(request.readout, ("p(1|0)", "p(0|1)"), request, width)
        for qubit, pair in zip(request.kept(width), pairs):
            if min(pair) < 0 or sum(pair) >= 1:
                raise InputError(
                    f"qubit {qubit}: its errors are negative, or add up to 1 or more; "
                    "give chances such as 0.02"
                )

    def short(error: Fraction) -> Fraction:
        is_long = error.denominator > _DENOMINATOR
        return Fraction(math.floor(error * _DENOMINATOR), _DENOMINATOR) if is_long else error

    readout = [(short(first), short(second)) for first, second in pairs]
    notes = [_matched("readout errors", request, width)]
    notes += ["Rounded the readout errors down to six places."] * (readout != pairs)
    return replace(tally, readout=tuple(readout), notes=(*tally.notes, *notes))


def efficiencies_of(request: Request, width: int) -> tuple[list[Pair], str]:
    """Those of each party's two detectors, and a note."""
    if len(request.kept(width)) < width:
        raise InputError(
            "the detectors of the other qubits would weigh the counts too; "
            f"leave out {option('keep')} or {option('efficiencies')}"
        )
    with at(option("efficiencies")):
        pairs = _pairs(request.efficiencies, ("e(0)", "e(1)"), request, width)
        if min(map(min, pairs)) <= 0:
            raise InputError("an efficiency is not positive; give relative ones, such as 1 and 0.9")
    return pairs, _matched("efficiencies", request, width)
