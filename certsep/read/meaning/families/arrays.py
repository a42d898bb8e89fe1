"""The entries of an array as formulas, and those as one component."""

from collections.abc import Sequence
from typing import Any

from certsep.model.errors import InputError
from certsep.model.parametric.complexes import ONE, UNIT, Complex, guarded
from certsep.model.parametric.families import Component, Parameter
from certsep.model.parametric.formulas import Program
from certsep.model.wording import quoted
from certsep.read.containers.variables import Written
from certsep.read.meaning.families.hermitian import upper_triangle
from certsep.read.meaning.families.objects import formula
from certsep.read.meaning.families.parts import Parts, require_small
from certsep.read.meaning.families.programs import place_of
from certsep.read.notation.formulas import text_formula
from certsep.read.notation.grammar import parse
from certsep.read.notation.scope import Scope
from certsep.read.numbers.dims import Dims, choose_dims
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


def _common_factor(written: Written, scope: Scope) -> Complex:
    factor = ONE
    for text in written.factors:
        try:
            factor *= text_formula(text, scope)
            if parse(text, scope.names).kind == "sum":
                raise InputError(f"({quoted(text)}) is a sum; put it in brackets")
        except InputError as error:
            raise InputError(f"the common factor {error}") from None
    return factor


def formulas_of(written: Written, scope: Scope) -> tuple[list[Complex], tuple[int, ...]]:
    cells, shape, has_pairs = _shaped(written.cells)
    factor = _common_factor(written, scope)
    known: dict[str, Complex] = {}

    def read(cell: Any) -> Complex:
        if has_pairs and isinstance(cell, list | tuple) and len(cell) == 2:
            real, imaginary = (Complex(formula(part, scope).real()) for part in cell)
            value = real + UNIT * imaginary
        else:
            value = formula(cell, scope)
        value = factor * (value.conjugate() if written.is_conjugated else value)
        value.texts()  # refuses what is too long, while its place is known
        return value

    values, program = [], Program(scope.names)
    for index, cell in enumerate(cells):
        try:
            if isinstance(cell, str) and cell not in known:
                known[cell] = read(cell)
            values.append(known[cell] if isinstance(cell, str) else read(cell))
        except InputError as error:
            raise type(error)(f"{position(index, shape)} {error}") from None
        if len(shape) == 1 or index // shape[0] < index % shape[0]:  # these are kept, so their limits apply
            for text in values[-1].texts():
                place_of(program, text)
    return values, shape


def array_parts(written: Written, scope: Scope, parameters: Sequence[Parameter], dims: Dims | None) -> Parts:
    values, shape = formulas_of(written, scope)
    size = shape[0]
    parties = choose_dims(size, dims, written.dims)
    notes = [*written.notes, *(f"Multiplied every entry by {quoted(factor)}." for factor in written.factors)]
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
