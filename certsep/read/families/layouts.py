"""A text that holds one matrix or ket, cut into its entries. Whatever else it holds is refused."""

import re
from dataclasses import dataclass, replace
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import WARNING, quoted
from certsep.read.dims import Dims, parse_dims
from certsep.read.families.expressions import spaced_latex, text_formula
from certsep.read.families.names import ascii_name, with_greek_letters
from certsep.read.families.scope import Scope
from certsep.read.files.json_files import parse_json
from certsep.read.names import names_a_real_part
from certsep.read.numbers.latex import is_latex
from certsep.read.numbers.nested import nested_shape
from certsep.read.text import latex
from certsep.read.text.cells import spaced_cells, split_outside, unquoted
from certsep.read.text.dirac import KET, dirac_cells
from certsep.read.text.literals import OPENING, parse_literal
from certsep.read.text.remarks import basis_warnings, order_faults
from certsep.read.text.separators import refuse_blank_cells
from certsep.read.text.tidy import refuse_elision, tidied, without_rules

_LONGEST_TEXT = 2**20  # characters; more could not fit the limit on a family's operations

_DECLARATION = re.compile(
    r"^[ \t]*+(?:```\w*|(?:import|using|@?syms|@variables) [\w., ]++|from [\w.]++ import [\w*, ]++"
    r"|(?P<names>[\w, ]++)= *+(?:\w++\.)?(?:symbols|Symbol|sym)"
    r"\( *+['\"](?P<symbols>[\w, ]++)['\"][\w=, ]*+\))[ \t;]*+$",
    re.MULTILINE,
)
_PROMPTED_STATEMENT = re.compile(r"^(?:>>>?|julia>|octave:\d+>|In ?\[\d+\]:=?+)[^\[{=\n]*+=[^\[{\n]*+$", re.M)
_COMMENT = re.compile(r"[#%]|\(\*|^[ \t]*+//", re.MULTILINE)
_WORD = r"(?:\\(?:hat|tilde|bm) *+\{?)?\\?[^\W\d][^\W_]*+\}?(?:_(?:\{(?:[^{}]|\{[^{}]*+\})*+\}|\\?\w++))?"
_ARGUMENTS = r"(?:(?:\\left)?[(\[](?P<arguments>[\w\\, ]++)[)\]])?"
_HEAD = re.compile(
    rf"\s*+(?:(?P<name>{_WORD}){_ARGUMENTS}|\|[^|=\n]{{1,40}}(?:>|\\rangle)|\\ket\{{[^=\n]{{1,40}}\}})\s*+=(?!=)"
)
_UNBRIDGED_BREAK = re.compile(r"[^-+*/(⊗\s][ \t]*+\n\s*+[^-+*/)⊗\s]")


@dataclass(frozen=True)
class Layout:
    """Nested lists of formulas that are not read yet, and what was written around them."""

    cells: Any
    factors: tuple[str, ...] = ()
    is_conjugated: bool = False
    is_latex: bool = False
    dims: Dims | None = None
    notes: tuple[str, ...] = ()


def _stray(text: str) -> InputError:
    return InputError(
        f"cannot read {quoted(' '.join(text.split()))} beside the matrix; give one matrix or ket alone, "
        "with every formula written out"
    )


def _without_declarations(text: str) -> str:
    """Imports and `syms p` say nothing about the matrix, unless they give a symbol another name."""

    def blank(line: re.Match[str]) -> str:
        names, symbols = (re.findall(r"\w+", line[key] or "") for key in ("names", "symbols"))
        if list(map(ascii_name, names)) != list(map(ascii_name, symbols)):
            raise InputError(f"{quoted(line[0].strip())} renames a symbol; use one name for it")
        return ""

    return _DECLARATION.sub(blank, text)


def _without_head(text: str, scope: Scope) -> tuple[str, tuple[str, ...]]:
    """The text after `rho(p) =`, and any warning about that name."""
    head = _HEAD.match(text)
    if not head:
        return text, ()
    name = head["name"] or ""
    arguments = re.findall(r"\\?\w+", (head["arguments"] or "").replace("\\right", ""))
    if not all(ascii_name(argument.rstrip("_")) in scope.names for argument in arguments):
        raise InputError(
            f"{quoted(head[0].strip())} depends on more than the parameters; put a plain name there"
        )
    if ascii_name(name) in scope.names:
        raise InputError(f"the text gives the parameter {quoted(name)} a value; remove that")
    warning = f"{WARNING}{quoted(name)} may be only the real part; if so, give complex formulas."
    return "\n" * head[0].count("\n") + text[head.end() :], (warning,) * names_a_real_part(name)


