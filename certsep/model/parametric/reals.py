"""Real formulas, kept short by folding constants, in the grammar of model/parametric/formulas.py."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.parametric.formulas import MAX_CHARACTERS, MAX_EXPONENT
from certsep.model.rationals import spell

_MAX_BITS = 1000  # of a constant, so that towers of powers are refused before they are computed
_SHORT_DENOMINATOR = 100  # from which a constant reads better as a decimal, if it has one
_NEVER_ZERO = re.compile(r"pi|exp\(.*|sqrt\([0-9./]+\)")  # atoms whose reciprocals have no pole
_QUARTER_TURNS = {"cos": (1, 0, -1, 0), "sin": (0, 1, 0, -1)}


class Factor(NamedTuple):
    """An atom of the grammar, above or below the line. The two sides never cancel."""

    text: str
    is_below: bool = False
    hazards: frozenset[str] = frozenset()  # the reciprocals, roots and logarithms in it


Monomial = tuple[tuple[Factor, int], ...]  # sorted factors, with their exponents


def too_long() -> InputError:
    return InputError(f"is past the limit of {MAX_CHARACTERS:,} characters once written out; simplify it")


def _pole(atom: str) -> set[str]:
    return set() if _NEVER_ZERO.fullmatch(atom) else {f"1/{atom}"}


def _spelled_term(monomial: Monomial, size: Fraction) -> str:
    sides: tuple[list[str], list[str]] = ([], [])
    for factor, exponent in monomial:
        sides[factor.is_below].append(factor.text if exponent == 1 else f"{factor.text}^{exponent}")
    above, below = sides
    top, bottom = str(size.numerator), str(size.denominator)
    if size.denominator >= _SHORT_DENOMINATOR and not set(spell(size)) & set("e/"):
        top, bottom = spell(size), "1"
    above = above if above and top == "1" else [top, *above]
    return "/".join(["*".join(above), *(below if bottom == "1" else [bottom, *below])])


@dataclass(frozen=True)
class Real:
    """A sum of monomials. `hazards` holds all that could be undefined, even if its term has cancelled."""

    terms: tuple[tuple[Monomial, Fraction], ...] = ()
    hazards: frozenset[str] = frozenset()

    @staticmethod
    def of(value: Fraction | int) -> Real:
        return Real.summed([((), Fraction(value))], frozenset())

    @staticmethod
    def atom(text: str, hazards: frozenset[str] = frozenset()) -> Real:
        if len(text) > MAX_CHARACTERS:
            raise too_long()
        return Real(((((Factor(text, False, hazards), 1),), Fraction(1)),), hazards)

    @staticmethod
    def summed(terms: Iterable[tuple[Monomial, Fraction]], hazards: frozenset[str]) -> Real:
        totals: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            total = totals[monomial] = totals[monomial] + coefficient if monomial in totals else coefficient
            if max(total.numerator.bit_length(), total.denominator.bit_length()) > _MAX_BITS:
                raise InputError("has a number of over 300 digits; round it")
            if any(exponent > MAX_EXPONENT for _, exponent in monomial):
                raise InputError(f"has a power above {MAX_EXPONENT}, the limit; simplify it")
        return Real(tuple(term for term in totals.items() if term[1]), hazards)

    @property
    def constant(self) -> Fraction | None:
        if not self.terms:
            return Fraction(0)
        return self.terms[0][1] if len(self.terms) == 1 and not self.terms[0][0] else None

    @property
    def shown_hazards(self) -> frozenset[str]:
        """Those that `text` still has."""
        return frozenset().union(*(factor.hazards for monomial, _ in self.terms for factor, _ in monomial))

    @property
    def text(self) -> str:
        signed = (("+" if c > 0 else "-") + _spelled_term(monomial, abs(c)) for monomial, c in self.terms)
        return "".join(signed).removeprefix("+") or "0"

    @property
    def atom_text(self) -> str:
        """The text, in brackets unless it is an atom already."""
        match self.terms:
            case ((((Factor(text, False, _), 1),), 1),):
                return str(text)
        return self.text if self.text.isdecimal() else f"({self.text})"

    def guarded(self, hazards: frozenset[str]) -> Real:
        """The same value, but visibly undefined wherever one of these is."""
        zeros = [Real.atom(f"(0*{hazard})", frozenset({hazard})) for hazard in sorted(hazards)]
        return sum(zeros, self)

    def _bracketed(self) -> Real:
        return Real(Real.atom(self.atom_text, self.shown_hazards).terms, self.hazards)

    def _single(self) -> tuple[Monomial, Fraction]:
        return (self if len(self.terms) == 1 else self._bracketed()).terms[0]

    def __add__(self, other: Real) -> Real:
        if not (self.terms and other.terms):
            return Real(self.terms or other.terms, self.hazards | other.hazards)
        return Real.summed(self.terms + other.terms, self.hazards | other.hazards)

    def __neg__(self) -> Real:
        return Real(tuple((monomial, -c) for monomial, c in self.terms), self.hazards)

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __mul__(self, other: Real) -> Real:
        hazards = self.hazards | other.hazards
        if not (self.terms and other.terms):
            return Real((), hazards)
        for unit, rest in ((self, other), (other, self)):
            if unit.constant in (1, -1):
                return Real((rest if unit.constant == 1 else -rest).terms, hazards)
        (left, a), (right, b) = self._single(), other._single()
        exponents = dict(left)
        for factor, exponent in right:
            exponents[factor] = exponents.get(factor, 0) + exponent
        monomial = tuple(sorted(exponents.items(), key=lambda item: item[0][:2]))
        return Real.summed([(monomial, a * b)], hazards)

    def reciprocal(self) -> Real:
        if not self.terms:
            raise InputError("divides by zero; correct it")
        monomial, coefficient = self._single()
        if any(factor.is_below for factor, _ in monomial):  # 1/(1/p) keeps its pole
            monomial, coefficient = self._bracketed().terms[0]
        below = tuple((Factor(f.text, True, f.hazards | _pole(f.text)), n) for f, n in monomial)
        return Real(((below, 1 / coefficient),), self.hazards.union(*(f.hazards for f, _ in below)))

    def _folded(self, name: str) -> Fraction | int | None:
        """The function's value, where that is plainly rational."""
        value = self.constant
        if name == "sqrt" and value is not None and value >= 0:
            root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
            return root if root**2 == value else None
        if name in _QUARTER_TURNS and [monomial for monomial, _ in self.terms] in ([], [PI.terms[0][0]]):
            turns = 2 * sum(coefficient for _, coefficient in self.terms)
            return _QUARTER_TURNS[name][int(turns) % 4] if turns == int(turns) else None
        if name == "exp" and value == 0:
            return 1
        return 0 if name == "log" and value == 1 else None

    def applied(self, name: str) -> Real:
        """One of the grammar's functions of this."""
        if (value := self._folded(name)) is not None:
            return Real(Real.of(value).terms, self.hazards)
        if name in _QUARTER_TURNS and self.terms[0][1] < 0:
            mirrored = (-self).applied(name)
            return mirrored if name == "cos" else -mirrored
        text = f"{name}({self.text})"
        is_safe = name not in ("sqrt", "log") or (self.constant or 0) > 0
        own = frozenset() if is_safe else frozenset({text})
        return Real(Real.atom(text, self.shown_hazards | own).terms, self.hazards | own)


PI = Real.atom("pi")
