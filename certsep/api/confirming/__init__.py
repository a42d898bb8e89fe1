"""Confirm that a valid certificate is about a given input, read as the questions read it.

Each question's file has `compare`, whose keywords are the flags that it obeys; `ABOUT`, for `verify` to say
what was compared; and `readings`, what a bundled file may hold, with the arguments to confirm each.
"""

import inspect
from pathlib import Path
from typing import Any

from certsep import InvalidCertificate
from certsep.model.catalogue import home
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json
from certsep.model.wording import command, option
from certsep.read.numbers.dims import parse_dims, spell_dims

# States that go with the input. A question that has one gives it by a function of that name.
COMPANIONS = {"noise": "a threshold", "target": "about counts"}


def confirm(certificate: Json, state: object = None, *, dims: Any = None, **flags: Any) -> None:
    """Raise InvalidCertificate if it is about something else. The arguments are those of `verify`.

    Each one is obeyed or refused.
    """
    problem = certificate["problem"]
    given = {name: value for name, value in flags.items() if value is not None}
    module = home(__name__, problem["question"])
    companions = {name: given.pop(name) for name in COMPANIONS if name in given}
    for name in given:
        if name not in inspect.signature(module.compare).parameters:
            asked = command(problem["question"])
            raise InputError(f"{option(name)} does not apply to a certificate of {asked}; leave it out")
        if state is None and "mix" not in given:
            raise InputError(f"{option(name)} describes an input; give that with {option('state')}")
    if "keep" in given and "matrix" in problem:
        given["dims"] = dims  # those of the state before the trace
    elif dims is not None and list(parse_dims(dims)) != problem["dims"]:
        raise InvalidCertificate(f"the certificate is about dims {spell_dims(problem['dims'])}")
    if state is not None or given:
        module.compare(certificate, state, **given)
    for name, source in companions.items():
        if _companion(problem, name, source, given.get("bit_order")) != getattr(module, name, lambda _: None)(
            problem
        ):
            raise InvalidCertificate(f"the certificate is not {COMPANIONS[name]} with exactly that {name}")


def _companion(problem: Json, name: str, source: object, bit_order: str | None) -> Exact:
    from certsep.read.meaning.matrices.noisy import read_beside_counts

    dims = tuple(problem["dims"])
    return read_beside_counts(source, dims, name, bit_order == "right").matrix


def about(problem: Json) -> str:
    """What `confirm` compares, as it stands before the input's name."""
    return str(home(__name__, problem["question"]).ABOUT).format(rows=len(problem.get("rows", ())))


def readings(problem: Json, path: Path) -> dict[str, dict[str, Any]]:
    return dict(home(__name__, problem["question"]).readings(problem, path))
