"""The labels of kets and bras: levels, polarisations, spins, and the Bell states by name."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION
from certsep.model.wording import quoted

KET = re.compile(r"(?:\||\\(?:l?vert|mid)\b)[^|<>\n]{1,60}(?:>|\\rangle)|\\[kK]et(?:bra)?[{ 0-9]|\\dyad")
CIRCULAR = "Took R as (H + iV)/sqrt(2), and L as (H - iV)/sqrt(2)."

_BELL = re.compile(r" ?(?:([ΦφϕΨψ])|\\?(?:var)?([Pp][hs]i)) ?[_^]?\(?([-+⁺⁻₊₋−])\)? ?")
_LABELS = rf"(?:{_BELL.pattern}|[^|<>()]{{1,60}})"
_SUBSCRIPT = r"(?:_\((?:[A-Za-z0-9, ]+)\)|_[A-Za-z0-9]+)?"
KET_TOKEN, BRA_TOKEN = re.compile(rf"\|{_LABELS}>{_SUBSCRIPT}"), re.compile(rf"<{_LABELS}\|{_SUBSCRIPT}")

_LEVELS = {"H": 0, "V": 1, "↑": 0, "↓": 1, "u": 0, "d": 1, "g": 0, "e": 1}
_PHASES = {"+": 1, "-": -1, "D": 1, "A": -1, "R": 1j, "L": -1j}  # of (|0> + phase·|1>)/√2
_ALPHABETS = (set("HVDARL"), set("↑↓"), set("ud"), set("ge"))  # + and - go with any of these, and with digits
_SIGNED_LEVELS = re.compile(r"[|<](?:[-+][1-9]|0)++[|>]")
_WAY_OUT = "number each party's levels from 0"


class Party(NamedTuple):
    """What a formula has shown of one party."""

    size: int = 2  # at least
    labels: frozenset[str] = frozenset()
    name: str = ""  # its subscript
    is_block: bool = False  # the size of a matrix, which may span several parties


class Ket(NamedTuple):
    parties: tuple[Party, ...]
    amplitudes: dict[tuple[int, ...], complex]  # by levels
    roots: int  # the amplitudes are to be divided by so many factors √2


def _labels(symbol: str, inside: str) -> list[str]:
    """One for each party."""
    labels = re.split(r" ?, ?| ", inside) if re.search("[, ]", inside) else list(inside)
    labels = [label.upper() if label in tuple("hv") else label for label in labels]
    for label in labels:
        if not (re.fullmatch("[0-9]{1,3}", label) or label in _LEVELS or label in _PHASES):
            raise InputError(
                f"has the unknown label {quoted(label)} in {quoted(symbol)}; give each party a level such "
                "as 0, or one of H V D A R L + - u d g e"
            )
    if 2 ** len(labels) > MAX_DIMENSION:
        raise InputError(f"has {quoted(symbol)}, which is past the limit of dimension {MAX_DIMENSION}")
    return labels


def _components(label: str) -> dict[int, complex]:
    return (
        {0: 1, 1: _PHASES[label]}
        if label in _PHASES
        else {_LEVELS[label] if label in _LEVELS else int(label): 1}
    )


def ket_of(symbol: str) -> Ket:
    """A bra gives its ket."""
    _, inside, subscript = re.split("[|<>]", symbol)
    if bell := _BELL.fullmatch(inside):
        flip = int((bell[1] or bell[2].lower()) in ("Ψ", "ψ", "psi"))
        ket = Ket((Party(), Party()), {(0, flip): 1, (1, 1 - flip): 1 if bell[3] in "+⁺₊" else -1}, 1)
    else:
        labels = _labels(symbol, inside.strip())
        parts = list(map(_components, labels))
        ket = Ket(
            tuple(Party(max(2, 1 + max(part)), frozenset([label])) for label, part in zip(labels, parts)),
            {levels: math.prod(map(dict.__getitem__, parts, levels)) for levels in itertools.product(*parts)},
            sum(label in _PHASES for label in labels),
        )
    names = re.findall("[A-Za-z0-9]", subscript)
    names = names if len(names) == len(ket.parties) else ["".join(names), *[""] * len(ket.parties)]
    return ket._replace(parties=tuple(party._replace(name=name) for party, name in zip(ket.parties, names)))


def require_plain_levels(symbols: Sequence[str], parties: Sequence[Party]) -> None:
    """Refuse labels that physicists also use for other levels: a vacuum 0 beside H, or a spin's -1, 0, +1."""
    signed = [symbol for symbol in symbols if re.search("[-+]", symbol)]
    if signed and all(map(_SIGNED_LEVELS.match, signed)):
        raise InputError(
            f"has {quoted(signed[0])}, which may hold signed levels; {_WAY_OUT}, or write |+,1> "
            "for two parties"
        )
    for party in parties:
        labels = party.labels - {"+", "-"}
        is_mixed = not all(map(str.isdecimal, labels)) and not any(labels <= each for each in _ALPHABETS)
        if is_mixed or party.labels == {"+", "0", "-"}:
            raise InputError(
                f"gives one party the labels {quoted(' '.join(sorted(party.labels)))}; {_WAY_OUT}"
            )


def label_notes(parties: Sequence[Party]) -> list[str]:
    labels = frozenset().union(*(party.labels for party in parties))
    return [CIRCULAR] * bool(labels & {"R", "L"}) + ["Took H, spin up and g as level 0."] * bool(
        labels & _LEVELS.keys()
    )
