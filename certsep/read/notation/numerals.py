"""One entry as text: a number, or a formula such as (1+I)/Sqrt[2]. Nothing is run as code."""

import contextlib
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from certsep.model.errors import InputError
from certsep.model.parametric.complexes import FUNCTIONS, FUNCTIONS_OF_TWO
from certsep.model.precision import working_precision
from certsep.model.wording import quoted
from certsep.read.notation.grammar import Algebra, Node, Unreadable, evaluate, parse
from certsep.read.notation.latex import from_latex, is_latex
from certsep.read.notation.scope import mentions_a_parameter, parameters
from certsep.read.notation.tokens import Token
from certsep.read.numbers import arithmetic
from certsep.read.numbers.arithmetic import CONSTANTS, Value, exact
from certsep.read.numbers.error_bars import split_error_bar
from certsep.read.numbers.scalars import (
    DECIMAL,
    Formula,
    Real,
    Scalar,
    ball,
    decimal,
    out_of_range,
    paired,
    with_bar,
)

MAX_CHARACTERS = 4000

SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|WERT!|##+)|Err:5[0-9][0-9]")
UNIT = r" ?\*? ?(?:im|[ijIJ])"
_PLAIN = re.compile(rf"(?:([+-]?{DECIMAL})(?=[ +-]|$))? ?(?:([+-]?) ?({DECIMAL}){UNIT})?")
_PAIR = re.compile(rf"([+-]?{DECIMAL}) ?, ?([+-]?{DECIMAL})")
_TYPED = re.compile(r"np\.(?:float64|complex128|int64)\(([^()]*)\)")
_NOT_FINITE = re.compile(r"(?i)(?<![a-z])(nan|inf|infinity|indeterminate|complexinfinity|zoo|oo)[ij]?\b")
# Old versions of NumPy write 1+-2j for 1-2j.
_PLUS_MINUS = re.compile(rf" ?(?:±|\+ ?/ ?-|(?<=[0-9.) ij])\+-(?! ?{DECIMAL}{UNIT})) ?")
_BAR = re.compile(r"±|(?<![A-Za-z0-9.])[0-9.]++(?:[eE][+-]?[0-9]++)?+ ?\( ?[0-9.]++ ?\)")
_EXPONENT = r"(?:[eE][+-]?[0-9]++)?+"
_MEASURED = rf"(?:{DECIMAL} ?\( ?[0-9.]++ ?\){_EXPONENT}|\( ?[+-]?{DECIMAL}±{DECIMAL} ?\){_EXPONENT})"
_COMPLEX_WITH_BARS = re.compile(
    rf"(?P<real>[+-]?(?:{_MEASURED}|{DECIMAL}))?? ?(?P<sign>[+-]?) ?(?P<imag>{_MEASURED}|{DECIMAL}){UNIT}"
)
_IMAGINARY = re.compile(rf"(?:{DECIMAL}[+-])?{DECIMAL}{UNIT}")
FUNCTION_NAMES = "|".join([*FUNCTIONS, *FUNCTIONS_OF_TWO])
_START = re.compile(
    rf"[-+( ]*+(?:\.?[0-9]|√|(?:[ijIπ]|[pP]i|[eE](?=\^))\b(?![ (][A-Za-z])|(?i:(?:np\.)?"
    rf"(?:{FUNCTION_NAMES}) ?[(\[])"
    r"|(?i:nan|inf)(?![a-hk-z]))"
)


def looks_numeric(text: str) -> bool:
    """Whether the text begins as an entry does, and so is not a label."""
    if mentions_a_parameter(text[:MAX_CHARACTERS]):
        with contextlib.suppress(InputError):
            names = {token.text for token in parse(text, parameters()).leaves() if token.kind == "name"}
            if all(len(name) < 3 or name in parameters() for name in names):
                return True
    if is_latex(text):
        try:
            text = from_latex(text[:200])
        except InputError:
            return True
    return bool(_START.match(text) or SPREADSHEET_ERROR.fullmatch(text))


def _unreadable() -> InputError:
    return InputError("is not a number; write it as 0.25, 1/4, 0.1-0.2i or 1/sqrt(2)")


def _value(tree: Node, number: Callable[[str], Value]) -> Value:
    """`number` gives the value of a numeral."""

    def leaf(token: Token) -> Value:
        if token.kind == "numeral":
            return number(token.text)
        if token.text not in CONSTANTS or token.text in parameters():
            raise _unreadable()
        return CONSTANTS[token.text]()

    return evaluate(tree, Algebra(leaf, lambda name, *values: arithmetic.OPERATIONS[name](*values)))


def _own_place(real: Real) -> int:
    return real.place


def _numeral(token: str, place: Callable[[Real], int | None] = _own_place) -> tuple[Real, Fraction]:
    """A number in a formula, and its rounding: half its last digit, or what its precision mark says."""
    mark = re.search(r"(``?)([0-9]+)[.0-9]*", token)
    text = token.replace(mark[0], "") if mark else token
    if not re.fullmatch(DECIMAL, text):
        raise _unreadable()
    real = decimal(text)
    if mark:
        return real, (real.value if mark[1] == "`" else Fraction(1)) / 10 ** int(mark[2])
    if not real.digits:
        return real, Fraction(0)
    return real, Fraction(10) ** (place(real) or real.place) / 2 + (
        real.value / 2**50 if real.digits >= 15 else 0
    )


