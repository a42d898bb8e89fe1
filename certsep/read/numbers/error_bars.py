"""A measured value with its error bar, as in 0.95(2) or 0.95 ± 0.02."""

import re
from fractions import Fraction

from certsep.model.errors import InputError, at
from certsep.model.wording import quoted
from certsep.read.numbers.reals import read_number

PLUS_MINUS = r"(?:±|\+ ?/ ?[-−]|\+[-−]|\\pm)"

_LARGEST = 10**100
_DECIMAL = r"[0-9]++\.?[0-9]*+|\.[0-9]++"
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_CONCISE = re.compile(rf"([+-]?(?:{_DECIMAL}))({_EXPONENT}) ?\( ?({_DECIMAL}) ?\)({_EXPONENT})")
_SCALED = re.compile(rf"([+-]?)\(([^()]*)±([^()]*)\) ?({_EXPONENT})")


def _tidy(text: str) -> str:
    text = re.sub("[−–‐‑]", "-", " ".join(text.split()))
    return re.sub(f" ?{PLUS_MINUS} ?", "±", text)


def split_error_bar(text: str) -> tuple[str, str | None]:
    """The value and its half-width, each as a number of its own. A plus-minus must be the one character."""
    if concise := _CONCISE.fullmatch(text):
        mantissa, before, digits, after = concise.groups()
        if before and (after or "." in digits):
            raise InputError("has an ambiguous error bar; write it as in 9.5e-1 ± 2e-2")
        places = 0 if "." in digits else len(mantissa.partition(".")[2])
        if places:
            digits = digits.zfill(places + 1)
            digits = f"{digits[:-places]}.{digits[-places:]}"
        return mantissa + before + after, digits + before + after
    if scaled := _SCALED.fullmatch(text):
        sign, value, width, exponent = (part.strip() for part in scaled.groups())
        if sign == "-":
            value = value[1:] if value.startswith("-") else "-" + value.removeprefix("+")
        return value + exponent, width + exponent
    value, mark, width = text.partition("±")
    return value, width if mark else None


def _split(text: str) -> tuple[Fraction, Fraction | None]:
    with at(quoted(text), " "):
        value, width = split_error_bar(text)
    return read_number(value, "the value"), None if width is None else read_number(width, "the error")


def read_measurement(value: object, error: object = None) -> tuple[Fraction, Fraction | None]:
    """The value and the half-width of its interval, which is None if neither argument gives one."""
    if hasattr(value, "nominal_value") and hasattr(value, "std_dev"):  # of the package `uncertainties`
        value = f"{value.nominal_value}±{value.std_dev}"
    centre, width = (
        _split(_tidy(value)) if isinstance(value, str) else (read_number(value, "the value"), None)
    )
    if error is not None:
        given = read_number(_tidy(error).removeprefix("±") if isinstance(error, str) else error, "the error")
        if width is not None and width != given:
            raise InputError(f"{quoted(str(value))} disagrees with the error {quoted(str(error))}; keep one")
        width = given
    if width is not None and width < 0:
        raise InputError("the error is negative; give the half-width of the interval")
    if max(abs(centre), width or 0) > _LARGEST:
        raise InputError("a number is larger than 1e100; rescale the observable")
    return centre, width
