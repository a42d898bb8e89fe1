"""Matrices in brackets, as NumPy, MATLAB, Julia, Mathematica and SymPy write them."""

import re
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.notation.rows import spaced_cells, split_outside, unquoted, with_padding_closed
from certsep.read.numbers.entries import MAX_NESTING
from certsep.read.numbers.nested import nested_shape

_CALLS = r"(?:(?!sqrt)[A-Za-z][\w.]*+\( *+|(?:MatrixForm|InputForm|TableForm)\[ *+){0,3}+"
_JULIA_TYPE = r"(?:(?:Complex|Float|Int|Rational|BigFloat|Real)\w*+(?:\{[\w{}]++)?+)?+"
_FACTOR = r"(?P<factor>[-+\w./()\[\]√^ ]{1,80}?) ?\.?\* *+"
_RATIO = r"(?P<ratio>\(?[0-9]+/[\w\[\]]+\)?|[-+\w./()^ ]{1,80}\)) *+(?=\{)"  # Mathematica needs no *
OPENING = re.compile(
    rf"^[ \t]*+(?:{_FACTOR}|{_RATIO})?"
    rf"(?P<calls>{_CALLS}){_JULIA_TYPE}(?=[\[{{](?![A-Za-z .]{{2,80}}[\]}}]))",
    re.MULTILINE,
)
_KEYWORD = (
    r",\s*+(?:dtype|(?:input_|output_)?dims|shape|device)\s*=\s*(?:\([\d, ]*+\)|\[[\d,\[\] ]*\]|[\w.':]++)"
)
_CLOSING = re.compile(
    rf"(?P<transpose>\.?')?(?:{_KEYWORD}|\s*+[)\]])*+(?:\s*+\.?(?P<sign>[*/])(?!/)(?P<factor>[^;\n]{{1,80}}+))?"
    r"(?:\s*+//\s*+(?:\w+Form|N))?[ \t;,.]*+(?:\s*+\Z|\n(?!\s*+(?:[-+*/.^@'⊗]\D|\\\[)))"
)

_WRAPPER = re.compile(  # the calls that leave the numbers as they are
    r"(?i)(?!diag)\w*(?:array|matrix|tensor|form|_mat)|mat|vector|qobj|statevector|operator|sparse|full|dense"
    r"|complex\w*|double|single|float\w*|sym|constant|dataframe|ket|print|disp|hermitian|symmetric"
    r"|choi|superop|ptm|chi|kraus|stinespring"
)


class _Group:
    """The inside of a pair of brackets: other groups, or else text."""

    def __init__(self) -> None:
        self.children: list[_Group] = []
        self.text = ""
        self.cells: list[str] = []


def stray(text: str) -> InputError:
    return InputError(f"cannot read {quoted(text.strip())} beside the matrix; give the numbers alone")


def _groups(text: str) -> tuple[list[_Group], int]:
    """The outermost groups that follow one another from the start, and where the last one ends."""
    stack, calls, end = [_Group()], 0, 0
    for match in re.finditer(r"[\[\]{}]", text):
        is_call = calls or (match[0] == "[" and text[match.start() - 1 : match.start()].isalpha())
        gap = None if is_call else text[end : match.start()]
        if len(stack) == 1 and end and (gap is None or gap.strip(" \t\n,;") or match[0] in "]}"):
            break
        if gap is None:
            calls += 1 if match[0] in "[{" else -1
            continue
        if match[0] in "[{" or stack[-1].children:
            if gap.strip(" \t\n,;"):
                raise stray(gap)
        else:
            stack[-1].text = gap
        end = match.end()
        if match[0] in "]}":
            stack.pop()
        elif len(stack) > MAX_NESTING:
            raise InputError(f"the brackets are nested more than {MAX_NESTING} deep; give a list of rows")
        else:
            stack.append(_Group())
            stack[-2].children.append(stack[-1])
    if len(stack) > 1:
        raise InputError("a bracket is never closed; copy the whole matrix")
    return stack[0].children, end


def _cells(row: str) -> list[str]:
    pieces = split_outside(row.strip().removesuffix(","), ",")
    return [unquoted(piece) for piece in pieces] if len(pieces) > 1 else spaced_cells(pieces[0])


