"""Whether a certificate is about a given observable."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from certsep.api.confirming.matrices import compare_operator, read_matrix
from certsep.model.exact import Json

ABOUT = "the matrix of"


def compare(
    certificate: Json,
    source: object,
    *,
    visibility: Any = None,
    radius: Any = None,
    imag: Any = None,
    errors: Any = None,
    variable: Any = None,
    index: Any = None,
) -> None:
    from certsep.read.meaning.matrices.operators import read_observable

    read = partial(read_observable, source, imag=imag, errors=errors, variable=variable, index=index)
    operator = read_matrix(certificate["problem"], source, read, radius, errors)
    compare_operator(certificate["problem"], operator, visibility, radius)


def readings(problem: Json, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "holds the matrix", {"state": path}
