"""One formula as text, such as sqrt(p(1-p)) e^(i t). Nothing is run, and what reads two ways is refused."""

import re
import unicodedata
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.parametric.formulas import MAX_CHARACTERS, MAX_NESTING
from certsep.model.wording import quoted
from certsep.read.families.complexes import CONSTANTS, FUNCTIONS, FUNCTIONS_OF_TWO, Complex, E
from certsep.read.families.names import EULER, TYPED_NAME, ascii_name, is_function, with_greek_letters
from certsep.read.families.reals import too_long
from certsep.read.families.scope import Scope
from certsep.read.numbers.latex import from_latex, is_latex

# Fortran's 1d-3 is left out, since d may be a parameter.
_NUMERAL = r"(?:[0-9]++\.(?![*/^])[0-9]*+|[0-9]++|\.[0-9]++)(?:(?:[eE]|\*\^)[+-]?[0-9]++)?+"
_TOKEN = re.compile(rf"( ?)(?:({_NUMERAL})`?|({TYPED_NAME.pattern})|(\*\*|//|\.[*/^]|.))")
_MODULE = re.compile(r"\b(?:np|numpy|c?math|sympy|sp|sym)\.(?=[A-Za-z])")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴-⁹]+")
_SIGNS = {"**": "^", ".^": "^", "//": "/", "./": "/", ".*": "*", "×": "*", "·": "*", "⋅": "*", "−": "-"}
_CLOSERS = {"(": ")", "[": "]"}


class _Token(NamedTuple):
    text: str
    kind: str = "sign"  # or "numeral", or "name"
    is_spaced: bool = False


_END = _Token("")


def _ambiguous(question: str) -> InputError:
    return InputError(f"is ambiguous: {question}? Add brackets or *")


def _tokens(text: str, scope: Scope, latex: bool) -> list[_Token]:
    """In LaTeX blanks mean nothing, and a run of letters is a product."""
    tokens, names = [], scope.names
    for space, numeral, typed, sign in _TOKEN.findall(text):
        is_spaced, name = bool(space) and not latex, ascii_name(typed)
        scope.require_one_shape(typed, name)
        if not typed:
            tokens.append(
                _Token(numeral or _SIGNS.get(sign, sign), "numeral" if numeral else "sign", is_spaced)
            )
        elif latex and name not in (*names, "pi") and set(typed) <= {"i", "e", *names}:
            tokens += [_Token(letter, "name") for letter in typed]
        else:
            tokens.append(_Token(name, "name", is_spaced))
    scope.count(len(tokens))
    return tokens


