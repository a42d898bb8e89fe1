"""The one grammar of numbers, formulas and operators. Nothing is run, and what reads two ways is refused.

    sum     = tensor {("+" | "-") tensor}
    tensor  = product {"⊗" product}
    product = signed {["*" | "/" | "@"] signed}
    signed  = ("+" | "-" | "√") signed | power
    power   = atom ["^" signed | "^" "⊗" numeral]
    atom    = numeral | name | symbol | "(" sum ["," sum] ")" | function ["^" digit] argument
    symbol  = ket | bra | word | spin | identity | matrix

An argument stands in brackets, or is a number, π and a parameter in that order, or some of them.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from typing import Generic, NamedTuple, TypeVar

from certsep.model.errors import InputError
from certsep.model.parametric.complexes import FUNCTIONS, FUNCTIONS_OF_TWO
from certsep.model.wording import quoted
from certsep.read.notation.greek import with_greek_letters
from certsep.read.notation.latex import is_latex
from certsep.read.notation.tokens import Token, tokens_of
from certsep.read.numbers.entries import MAX_NESTING

T = TypeVar("T")

UNITS = ("i", "I", "j", "J", "im")
EULER = ("e", "E")  # only as the base of a power, where a parameter may be meant
CONSTANTS = (*UNITS, *EULER, "pi", "Pi")
SYMBOLS = ("ket", "bra", "word", "spin", "identity", "matrix")
_CLOSERS = {"(": ")", "[": "]"}
_END = Token("")


class Node(NamedTuple):
    """`kind` is that of a token; or "sum", "tensor", "product", "minus", "power", "copies" or "call"."""

    kind: str
    token: Token = _END  # of a leaf, or the name of a function
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()  # before each factor of a product; empty where it only follows another
    text: str = ""  # in plain notation
    is_scalar: bool = True

    def leaves(self) -> Iterator[Token]:
        if not self.parts:
            yield self.token
        for part in self.parts:
            yield from part.leaves()


class Unreadable(InputError):
    """The text is not in the grammar."""


def _ambiguous(question: str) -> InputError:
    return InputError(f"is ambiguous: {question}? Add brackets or *")


def is_function(name: str) -> bool:
    return name.lower() in FUNCTIONS or name.lower() in FUNCTIONS_OF_TWO


class _Parser:
    def __init__(self, tokens: list[Token], parameters: tuple[str, ...], is_latex: bool) -> None:
        self.tokens, self.parameters, self.is_latex = tokens, parameters, is_latex
        self.place = self.depth = 0
        self.open_end = ""  # "root", "exponent" or a function's name, if no bracket ended the last factor

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[self.place + ahead] if 0 <= self.place + ahead < len(self.tokens) else _END

    def take(self, *wanted: str) -> str:
        found = self.peek().text if self.peek().kind == "sign" and self.peek().text in wanted else ""
        self.place += bool(found)
        return found

    def unexpected(self) -> InputError:
        where = f"at {quoted(self.peek().text)}" if self.peek().text else "at its end"
        return Unreadable(f"cannot be read {where}; check its signs and brackets")

    def node(
        self, kind: str, start: int, *parts: Node, token: Token = _END, signs: tuple[str, ...] = ()
    ) -> Node:
        text = "".join(each.typed for each in self.tokens[start : self.place]).strip()
        is_scalar = kind not in (*SYMBOLS, "tensor", "copies") and all(part.is_scalar for part in parts)
        return Node(kind, token, parts, signs, text, is_scalar)

    def sum(self) -> Node:
        start, terms = self.place, [self.tensor()]
        while self.peek().text in ("+", "-"):
            terms.append(self.tensor())
        return self.node("sum", start, *terms) if terms[1:] else terms[0]

    def tensor(self) -> Node:
        start, factors = self.place, [self.product()]
        while self.take("⊗"):
            factors.append(self.product())
        return self.node("tensor", start, *factors) if factors[1:] else factors[0]

    def product(self) -> Node:
        start, factors, signs = self.place, [self.signed()], [""]
        while (
            (sign := self.take("*", "/", "@")) or self.peek().kind not in ("sign", "numeral") or self.opens()
        ):
            open_end, place = self.open_end, self.place
            factors.append(self.signed())
            if not sign and factors[-1].is_scalar:
                self.require_plain_product(place, "line" if signs[-1] == "/" else open_end)
            signs.append(sign)
        return self.node("product", start, *factors, signs=tuple(signs)) if factors[1:] else factors[0]

    def opens(self) -> bool:
        return self.peek().text in ("(", "[", "√")

    def require_plain_product(self, place: int, open_end: str) -> None:
        """p(1-p) is a product. But p(t) may be a function, 0.35(2) an error bar, and 1(1/2) three halves."""
        last, first = self.tokens[place - 1 : place + 1]
        inside = [token for token in self.tokens[place : self.place] if token.text not in "()"]
        if first.text == "[":
            raise Unreadable("cannot be read at '['; use round brackets")
        if first.text in EULER and self.place == place + 1:
            raise _ambiguous(f"is {first.text} a factor, or part of a number")
        if first.text == "(" and last.text in self.parameters and len(inside) == 1:
            raise _ambiguous(f"is {last.text} a factor or a function")
        is_figure = all(token.kind == "numeral" or token.text == "/" for token in inside)
        if first.text == "(" and is_figure and (last.kind == "numeral" or len(inside) == 1):
            raise InputError("is ambiguous; write a product with *, and an error bar as in 0.352(5)")
        if open_end == "line" and not first.is_spaced:
            raise _ambiguous("is the last factor above or below the line")
        is_unit_after_a_root = open_end == "root" and last.kind == "numeral" and first.text in UNITS
        if open_end in ("root", "exponent") and not first.is_spaced and not is_unit_after_a_root:
            raise _ambiguous(f"where does the {open_end} end")
        if is_function(open_end) and not (is_function(first.text) or first.text in (*EULER, "√")):
            raise _ambiguous(f"where does the argument of {open_end} end")

    def signed(self) -> Node:
        start, self.depth = self.place, self.depth + 1
        if self.depth > 2 * MAX_NESTING:  # a sign and a bracket to each level
            raise InputError(f"is nested more than {MAX_NESTING} deep; simplify it")
        sign = self.take("+", "-", "√")
        value = self.signed() if sign else self.power()
        if sign == "-":
            value = self.node("minus", start, value)
        elif sign == "√":
            value = self.node("call", start, value, token=Token("sqrt"))
            self.open_end = "" if self.peek(-1).text == ")" else "root"
        self.depth -= 1
        return value

    def power(self) -> Node:
        start, base = self.place, self.atom()
        if not self.take("^"):
            return base
        if "⊗" in (self.peek().text, self.peek().text == "(" and self.peek(1).text):
            return self.copies(start, base)
        first, is_tower, exponent = self.peek(), self.peek(1).text == "^", self.signed()
        if is_tower and any(token.kind != "numeral" for part in (base, exponent) for token in part.leaves()):
            raise _ambiguous("which power comes first")
        is_root = first.text == "1" and self.peek().text == "/"
        if is_root or (self.is_latex and first.kind == "numeral" and len(first.text) > 1):
            raise _ambiguous("where does the exponent end")
        is_closed = self.peek(-1).text in (")", "]") or (first.kind == "numeral" and base.text not in EULER)
        self.open_end = "" if is_closed else "exponent"
        return self.node("power", start, base, exponent)

    def copies(self, start: int, base: Node) -> Node:
        opener, _, count = self.take("("), self.take("⊗"), self.atom()
        if opener and not self.take(")"):
            raise self.unexpected()
        return self.node("copies", start, base, count)

    def atom(self) -> Node:
        start, token, self.open_end = self.place, self.peek(), ""
        if token.text in _CLOSERS:
            parts = self.arguments(1, 2 if token.text == "(" else 1)
            if token.text == "[" and parts[0].is_scalar:
                raise Unreadable("cannot be read at '['; use round brackets")
            return self.node("call", start, *parts, token=Token("complex" if parts[1:] else ""))
        if token.kind == "sign":
            raise self.unexpected()
        self.place += 1
        if token.kind != "name" or token.text in self.parameters:
            return self.node(token.kind, start, token=token)
        return self.named(start, token)

    def named(self, start: int, token: Token) -> Node:
        name, is_called = token.text.lower(), self.peek().text in _CLOSERS
        if name in FUNCTIONS:
            return self.call(start, name)
        if name in FUNCTIONS_OF_TWO:
            return self.node("call", start, *self.arguments(2, 2), token=Token(name))
        if name in ("kron", "kroneckerproduct"):
            return self.node("tensor", start, *self.arguments(2, MAX_NESTING))
        if token.text == "S" and is_called:  # SymPy's S(1)/2
            return self.node("call", start, *self.arguments(1, 1), token=Token(""))
        if token.text in EULER and self.peek().text != "^" and (token.text == "e" or self.parameters):
            raise Unreadable(
                f"has a lone {token.text}; write exp(1) for Euler's number, or choose another name"
            )
        if token.text == "im" and "m" in self.parameters:
            raise InputError("has im, which may be i or i*m; write one of those")
        if len(name) > 2 and is_called:
            raise Unreadable(f"has the unknown function {quoted(token.text)}; use {', '.join(FUNCTIONS)}")
        return self.node("name", start, token=token)

    def arguments(self, least: int, most: int) -> list[Node]:
        if not (opener := self.take(*_CLOSERS)):
            raise self.unexpected()
        parts = [self.sum()]
        while len(parts) < most and self.take(","):
            parts.append(self.sum())
        if len(parts) < least or not self.take(_CLOSERS[opener]):
            raise self.unexpected()
        self.open_end = ""
        return parts

    def call(self, start: int, name: str) -> Node:
        """cos(t), Cos[t], cos t or cos^2 t."""
        exponent = self.atom() if self.take("^") else None
        if exponent and exponent.text.strip("()") not in tuple("23456789"):
            raise _ambiguous(f"is this a power of {name}, or its inverse")
        is_fraction = self.is_latex and name != "sqrt" and self.peek().text == self.peek(1).text == "("
        is_open = is_fraction or self.peek().text not in _CLOSERS
        argument = self.arguments(1, 1)[0] if self.peek().text in _CLOSERS else self.bare_argument()
        if is_open and self.peek().text in ("/", "^"):
            raise _ambiguous(f"where does the argument of {name} end")
        value, self.open_end = self.node("call", start, argument, token=Token(name)), name * is_open
        return self.node("power", start, value, exponent) if exponent else value

    def bare_argument(self) -> Node:
        start, factors = self.place, []
        if self.peek().kind == "numeral":
            factors.append(self.atom())
        if self.peek().text == "pi":
            factors.append(self.atom())
        if self.peek().kind == "name" and not (
            is_function(self.peek().text) or self.peek().text in CONSTANTS
        ):
            factors.append(self.atom())
        if not factors:
            raise self.unexpected()
        return self.node("product", start, *factors, signs=("",) * len(factors))


@lru_cache(maxsize=16)  # a text is often tested first, and then read
def parse(text: str, parameters: tuple[str, ...] = (), with_symbols: bool = False) -> Node:
    """The message of a refusal continues a sentence that names the text."""
    parser = _Parser(
        tokens_of(text, parameters, with_symbols), parameters, is_latex(with_greek_letters(text))
    )
    tree = parser.sum()
    if parser.place < len(parser.tokens):
        raise parser.unexpected()
    return tree


class Algebra(NamedTuple, Generic[T]):
    """One kind of value that a scalar formula can have."""

    leaf: Callable[[Token], T]
    apply: Callable[..., T]  # the name of a function or one of + * / ^ minus, and then its operands


def evaluate(node: Node, algebra: Algebra[T]) -> T:
    if not node.parts:
        return algebra.leaf(node.token)
    values = [evaluate(part, algebra) for part in node.parts]
    if node.kind == "sum":
        return reduce(lambda total, term: algebra.apply("+", total, term), values)
    if node.kind == "product":
        total = values[0]
        for sign, factor in zip(node.signs[1:], values[1:]):
            total = algebra.apply("/" if sign == "/" else "*", total, factor)
        return total
    if not node.is_scalar:
        raise Unreadable("is a tensor product, not a number; multiply numbers with *")
    name = {"power": "^", "call": node.token.text}.get(node.kind, node.kind)
    return algebra.apply(name, *values) if name else values[0]
