"""Cutting a text into the parts that have names of their own, as in `rho = …` or `Real part:`."""

import re
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.text.prints import HEADER
from certsep.read.containers.variable_names import ERROR_WORDS, names_a_state
from certsep.read.containers.variables import MAX_VARIABLES, too_many
from certsep.read.notation.brackets import OPENING
from certsep.read.notation.kets import KET
from certsep.read.notation.latex import plain_name
from certsep.read.notation.numerals import looks_numeric
from certsep.read.notation.operators import is_sum
from certsep.read.notation.scope import mentions_a_parameter
from certsep.read.notation.words import WORD_IN_A_SUM

NUMBER = re.compile(r"(?<![\w.])[0-9.]*[0-9]")  # and not the digits of a name
DATE = re.compile(r"[0-9]+([-/.:])[0-9]+\1[0-9]")  # or a time
LINE_START = 200  # characters that show what kind of line it is

_LETTER = r"\\\[\w+\]|\\[A-Za-z]++ ?"  # Mathematica's \[Rho], and LaTeX's \rho
_NAME = rf"(?:{_LETTER}|[^\W\d])(?:{_LETTER}|[\w.$]|\{{[\w\\]*+\}})*+"
_SUBSCRIPTED = r"Subscript\[[^=\n]{1,40}\]"
_KET_NAME = r"\|[^|=\n]{1,40}(?:>|\\rangle)(?:_\w++|_\{[\w, ]*+\})?|\\ket\{[^=\n]{1,40}\}"
_PLACE = r"\([:, 0-9]++\)|\[[:, 0-9]++\]"
_LAYER = re.compile(r".(?::, ?:, ?[0-9]+|[0-9]+).")  # the places (:, :, 2) and [2] hold a whole matrix
_KEYWORDS = r"(?:dtype|shape|device|requires_grad|(?:in|out)put_dims) *=|dims=\(|Qobj data"  # within prints
_PART = rf"(?i:re(?:al)?|im(?:ag(?:inary)?)?|{ERROR_WORDS})"

# The three ways to start a section: `rho =`, a line `Real part`, and `Density matrix:`.
_ASSIGNMENT = (
    rf"(?!{_KEYWORDS})(?P<name>{_SUBSCRIPTED}|{_KET_NAME}|{_NAME}|(?=\[:))"
    rf"(?P<place>{_PLACE})? *+(?P<sign>[-+*/.:]?=)(?![=>])"
)
_PART_HEADING = rf'"?(?P<part>(?:{_PART} )?{_PART})(?i: part| bars)?:?"?(?=[ \t;,]*+$)'
_TITLE = r'(?!Columns? [0-9]|basis)"?(?P<title>[^\W\d]\w*+(?: \w++){0,3}):"?(?=[ \t;,]*+$| *+[\w.]*+\(?[\[{])'
_START = r"""^|(?<=[\]})];)|(?P<midline>(?<=[\w'"];))"""
_HEAD = re.compile(rf"(?:{_START})[ \t;,]*+(?:{_ASSIGNMENT}|{_PART_HEADING}|{_TITLE})", re.MULTILINE)
_STATEMENT = re.compile(
    r"""(?:(?![\w'"]; *+[^\W\d]\w*+ *+=).)*+.?"""
)  # to the line's end, or the next one on it

_TWO_NUMBERS = re.compile(r"\s*+[-+(]*+[.0-9]\S*?(?:[,;]\s*+|\s++)[-+(]*+[.0-9]")
_FOUR_NUMBERS = re.compile(r"([\s,;]+-?[0-9.]+){4}")
_OPEN_CALL = re.compile(r"(?<![\w.])([A-Z]\w*+)\((?:[^()]|\([^()]*+\))*+$")
_LONGEST_CALL = 20_000  # characters
_MORE_TERMS = re.compile(r"(?:\n\s*+[-+].*+)++")


