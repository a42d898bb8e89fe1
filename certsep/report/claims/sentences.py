"""A sentence of a claim, in both notations, so that no report decides for itself whether to say it."""

import re
from typing import NamedTuple

from certsep.report.spelling import tex

_NUMBER = re.compile(r"(?<![\w.])[0-9][0-9./]*(e-?[0-9]+)?")
_SYMBOLS = {"<=": r"\le", ">=": r"\ge", "rho": r"\rho", "sigma": r"\sigma", "delta": r"\delta"}


class Sentence(NamedTuple):
    """Either may be empty: a proposition needs no advice, and the terminal no "Let ρ be"."""

    text: str = ""
    tex: str = ""


def say(sentence: str) -> Sentence:
    """Write it once, with its mathematics between dollars, in ASCII. It must hold no text of the user's."""
    pieces = sentence.split("$")
    typeset = (f"${_mathematics(each)}$" if n % 2 else tex.words(each) for n, each in enumerate(pieces))
    return Sentence("".join(pieces), "".join(typeset))


def lines(*pieces: str) -> str:
    return "\n".join(filter(None, pieces))


def _mathematics(formula: str) -> str:
    formula = _NUMBER.sub(lambda found: tex.number(found[0]), formula)
    return re.sub("|".join(_SYMBOLS), lambda found: _SYMBOLS[found[0]], formula)
