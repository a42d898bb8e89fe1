"""A formula in LaTeX, rewritten as a plain one. An unknown command stays, and is refused later."""

import re
from collections.abc import Iterator

from certsep.model.errors import InputError
from certsep.read.numbers.entries import MAX_NESTING

MATRIX = re.compile(
    r"(?P<left>\\left *(?:[(\[]|\\\{)\s*+)?"
    r"\\begin\{(?P<kind>[pbB]?(?:small)?matrix\*?|array|tabular)\}(?:\[[a-z]\])?"
    r"(?:(?<![x*]\})\{(?:[^{}]|\{[^{}]*+\})*+\})?"  # the columns of an array, such as {c|cc}
    r"(?P<body>(?:(?!\\begin\{|\\end\{).)*+)\\end\{(?P=kind)\}"
    r"(?(left)\s*+\\right *(?:[)\]]|\\\}))",
    re.DOTALL,
)
_RULES = re.compile(r"\\(?:hline|toprule|midrule|bottomrule)\b|^\s*+\[[-0-9.]+ ?(?:pt|ex|em|mm|cm)\]")
_IDENTITY = re.compile(
    r"\\(?:math(?:bb|ds|bbm)|mathbf|hat|bm) *+(?:\{ *+[I1] *+\}|[I1])|\\(?:openone|identity|id)(?![A-Za-z])"
)
_INDEX = re.compile(r"_$|σ(?:_\w)?\^$")  # what follows is a label, and no factor
_TOKEN = re.compile(r"\\[A-Za-z]+ *|\\.|.", re.DOTALL)
_LAYOUT = re.compile(
    r"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|rm|nonumber)(?![A-Za-z]) *"
    r"|\\[hv]?phantom *(?:\{[^{}]*\}|[-+])|\$"
)
_THIN_SPACE = re.compile(
    r"((?<=[A-Za-z]))?(?:\\[,;:! ]|~)"
)  # which must not join \theta to a letter after it
_DECORATION = re.compile(
    r"\\(?:hat|tilde|bar|mathrm|mathbf|operatorname|text|rm|bm|left|right|ket|rangle|l?vert)(?![A-Za-z])"
    r"|[\\{}|> ]"
)
_POWER_OF_TEN = re.compile(r"(?<=[0-9)]) *\\(?:times|cdot) *10\^(?:\{ *([-+]?[0-9]+) *\}|([0-9]))")
_FUNCTIONS = ("exp", "log", "cos", "sin", "tan", "cosh", "sinh", "tanh")
_SYMBOLS = {
    **{name: name for name in (*_FUNCTIONS, "pi")},
    **dict.fromkeys(("cdot", "times"), "*"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|"),
    **dict.fromkeys(("imath", "ii"), "i"),
    "ln": "log",
    "pm": "±",
    "rangle": ">",
    "langle": "<",
    "otimes": "⊗",
    "sigma": "σ",
    "uparrow": "↑",
    "downarrow": "↓",
}
_TEMPLATES = {  # one {} for each argument
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac", "nicefrac"), "(({})/({}))"),
    **dict.fromkeys(("mathrm", "mathit", "mathbf", "mathbb", "text", "operatorname", "num", "hat"), "{}"),
    **dict.fromkeys(("ket", "Ket"), "|{}>"),
    **dict.fromkeys(("bra", "Bra"), "<{}|"),
    **dict.fromkeys(("ketbra", "dyad"), "|{}><{}|"),
    "sqrt": "sqrt({})",
}


class _Rewriter:
    def __init__(self, text: str) -> None:
        self.tokens = _TOKEN.findall(text)[::-1]

    def sequence(self, depth: int) -> str:
        """Up to the end of the text, or of the braces that are open."""
        text = ""
        while self.tokens and (self.tokens[-1] != "}" or not depth):
            is_command, is_group = self.tokens[-1].startswith("\\"), self.tokens[-1] == "{"
            piece = self.argument(depth)
            text = text.rstrip() if piece in ("_", "^") else text
            if is_group and piece.isalnum() and _INDEX.search(text[-8:]):
                piece += " "
            elif is_group and (text or self.tokens):
                piece = f"({piece})"
            elif is_command and piece[:1].isalpha():
                piece = " " * text[-1:].isalpha() + piece + " " * piece[-1:].isalpha()
            text += piece
        return text

    def argument(self, depth: int) -> str:
        """What stands in braces, or one token with its own arguments."""
        if depth > MAX_NESTING:
            raise InputError(f"is nested more than {MAX_NESTING} deep; simplify it")
        token = self.tokens.pop() if self.tokens else "\\"
        if token == "{":
            inside = self.sequence(depth + 1)
            return inside if self.tokens and self.tokens.pop() else "{" + inside
        name = token[1:].strip() if token.startswith("\\") else ""
        if name not in _TEMPLATES:
            return _SYMBOLS.get(name, token)
        arguments = []
        for _ in range(_TEMPLATES[name].count("{}")):
            while self.tokens[-1:] == [" "]:
                self.tokens.pop()
            arguments.append(self.argument(depth + 1).strip())
        return _TEMPLATES[name].format(*arguments)


def matrix_lines(body: str) -> Iterator[tuple[int, list[str]]]:
    """The rows of a matrix, each with the number of line breaks before it."""
    breaks = 0
    for text in re.split(r"\\\\|\\cr\b", body):
        cells = [" ".join(cell.split()) for cell in _RULES.sub("", text).split("&")]
        if any(cells):
            yield breaks + text[: len(text) - len(text.lstrip())].count("\n"), cells
        breaks += text.count("\n")


def matrix_cells(body: str) -> list[list[str]]:
    return [cells for _, cells in matrix_lines(body)]


def plain_name(text: str) -> str:
    """`\\hat\\rho_{AB}` is named rho_AB."""
    return _DECORATION.sub("", text)


def is_latex(text: str) -> bool:
    return "\\" in text or "$" in text or "^{" in text or "{,}" in text


def from_latex(text: str) -> str:
    """`\\frac{1}{\\sqrt2}` becomes `((1)/(sqrt(2)))`."""
    text = _POWER_OF_TEN.sub(lambda power: f"e{power[1] or power[2]}", text.replace("{,}", "."))
    text = _THIN_SPACE.sub(lambda space: " " * (space[1] is not None), _IDENTITY.sub("𝟙", text))
    return _Rewriter(_LAYOUT.sub("", text).strip()).sequence(0).strip()
