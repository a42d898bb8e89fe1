"""The entries of a layout as formulas, and those as one component."""

from collections.abc import Sequence
from typing import Any

from certsep.model.errors import InputError
from certsep.model.parametric.families import Component, Parameter
from certsep.model.parametric.formulas import Program
from certsep.model.wording import quoted
from certsep.read.dims import Dims, choose_dims
from certsep.read.families.complexes import ONE, UNIT, Complex, guarded
from certsep.read.families.expressions import text_formula
from certsep.read.families.hermitian import upper_triangle
from certsep.read.families.layouts import Layout
from certsep.read.families.objects import formula
from certsep.read.families.parts import Parts, require_small
from certsep.read.families.programs import place_of
from certsep.read.families.scope import Scope
from certsep.read.numbers.entries import position
from certsep.read.numbers.nested import flattened, holds_pairs, nested_shape


def _shaped(cells: Any) -> tuple[list[Any], tuple[int, ...], bool]:
    """The entries row by row; the shape of a ket or a square matrix; and whether entries are [re, im]."""
    outer = nested_shape(cells)
    require_small(max(outer, default=0))
    has_pairs = holds_pairs(outer)
    outer = outer[:-1] if has_pairs else outer
    if not 1 <= len(outer) <= 2 or not all(outer):
        raise InputError("there is no matrix or ket to read; give a list of rows")
    entries = flattened(cells, outer)
    shape = (len(entries),) if 1 in outer else outer
    if len(set(shape)) > 1:
        raise InputError(
            f"there are {shape[0]} rows of {shape[1]} entries; give a square matrix or a ket, with no labels"
        )
    return entries, shape, has_pairs


def _common_factor(layout: Layout, scope: Scope) -> Complex:
    factor = ONE
    for text in layout.factors:
        try:
            factor *= text_formula(text, scope, latex=layout.is_latex, is_factor=True)
        except InputError as error:
            raise InputError(f"the common factor {error}") from None
    return factor


def _values(layout: Layout, scope: Scope) -> tuple[list[Complex], tuple[int, ...]]:
    cells, shape, has_pairs = _shaped(layout.cells)
    factor = _common_factor(layout, scope)
    known: dict[str, Complex] = {}

    def read(cell: Any) -> Complex:
        if has_pairs and isinstance(cell, list | tuple) and len(cell) == 2:
            real, imaginary = (Complex(formula(part, scope).real()) for part in cell)
            value = real + UNIT * imaginary
        else:
            value = formula(cell, scope, layout.is_latex)
        value = factor * (value.conjugate() if layout.is_conjugated else value)
        value.texts()  # refuses what is too long, while its place is known
        return value

    values, program = [], Program(scope.names)
    for index, cell in enumerate(cells):
        try:
            if isinstance(cell, str) and cell not in known:
                known[cell] = read(cell)
            values.append(known[cell] if isinstance(cell, str) else read(cell))
        except InputError as error:
            raise InputError(f"{position(index, shape)} {error}") from None
        if len(shape) == 1 or index // shape[0] < index % shape[0]:  # these are kept, so their limits apply
            for text in values[-1].texts():
                place_of(program, text)
    return values, shape


def array_parts(
    layout: Layout, scope: Scope, parameters: Sequence[Parameter], dims: Dims | None
) -> Parts | None:
    """None if the entries use no parameter."""
    values, shape = _values(layout, scope)
    if not scope.used:
        return None
    size = shape[0]
    parties = choose_dims(size, dims, layout.dims)
    notes = [*layout.notes, *(f"Multiplied every entry by {quoted(factor)}." for factor in layout.factors)]
    if len(shape) == 1:
        values = guarded(values, (hazard for value in values for hazard in value.hazards))
        amplitudes = ((index, *value.texts()) for index, value in enumerate(values))
        component = Component(ket=tuple(each for each in amplitudes if each[1:] != ("0", "0")))
        notes.append(f"Read a ket of {size} formulas; each member is normalised.")
    else:
        rows = [values[start : start + size] for start in range(0, len(values), size)]
        entries, compared = upper_triangle(rows, parameters)
        component = Component(entries=entries)
        notes += [f"Read a {size}x{size} matrix of formulas; each member is divided by its trace.", *compared]
    if not (component.ket or component.entries):
        raise InputError("every entry is zero; give a state")
    return Parts(parties, (component,), notes=tuple(notes))
