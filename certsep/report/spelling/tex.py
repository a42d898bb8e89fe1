"""Text, numbers, words and matrices in LaTeX that needs only amsmath."""

import re
import unicodedata

from certsep.model.exact import Exact
from certsep.model.wording import printable

_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0308": '"', "\u030c": "v", "\u0327": "c"}
_GREEK: tuple[str, ...] = (
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "tau",
    "phi",
    "chi",
    "psi",
    "omega",
)
# Widths in points, at 10pt. A column of REVTeX is 246 wide, and a small matrix is set in script size.
_COLUMN = 242
_DIGIT, _MINUS, _GAP = 4.0, 6.3, 2.8
_TEXT_DIGIT = 5.0
_FRAME, _PART = 43.0, 14.0  # the name, the equals sign, the brackets and the stop; "Re" or "Im"
_RUN = 24  # the most characters of a number or a name that are never broken
_PIECE = 8


def typewriter(text: str) -> str:
    """A user's text, which can act as no command. What pdflatex has no letter for appears as an escape."""
    escaped = "".join(letter if _has_glyph(letter) else ascii(letter)[1:-1] for letter in printable(text))
    letters = [_letter(letter) for letter in escaped]
    pieces = ["".join(letters[n : n + _PIECE]) for n in range(0, len(letters), _PIECE)]
    return r"\texttt{" + (r"\allowbreak{}" if len(letters) > _RUN else "").join(pieces) + "}"


def _letter(letter: str) -> str:
    if letter.isascii():
        plain = {" ": "\\ ", "-": "-{}", "`": "{}`"}.get(letter, letter)
        return plain if letter.isalnum() or letter in " -`./'()+,=" else rf"\symbol{{{ord(letter)}}}"
    base, mark = list(unicodedata.normalize("NFD", letter))
    return rf"\{_ACCENTS[mark]}{{{base}}}"


def _has_glyph(letter: str) -> bool:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    return letter.isascii() or (
        base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS
    )


def number(text: str) -> str:
    """The spelling of a number, in mathematics mode. A long one is broken across lines if it must be."""
    mantissa, _, exponent = text.partition("e")
    if len(mantissa) > _RUN:
        mantissa = r"\penalty1000 ".join(mantissa[n : n + _PIECE] for n in range(0, len(mantissa), _PIECE))
    mantissa = mantissa.replace("~", r"{\approx}")
    if not exponent:
        return mantissa
    return ("" if mantissa == "1" else rf"{mantissa} \times ") + f"10^{{{int(exponent)}}}"


def words(text: str) -> str:
    """certsep's own words, with a partition such as AB|C, a shape or a parameter set as mathematics."""
    text = re.sub(r"[A-Z]+(\|[A-Z]+)+", r"$\g<0>$", text.replace("%", r"\%"))
    text = re.sub(r"\b([0-9]+)x([0-9]+)\b", r"$\1 \\times \2$", text)
    return re.sub(r"\b(\w+) = ([-0-9./e]+)", lambda m: f"${parameter(m[1])} = {number(m[2])}$", text)


def display(*formulas: str) -> list[str]:
    """Centred formulas that TeX breaks to fit any column: between them, and else after a sign."""
    return [
        r"\begin{center}",
        ",\\quad\n".join(rf"$\displaystyle {each}$" for each in formulas),
        r"\end{center}",
    ]


def parameter(name: str) -> str:
    """A parameter's name, which has only letters, digits and underscores, in mathematics mode."""
    stem, index = re.fullmatch(r"(.+?)_?([0-9]*)", name).groups()  # type: ignore[union-attr]
    escaped = stem.replace("_", r"\_")
    symbol = f"\\{stem}" if stem in _GREEK else stem if len(stem) == 1 else rf"\mathrm{{{escaped}}}"
    return symbol + f"_{{{index}}}" * bool(index)


def observable(label: str) -> str:
    """A word as `spell_word` gives it."""
    factors = [re.sub(r"[0-9_]+", lambda m: f"_{{{m[0].replace('_', ',')}}}", f) for f in label.split("*")]
    return r" {\otimes} ".join(factors)


def matrix(name: str, value: Exact) -> list[str]:
    """Displays that give the matrix exactly, as a multiple of integers; none if it does not fit a column."""
    if len(value) > 16:
        return []
    lowest = value.reduced()
    if max(lowest.denominator, lowest.largest_numerator()) > 10**14:
        return []
    digits = str(lowest.denominator)
    denominator = re.sub("^10{3,}$", lambda power: f"10^{{{len(power[0]) - 1}}}", digits)
    factor = "" if denominator == "1" else rf"\frac{{1}}{{{denominator}}}"
    frame = _FRAME + _PART * bool(lowest.im.any())
    frame += _TEXT_DIGIT * (1 + (len(digits) if denominator == digits else 4)) * bool(factor)
    parts = {rf"\operatorname{{Re}} {name}": lowest.re, rf"\operatorname{{Im}} {name}": lowest.im}
    lines = []
    for title, part in parts.items() if lowest.im.any() else [(name, lowest.re)]:
        widths = [
            max(_DIGIT * len(str(abs(x))) + _MINUS * (x < 0) for x in column) + _GAP for column in part.T
        ]
        if frame + sum(widths) > _COLUMN:
            return []
        rows = [" & ".join(map(str, row)) for row in part]
        lines += [rf"\[ {title} = {factor} \left(\begin{{smallmatrix}}"]
        lines += [" \\\\\n".join(f"  {row}" for row in rows), r"\end{smallmatrix}\right) \]"]
    return [*lines[:-1], r"\end{smallmatrix}\right). \]"]
