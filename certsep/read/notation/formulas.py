"""The value of a text that has parameters: a complex formula in them."""

import operator
import re
from collections.abc import Callable
from functools import partial

from certsep.model.errors import InputError, at
from certsep.model.parametric.complexes import CONSTANTS, FUNCTIONS, FUNCTIONS_OF_TWO, Complex, E
from certsep.model.parametric.formulas import MAX_CHARACTERS
from certsep.model.parametric.reals import too_long
from certsep.model.wording import quoted
from certsep.read.notation.grammar import EULER, Algebra, evaluate, parse
from certsep.read.notation.scope import Scope
from certsep.read.notation.tokens import Token

_OPERATIONS: dict[str, Callable[..., Complex]] = {
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "minus": operator.neg,
    **FUNCTIONS,
    **FUNCTIONS_OF_TWO,
}


def _leaf(scope: Scope, token: Token) -> Complex:
    scope.count(2)  # with the sign beside it
    if token.kind == "numeral":
        return scope.number(re.sub("`[`0-9.]*", "", token.text))
    scope.require_one_shape(token.typed.strip(), token.text)
    if token.text not in (*EULER, *CONSTANTS):
        return scope.parameter(token.text)
    scope.letters.add(token.text)
    return CONSTANTS.get(token.text, E)


def text_formula(text: str, scope: Scope) -> Complex:
    """The message of a refusal continues a sentence that names the formula's place."""
    if not text.strip():
        raise InputError("is empty; write 0 for a zero")
    with at(f"({quoted(text.strip())})", " "):
        if len(text) > MAX_CHARACTERS:
            raise too_long()
        algebra = Algebra(partial(_leaf, scope), lambda name, *values: _OPERATIONS[name](*values))
        return evaluate(parse(text, scope.names), algebra)
