"""Whether a certificate is about a given table."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from certsep import InvalidCertificate
from certsep.model.exact import Json
from certsep.model.rows import Row, stated_factors, stated_operator

ABOUT = "the first {rows} rows of"


def _same_observable(row: Row, stated: Json) -> bool:
    if "word" in stated:
        return bool(list(row.word or ()) == stated["word"])
    if list(row.factors or ()) == stated_factors(stated):
        return True
    return row.operator() == stated_operator(stated, row.dims)


def compare(certificate: Json, source: object, *, variable: str | None = None, columns: Any = None) -> None:
    """A stream stops at the first row that proves entanglement, and later rows cannot undo that."""
    from certsep.read.meaning.measured.table import read_rows

    problem, entangled = certificate["problem"], certificate["claim"]["verdict"] == "entangled"
    rows = list(read_rows(source, problem["dims"], variable, columns))[
        : len(problem["rows"]) if entangled else None
    ]
    same = len(rows) == len(problem["rows"]) and all(
        (row.value, row.error) == (Fraction(stated["value"]), Fraction(stated["error"]))
        and row.radius <= Fraction(problem["radius"])
        and _same_observable(row, stated)
        for row, stated in zip(rows, problem["rows"])
    )
    if not same:
        raise InvalidCertificate("the certificate is about other rows than that table's")


def readings(problem: Json, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "starts with the rows of data.csv", {"state": path}
