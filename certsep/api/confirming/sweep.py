"""Whether a certificate is about a given family."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from certsep import InvalidCertificate
from certsep.model.exact import Json
from certsep.model.parametric.families import Family
from certsep.model.wording import option

ABOUT = "the family of"


def compare(
    certificate: Json,
    source: object,
    *,
    over: Any = None,
    mix: Any = None,
    visibility: Any = None,
    radius: Any = None,
    variable: str | None = None,
) -> None:
    from certsep.read.meaning.families.family import read_family

    problem = certificate["problem"]
    given = read_family(
        source, problem["dims"], over=over, mix=mix, visibility=visibility, radius=radius, variable=variable
    )
    stated = Family.of_problem(problem)
    if given.radius > stated.radius or replace(given, radius=stated.radius).to_json() != stated.to_json():
        raise InvalidCertificate(
            f"the certificate is about another family; repeat {option('over')} and {option('visibility')}"
        )


def readings(problem: Json, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    over = [f"{each['name']}={each['from']}:{each['to']}" for each in problem["parameters"]]
    yield "holds the family", {"state": path, "over": over, "visibility": problem["visibility"]}
