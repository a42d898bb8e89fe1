"""States and observables from files, built-in names, formulas and Python objects."""

from collections.abc import Sequence

from certsep.model.exact import Operator
from certsep.read.meaning.matrices.inputs import Inputs, Reading


def read_state(
    source: object,
    *,
    dims: str | Sequence[int] | None = None,
    radius: object = None,
    imag: object = None,
    errors: object = None,
    variable: str | None = None,
    index: int | None = None,
    keep: str | Sequence[int] | None = None,
    channel: str | None = None,
) -> Operator:
    """A Hermitian matrix of trace 1, with a radius that covers its rounding and holds a true state.

    `source` is a path, "-" for standard input, a built-in name, a formula in Dirac notation, an Operator, or
    a matrix or ket in Python. docs/input.md explains the options.
    """
    with Inputs(source, Reading(True, dims, radius, imag, errors, variable, keep, channel)) as inputs:
        return inputs.read(index)


def read_observable(
    source: object,
    *,
    dims: str | Sequence[int] | None = None,
    radius: object = None,
    imag: object = None,
    errors: object = None,
    variable: str | None = None,
    index: int | None = None,
) -> Operator:
    """A Hermitian matrix on its own scale, with a radius that covers its rounding.

    `source` is anything that `read_state` takes, or a sum of words such as "XX+ZZ-0.5*YY".
    """
    with Inputs(source, Reading(False, dims, radius, imag, errors, variable)) as inputs:
        return inputs.read(index)
