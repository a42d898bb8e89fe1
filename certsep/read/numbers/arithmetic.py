"""Complex arithmetic that stays exact while it can, and goes on in balls when it cannot."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from certsep.read.numbers.scalars import MAX_BITS, out_of_range

Value = Any  # a pair (re, im) of Fractions, or an acb of python-flint

PRECISION = 256


def exact(real: Fraction | int, imag: Fraction | int = 0) -> Value:
    parts = Fraction(real), Fraction(imag)
    if any(max(part.numerator.bit_length(), part.denominator.bit_length()) > MAX_BITS for part in parts):
        raise out_of_range()
    return parts


def is_exact(*values: Value) -> bool:
    return all(isinstance(value, tuple) for value in values)


def enclosed(value: Value, error: Fraction = Fraction(0)) -> Value:
    """A ball around the value, with its real part widened by `error`."""
    from flint import acb, arb, fmpq

    if not is_exact(value):
        return value
    real, imag, radius = (arb(fmpq(part.numerator, part.denominator)) for part in (*value, error))
    return acb(real + radius * arb(0, 1), imag)


def _in_balls(function: Callable[..., Value], *values: Value) -> Value:
    return function(*map(enclosed, values))


def add(x: Value, y: Value) -> Value:
    return exact(x[0] + y[0], x[1] + y[1]) if is_exact(x, y) else _in_balls(operator.add, x, y)


def multiply(x: Value, y: Value) -> Value:
    if not is_exact(x, y):
        return _in_balls(operator.mul, x, y)
    return exact(x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0])


def divide(x: Value, y: Value) -> Value:
    if not is_exact(x, y):
        return _in_balls(operator.truediv, x, y)
    square = y[0] ** 2 + y[1] ** 2
    return multiply(x, (y[0] / square, -y[1] / square))


def power(base: Value, exponent: Value) -> Value:
    """The principal value."""
    if not is_exact(base, exponent) or exponent[1] or exponent[0].denominator != 1:
        return _in_balls(operator.pow, base, exponent)
    result = exact(1)
    for bit in f"{abs(exponent[0].numerator):b}":
        result = multiply(result, result)
        result = multiply(result, base) if bit == "1" else result
    return result if exponent[0] >= 0 else divide(exact(1), result)


def square_root(value: Value) -> Value:
    if is_exact(value) and not value[1] and value[0] >= 0:
        root = Fraction(math.isqrt(value[0].numerator), math.isqrt(value[0].denominator))
        if root * root == value[0]:
            return exact(root)
    return enclosed(value).sqrt()


def _complex(real: Value, imag: Value) -> Value:
    return add(real, multiply(exact(0, 1), imag))


def _method(name: str) -> Callable[[Value], Value]:
    return lambda value: getattr(enclosed(value), name)()


def _conjugate(value: Value) -> Value:
    return exact(value[0], -value[1]) if is_exact(value) else value.conjugate()


CONSTANTS: dict[str, Callable[[], Value]] = {
    **dict.fromkeys(("i", "j", "I", "J", "im"), lambda: exact(0, 1)),
    **dict.fromkeys(("pi", "Pi"), lambda: enclosed(exact(0)).pi()),
    **dict.fromkeys(("e", "E"), lambda: enclosed(exact(1)).exp()),
}
OPERATIONS: dict[str, Callable[..., Value]] = {  # by the grammar's names
    "+": add,
    "*": multiply,
    "^": power,
    "minus": lambda value: multiply(exact(-1), value),
    "sqrt": square_root,
    "abs": lambda value: square_root(multiply(value, _conjugate(value))),
    "complex": _complex,
    "ln": _method("log"),
    **dict.fromkeys(("/", "fraction", "rational"), divide),
    **dict.fromkeys(("conj", "conjugate"), _conjugate),
    **{name: _method(name) for name in ("exp", "log", "cos", "sin", "tan", "cot", "cosh", "sinh", "tanh")},
}
