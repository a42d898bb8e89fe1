"""Matrices in LaTeX, with the names, factors and punctuation around them."""

import contextlib
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.text.grids import grid_variables
from certsep.read.containers.text.separators import Row
from certsep.read.containers.text.tidy import refuse_elision
from certsep.read.containers.variables import Kind, Variable, of_formula, of_lists, unusable
from certsep.read.notation.brackets import stray
from certsep.read.notation.latex import MATRIX, matrix_cells, matrix_lines, plain_name
from certsep.read.notation.numerals import FUNCTION_NAMES
from certsep.read.notation.scope import mentions_a_parameter
from certsep.read.numbers.dims import Dims
from certsep.read.numbers.nested import nested_shape

_BREAK = r"\$\$?|\\q?quad\b|\\(?:nonumber|notag)\b|\\\\"  # ends a formula, unless an operator bridges it
_BOUNDARY = re.compile(
    rf"{_BREAK}|\\[\[\]()]|\\(?:begin|end)\{{[a-z]+\*?\}}(?:\[\w*\])?|\\(?:label|tag|caption)\{{[^{{}}]*+\}}"
    r"|\\centering\b|\n[ \t]*+\n"
)
SPACING = re.compile(r"\\[,;:! ]|[&~]|\\displaystyle")
_OPERATOR = r"(?:[-+*/^±⊗]|\\(?:o?times|oplus|cdot|pm)(?![a-z]))"
_SPACE = rf"{SPACING.pattern}|\s|\{{\}}"
_BRIDGE_BEFORE = re.compile(rf"{_OPERATOR}(?:\$\s++\$|(?!\$)(?:{_BREAK})|{_SPACE}){{0,40}}+\Z")
# A dash, a bullet or a rule after the formula belongs to the prose.
_BRIDGE_AFTER = re.compile(rf"(?:{_BREAK}|{_SPACE}){{0,40}}+(?={_OPERATOR}(?![-*]| *+[A-Za-z]{{3}}))")
_FULL_STOP = re.compile(r"(?<![\\0-9])[,.;]|(?<=[0-9])[,.;](?![0-9])")
EQUALS = re.compile(r"\\(?:approx|simeq|equiv|coloneqq)(?![a-z])|[≈≃≡]|:=")
_PROSE = re.compile(rf"(?<![\\A-Za-z{{])(?!(?:{FUNCTION_NAMES})\b)[A-Za-z]{{3,}}")
_WORDS_IN_A_NAME = re.compile(r"_\{(?:[^{}]|\{[^{}]*+\})*+\}|\\(?:mathrm|text)\{\w*\}")
_BETWEEN_WORDS = re.compile(r"(?<=[A-Za-z:,])(?<!\\hat)(?<!\\rm) +(?=[\\|\w])")
_PART = re.compile(r"(?<![A-Za-z])(Re|Im)(?![A-Za-z])(?=.*\w)")
_FUNCTION_OF_A_MATRIX = re.compile(
    r"\\(?:sqrt|[dt]?frac|log|ln|exp|arg|otimes)(?![a-z])|\|[^|>]++\|"
    r"|\^\{?(?:[2*]|T(?![A-Za-z])|-1|\\(?:top|dagger|Gamma|ast))"
    r"|(?<![\^_{])[-+]\s*+[\w\\]|^\s*+[0-9]"
)
TRANSPOSED = re.compile(r"^\^\{?(?:T|\\top|\\mathsf\{T\})\}? ?")
_SPACE_OF_MATRICES = re.compile(
    r" ?(?:\\in\b|∈) ?(?:\\math(?:bb|cal)\b|M_|[ℂℝ]).*"
)  # as in \in \mathbb{C}^{4 \times 4}
_NEARBY = 500  # characters before a matrix that may belong to its formula


class _Lead(NamedTuple):
    """The formula in front of a matrix, as in `\\rho = \\frac14`."""

    start: int
    left_side: str = ""
    factor: str = ""

    @property
    def name(self) -> str:
        """The last word on the left. `\\mathrm{Re}\\,\\rho` is named Re_rho."""
        part = _PART.search(self.left_side)
        words = self.left_side[part.end() :] if part else self.left_side
        name = plain_name(_BETWEEN_WORDS.split(words.strip())[-1]).strip(",.;:")
        return f"{part[1]}_{name.strip('()[]')}" if part else name


def _is_prose(line: str) -> bool:
    return bool(_PROSE.search(_WORDS_IN_A_NAME.sub("", line)))


def _formula_start(before: str) -> int:
    """The last boundary that no operator bridges."""
    for boundary in reversed(list(_BOUNDARY.finditer(before, max(len(before) - _NEARBY, 0)))):
        if not _BRIDGE_BEFORE.search(before, max(boundary.start() - _NEARBY, 0), boundary.end()):
            return boundary.end()
    return 0


def _lead(before: str) -> _Lead:
    lines = EQUALS.sub(lambda sign: "=".ljust(len(sign[0])), before[_formula_start(before) :]).split("\n")
    first = len(lines) - 1
    while first and "=" not in lines[first] and not _is_prose(lines[first - 1].rpartition("=")[2]):
        first -= 1
    formula = "\n".join(lines[first:])
    names, _, factor = SPACING.sub(" ", formula).rpartition("=")
    if not names and _is_prose(factor) and not re.search(r"[-+*/^\\(0-9]", factor):
        return _Lead(len(before))
    return _Lead(len(before) - len(formula), names.partition("=")[0][-_NEARBY:], " ".join(factor.split()))


