"""Whether a certificate is about given counts."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from certsep import InvalidCertificate
from certsep.model.counts import Tally
from certsep.model.errors import InputError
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
    keep: Any = None,
    efficiencies: Any = None,
    settings: Any = None,
) -> None:
    """The readout errors and the chances are the certificate's assumptions, and are taken from it."""
    from certsep.read.meaning.counts.tally import read_counts

    stated = Tally.of_problem(certificate["problem"])
    flags: dict[str, Any] = {"bit_order": bit_order, "variable": variable, "columns": columns, "keep": keep}
    flags |= {"efficiencies": efficiencies, "settings": settings, "random_settings": stated.is_random}
    has_matrices = any("*" in setting.label for setting in stated.settings)
    given = read_counts(source, stated.dims if has_matrices else None, **flags)
    if given.dims != stated.dims or replace(given, readout=stated.readout).to_json() != stated.to_json():
        made_with = f"{option('bit_order')}, {option('keep')} or {option('efficiencies')}"
        raise InvalidCertificate(
            f"the certificate is about other counts; if it was made with {made_with}, give that too"
        )


def readings(problem: Json, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    if "target" in problem:
        yield "holds the target", {"target": path}
    yield "holds the counts", {"state": path}
    for end in ("left", "right"):
        yield f"holds the counts, with party A on the {end}", {"state": path, "bit_order": end}


def target(problem: Json) -> Exact | None:
    if "witness" in problem:
        raise InputError(
            f"the certificate holds scores, and no target to compare; leave {option('target')} out"
        )
    return Exact.from_json(problem["target"]["matrix"]) if "target" in problem else None
