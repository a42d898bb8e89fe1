"""Whether a threshold is about a given state."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from certsep.api.confirming import decide
from certsep.model.exact import Exact, Json

ABOUT, compare = decide.ABOUT, decide.compare


def readings(problem: Json, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    yield from decide.readings(problem, path)
    if "noise" in problem:
        yield "holds the noise", {"noise": path}


def noise(problem: Json) -> Exact:
    size = len(problem["matrix"]["re"])
    return (
        Exact.from_json(problem["noise"]) if "noise" in problem else Exact.identity(size) * Fraction(1, size)
    )