def _tail(after: str) -> tuple[int, str]:
    """Where the formula ends, and what it still does to the matrix."""
    bridge = _BRIDGE_AFTER.match(after)
    start = bridge.end() if bridge else 0
    boundary = _BOUNDARY.search(after, start)
    formula = after[start : boundary.start() if boundary else None]
    formula = re.split(rf"(?<!\n)\n(?!\s*+(?:&|{_OPERATOR}))", formula, maxsplit=1)[0]
    stop = _FULL_STOP.search(formula)
    tail = formula[: stop.start()] if stop else formula
    return start + (stop.end() if stop else len(formula)), " ".join(SPACING.sub(" ", tail).split())


def _outside_brackets(formula: str) -> str:
    return re.sub(r"\{.*\}|\(.*\)", "", formula[:_NEARBY])


def _require_plain_name(lead: _Lead) -> None:
    left_side = re.split(rf"{_PROSE.pattern}|[:,.]\s", _WORDS_IN_A_NAME.sub("", lead.left_side))[-1]
    if _FUNCTION_OF_A_MATRIX.search(left_side):
        raise InputError(f"the matrix equals {quoted(lead.left_side.strip())}; put a plain name on the left")


def _factors(lead: _Lead, tail: str) -> list[str]:
    """The factor in front of the matrix and the divisor behind it. Any other arithmetic is refused."""
    if re.search(r"⊗|\\otimes|[|<]|\\(?:ket|bra)", lead.factor):
        raise stray(lead.factor)
    if tail and (not tail.startswith("/") or re.search("[-+]", _outside_brackets(tail))):
        raise stray(tail)
    if re.search(".[-+]", _outside_brackets(lead.factor)):
        raise stray(lead.factor)
    factors = []
    if lead.factor:
        factors.append("-1" if lead.factor == "-" else re.sub(r"\\(?:cdot|times)$", "", lead.factor))
    if tail:
        factors.append(f"1{tail}")
    return factors


def _marked(cell: str) -> str:
    """A cell with parameters must still be known for LaTeX, where a run of letters is a product."""
    return f"${cell}$" if mentions_a_parameter(f"${cell}$") else cell


def _matrix(match: re.Match[str], name: str, factors: list[str], line: int) -> list[Variable]:
    rows = [Row(line + breaks, list(map(_marked, cells))) for breaks, cells in matrix_lines(match["body"])]
    if match["kind"] in ("array", "tabular") and not match["left"]:  # a table, which may have labels
        variable, *others = grid_variables(name, rows)
    else:
        variable, others = of_lists(name, [row.cells for row in rows]), []
    return [variable.multiplied(list(map(_marked, factors))), *others]


def _formula(
    matches: list[re.Match[str]], lead: _Lead, tail: str, line: int, dims: Dims | None
) -> list[Variable]:
    """One matrix with a factor may have labels and digits of its own. The grammar reads anything more."""
    _require_plain_name(lead)
    first, last = matches[0], matches[-1]
    refuse_elision(first.string[first.start() : last.end()], line)
    gaps = (without_delimiters(first.string[a.end() : b.start()]) for a, b in itertools.pairwise(matches))
    formula = " ".join([lead.factor, *(match[0] + gap for match, gap in zip(matches, gaps)), last[0], tail])
    if matches[1:]:
        return [of_formula(lead.name, formula, dims)]
    is_vector = 1 in nested_shape(matrix_cells(first["body"]))  # a row is a ket too
    try:
        factors = _factors(lead, TRANSPOSED.sub("", tail) if is_vector else tail)
    except InputError:
        with contextlib.suppress(InputError):
            return [of_formula(lead.name, formula, dims)]
        raise
    return _matrix(first, lead.name, factors, line)


def _formulas(text: str) -> Iterator[tuple[list[re.Match[str]], int, str]]:
    """The matrices of each formula, where it ends, and what follows the last of them."""
    matches, group = list(MATRIX.finditer(text)), []
    for match, following in zip(matches, [*(match.start() for match in matches[1:]), len(text)]):
        length, tail = _tail(text[match.end() : following])
        group.append(match)
        if following == len(text) or match.end() + length < following or text[following - 1] in ",.;":
            yield group, match.end() + length, _SPACE_OF_MATRICES.sub("", tail)
            group = []


def latex_variables(text: str, dims: Dims | None) -> tuple[list[Variable], str]:
    """The matrices, and the text with blank lines in their place."""
    variables: list[Variable] = []
    rest, done, line = [], 0, 1
    for matches, end, tail in _formulas(text):
        before = text[done : matches[0].start()]
        lead = _lead(before)
        is_new_formula = not variables or lead.start or lead.name or text[done - 1] in ",.;" or "\n" in before
        line += before.count("\n")
        try:
            if not is_new_formula:
                raise InputError("it may continue the formula before it; give each matrix a name")
            variables += _formula(matches, lead, tail, line, dims)
        except InputError as error:
            variables.append(unusable(lead.name, Kind.BROKEN, error))
        rest += [before[: lead.start], "\n" * text.count("\n", done + lead.start, end)]
        line, done = line + text.count("\n", matches[0].start(), end), end
    left = "".join([*rest, text[done:]])
    if unread := re.search(r"\\begin\{\w*(?:matrix|array)\*?\}", left):
        reason = f"cannot read this {quoted(unread[0])}; give one plain pmatrix, bmatrix or array"
        return [unusable("", Kind.BROKEN, reason)], ""
    return variables, left


def without_delimiters(text: str) -> str:
    """The text without the marks that open and close mathematics. Line numbers are kept."""
    return _BOUNDARY.sub(lambda mark: "\n" * mark[0].count("\n") or " ", text).replace("&", " ")
