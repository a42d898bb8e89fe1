"""The numbers of a file of counts, and the place that a refusal names."""

import re
from collections.abc import Iterable
from fractions import Fraction

from certsep.model.counts import MAX_COUNT
from certsep.model.errors import InputError
from certsep.model.wording import command, quoted
from certsep.read.numbers.reals import read_number
from certsep.read.numbers.scalars import DECIMAL, decimal

RAW = "give the raw counts, with no background subtracted"

_FLOAT = Fraction(1, 2**50)  # the relative error of a division, and of printing it
_PLAIN = re.compile("[0-9]{1,9}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[.,'’\s][0-9]{3})+")


def read_count(value: object) -> int:
    """A whole number of events. 950.0 is one, but 1.2E+05 has lost its last digits."""
    if type(value) is int and 0 <= value <= MAX_COUNT:
        return value
    text = value.strip() if isinstance(value, str) else None
    if text and _PLAIN.fullmatch(text):
        return int(text)
    if value is None or text == "":
        raise InputError("a count is missing; write 0 for an outcome that never came")
    if text and _THOUSANDS.fullmatch(text):
        raise InputError(f"the count {quoted(text)} may have a mark for thousands; write its digits alone")
    try:
        count = read_number(value, "a count")
    except InputError:
        shown = quoted(text) if text else f"a {type(value).__name__}"
        shown = str(value) if isinstance(value, float) else shown
        raise InputError(f"{shown} is no count; write a whole number such as 950") from None
    if count < 0:
        raise InputError(f"the count {quoted(str(value))} is negative; {RAW}")
    if count.denominator > 1:
        raise InputError(
            f"the count {quoted(str(value))} is no whole number; give raw counts, not probabilities, rates "
            f"or corrected counts (expectation values go to {command('measured')})"
        )
    if count > MAX_COUNT:
        raise InputError(f"a count is past the limit of {MAX_COUNT:,}; check the file")
    if text and count and re.fullmatch(DECIMAL, text) and decimal(text).place > 0:
        raise InputError(f"the count {quoted(text)} may have been rounded; write all its digits")
    return int(count)


def are_frequencies(values: Iterable[object]) -> bool:
    """Whether some of these lie between 0 and 1, and none is larger."""
    try:
        numbers = [float(str(value).replace(",", ".")) for value in values]
    except ValueError:
        return False
    return any(0 < number < 1 for number in numbers) and max(numbers) <= 1


def whole_count(frequency: object, shots: int) -> int:
    """The one count that gives this frequency, to its last digit or to the precision of a float."""
    text = str(frequency).strip().replace(",", ".")
    share = read_number(text, "a frequency")
    if not 0 <= share <= 1:
        raise InputError(f"the frequency {quoted(text)} is negative or past 1; {RAW}")
    unit = Fraction(10) ** decimal(text).place if re.fullmatch(DECIMAL, text) else Fraction(0)
    slack = max(unit / 2 if unit * shots <= 1 else 0, share * _FLOAT) * shots
    if abs(share * shots - round(share * shots)) > slack or slack > Fraction(1, 2):
        raise InputError(
            f"the frequency {quoted(text)} gives no whole number of the {shots:,} shots; "
            "give the raw counts, with no mitigation"
        )
    return round(share * shots)


def read_factor(value: object, name: str) -> Fraction:
    """A positive number that scales an effect, such as a time, exactly as written."""
    factor = read_number(value, name)
    if factor <= 0:
        raise InputError(f"{name} is {quoted(str(value))}; give a positive number")
    return factor