def _closed(rows: list[list[str]], text: str) -> list[list[str]]:
    return rows if "," in text else with_padding_closed(rows)


def _is_wrapped(lines: list[str], text: str) -> bool:
    """Whether the lines break after commas, or as NumPy breaks them at 75 columns."""
    return all(line.rstrip().endswith(",") for line in lines[:-1]) or (
        not text.startswith("\n")
        and all(50 <= len(line) <= 75 for line in lines[:-1])
        and all(re.match(" {1,2}[^ ]", line) for line in lines[1:])
    )


def _single(text: str, is_list: bool) -> list[Any]:
    """One pair of brackets. A line break ends a row in MATLAB and Julia, and merely wraps a ket elsewhere."""
    if ";" in text:
        text = re.sub(r",[ \t]*+\n", ",", text)
    lines = [line for line in split_outside(text, ";\n") if line.strip()]
    rows = _closed([_cells(line) for line in lines], text)
    if ";" in text or len(rows) < 2 or not (is_list or _is_wrapped(lines, text)):
        return rows
    is_composite = any(len(rows) % factor == 0 for factor in range(2, min(len(rows), 17)))
    if not is_list and is_composite and all(len(row) == len(rows) for row in rows):
        if "i" in text:  # NumPy writes j
            return rows
        raise InputError(
            "these lines could be a matrix or a ket; end each row with ; or put the ket on one line"
        )
    return _closed([_cells(text)], text)[0]


def _nested(groups: list[_Group], text: str) -> list[Any]:
    leaves, level = [], groups
    while level:
        leaves += [group for group in level if not group.children]
        level = [child for group in level for child in group.children]
    if len(leaves) == 1:
        return _single(leaves[0].text, is_list=leaves != groups and ";" not in text)
    if any(";" in leaf.text for leaf in leaves):
        raise InputError("the matrix is built from blocks; give it as plain rows")
    is_column = text.startswith("{") and not any(
        "," in leaf.text for leaf in leaves
    )  # Mathematica's {{2 I}, …}
    rows = [[leaf.text.strip()] if is_column else _cells(leaf.text) for leaf in leaves]
    for leaf, cells in zip(leaves, _closed(rows, leaves[0].text)):
        leaf.cells = cells

    def listed(group: _Group) -> list[Any]:
        return [listed(child) for child in group.children] or group.cells

    return [listed(group) for group in groups] if len(groups) > 1 else listed(groups[0])


def bracketed(text: str) -> tuple[list[Any], int]:
    """The nested lists at the start of a text, and their length."""
    groups, end = _groups(text)
    return _nested(groups, text[:end]), end


def parse_literal(text: str, opening: re.Match[str]) -> tuple[list[Any], list[str], bool, int]:
    """Nested lists of entries as text, their common factors, whether to conjugate, and where it all ends."""
    body = text[opening.end() :]
    groups, end = _groups(body)
    closing = _CLOSING.match(body, end)
    if not closing:
        raise stray(body[end:])
    factors = [factor for factor in opening.group("factor", "ratio") if factor]
    if closing["sign"]:
        if re.search(r"[⊗@|]|\[.*,", closing["factor"]) or re.search(
            r"(?<![eE^])[-+]", re.sub(r"\(.*\)|\[.*\]", "", closing["factor"].strip())[1:]
        ):
            raise stray(body[end:])
        factors.append(f"1{closing['sign']}{closing['factor'].rstrip(' ,.')}")
    if (lead := opening["factor"] or opening["ratio"]) and re.search(
        r"(?<![eE^])[-+]", re.sub(r"\(.*\)", "", lead)[1:]
    ):
        raise stray(lead)
    if not all(map(_WRAPPER.fullmatch, re.findall(r"\b(\w++)[(\[]", opening["calls"]))):
        raise stray(opening["calls"])
    if len(groups) == 1 and not groups[0].children:
        is_list = bool(opening["calls"] or body.startswith("{")) and ";" not in groups[0].text
        data = _single(groups[0].text, is_list)
    else:
        data = _nested(groups, body[:end])
    if closing["transpose"] and sum(side > 1 for side in nested_shape(data)) > 1:
        raise stray(body[end:])
    return data, factors, closing["transpose"] == "'", opening.end() + closing.end()
