"""Whether a certificate is about given counts."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from certsep import InvalidCertificate
from certsep.model.exact import Exact, Json
from certsep.model.wording import option

ABOUT = "the counts of"


def compare(
    certificate: Json,
    source: object,
    *,
    bit_order: str | None = None,
    variable: str | None = None,
    columns: Any = None,
) -> None:
    from certsep.read.meaning.counts.tally import read_counts

    problem = certificate["problem"]
    given = read_counts(
        source, problem["dims"], bit_order=bit_order, variable=variable, columns=columns
    ).to_json()
    if any(problem[key] != value for key, value in given.items()):
        raise InvalidCertificate(
            f"the certificate is about other counts; if it was made with {option('bit_order')}, give that too"
        )


def readings(problem: Json, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    if "target" in problem:
        yield "holds the target", {"target": path}
    yield "holds the counts", {"state": path}
    for end in ("left", "right"):
        yield f"holds the counts, with party A on the {end}", {"state": path, "bit_order": end}


def target(problem: Json) -> Exact | None:
    return Exact.from_json(problem["target"]["matrix"]) if "target" in problem else None
