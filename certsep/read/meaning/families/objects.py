"""One formula as a Python object: a string, a number, or a SymPy expression. Nothing is run."""

import math
import operator
from fractions import Fraction
from functools import reduce
from numbers import Rational
from typing import Any

import numpy as np

from certsep.model.errors import InputError, at
from certsep.model.parametric.complexes import CONSTANTS, FUNCTIONS, UNIT, Complex, E
from certsep.model.parametric.formulas import MAX_CHARACTERS, MAX_NESTING
from certsep.model.parametric.reals import Real, too_long
from certsep.model.wording import quoted
from certsep.read.containers.objects import libraries_of
from certsep.read.notation.formulas import text_formula
from certsep.read.notation.scope import Scope, parameter_name

_SYMPY_CONSTANTS = {"ImaginaryUnit": UNIT, "Pi": CONSTANTS["pi"], "Exp1": E}
_DOUBLE_BITS = 53


def _float(value: Any, scope: Scope) -> Complex:
    """A float means its shortest decimal."""
    if not math.isfinite(value):
        raise InputError("is not a finite number; find what produced it")
    return scope.number(str(value))


class _Walk:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.nodes = 0  # shared subexpressions can make a small object a huge tree

    def value(self, node: Any, depth: int = 0) -> Complex:
        self.nodes += 1
        self.scope.count(1)
        if self.nodes > MAX_CHARACTERS or depth > 2 * MAX_NESTING:
            raise too_long()
        kind = type(node).__name__
        if getattr(node, "is_Symbol", False):
            return self.symbol(node)
        if getattr(node, "is_Rational", False):
            return Complex.of(Fraction(int(node.p), int(node.q)))
        if kind == "Float":
            is_double = node._prec <= _DOUBLE_BITS
            return _float(float(node), self.scope) if is_double else self.scope.number(str(node))
        if kind in _SYMPY_CONSTANTS:
            return _SYMPY_CONSTANTS[kind]
        is_known = kind in ("Add", "Mul", "Pow", "re", "im") or kind.lower() in FUNCTIONS
        if not is_known or not str(type(node).__module__).startswith("sympy."):
            raise InputError(f"has SymPy's {quoted(kind)}; use arithmetic and {', '.join(FUNCTIONS)}")
        parts = [self.value(argument, depth + 1) for argument in node.args]
        if kind in ("Add", "Mul", "Pow"):
            return reduce({"Add": operator.add, "Mul": operator.mul, "Pow": operator.pow}[kind], parts)
        if len(parts) != 1:
            raise InputError(f"has {kind} with {len(parts)} arguments; give it one")
        if kind in ("re", "im"):
            return Complex(getattr(parts[0], kind) + Real((), parts[0].hazards))
        return FUNCTIONS[kind.lower()](parts[0])

    def symbol(self, node: Any) -> Complex:
        with at("has a symbol that cannot be a parameter"):
            name = parameter_name(str(node.name))
        self.scope.require_one_shape(str(node.name), name)
        if node.is_real is False:
            raise InputError(f"has the symbol {name}, which is not real; parameters are")
        return self.scope.parameter(name)


def formula(value: Any, scope: Scope) -> Complex:
    """The message of a refusal continues a sentence that names the formula's place."""
    if isinstance(value, str):
        return text_formula(value, scope)
    if "sympy" in libraries_of(value):
        return _Walk(scope).value(value)
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Complex.of(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, float | np.floating):
        return _float(value, scope)
    if isinstance(value, complex | np.complexfloating):
        return _float(value.real, scope) + UNIT * _float(value.imag, scope)
    if type(value).__name__ == "Decimal":
        return text_formula(str(value), scope)
    raise InputError(f"is a {type(value).__name__}; give a number, or a formula as a string")
