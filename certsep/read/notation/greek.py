"""One ASCII spelling for each name, however its Greek letters and subscripts are written."""

import re
import unicodedata

from certsep.model.parametric.complexes import FUNCTIONS

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_LOWER = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split()))
_GREEK = _LOWER | {letter.upper(): name.capitalize() for letter, name in _LOWER.items() if name != "pi"}
_VARIANTS = {"ϵ": "ε", "ϑ": "θ", "ϕ": "φ", "ϱ": "ρ", "µ": "μ"}
_OTHER_SHAPES = {plain: variant for variant, plain in _VARIANTS.items()}
_LETTERS = {name: letter for letter, name in _GREEK.items()}
_SUBSCRIPT = r"(?:_(?:\([A-Za-z0-9]++\)|\{[A-Za-z0-9]++\}|[A-Za-z0-9]++)|[0-9₀-₉]++)?"

# A Greek letter ends a name, so that αβ is a product.
TYPED_NAME = re.compile(
    rf"\\[A-Za-z]++(?: *+(?=_){_SUBSCRIPT})?|[{''.join([*_GREEK, *_VARIANTS])}]{_SUBSCRIPT}"
    rf"|[A-Za-z][A-Za-z0-9]*+{_SUBSCRIPT}"
)


def with_greek_letters(text: str) -> str:
    """Mathematica's \\[Alpha] as α, whose brackets would otherwise be taken for those of a list."""

    def letter(match: re.Match[str]) -> str:
        name = match[2] if match[1] == "Capital" else match[2].lower()
        plain = _LETTERS.get(name, match[0])
        return _OTHER_SHAPES.get(plain, plain) if match[1] == "Curly" else plain

    return re.sub(r"\\\[(Capital|Curly|)([A-Z][a-z]+)\]", letter, text)


def ascii_name(typed: str) -> str:
    """α, \\alpha and \\[Alpha] are alpha; \\theta_{1} and θ₁ are theta_1."""
    name = with_greek_letters(typed.strip().strip("$"))
    command = re.match(r"\\(?:var)?([A-Za-z]+)", name)
    if command and (command[1] in _LETTERS or command[1] in FUNCTIONS):
        name = name[command.start(1) :]
    name = re.sub("[₀-₉]+", lambda digits: "_" + unicodedata.normalize("NFKC", digits[0]), name)
    name = re.sub(r" *_[({](\w+)[)}]$| +_", lambda match: "_" + (match[1] or ""), name)
    return "".join(_GREEK.get(_VARIANTS.get(letter, letter), letter) for letter in name)
