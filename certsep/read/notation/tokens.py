"""The tokens of a formula. LaTeX, Unicode and each language's spellings become one plain spelling here."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from certsep.model.errors import InputError
from certsep.read.notation import kets, latex, words
from certsep.read.notation.brackets import bracketed
from certsep.read.notation.greek import TYPED_NAME, ascii_name, with_greek_letters
from certsep.read.numbers.scalars import DECIMAL

MAX_MATRICES = 256  # in one formula
_FIRST_MATRIX = 0xE000  # private characters stand for the matrices while the text around them is read

_MARK = r"(?:``?[0-9]{1,3}(?:\.[0-9]*+)?|`)?"  # Mathematica's 0.33`20.
_DIGITS = rf"(?:[0-9]++\.(?![*/^])[0-9]*+|[0-9]++|\.[0-9]++){_MARK}"
_NUMERAL = re.compile(rf"{_DIGITS}(?:(?:[eEdDf]|\*\^)[+-]?[0-9]++)?+")
_NUMERAL_BESIDE_NAMES = re.compile(rf"{_DIGITS}(?:(?:[eE]|\*\^)[+-]?[0-9]++)?+")  # 2d-1 is no 0.2 there
_MEASURED = re.compile(rf"(?:{DECIMAL}\([0-9]++\)(?:[eE][+-]?[0-9]++)?|{DECIMAL} ?± ?{DECIMAL})")
_SIGN = re.compile(r"\*\*|//|\.[*/^]|.")
_SIGNS = {"**": "^", ".^": "^", "//": "/", "./": "/", ".*": "*", "×": "*", "·": "*", "⋅": "*", "−": "-"}
_SYMBOLS = {
    "ket": kets.KET_TOKEN,
    "bra": kets.BRA_TOKEN,
    "spin": re.compile(r"J_?\(?[xyz](?:(?<=\(.)\))?(?![A-Za-z])"),
    "identity": re.compile(
        r"(?:(?:𝟙|Id\b|I(?=_))(?:_\(?(?:[0-9]{1,3}|[A-W]{1,8})(?:(?<!_.)(?<!_..)\))?)?+(?![_A-Za-z])"
        r"|(?:eye|identity|IdentityMatrix)[(\[][0-9]{1,3}[)\]])"
    ),
    "matrix": re.compile(f"[{chr(_FIRST_MATRIX)}-{chr(_FIRST_MATRIX + MAX_MATRICES)}]"),
}
_MODULE = re.compile(r"\b(?:np|numpy|c?math|sympy|sp|sym)\.(?=[A-Za-z])")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴-⁹]+")
_BRACKETS = re.compile(
    r"(?P<call>\b(?:array|[Mm]atrix)\( *+)?(?<![\w\]])(?=\[\s*+\[|\[[^\[\]|]*[;,]|\{\s*+\{)"
)


class Matrix(NamedTuple):
    cells: Any  # nested lists of text
    is_latex: bool


class Token(NamedTuple):
    text: str
    kind: str = "sign"  # or "numeral", "name", "word" or a key of _SYMBOLS
    is_spaced: bool = False
    typed: str = ""  # with any blank before it
    matrix: Matrix | None = None


def _without_matrices(text: str, matrices: list[Matrix]) -> str:
    def placed(cells: Any, is_latex: bool) -> str:
        if len(matrices) == MAX_MATRICES:
            raise InputError(f"has over {MAX_MATRICES} matrices; give their sum")
        matrices.append(Matrix(cells, is_latex))
        return chr(_FIRST_MATRIX + len(matrices) - 1)

    text = _SYMBOLS["matrix"].sub("?", text)
    if latex.is_latex(text):
        return latex.MATRIX.sub(lambda found: placed(latex.matrix_cells(found["body"]), True), text)
    while opening := _BRACKETS.search(text):
        cells, length = bracketed(text[opening.end() :])
        rest = text[opening.end() + length :]
        text = (
            text[: opening.start()] + placed(cells, False) + rest.removeprefix(")" if opening["call"] else "")
        )
    return text


def _plain(text: str, parameters: tuple[str, ...]) -> str:
    if latex.is_latex(text):
        if "p" in parameters and re.search(r"(?<![A-Za-z\\])pi(?![A-Za-z])", text):
            raise InputError("has pi, which in LaTeX is p times i; write \\pi or ip")
        text = latex.from_latex(text)
    text = _SUPERSCRIPT.sub(lambda power: f"^({unicodedata.normalize('NFKC', power[0])})", text)
    return " ".join(_MODULE.sub("", text).split())


def _symbol(text: str, masked: str, place: int) -> tuple[str, str] | None:
    """The kind and the text of an operator, a ket or a number with its error bar."""
    word = words.WORD_IN_A_SUM.match(masked, place)
    if word and words.is_operator(word[0]):
        return "word", word[0]
    if measured := _MEASURED.match(text, place):
        return "numeral", measured[0]
    found = (
        (kind, pattern.match(masked if kind == "spin" else text, place)) for kind, pattern in _SYMBOLS.items()
    )
    return next(((kind, match[0]) for kind, match in found if match), None)


def _scanned(text: str, parameters: tuple[str, ...], with_symbols: bool) -> Iterator[tuple[str, str, str]]:
    """The blank before each token, its kind and its text. A parameter is never a letter of a word."""
    masked = TYPED_NAME.sub(
        lambda name: "?" * len(name[0]) if ascii_name(name[0]) in (*parameters, "pi", "Pi") else name[0], text
    )
    numeral, place = _NUMERAL_BESIDE_NAMES if parameters else _NUMERAL, 0
    while place < len(text):
        blank = " " * (text[place] == " ")
        place += len(blank)
        found = _symbol(text, masked, place) if with_symbols else None
        for kind, pattern in (("numeral", numeral), ("name", TYPED_NAME), ("sign", _SIGN)):
            if not found and (match := pattern.match(text, place)):
                found = kind, match[0]
        assert found, "any character is a sign"
        yield blank, *found
        place += len(found[1])


def tokens_of(text: str, parameters: tuple[str, ...], with_symbols: bool) -> list[Token]:
    """In LaTeX blanks mean nothing, and a run of letters is a product."""
    matrices: list[Matrix] = []
    text = with_greek_letters(text)
    is_latex, tokens = latex.is_latex(text), []
    text = _without_matrices(text, matrices) if with_symbols else text
    for blank, kind, typed in _scanned(_plain(text, parameters), parameters, with_symbols):
        name = ascii_name(typed) if kind == "name" else _SIGNS.get(typed, typed)
        if (
            is_latex
            and kind == "name"
            and name not in (*parameters, "pi")
            and set(typed) <= {"i", "e", *parameters}
        ):
            tokens += [Token(letter, kind, False, " " + letter) for letter in typed]
        else:
            matrix = matrices[ord(typed) - _FIRST_MATRIX] if kind == "matrix" else None
            tokens.append(Token(name, kind, bool(blank) and not is_latex, blank + typed, matrix))
    return tokens