def _latex(text: str, match: re.Match[str], scope: Scope) -> Layout:
    before, after = (
        latex.SPACING.sub(" ", latex.without_delimiters(part))
        for part in (text[: match.start()], text[match.end() :])
    )
    factor, notes = _without_head(latex.EQUALS.sub("=", before), scope)
    factor = re.sub(r"\\(?:cdot|times)$", "", " ".join(factor.split()))
    cells = [row.cells for row in latex.matrix_rows(match["body"], 1)]
    tail = after.strip().rstrip(".,; \n")
    if 1 in nested_shape(cells):
        tail = latex.TRANSPOSED.sub("", tail)
    if "=" in factor or (tail and not tail.startswith("/")):
        raise _stray(factor if "=" in factor else tail)
    factors = ["-1" if factor == "-" else factor, tail and f"1{tail}"]
    return Layout(cells, tuple(filter(None, factors)), is_latex=True, notes=notes)


def _dirac(text: str, scope: Scope, dims: Dims | None) -> Layout:
    if gap := _UNBRIDGED_BREAK.search(text):
        line = 1 + text.count("\n", 0, gap.end())
        raise InputError(f"line {line} may start another formula; give one, and break it at a + or a -")

    def check(coefficient: str) -> None:
        try:
            text_formula(coefficient, scope, latex=is_latex(text))
        except InputError as error:
            raise InputError(f"the coefficient {error}") from None

    cells, own, notes, _ = dirac_cells(text.strip().strip('"'), dims, check)
    return Layout(cells, is_latex=is_latex(text), dims=own, notes=tuple(notes))


def _json(text: str) -> Layout:
    fields = parse_json(text)
    dims = fields.pop("dims", None)
    if len(fields) != 1 or not isinstance(cells := next(iter(fields.values())), list):
        raise InputError(
            f"the JSON has the keys {quoted(', '.join(fields))}; keep one matrix or ket, and dims"
        )
    if dims is None:
        return Layout(cells)
    own = parse_dims("x".join(map(str, dims)) if isinstance(dims, list) else str(dims))
    return Layout(cells, dims=own, notes=("Took dims from the file.",))


def _literal(text: str, opening: re.Match[str]) -> Layout:
    cells, factors, is_conjugated, end = parse_literal(text, opening)
    if text[end:].strip(" \t\n;"):
        raise _stray(text[end:])
    return Layout(cells, tuple(factors), is_conjugated)


def _grid(text: str) -> Layout:
    lines = [(n, line.rstrip(" \t;,")) for n, line in enumerate(without_rules(text).split("\n"), 1)]
    lines = [(n, line) for n, line in lines if line.strip(' \t;,"')]
    for separator in ";,\t":
        rows = [split_outside(line.lstrip("\t"), separator) for _, line in lines]
        if any(len(row) > 1 for row in rows):
            if len(rows) == 1 and separator == ";":  # MATLAB's rows, without the brackets
                return _grid("\n".join(rows[0]))
            return Layout([[unquoted(cell) for cell in row] for row in rows])
    rows = [spaced_cells(line) for _, line in lines]
    for (number, line), row in zip(lines, rows):
        if len(row) > 1 and len(row) != len(list(filter(None, split_outside(line, " ")))):
            raise InputError(
                f"line {number} has blanks between entries and around a sign; separate entries with commas"
            )
    if max(map(len, rows), default=0) == 1:
        refuse_blank_cells([number for number, _ in lines])
    return Layout(rows)


def _layout(text: str, scope: Scope, dims: Dims | None) -> Layout:
    if re.match(r'\s*+\{\s*+"[^"]*+"\s*+:', text):
        return _json(text)
    if is_latex(text):
        try:
            text = spaced_latex(text, scope)
        except InputError as error:
            raise InputError(f"the text {error}") from None
        if match := latex.MATRIX.search(text):
            return _latex(text, match, scope)
        if KET.search(text):
            text = latex.without_delimiters(text)
    text, notes = _without_head(text.replace(":=", "="), scope)
    if "=" in re.sub(r"\b(?:dtype|dims|shape) *=", "", text):
        raise _stray(next(line for line in text.split("\n") if "=" in line))
    bare = re.sub(r"(?<=\)) *+(?=\{\s*+\{)", "*", text.strip())  # Mathematica needs no sign for a product
    if KET.search(text):
        layout = _dirac(text, scope, dims)
    elif opening := OPENING.match(bare):
        layout = _literal(bare, opening)
    elif opening := OPENING.search(bare):
        raise _stray(bare[: opening.start()])
    else:
        layout = _grid(text)
    return replace(layout, notes=(*notes, *layout.notes))


def text_layout(source: str, scope: Scope, dims: Dims | None) -> Layout:
    if len(source) > _LONGEST_TEXT:
        raise InputError(f"the text is past the limit of {_LONGEST_TEXT:,} characters; use a smaller family")
    if statement := _PROMPTED_STATEMENT.search(source):
        raise _stray(statement[0])
    text = _without_declarations(with_greek_letters(tidied(source)))
    refuse_elision(text, 1)
    layout = _layout(text, scope, dims)
    if fault := order_faults(source).get(max(nested_shape(layout.cells), default=0)):
        raise InputError(fault)
    skipped = ["Skipped the comments."] if _COMMENT.search(source) else []
    return replace(layout, notes=(*skipped, *layout.notes, *basis_warnings(source)))