class Section(NamedTuple):
    name: str
    text: str
    line: int  # on which the text starts
    is_statement: bool = False  # one line that gives no array, such as p = 0.3
    changes: bool = False  # it alters the variable that has this name already
    series: str | None = None

    @property
    def first_line(self) -> int:
        """The first with anything on it."""
        return self.line if self.name else self.after(len(self.text) - len(self.text.lstrip())).line

    def after(self, end: int) -> "Section":
        """What follows a place in the text. It has no name."""
        return Section("", self.text[end:], self.line + self.text.count("\n", 0, end))


def has_numbers(text: str) -> bool:
    """Whether some line is meant as data, and not as a title."""
    return any(
        (looks_numeric(line.strip()) and not re.search("[A-Za-z]{3}", line))
        or (mentions_a_parameter(line) and all(map(looks_numeric, re.split(r"[\s,;]+", line.strip(" ,;")))))
        or _FOUR_NUMBERS.search(line[:LINE_START])
        for line in text.split("\n")
    )


def _opens_array(rest: str) -> bool:
    """Whether what follows a name on its line is an array, the start of one, or nothing."""
    is_open = rest.endswith((*"-+*/(", "...")) or sum(map(rest.count, "([{")) > sum(map(rest.count, ")]}"))
    return not rest or is_open or any(mark.search(rest) for mark in (OPENING, KET, HEADER))


def _by_header(section: Section) -> list[Section]:
    """One print may follow another with no name between them."""
    starts = [header.start() for header in HEADER.finditer(section.text)]
    if starts and not has_numbers(section.text[: starts[0]]):
        starts = starts[1:]
    pieces, line = [], section.line
    for start, end in zip([0, *starts], [*starts, len(section.text)]):
        piece = section if not start else Section("", "", line)
        pieces.append(piece._replace(text=section.text[start:end]))
        line += pieces[-1].text.count("\n")
    return pieces


def _headed(head: re.Match[str], line: int) -> Section:
    if head["sign"] is None:
        return Section(head["part"] or head["title"], "", line)
    name, place = head["name"], head["place"] or ""
    name = name if "\\[" in name else plain_name(name)
    is_layer = bool(_LAYER.fullmatch(place))
    changes = head["sign"] not in ("=", ":=") or (bool(place) and not is_layer)
    if changes or not place:
        return Section(name, "", line, changes=changes)
    return Section(name + place, "", line, series=name)


def _end_of_statement(text: str, start: int) -> int:
    """A sum of words may run on over several lines."""
    end = next(_STATEMENT.finditer(text, start)).end()
    more = _MORE_TERMS.match(text, end)
    return more.end() if more and is_sum(text[start:end].strip()) and WORD_IN_A_SUM.search(more[0]) else end


def _refuse_argument(before: str, name: str) -> None:
    """An array that is one argument of a call, as in SparsePauliOp(words, coeffs=…), is not the whole."""
    if before.rstrip().endswith(",") and (call := _OPEN_CALL.search(before[-_LONGEST_CALL:])):
        raise InputError(
            f"{quoted(name)} is only an argument of {quoted(call[1])}; print that as a matrix, or save it"
        )


def sections(text: str) -> list[Section]:
    """Each runs from one heading to the next."""
    found, current, start, line = [], Section("", "", 1), 0, 1
    for head in _HEAD.finditer(text):
        if head.start() < start or (head["midline"] is not None and head.start() != start + 1):
            continue  # within a statement, or a later cell of a table's row
        end = _end_of_statement(text, head.end())
        rest = text[head.end() : end].strip(" \t;,")
        is_array = head["sign"] is None or _opens_array(rest)
        if not is_array and _TWO_NUMBERS.match(rest) and not is_sum(rest):  # a row, as in: n=0 0.5 0.1
            continue
        if head["sign"] and not head["place"] and not names_a_state(head["name"]):
            _refuse_argument(text[start : head.start()], head["name"])
        found += _by_header(current._replace(text=text[start : head.start()]))
        line += text.count("\n", start, head.start())
        current, start = _headed(head, line), head.end()
        if not is_array:
            found.append(current._replace(text=rest, is_statement=True))
            current, start = Section("", "", line), end
        if len(found) > 2 * MAX_VARIABLES:
            raise too_many()
    return found + _by_header(current._replace(text=text[start:]))
