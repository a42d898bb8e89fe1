"""Confirm that a valid certificate is about a given input, read as the questions read it."""

import os
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certsep import InvalidCertificate
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json
from certsep.model.parametric.families import Family
from certsep.model.rationals import spell
from certsep.model.rows import Row, stated_factors, stated_operator
from certsep.model.wording import option
from certsep.read.dims import parse_dims, spell_dims


def confirm(
    certificate: Json,
    state: object = None,
    *,
    dims: Any = None,
    visibility: Any = None,
    radius: Any = None,
    imag: Any = None,
    errors: Any = None,
    variable: Any = None,
    index: Any = None,
    keep: Any = None,
    noise: Any = None,
    target: Any = None,
    bit_order: Any = None,
    over: Any = None,
    mix: Any = None,
) -> None:
    """Raise InvalidCertificate if it is about something else. The arguments are those of `verify`."""
    problem = certificate["problem"]
    options = {"radius": radius, "imag": imag, "errors": errors, "variable": variable, "index": index}
    options |= {} if keep is None else {"keep": keep, "dims": dims}  # those of the state before the trace
    if dims is not None and keep is None and list(parse_dims(dims)) != problem["dims"]:
        raise InvalidCertificate(f"the certificate is about dims {spell_dims(problem['dims'])}")
    if problem["question"] == "sweep" and (state is not None or mix is not None):
        _confirm_family(problem, state, over=over, mix=mix, visibility=visibility, radius=radius)
        state = visibility = options["radius"] = over = mix = None
    if over is not None or mix is not None:
        raise InputError(
            f"{option('over')} and {option('mix')} describe the family of a sweep; leave them out"
        )
    for name, value in (options | {"visibility": visibility, "bit_order": bit_order}).items():
        if state is None and value is not None:
            raise InputError(f"{option(name)} describes a matrix; give that with {option('state')}")
    if keep is not None and problem["question"] not in ("decide", "threshold"):
        raise InputError(
            f"{option('keep')} applies to a state, and this certificate is about none; leave it out"
        )
    if state is not None and problem["question"] == "measured":
        _confirm_rows(problem, state, variable, certificate["claim"]["verdict"] == "entangled")
    elif state is not None and problem["question"] == "counts":
        _confirm_counts(problem, state, bit_order, variable)
    elif state is not None:
        _confirm_matrix(problem, state, visibility, options)
    if noise is not None:
        _confirm_noise(problem, noise)
    if target is not None:
        _confirm_target(problem, target)


def _confirm_matrix(problem: Json, source: object, visibility: Any, options: dict[str, Any]) -> None:
    from certsep.read.noisy import with_visibility
    from certsep.read.operators import read_observable, read_state

    read, dims = read_observable if problem["question"] == "bound" else read_state, tuple(problem["dims"])
    stated = Fraction(problem["radius"])
    given: dict[str, Any] = {"dims": dims} | options
    try:
        operator = read(source, **given)
    except InputError as error:
        if "keep" in options:
            raise
        try:  # the certificate's own radius accepts a matrix with a visible defect
            operator = read(source, **{**given, "radius": stated})
        except InputError:
            if isinstance(source, str | os.PathLike) and not os.path.isfile(source):
                raise error from None
            raise InvalidCertificate(f"the certificate is not about that matrix: {error}") from None
    operator = with_visibility(operator, visibility)
    if operator.dims != dims or operator.matrix != Exact.from_json(problem["matrix"]):
        raise InvalidCertificate(
            f"the certificate is about another matrix; if it was made with "
            f"{option('visibility')} or {option('index')}, give that too"
        )
    if operator.radius > stated:
        raise InvalidCertificate(
            f"the certificate's radius is less than the {spell(operator.radius)} that "
            + (
                "was asked for"
                if options["radius"] is not None
                else f"the input's rounding or errors need; {option('radius')} can accept less rounding"
            )
        )


def _confirm_noise(problem: Json, source: object) -> None:
    from certsep.read.noisy import read_companion

    given = read_companion(source, tuple(problem["dims"]), "noise").matrix
    white = Exact.identity(len(given)) * Fraction(1, len(given))
    stated = Exact.from_json(problem["noise"]) if "noise" in problem else white
    if problem["question"] != "threshold" or given != stated:
        raise InvalidCertificate("the certificate is not a threshold with exactly that noise")


def _confirm_family(problem: Json, source: object, **options: Any) -> None:
    from certsep.read.families.family import read_family

    given, stated = read_family(source, problem["dims"], **options), Family.of_problem(problem)
    if given.radius > stated.radius or replace(given, radius=stated.radius).to_json() != stated.to_json():
        raise InvalidCertificate(
            f"the certificate is about another family; repeat {option('over')} and {option('visibility')}"
        )


def _confirm_target(problem: Json, source: object) -> None:
    from certsep.read.noisy import read_companion

    given = read_companion(source, tuple(problem["dims"]), "target").matrix
    if "target" not in problem or given != Exact.from_json(problem["target"]["matrix"]):
        raise InvalidCertificate("the certificate is not about counts with exactly that target")


def _confirm_counts(problem: Json, source: object, bit_order: str | None, variable: str | None) -> None:
    from certsep.read.counts.tally import read_counts

    given = read_counts(source, problem["dims"], bit_order=bit_order, variable=variable).to_json()
    if any(problem[key] != value for key, value in given.items()):
        raise InvalidCertificate(
            f"the certificate is about other counts; if it was made with {option('bit_order')}, give that too"
        )


def _same_observable(row: Row, stated: Json) -> bool:
    if "word" in stated:
        return bool(list(row.word or ()) == stated["word"])
    if list(row.factors or ()) == stated_factors(stated):
        return True
    return row.operator() == stated_operator(stated, row.dims)


def _confirm_rows(problem: Json, source: object, variable: str | None, entangled: bool) -> None:
    """A stream stops at the first row that proves entanglement, and later rows cannot undo that."""
    from certsep.read.tables.table import read_rows

    rows = list(read_rows(source, problem["dims"], variable))[: len(problem["rows"]) if entangled else None]
    same = len(rows) == len(problem["rows"]) and all(
        (row.value, row.error) == (Fraction(stated["value"]), Fraction(stated["error"]))
        and row.radius <= Fraction(problem["radius"])
        and _same_observable(row, stated)
        for row, stated in zip(rows, problem["rows"])
    )
    if not same:
        raise InvalidCertificate("the certificate is about other rows than that table's")
