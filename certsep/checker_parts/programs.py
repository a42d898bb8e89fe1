"""Formulas ("Formulas", Lemma 28)."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from certsep.checker_parts.cost import STEP_INTERVAL_TIME, multiplication_time
from certsep.checker_parts.intervals import (
    FUNCTIONS,
    ZERO,
    Interval,
    NotEnclosed,
    around,
    derivatives,
    interval_power,
    interval_product,
    interval_sum,
    outward,
    point,
    reciprocal,
)
from certsep.checker_parts.limits import (
    MAX_CHARACTERS,
    MAX_EXPONENT,
    MAX_FORMULA_NESTING,
    MAX_STEPS,
    quote,
    require,
)

PI_BELOW = Fraction("3.14159265358979323846264338327950288419716939937510")  # by less than 1e-50

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")

NUMERAL = re.compile(r"[0-9]+(?:\.[0-9]+)?")

TOKEN = re.compile(f"{NUMERAL.pattern}|{NAME.pattern}|.", re.DOTALL)


Step = tuple[Any, ...]  # an operation, then its number, or the places of its operands among the steps


class Jet(NamedTuple):
    """Enclosures of a function and, unless None, of its first two derivatives along one direction."""

    value: Interval
    slopes: tuple[Interval, Interval] | None = (ZERO, ZERO)


def jet_sum(f: Jet, g: Jet) -> Jet:
    value = interval_sum(f.value, g.value)
    if f.slopes is None or g.slopes is None:
        return Jet(value, None)
    return Jet(value, (interval_sum(f.slopes[0], g.slopes[0]), interval_sum(f.slopes[1], g.slopes[1])))


def jet_product(f: Jet, g: Jet) -> Jet:
    """(fg)' = f'g + fg', and (fg)'' = f''g + fg'' + 2f'g'."""
    value = interval_product(f.value, g.value)
    if f.slopes is None or g.slopes is None:
        return Jet(value, None)
    first, second = (
        interval_sum(interval_product(df, g.value), interval_product(f.value, dg))
        for df, dg in zip(f.slopes, g.slopes)
    )
    across = interval_product(f.slopes[0], g.slopes[0])
    return Jet(value, (first, interval_sum(second, interval_sum(across, across))))


def jet_function(name: str, g: Jet, n: int = 0) -> Jet:
    """f(g)' = f'(g) g', and f(g)'' = f''(g) g'^2 + f'(g) g''."""
    x = g.value
    value = (
        interval_power(x, n) if name == "^" else reciprocal(x) if name == "reciprocal" else FUNCTIONS[name](x)
    )
    if g.slopes is None or g.slopes == (ZERO, ZERO):
        return Jet(value, g.slopes)
    dg, ddg = g.slopes
    try:
        df, ddf = derivatives(name, x, value, n)
        second = interval_sum(interval_product(ddf, interval_power(dg, 2)), interval_product(df, ddg))
        return Jet(value, (interval_product(df, dg), second))
    except NotEnclosed:
        return Jet(value, None)


class Program:
    """All the formulas of a family, as steps that may use the earlier ones. The first are the parameters."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.steps: list[Step] = [("parameter", name) for name in names]
        self.places: dict[Step, int] = {}

    def step(self, *step: Any) -> int:
        if step not in self.places:
            require(len(self.steps) < MAX_STEPS, "the formulas have more than 2^15 operations")
            self.places[step] = len(self.steps)
            self.steps.append(step)
        return self.places[step]

    def constant(self, value: Fraction | int) -> int:
        return self.step("number", Fraction(value))

    def times(self, left: int, right: int) -> int:
        return self.step("^", left, 2) if left == right else self.step("*", left, right)

    def minus(self, left: int, right: int) -> int:
        return self.step("+", left, self.step("*", self.constant(-1), right))

    def read(self, formula: Any) -> int:
        """Return the place of the formula's value."""
        require(type(formula) is str and len(formula) <= MAX_CHARACTERS, "a formula must be a short string")
        tokens = ["", *reversed(TOKEN.findall(formula))]  # the next one is the last
        place = self.read_sum(tokens, 0)
        require(tokens == [""], f"the formula {quote(formula)} goes on after its end")
        return place

    def read_sum(self, tokens: list[str], depth: int) -> int:
        require(depth <= MAX_FORMULA_NESTING, "a formula is nested more than 32 deep")
        total = self.constant(0) if tokens[-1] == "-" else self.read_product(tokens, depth)
        while tokens[-1] in ("+", "-"):
            sign, term = tokens.pop(), self.read_product(tokens, depth)
            total = self.step("+", total, term) if sign == "+" else self.minus(total, term)
        return total

    def read_product(self, tokens: list[str], depth: int) -> int:
        total = self.read_power(tokens, depth)
        while tokens[-1] in ("*", "/"):
            sign, factor = tokens.pop(), self.read_power(tokens, depth)
            total = self.step("*", total, factor if sign == "*" else self.step("reciprocal", factor))
        return total

    def read_power(self, tokens: list[str], depth: int) -> int:
        base = self.read_atom(tokens, depth)
        if tokens[-1] != "^":
            return base
        tokens.pop()
        exponent = tokens.pop()
        require(exponent in map(str, range(2, MAX_EXPONENT + 1)), "an exponent must be from 2 to 64")
        return self.step("^", base, int(exponent))

    def read_atom(self, tokens: list[str], depth: int) -> int:
        token = tokens.pop()
        if token in self.names:
            return self.names.index(token)
        if token == "pi":
            return self.step("pi")
        if NUMERAL.fullmatch(token):
            return self.constant(Fraction(token))
        opened = token == "(" or (token in FUNCTIONS and tokens.pop() == "(")
        require(opened, f"a formula has the unexpected {quote(token)}")
        inner = self.read_sum(tokens, depth + 1)
        require(tokens.pop() == ")", "a formula lacks a closing bracket")
        return inner if token == "(" else self.step(token, inner)

    def jets(self, box: list[Interval], direction: Sequence[int]) -> list[Jet]:
        """Enclose every step over the box."""
        jets = [Jet(side, (point(slope) if slope else ZERO, ZERO)) for side, slope in zip(box, direction)]
        for name, *operands in self.steps[len(jets) :]:
            if name == "number":
                jets.append(Jet(outward(operands[0], operands[0]) if operands[0] else ZERO))
            elif name == "pi":
                jets.append(Jet(around(PI_BELOW, Fraction(1, 10**50))))
            elif name == "+":
                jets.append(jet_sum(jets[operands[0]], jets[operands[1]]))
            elif name == "*":
                jets.append(jet_product(jets[operands[0]], jets[operands[1]]))
            else:
                jets.append(jet_function(name, jets[operands[0]], *operands[1:]))
        return jets


def program_time(program: Program) -> int:
    """For one pass of `jets`. A number has at most 512 bits, but a power is longer for a moment."""
    time = 0
    for name, *operands in program.steps:
        if name == "^":
            bits = 512 * operands[1]
            time += STEP_INTERVAL_TIME + 4 * multiplication_time(bits, bits)
        else:
            time += STEP_INTERVAL_TIME * (1 if name in ("+", "*", "number", "pi", "parameter") else 8)
    return time