def _as_scalar(value: Value) -> Scalar:
    if arithmetic.is_exact(value):
        return Scalar(Real(value[0]), Real(value[1]))
    real, imag = ball(value.real), ball(value.imag)
    return Scalar(real.re, imag.re, enclosure=real.enclosure + imag.enclosure)


def _formula(text: str) -> Scalar:
    from flint import ctx

    tree = parse(text)
    numerals: list[tuple[Real, Fraction]] = []

    def at_face_value(token: str) -> Value:
        numerals.append(_numeral(token))
        return exact(numerals[-1][0].value)

    with working_precision(ctx, arithmetic.PRECISION):
        scalar = _as_scalar(_value(tree, at_face_value))
    if not any(error for _, error in numerals):
        return scalar
    digits = max(real.digits for real, _ in numerals)
    rounding = partial(_formula_rounding, tree, scalar)
    return scalar._replace(
        re=scalar.re._replace(digits=digits),
        rounding=rounding(_own_place),
        rounded=digits >= 16 or "`" in text,
        formula=Formula(tuple(real for real, error in numerals if error), rounding),
    )


def _formula_rounding(tree: Node, scalar: Scalar, place: Callable[[Real], int | None]) -> Fraction:
    from flint import ctx

    def widened(token: str) -> Value:
        real, error = _numeral(token, place)
        return arithmetic.enclosed(exact(real.value), error) if error else exact(real.value)

    with working_precision(ctx, arithmetic.PRECISION):
        wide = _as_scalar(_value(tree, widened))
    return wide.enclosure + abs(wide.re.value - scalar.re.value) + abs(wide.im.value - scalar.im.value)


def _real_with_bar(text: str) -> Scalar:
    value, width = split_error_bar(text)
    return _bare(value) if width is None else with_bar(_bare(value), _bare(width))


def _read(text: str) -> Scalar:
    if len(text) > MAX_CHARACTERS:
        raise out_of_range()
    text = " ".join((from_latex(text) if is_latex(text) else text).split())
    text = _PLUS_MINUS.sub("±", text)
    if not _BAR.search(text):
        return _bare(text)
    if re.fullmatch(rf"[+-]?{_MEASURED}", text):
        return _real_with_bar(text)
    if (parts := _COMPLEX_WITH_BARS.fullmatch(text)) and (parts["sign"] or not parts["real"]):
        imag = _real_with_bar(parts["imag"])
        if parts["sign"] == "-":
            imag = imag._replace(re=imag.re._replace(value=-imag.re.value))
        return paired(_real_with_bar(parts["real"] or "0"), imag)
    value, mark, error = text.partition("±")
    if not mark or _BAR.search(f"{value} {error}") or _IMAGINARY.fullmatch(error):
        raise InputError("has an unclear error bar; write 0.352(5), 0.352±0.005 or (0.1±0.01)+(0.2±0.02)i")
    return with_bar(_bare(value.strip()), _bare(error.strip()))


def _bare(text: str) -> Scalar:
    """An entry with no error bar."""
    text = text.replace("+-", "-")
    if not text:
        raise _unreadable()
    if "`" in text:
        text = re.sub(r"(?<=[0-9.])`(?![0-9`])", "", text)  # a bare mark means machine precision
    if typed := _TYPED.fullmatch(text):
        text = typed[1]
    inner = text[1:-1].strip() if text[:1] + text[-1:] == "()" else text
    if (
        (plain := _PLAIN.fullmatch(inner))
        and (plain[1] or plain[3])
        and (plain[2] or not all(plain.group(1, 3)))
    ):
        if inner != text and not plain[3] and inner[0] not in "+-":
            raise InputError("may be a spreadsheet's negative number; use a minus sign, or drop the brackets")
        real = decimal(plain[1] or "0")
        return Scalar(real, decimal(plain[2] + plain[3])) if plain[3] else Scalar(real)
    if inner != text and (pair := _PAIR.fullmatch(inner)):
        return Scalar(decimal(pair[1]), decimal(pair[2]))
    if SPREADSHEET_ERROR.fullmatch(text):
        raise InputError("is a spreadsheet's error; mend the cell, and save the file again")
    if _NOT_FINITE.search(text):
        raise InputError("is not a finite number; find what produced it")
    if re.fullmatch(rf"[+-]?{DECIMAL}(?: ?[+-]{DECIMAL})+|[0-9]+/[0-9]+/[0-9]+", text):
        raise _unreadable()  # a date, or two entries that ran together
    try:
        return _formula(text)
    except Unreadable:
        raise _unreadable() from None
    except ZeroDivisionError:
        raise InputError("divides by zero; give finite numbers") from None


def text_scalar(text: str) -> Scalar:
    """Read one entry. The message of a refusal continues a sentence that names the entry's place."""
    if not text.strip():
        raise InputError("is empty; write 0 for a zero")
    try:
        return _read(text)
    except InputError as error:
        raise InputError(f"({quoted(text)}) {error}") from None
