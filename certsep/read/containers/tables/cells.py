"""One line of a table, cut into cells."""

import csv
import re

from certsep.model.errors import InputError
from certsep.read.numbers.error_bars import PLUS_MINUS

SEPARATORS = ";\t|, "

_QUOTED = r'"[^"]*"'
_EMPTY = re.compile(r"""[\s,;|"=:-]*|\s*"?sep=."?\s*|```\w*\s*""", re.IGNORECASE)
_COMMENT = re.compile(r'[\s,;]*"?(?:#(?!N/A|[A-Z/0]+[!?])|%|//)+')  # #N/A and #REF! are a spreadsheet's


def is_empty(line: str) -> bool:
    """Whether the line is blank, a rule, a code fence, only separators, or a spreadsheet's `sep=` hint."""
    return bool(_EMPTY.fullmatch(line))


def comment_text(line: str) -> str | None:
    """What follows the mark, if the whole line is a comment."""
    mark = _COMMENT.match(line)
    return line[mark.end() :] if mark else None


def _without_remark(line: str) -> str:
    return re.sub(rf"({_QUOTED})|\s#(?!N/A).*", lambda match: match[1] or "", line) if "#" in line else line


def separator_of(line: str, expected: str | None) -> str:
    """The header's separator if the line has it, and otherwise what follows the line's first cell."""
    bare = re.sub(_QUOTED, '"', _without_remark(line))
    if expected is not None and expected in bare.strip():
        return expected
    found = re.search(r'[;|,]|(?<!\t)\t(?!\s*+[;,])|(?<=\S)[^\S\t]+(?=[-+−–.("\d])', bare.strip())
    return found[0] if found and found[0] in SEPARATORS else " "


def split_cells(line: str, separator: str) -> list[str]:
    """The cells, trimmed and unquoted, without empty cells or a remark at the end of the line."""
    line = _without_remark(line)
    if line.count('"') % 2:
        raise InputError("a quotation mark is never closed; keep each cell on one line")
    if separator == " ":
        cell = rf'(?:{_QUOTED}|\s*{PLUS_MINUS}\s*|\s+(?=[(\[][^\s()]*[)\]])|\([^()]*\)|\s*[*⊗]\s*|[^\s"])+'
        cells = [found.strip().replace('"', "") for found in re.findall(cell, " ".join(line.split()))]
    else:
        line = line.strip().removeprefix("|") if separator == "|" else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    if "'" in line or '"' in line:
        cells = [re.sub(r"""^(['"])(.*)\1$|^'""", r"\2", cell.strip()) for cell in cells]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
