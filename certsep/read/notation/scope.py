"""The names that formulas may use, and a record of what they did use."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from certsep.model.errors import InputError
from certsep.model.parametric.complexes import Complex
from certsep.model.parametric.formulas import MAX_STEPS, NAME
from certsep.model.parametric.reals import Real
from certsep.model.wording import did_you_mean, option, quoted
from certsep.read.notation.grammar import CONSTANTS, is_function
from certsep.read.notation.greek import TYPED_NAME, ascii_name, with_greek_letters
from certsep.read.notation.latex import is_latex
from certsep.read.numbers.scalars import decimal

_MEANINGS = {
    **dict.fromkeys(("e", "E"), "Euler's number"),
    **dict.fromkeys(("I", "j"), "the imaginary unit"),
}
_MAX_SYMBOLS = 8 * MAX_STEPS  # read in all, with room for brackets and for both triangles of a matrix
_NOT_FINITE = ("nan", "inf", "infinity", "oo", "zoo", "indeterminate")
_MAYBE_ROUNDED = 3  # significant digits, from which a decimal may stand for another number


_IN_FORCE: ContextVar[tuple[str, ...] | None] = ContextVar("parameters", default=None)


def parameters() -> tuple[str, ...]:
    """The names that count as numbers in the input that is being read. Only a family has any."""
    return _IN_FORCE.get() or ()


def is_reading_a_family() -> bool:
    return _IN_FORCE.get() is not None


def mentions_a_parameter(text: str) -> bool:
    """In LaTeX, a run of letters may be a product of parameters."""
    if not parameters():
        return False
    typed = set(TYPED_NAME.findall(with_greek_letters(text)))
    names, runs = (
        set(map(ascii_name, typed)),
        [name for name in typed if set(name) <= {"i", "e", *parameters()}],
    )
    return not names.union(*runs * is_latex(text)).isdisjoint(parameters())


def parameter_name(typed: str) -> str:
    name = ascii_name(typed)
    if not NAME.fullmatch(name):
        raise InputError(f"{quoted(typed)} is no name; use letters and digits, as in p or theta1")
    if (name in CONSTANTS and name != "J") or is_function(name):
        raise InputError(f"{quoted(typed)} is the name of a constant or a function; rename the parameter")
    return name


class NoRange(InputError):
    """A formula has a name that is no parameter."""


class Scope:
    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        self.used: set[str] = set()
        self.long_decimal = ""
        self.letters: set[str] = set()  # that were taken as constants
        self._symbols = 0
        self._shapes: dict[tuple[str, bool], str] = {}

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        token = _IN_FORCE.set(self.names)
        try:
            yield
        finally:
            _IN_FORCE.reset(token)

    def count(self, symbols: int) -> None:
        self._symbols += symbols
        if self._symbols > _MAX_SYMBOLS:
            raise InputError(f"takes the formulas past the limit of {_MAX_SYMBOLS:,} symbols; simplify them")

    def require_one_shape(self, typed: str, name: str) -> None:
        """\\phi and \\varphi have one ASCII name, but a paper may use them for two angles."""
        shape = re.match(r"\\[A-Za-z]+|[^\x00-\x7f]", typed)
        if shape and (first := self._shapes.setdefault((name, typed.isascii()), shape[0])) != shape[0]:
            raise InputError(f"has {shape[0]} as well as {first}; use one, or give the two different names")

    def parameter(self, name: str) -> Complex:
        if name not in self.names:
            if name.lower() in _NOT_FINITE:
                raise InputError("is not a finite number; find what produced it")
            if set(name) <= {"i", *self.names} and len(name) > 1:
                raise NoRange(f"has {quoted(name)}, which has no range; write a product as {'*'.join(name)}")
            raise NoRange(
                f"has {quoted(name)}, which has no range{did_you_mean(name, self.names)}; "
                f"give {option('over', f'{name[:32]}=0:1')} or replace it with a number"
            )
        self.used.add(name)
        return Complex(Real.atom(name))

    def number(self, numeral: str) -> Complex:
        real = decimal(numeral)
        if real.digits >= _MAYBE_ROUNDED:
            self.long_decimal = self.long_decimal or numeral
        return Complex.of(real.value)

    @property
    def notes(self) -> list[str]:
        note = (
            f"Took decimals such as {quoted(self.long_decimal)} as exact; "
            f"{option('radius')} can cover their rounding."
        )
        meanings = [f"Took {name} as {_MEANINGS[name]}." for name in sorted(self.letters & _MEANINGS.keys())]
        return [note, *meanings] if self.long_decimal else meanings
