"""What the questions about one matrix share."""

import os
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from certsep import InvalidCertificate
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json, Operator
from certsep.model.rationals import spell
from certsep.model.wording import option
from certsep.read.meaning.matrices.inputs import read_radius


def read_matrix(
    problem: Json, source: object, read: Callable[..., Operator], radius: Any, errors: Any
) -> Operator:
    dims = tuple(problem["dims"])
    try:
        return read(dims=dims, radius=radius)
    except InputError as error:
        failure = error
    read_radius(radius)  # a flag that cannot be read says nothing against the certificate
    if errors is None:
        with suppress(InputError):  # the certificate's own radius accepts a matrix with a visible defect
            stated = Fraction(problem["radius"])
            return read(dims=dims, radius=max(stated, read_radius(radius) or stated))
    if errors is not None or isinstance(source, str | os.PathLike) and not os.path.isfile(source):
        raise failure
    raise InvalidCertificate(f"the certificate is not about that matrix: {failure}")


def compare_operator(problem: Json, operator: Operator, visibility: Any, radius: Any) -> None:
    from certsep.read.meaning.matrices.noisy import with_visibility

    operator = with_visibility(operator, visibility)
    if list(operator.dims) != problem["dims"] or operator.matrix != Exact.from_json(problem["matrix"]):
        raise InvalidCertificate(
            f"the certificate is about another matrix; if it was made with "
            f"{option('visibility')} or {option('index')}, give that too"
        )
    if operator.radius > Fraction(problem["radius"]):
        raise InvalidCertificate(
            f"the certificate's radius is less than the {spell(operator.radius)} that "
            + (
                "was asked for"
                if radius is not None
                else f"the input's rounding or errors need; {option('radius')} can accept less rounding"
            )
        )
