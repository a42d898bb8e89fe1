"""Long lists and matrices as lines of text, cut to what a reader can take in."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact
from certsep.model.rationals import decimal
from certsep.report.spelling.numerals import counted

_LINES = 40
_GRID = 16


def cut(lines: list[str], noun: str) -> list[str]:
    if len(lines) <= _LINES:
        return lines
    return [*lines[:_LINES], f"... and {counted(len(lines) - _LINES, noun)}, in the certificate"]


def matrix_lines(name: str, matrix: Exact, labels: list[str]) -> list[str]:
    """A grid for each part, or else a list of the non-zero entries, or else nothing."""

    def entry(numerator: int) -> str:
        return decimal(Fraction(numerator, matrix.denominator))

    if len(matrix) <= _GRID:
        parts = {f"Re {name}": matrix.re, f"Im {name}": matrix.im} if matrix.im.any() else {name: matrix.re}
        lines = []
        for title, part in parts.items():
            cells = [[entry(numerator) for numerator in row] for row in part]
            widths = [max(map(len, column)) for column in zip(*cells)]
            lines += ["", f"{title} ="]
            for label, row in zip(labels, cells):
                lines.append(f"  <{label}|  " + "  ".join(map(str.rjust, row, widths)))
        return lines
    places = np.argwhere(np.triu((matrix.re != 0) | (matrix.im != 0)))
    if len(places) > 2 * _LINES:
        return []
    lines = ["", f"{name} is Hermitian, and zero on and above its diagonal except for"]
    for j, k in places:
        imaginary = f" {'-' if matrix.im[j, k] < 0 else '+'} {entry(abs(matrix.im[j, k]))}i"
        value = entry(matrix.re[j, k]) + imaginary * bool(matrix.im[j, k])
        lines.append(f"  <{labels[j]}|{name}|{labels[k]}> = {value}")
    return lines
