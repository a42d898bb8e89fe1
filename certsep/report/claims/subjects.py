"""The matrix that a claim is about. It is a state only if shown so, and named only if the name fits."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certsep.model.exact import Exact, Json
from certsep.model.positivity import certainly_indefinite, certainly_semidefinite
from certsep.model.rationals import decimal, spell
from certsep.report.claims.sentences import Sentence
from certsep.report.spelling import tex
from certsep.report.spelling.formulas import amplitudes_of, ket_sum
from certsep.report.spelling.known import Known, known_observable, known_state, whole_ket
from certsep.report.spelling.user_text import basis_labels

RECORDED = "that the certificate records"
AMPLITUDES = 20
LARGEST = 10**6  # of the integers in a ket or a constant component that is written out


@dataclass(frozen=True)
class Matrix:
    """`noun` is "observable", "state", or "matrix" for what stands for a state and is not shown to be one."""

    exact: Exact
    dims: tuple[int, ...]
    noun: str

    @staticmethod
    def of(array: Json, dims: tuple[int, ...], is_proved_state: bool = False) -> Matrix:
        exact = Exact.from_json(array)
        is_state = is_proved_state or exact.trace() == 1 and certainly_semidefinite(exact)
        return Matrix(exact, dims, "state" if is_state else "matrix")

    @staticmethod
    def of_observable(array: Json, dims: tuple[int, ...]) -> Matrix:
        return Matrix(Exact.from_json(array), dims, "observable")

    @property
    def is_state(self) -> bool:
        return self.noun == "state"

    @cached_property
    def is_indefinite(self) -> bool:
        return not self.is_state and certainly_indefinite(self.exact)

    def caveat(self, subject: Sentence) -> list[Sentence]:
        """What must be said if it is not shown to be a state."""
        fault = (
            "has a negative eigenvalue, so it is no state"
            if self.is_indefinite
            else "is not shown to be positive"
        )
        return [Sentence(*(f"{each} {fault}." for each in subject))] * (not self.is_state)

    def known(self, hint: str = "") -> Known | None:
        return (known_observable if self.noun == "observable" else known_state)(self.exact, self.dims, hint)

    def is_called(self, label: str) -> bool:
        known = self.known(label)
        return known is not None and known.visibility == 1 and label in (known.name, known.file_name)

    def names(self) -> list[str]:
        if (known := self.known()) is None:
            return []
        within = f", to within {decimal(known.radius)}" * bool(known.radius)
        return [f"The matrix is {known.phrase} (the built-in {known.name}){within}."]

    def introduced(self, symbol: str, hint: str = "") -> list[str]:
        """In LaTeX, written out if it fits."""
        known = self.known(hint)
        opening = (
            f"Let ${symbol}$ be {typeset_title(known) if known else f'the {self.noun}'} on {space(self.dims)}"
        )
        base, visibility = (known.base, known.visibility) if known else (self.exact, Fraction(1))
        if known and known.name.startswith("mixed"):
            return [f"{opening}."]
        if ket := typeset_ket(base, self.dims):
            vector = r"\psi" if symbol == r"\rho" else rf"\psi_{{{symbol}}}"
            mixture = rf"\lvert {vector}\rangle\langle {vector}\rvert"
            if visibility != 1:
                share, rest = (tex.number(spell(each)) for each in (visibility, 1 - visibility))
                mixture = rf"{share}\,{mixture} + {rest}\,I/{len(base)}"
            unit = rf"\lvert {vector}\rangle \propto {ket}."
            return [f"{opening}: ${symbol} = {mixture}$, for the unit vector", *tex.display(unit)]
        if displays := tex.matrix(symbol, self.exact):
            return [f"{opening},", *displays]
        return [f"{opening}, whose exact entries the certificate records."]


def space(dims: tuple[int, ...]) -> str:
    if len(dims) > 3 and len(set(dims)) == 1:
        return rf"$(\mathbf{{C}}^{{{dims[0]}}})^{{\otimes {len(dims)}}}$"
    return "$" + r" \otimes ".join(rf"\mathbf{{C}}^{{{size}}}" for size in dims) + "$"


def typeset_title(known: Known) -> str:
    near = f"a rational matrix within ${tex.number(decimal(known.radius))}$ of " * bool(known.radius)
    noisy = f" at visibility ${tex.number(spell(known.visibility))}$" * (known.visibility != 1)
    return near + tex.words(known.title) + noisy


def typeset_ket(matrix: Exact, dims: tuple[int, ...]) -> str:
    ket = whole_ket(matrix)
    if ket is None or ket.largest_numerator() > LARGEST or len(amplitudes_of(ket)) > AMPLITUDES:
        return ""
    return ket_sum(amplitudes_of(ket), basis_labels(dims), latex=True)
