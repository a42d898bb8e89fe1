"""A family's formulas, kets and components, as text and in LaTeX."""

import re
from collections.abc import Sequence

from certsep.model.exact import Exact
from certsep.model.parametric.families import Amplitude
from certsep.report.spelling import tex

_TOKEN = re.compile(r"[A-Za-z]\w*|[0-9.]+|.")
_OPERATORS = {"*": r"\cdot", "pi": r"\pi", "sin": r"\sin", "cos": r"\cos", "exp": r"\exp", "log": r"\log"}


def factor(formula: str) -> str:
    """The formula, in brackets if it is a sum."""
    outer = formula
    while (flatter := re.sub(r"\([^()]*\)", "_", outer)) != outer:
        outer = flatter
    return f"({formula})" if re.search(r".[-+]", outer) else formula


def signed_factor(formula: str) -> str:
    """The formula, in brackets if it cannot follow a plus or a minus."""
    return f"({formula})" if formula.startswith("-") else factor(formula)


def complex_formula(real: str, imag: str) -> str:
    if imag == "0":
        return real
    size = factor(imag)
    sign, size = ("-", size[1:]) if size.startswith("-") else ("+", size)
    imaginary = sign + ("i" if size == "1" else f"i*{size}")
    return imaginary.removeprefix("+") if real == "0" else real + imaginary


def amplitudes_of(ket: Exact) -> list[Amplitude]:
    """Of a ket of integers."""
    return [(j, str(x), str(y)) for j, (x, y) in enumerate(zip(ket.re, ket.im)) if x or y]


def ket_sum(amplitudes: Sequence[Amplitude], labels: Sequence[str], latex: bool = False) -> str:
    pieces: list[str] = []
    for j, real, imag in amplitudes:
        size = factor(complex_formula(real, imag))
        negative, size = size.startswith("-"), size.removeprefix("-")
        sign = ("- " if negative else "+ ") if pieces else "-" * negative
        if latex:
            pieces.append(sign + (typeset(size) + r"\,") * (size != "1") + rf"\lvert {labels[j]}\rangle")
        else:
            pieces.append(sign + f"{size} " * (size != "1") + f"|{labels[j]}>")
    return " ".join(pieces)


def typeset(formula: str) -> str:
    """A formula of a valid certificate, in mathematics mode."""
    pieces, closers, previous = [], [], ""
    for token in _TOKEN.findall(formula):
        if token == "(":
            closers.append("}" if previous == "sqrt" else ")")
            pieces.append(r"\sqrt{" if previous == "sqrt" else "(")
        elif token == ")":
            pieces.append(closers.pop())
        elif token[0].isalpha() or token == "*":
            pieces.append("" if token == "sqrt" else _OPERATORS.get(token) or tex.parameter(token))
        else:
            pieces.append(f"{{{token}}}" if previous == "^" else token)
        previous = token
    return " ".join(filter(None, pieces))
