"""Real formulas in the grammar of docs/certificate-format.md, as a list of steps. None is run as code."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from certsep.model.errors import InputError
from certsep.model.parametric import intervals
from certsep.model.parametric.intervals import Interval, NotEnclosed

MAX_CHARACTERS = 4000  # of one formula, and
MAX_NESTING = 32  # of its brackets, and
MAX_EXPONENT = 64  # of a power, and
MAX_STEPS = 2**15  # of all a family's formulas together, are the format's limits
FUNCTIONS = ("sqrt", "exp", "log", "sin", "cos")
NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")

_TOKEN = re.compile(rf"[0-9]+(?:\.[0-9]+)?|{NAME.pattern}|.", re.DOTALL)
_ZERO, _TWO = Interval.of(0), Interval.of(2)

Step = tuple[Any, ...]  # an operation, then its number or the places of its operands


class Jet(NamedTuple):
    """Enclosures of a function and, unless None, of its first two derivatives along one direction."""

    value: Interval
    slopes: tuple[Interval, Interval] | None = (_ZERO, _ZERO)


class Program:
    """Each step may use the earlier ones, and none is repeated. The first are the parameters."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self.steps: list[Step] = [("parameter", place) for place in range(len(names))]
        self._places: dict[Step, int] = {}

    def step(self, *step: Any) -> int:
        if step not in self._places:
            if len(self.steps) >= MAX_STEPS // 2:  # the checker may count them differently
                raise InputError(
                    f"the family's formulas have over {MAX_STEPS // 2:,} operations; simplify them"
                )
            self._places[step] = len(self.steps)
            self.steps.append(step)
        return self._places[step]

    def number(self, value: Fraction | int) -> int:
        return self.step("number", Fraction(value))

    def product(self, left: int, right: int) -> int:
        return self.step("^", left, 2) if left == right else self.step("*", left, right)

    def difference(self, left: int, right: int) -> int:
        return self.step("+", left, self.step("*", self.number(-1), right))

    def read(self, formula: str) -> int:
        """The place of a formula's value. One that is not in the grammar raises ValueError."""
        tokens = ["", *reversed(_TOKEN.findall(formula))]
        place = self._sum(tokens, 0)
        if tokens != [""] or len(formula) > MAX_CHARACTERS:
            raise ValueError(formula)
        return place

    def _sum(self, tokens: list[str], depth: int) -> int:
        if depth > MAX_NESTING:
            raise ValueError("nesting")
        total = self.number(0) if tokens[-1] == "-" else self._product(tokens, depth)
        while tokens[-1] in ("+", "-"):
            sign, term = tokens.pop(), self._product(tokens, depth)
            total = self.step("+", total, term) if sign == "+" else self.difference(total, term)
        return total

    def _product(self, tokens: list[str], depth: int) -> int:
        total = self._power(tokens, depth)
        while tokens[-1] in ("*", "/"):
            sign, factor = tokens.pop(), self._power(tokens, depth)
            total = self.step("*", total, factor if sign == "*" else self.step("reciprocal", factor))
        return total

    def _power(self, tokens: list[str], depth: int) -> int:
        base = self._atom(tokens, depth)
        if tokens[-1] != "^":
            return base
        tokens.pop()
        if not 2 <= (exponent := int(tokens.pop())) <= MAX_EXPONENT:
            raise ValueError("exponent")
        return self.step("^", base, exponent)

    def _atom(self, tokens: list[str], depth: int) -> int:
        token = tokens.pop()
        if token in self.names:
            return self.names.index(token)
        if token == "pi":
            return self.step("pi")
        if token != "(" and token not in FUNCTIONS:
            return self.number(Fraction(token))
        if token != "(" and tokens.pop() != "(":
            raise ValueError("a function without brackets")
        inner = self._sum(tokens, depth + 1)
        if tokens.pop() != ")":
            raise ValueError("an open bracket")
        return inner if token == "(" else self.step(token, inner)

    def values(self, box: Sequence[Interval]) -> list[Interval]:
        """Enclosures of every step over the box. May raise NotEnclosed."""
        return [jet.value for jet in self.jets(box, [0] * len(box))]

    def jets(self, box: Sequence[Interval], direction: Sequence[int]) -> list[Jet]:
        jets = [Jet(side, (Interval.of(slope), _ZERO)) for side, slope in zip(box, direction)]
        for name, *operands in self.steps[len(jets) :]:
            if name == "number":
                jets.append(Jet(Interval.outward(operands[0], operands[0])))
            elif name == "pi":
                jets.append(Jet(intervals.pi()))
            elif name in ("+", "*"):
                jets.append((_added if name == "+" else _multiplied)(*(jets[place] for place in operands)))
            else:
                jets.append(_applied(name, jets[operands[0]], *operands[1:]))
        return jets


def _added(left: Jet, right: Jet) -> Jet:
    if left.slopes is None or right.slopes is None:
        return Jet(left.value + right.value, None)
    return Jet(left.value + right.value, (left.slopes[0] + right.slopes[0], left.slopes[1] + right.slopes[1]))


def _multiplied(left: Jet, right: Jet) -> Jet:
    if left.slopes is None or right.slopes is None:
        return Jet(left.value * right.value, None)
    f, (df, ddf), g, (dg, ddg) = left.value, left.slopes, right.value, right.slopes
    return Jet(f * g, (df * g + f * dg, ddf * g + _TWO * (df * dg) + f * ddg))


def _applied(name: str, inner: Jet, exponent: int = 0) -> Jet:
    x = inner.value
    value = x**exponent if name == "^" else x.wave(name) if name in ("sin", "cos") else getattr(x, name)()
    if inner.slopes is None or not any(inner.slopes):
        return Jet(value, inner.slopes)
    try:
        first, second = _derivatives(name, x, value, exponent)
        return Jet(value, (first * inner.slopes[0], second * inner.slopes[0] ** 2 + first * inner.slopes[1]))
    except NotEnclosed:
        return Jet(value, None)


def _derivatives(name: str, x: Interval, value: Interval, exponent: int) -> tuple[Interval, Interval]:
    if name == "^":
        first, second = Interval.of(exponent), Interval.of(exponent * (exponent - 1))
        return first * x ** (exponent - 1), second * x ** (exponent - 2)
    if name == "reciprocal":
        return -(value**2), _TWO * value**3
    if name == "sqrt":
        first = (_TWO * value).reciprocal()
        return first, -(_TWO * first**3)
    if name == "log":
        return x.reciprocal(), -(x.reciprocal() ** 2)
    if name == "exp":
        return value, value
    return x.wave("cos") if name == "sin" else -x.wave("sin"), -value