class _Parser:
    """Recursive descent with the usual precedence."""

    def __init__(self, text: str, scope: Scope, latex: bool) -> None:
        self.tokens = _tokens(text, scope, latex)[::-1]
        self.scope, self.latex = scope, latex
        self.last = _END
        self.depth = 0

    def peek(self, ahead: int = 0) -> _Token:
        return self.tokens[-1 - ahead] if ahead < len(self.tokens) else _END

    def pop(self) -> _Token:
        self.last = self.tokens.pop() if self.tokens else _END
        return self.last

    def take(self, *wanted: str) -> str:
        return self.pop().text if self.peek().text in wanted else ""

    def unexpected(self) -> InputError:
        where = f"at {quoted(self.peek().text)}" if self.tokens else "at its end"
        return InputError(f"cannot be read {where}; write a formula such as (1-p)/2 or cos(t)*exp(i*t)")

    def starts_factor(self) -> bool:
        return self.peek().kind == "name" or self.peek().text in ("(", "√")

    def touches_factor(self) -> bool:
        return self.starts_factor() and not self.peek().is_spaced

    def sum(self) -> Complex:
        value = self.product()
        while self.peek().text in ("+", "-"):
            value += self.product()
        return value

    def product(self) -> Complex:
        value, divided = self.signed(), False
        while (sign := self.take("*", "/")) or self.starts_factor():
            if not sign and divided and self.touches_factor():
                raise _ambiguous("is the last factor above or below the line")
            if not sign and self.peek().text == "(":
                self.require_plain_product()
            divided = sign == "/"
            value = value / self.signed() if divided else value * self.signed()
        return value

    def require_plain_product(self) -> None:
        """p(1-p) is a product. But p(t) may be a function, 0.35(2) an error bar, and 1(1/2) three halves."""
        inside, depth = [], 0
        for token in reversed(self.tokens):
            depth += (token.text == "(") - (token.text == ")")
            if not depth:
                break
            inside += [token] * (token.text not in "()")
        if self.last.text in self.scope.names and len(inside) == 1:
            raise _ambiguous(f"is {self.last.text} a factor or a function")
        if self.last.kind == "numeral" and all(t.kind == "numeral" or t.text == "/" for t in inside):
            raise _ambiguous(f"does {quoted(self.last.text)} multiply the number after it")

    def signed(self) -> Complex:
        self.depth += 1
        if self.depth > 2 * MAX_NESTING:  # a sign and a bracket to each level
            raise InputError(f"is nested more than {MAX_NESTING} deep; simplify it")
        if sign := self.take("+", "-"):
            value = -self.signed() if sign == "-" else self.signed()
        elif self.take("√"):
            value = FUNCTIONS["sqrt"](self.signed())
            if self.last.text != ")" and self.touches_factor():
                raise _ambiguous("where does the root end")
        else:
            value = self.power()
        self.depth -= 1
        return value

    def power(self) -> Complex:
        base = self.atom()
        if not self.take("^"):
            return base
        if self.peek(1).text == "^":
            raise _ambiguous("which power comes first")
        first, exponent = self.peek(), self.signed()
        is_plain = self.last.text in (")", "]") or (first.kind == "numeral" and base != E)
        is_root = first.text == "1" and self.peek().text == "/"
        is_split = self.latex and first.kind == "numeral" and len(first.text) > 1
        if is_root or is_split or (not is_plain and self.touches_factor()):
            raise _ambiguous("where does the exponent end")
        return base**exponent

    def atom(self) -> Complex:
        if self.peek().text == "(":
            return self.arguments(1)[0]
        if self.peek().kind == "sign":
            raise self.unexpected()
        text, kind, _ = self.pop()
        if kind == "numeral":
            return self.scope.number(text)
        if text in EULER or text in CONSTANTS:
            return self.constant(text)
        if text.lower() in FUNCTIONS_OF_TWO:
            return FUNCTIONS_OF_TWO[text.lower()](*self.arguments(2))
        if text.lower() in FUNCTIONS:
            return self.call(text.lower())
        if text == "S" and text not in self.scope.names and self.peek().text == "(":  # SymPy's S(1)/2
            return self.arguments(1)[0]
        if text not in self.scope.names and len(text) > 2 and self.peek().text in _CLOSERS:
            raise InputError(f"has the unknown function {quoted(text)}; use {', '.join(FUNCTIONS)}")
        return self.scope.parameter(text)

    def constant(self, name: str) -> Complex:
        if name in EULER and self.peek().text != "^":
            raise InputError(f"has a lone {name}; write exp(1) for Euler's number, or choose another name")
        if name == "im" and "m" in self.scope.names:
            raise InputError("has im, which may be i or i*m; write one of those")
        self.scope.letters.add(name)
        return E if name in EULER else CONSTANTS[name]

    def arguments(self, count: int) -> list[Complex]:
        if not (opener := self.take(*_CLOSERS)):
            raise self.unexpected()
        values = [self.sum()]
        while len(values) < count and self.take(","):
            values.append(self.sum())
        if len(values) < count or not self.take(_CLOSERS[opener]):
            raise self.unexpected()
        return values

    def call(self, name: str) -> Complex:
        """cos(t), Cos[t], cos t or cos^2 t."""
        exponent = Complex.of(1)
        if self.take("^"):
            exponent = self.atom()
            if exponent.texts() not in [(digit, "0") for digit in "23456789"]:
                raise _ambiguous(f"is this a power of {name}, or its inverse")
        is_closed = self.peek().text in _CLOSERS
        is_fraction = self.latex and name != "sqrt" and self.peek().text == self.peek(1).text == "("
        argument = self.arguments(1)[0] if is_closed else self.bare_argument()
        runs_on = self.starts_factor() and not (
            is_function(self.peek().text) or self.peek().text in (*EULER, "√")
        )
        if (is_fraction or not is_closed) and (runs_on or self.peek().text in ("/", "^")):
            raise _ambiguous(f"where does the argument of {name} end")
        return FUNCTIONS[name](argument) ** exponent

    def bare_argument(self) -> Complex:
        """A number, π and a parameter in that order, or some of them."""
        value, length = Complex.of(1), len(self.tokens)
        if self.peek().kind == "numeral":
            value *= self.atom()
        if self.peek().text == "pi":
            value *= self.atom()
        text, kind, _ = self.peek()
        if kind == "name" and not (is_function(text) or text in (*EULER, *CONSTANTS)):
            value *= self.atom()
        if len(self.tokens) == length:
            raise self.unexpected()
        return value


def spaced_latex(latex: str, scope: Scope) -> str:
    """With blanks for thin spaces, which would otherwise join \\theta to the letter after it."""
    if "p" in scope.names and re.search(r"(?<![A-Za-z\\])pi(?![A-Za-z])", latex):
        raise InputError("has pi, which in LaTeX is p times i; write \\pi or ip")
    return re.sub(r"(?<!\\)\\[,;:! ]|~", " ", latex)


def _parsed(text: str, scope: Scope, latex: bool, is_factor: bool) -> Complex:
    if len(text) > MAX_CHARACTERS:
        raise too_long()
    text = with_greek_letters(text)
    if is_latex(text):
        text, latex = from_latex(spaced_latex(text, scope)), True
    text = _SUPERSCRIPT.sub(lambda power: f"^({unicodedata.normalize('NFKC', power[0])})", text)
    parser = _Parser(" ".join(_MODULE.sub("", text).split()), scope, latex)
    value = parser.product() if is_factor else parser.sum()
    if parser.tokens:
        raise parser.unexpected()
    return value


def text_formula(text: str, scope: Scope, *, latex: bool = False, is_factor: bool = False) -> Complex:
    """The message of a refusal continues a sentence that names the formula's place.

    `latex` says that the text comes from LaTeX, even if it has no command. A factor may not be a sum.
    """
    if not text.strip():
        raise InputError("is empty; write 0 for a zero")
    try:
        return _parsed(text, scope, latex, is_factor)
    except InputError as error:
        raise InputError(f"({quoted(text.strip())}) {error}") from None
