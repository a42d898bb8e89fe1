"""Complex formulas in real parameters, as a real and an imaginary formula."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.parametric.formulas import MAX_CHARACTERS, MAX_EXPONENT
from certsep.model.parametric.reals import PI, Real, too_long


@dataclass(frozen=True)
class Complex:
    re: Real = Real()
    im: Real = Real()

    @staticmethod
    def of(value: Fraction | int) -> Complex:
        return Complex(Real.of(value))

    @property
    def hazards(self) -> frozenset[str]:
        return self.re.hazards | self.im.hazards

    def guarded(self) -> Complex:
        """With the poles and roots that folding dropped written back, as terms that are zero."""
        return guarded([self], self.hazards)[0]

    def texts(self) -> tuple[str, str]:
        texts = self.re.text, self.im.text
        if max(map(len, texts)) > MAX_CHARACTERS:
            raise too_long()
        return texts

    def real(self, fault: str = "is not real; correct it") -> Real:
        if self.im.terms:
            raise InputError(fault)
        return self.re + self.im

    def conjugate(self) -> Complex:
        return Complex(self.re, -self.im)

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __neg__(self) -> Complex:
        return Complex(-self.re, -self.im)

    def __sub__(self, other: Complex) -> Complex:
        return self + -other

    def __mul__(self, other: Complex) -> Complex:
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other: Complex) -> Complex:
        if not other.im.terms:
            return self * Complex(other.real().reciprocal())
        if not other.re.terms:
            return self * Complex(other.re, -other.im.reciprocal())
        return self * other.conjugate() * Complex(_modulus_squared(other).reciprocal())

    def __pow__(self, exponent: Complex) -> Complex:
        if self == E:
            return _exp(exponent)
        power = None if exponent.im.terms else exponent.re.constant
        if power is None or power.denominator > 2:
            return _exp(exponent * _log(self))
        if abs(power.numerator) > MAX_EXPONENT:
            raise InputError(f"has a power above {MAX_EXPONENT}, the limit; simplify it")
        base = self if power.denominator == 1 else _sqrt(self)
        result = Complex(Real(ONE.re.terms, base.hazards | exponent.hazards))
        for bit in f"{abs(power.numerator):b}":
            result = result * result * (base if bit == "1" else ONE)
        return result if power >= 0 else ONE / result


def guarded(values: Sequence[Complex], hazards: Iterable[str]) -> list[Complex]:
    """The same values, with a zero term on the first for each hazard that none of them shows."""
    lost = frozenset(hazards).difference(*(part.shown_hazards for z in values for part in (z.re, z.im)))
    return [Complex(values[0].re.guarded(lost), values[0].im), *values[1:]]


ONE = Complex.of(1)
UNIT = Complex(Real(), Real.of(1))
E = Complex(Real.of(1).applied("exp"))
_HALF = Real.of(Fraction(1, 2))


def _modulus_squared(z: Complex) -> Real:
    return z.re * z.re + z.im * z.im


def _sqrt(z: Complex) -> Complex:
    x = z.real("takes the root of a complex number; write it with exp(i*…)")
    return Complex(Real(), (-x).applied("sqrt")) if (x.constant or 0) < 0 else Complex(x.applied("sqrt"))


def _log(z: Complex) -> Complex:
    fault = "takes a logarithm or an uneven power of a number that is not positive; write it with exp(i*…)"
    x = z.real(fault)
    if x.constant is not None and x.constant <= 0:
        raise InputError(fault)
    return Complex(x.applied("log"))


def _exp(z: Complex) -> Complex:
    return Complex(z.re.applied("exp")) * Complex(z.im.applied("cos"), z.im.applied("sin"))


def _hyperbolic(x: Real) -> tuple[Real, Real]:
    up, down = x.applied("exp"), (-x).applied("exp")
    return (up + down) * _HALF, (up - down) * _HALF


def _cos(z: Complex) -> Complex:
    cosh, sinh = _hyperbolic(z.im)
    return Complex(z.re.applied("cos") * cosh, -(z.re.applied("sin") * sinh))


def _sin(z: Complex) -> Complex:
    cosh, sinh = _hyperbolic(z.im)
    return Complex(z.re.applied("sin") * cosh, z.re.applied("cos") * sinh)


def _cosh(z: Complex) -> Complex:
    return _cos(UNIT * z)


def _sinh(z: Complex) -> Complex:
    return -UNIT * _sin(UNIT * z)


CONSTANTS = {
    **dict.fromkeys(("i", "I", "j", "im"), UNIT),
    **dict.fromkeys(("pi", "Pi"), Complex(PI)),
}
FUNCTIONS: dict[str, Callable[[Complex], Complex]] = {  # by name in lower case
    "sqrt": _sqrt,
    "exp": _exp,
    "log": _log,
    "ln": _log,
    "cos": _cos,
    "sin": _sin,
    "tan": lambda z: _sin(z) / _cos(z),
    "cot": lambda z: _cos(z) / _sin(z),
    "cosh": _cosh,
    "sinh": _sinh,
    "tanh": lambda z: _sinh(z) / _cosh(z),
    "conj": Complex.conjugate,
    "conjugate": Complex.conjugate,
    "abs": lambda z: Complex(_modulus_squared(z).applied("sqrt")),
}
FUNCTIONS_OF_TWO: dict[str, Callable[[Complex, Complex], Complex]] = {
    "rational": Complex.__truediv__,
    "fraction": Complex.__truediv__,
    "complex": lambda real, imaginary: real + UNIT * imaginary,
}
