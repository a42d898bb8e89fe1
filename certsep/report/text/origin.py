"""What was read, so that the user can see that the answer is about the matrix that they meant."""

import numpy as np

from certsep.model.exact import Complexes, Exact, Json, Origin
from certsep.model.wording import printable, quoted
from certsep.report.text.statement import WIDTH

WHOLE = 9  # the largest matrix that is shown whole, if its rows fit
CORNER = 4  # rows and columns that are shown of any other


def _number(value: complex, negligible: float) -> str:
    real, imag = (part if abs(part) > negligible else 0 for part in (value.real, value.imag))
    if not imag:
        return f"{real:.4g}"
    return f"{real:.4g}{imag:+.4g}i" if real else f"{imag:.4g}i"


def _grid(matrix: Complexes) -> list[str]:
    negligible = 1e-12 * float(np.abs(matrix).max())  # the dust that arithmetic in doubles leaves
    cells = [[_number(entry, negligible) for entry in row] for row in matrix]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["    " + "  ".join(map(str.rjust, row, widths)) for row in cells]


def _part(stored: Json, size: int) -> Complexes:
    corner = {key: [row[:size] for row in stored[key][:size]] for key in ("re", "im") if key in stored}
    return Exact.from_json(stored | corner).to_complex()


def _sentence(origin: Origin) -> str:
    shape = origin.shape
    what = f"a ket of {shape[0]} entries" if len(shape) == 1 else f"a {shape[0]}x{shape[1]} matrix"
    where = f"the variable {quoted(origin.variable)} of {origin.source}" if origin.variable else origin.source
    index = "" if origin.index is None else f", at index {origin.index}"
    kept = f", and kept the parties {origin.kept}" if origin.kept else ""
    return printable(f"Read {what} from {where}{index}{kept}.")


def origin_lines(certificate: Json, origin: Origin | None) -> list[str]:
    """A sentence, and the matrix of the certificate or its corner."""
    stored = certificate["problem"].get("matrix")
    if origin is None or stored is None:
        return []
    lines = _grid(_part(stored, WHOLE)) if len(stored["re"]) <= WHOLE else []
    if lines and max(map(len, lines)) <= WIDTH:
        return [_sentence(origin), "The claim is about this matrix, shown to four digits:", *lines]
    heading = "The claim is about the matrix with this top left corner, shown to four digits:"
    return [_sentence(origin), heading, *_grid(_part(stored, CORNER))]
