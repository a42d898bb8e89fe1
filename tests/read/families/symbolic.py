"""A family's formulas in SymPy, which shares no code with the reader."""

import numpy as np
import pytest
import sympy

from certsep.model.errors import InputError
from certsep.read.meaning.families.family import read_family


def value(text, **point):
    return complex(
        sympy.sympify(text, locals={name: sympy.Rational(x) for name, x in point.items()}).evalf(30)
    )


def member(family, **point):
    size = int(np.prod(family.dims))
    total = np.zeros((size, size), dtype=complex)
    for component in family.components:
        ket, upper = np.zeros(size, dtype=complex), np.zeros_like(total)
        for index, real, imag in component.ket:
            ket[index] = value(real, **point) + 1j * value(imag, **point)
        for row, column, real, imag in component.entries:
            upper[row, column] = value(real, **point) + 1j * value(imag, **point)
        part = np.outer(ket, ket.conj()) + upper + np.triu(upper, 1).conj().T
        if component.matrix is not None:
            part = component.matrix.to_complex()
        total += value(component.weight, **point) * part
    share = value(family.visibility, **point)
    return share * total / total.trace() + (1 - share) * np.eye(size) / size


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read_family(*arguments, **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)
