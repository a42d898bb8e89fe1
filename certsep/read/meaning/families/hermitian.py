"""The upper triangle of a matrix of formulas, once the lower is seen to mirror it."""

from collections.abc import Sequence

from certsep.model.errors import InputError
from certsep.model.parametric.complexes import Complex, guarded
from certsep.model.parametric.families import Entry, Parameter
from certsep.model.parametric.formulas import Program
from certsep.model.parametric.reals import Real
from certsep.read.meaning.families.programs import place_of, sampled

_NOTE = (
    "Took the upper triangle and the real part of the diagonal. The rest is written differently, and agreed "
    "with them at a few dozen points across the range."
)


def _not_hermitian(row: int, column: int, where: str) -> InputError:
    entry = f"row {row + 1}, column {column + 1}"
    fault = "is not real" if row == column else f"is not the conjugate of row {column + 1}, column {row + 1}"
    return InputError(f"the matrix is not Hermitian: {entry} {fault} at {where}; correct it")


def upper_triangle(
    matrix: Sequence[Sequence[Complex]], parameters: Sequence[Parameter]
) -> tuple[tuple[Entry, ...], tuple[str, ...]]:
    """The entries that are not zero, and a note if the formulas had to be compared by their values."""
    program = Program([each.name for each in parameters])
    kept, doubts = {}, []
    for row in range(len(matrix)):
        for column in range(row, len(matrix)):
            upper, mirror = matrix[row][column], matrix[column][row].conjugate()
            for mine, other in ((upper.re, mirror.re), (upper.im, mirror.im)):
                if (mine - other).terms:
                    doubts.append((row, column, place_of(program, mine.text), place_of(program, other.text)))
            kept[row, column] = Complex(upper.re, Real()) if row == column else upper
    for where, values in sampled(program, parameters) if doubts else ():
        for row, column, first, second in doubts:
            if values[first].high < values[second].low or values[second].high < values[first].low:
                raise _not_hermitian(row, column, where)
    hazards = (hazard for line in matrix for entry in line for hazard in entry.hazards)
    entries = ((*place, *z.texts()) for place, z in zip(kept, guarded(list(kept.values()), hazards)))
    return tuple(entry for entry in entries if entry[2:] != ("0", "0")), (_NOTE,) if doubts else ()
