"""Confirm that a valid certificate is about a given input, read as the questions read it."""

import inspect
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from certsep import InvalidCertificate
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json, Operator
from certsep.model.parametric.families import Family
from certsep.model.rationals import spell
from certsep.model.rows import Row, stated_factors, stated_operator
from certsep.model.wording import command, option
from certsep.read.dims import parse_dims, spell_dims
from certsep.read.inputs import read_radius


def confirm(certificate: Json, state: object = None, *, dims: Any = None, **flags: Any) -> None:
    """Raise InvalidCertificate if it is about something else. The arguments are those of `verify`.

    Each one is obeyed or refused: a question's entry in `_INPUTS` takes those that it obeys as keywords.
    """
    problem, given = (
        certificate["problem"],
        {name: value for name, value in flags.items() if value is not None},
    )
    noise, target = given.pop("noise", None), given.pop("target", None)
    compare = _INPUTS[problem["question"]]
    for name in given:
        if name not in inspect.signature(compare).parameters:
            asked = command(problem["question"])
            raise InputError(f"{option(name)} does not apply to a certificate of {asked}; leave it out")
        if state is None and "mix" not in given:
            raise InputError(f"{option(name)} describes an input; give that with {option('state')}")
    if "keep" in given:
        given["dims"] = dims  # those of the state before the trace
    elif dims is not None and list(parse_dims(dims)) != problem["dims"]:
        raise InvalidCertificate(f"the certificate is about dims {spell_dims(problem['dims'])}")
    if state is not None or given:
        compare(certificate, state, **given)
    if noise is not None:
        _confirm_noise(problem, noise)
    if target is not None:
        _confirm_target(problem, target)


def _confirm_state(
    certificate: Json,
    source: object,
    *,
    visibility: Any = None,
    radius: Any = None,
    imag: Any = None,
    errors: Any = None,
    variable: Any = None,
    index: Any = None,
    keep: Any = None,
    dims: Any = None,
) -> None:
    from certsep.read.operators import read_state

    read = partial(read_state, source, imag=imag, errors=errors, variable=variable, index=index, keep=keep)
    if keep is None:
        operator = _matrix(certificate["problem"], source, read, radius, errors)
    else:
        operator = read(dims=dims, radius=radius)
    _compare(certificate["problem"], operator, visibility, radius)


def _confirm_observable(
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
    from certsep.read.operators import read_observable

    read = partial(read_observable, source, imag=imag, errors=errors, variable=variable, index=index)
    operator = _matrix(certificate["problem"], source, read, radius, errors)
    _compare(certificate["problem"], operator, visibility, radius)


def _matrix(
    problem: Json, source: object, read: Callable[..., Operator], radius: Any, errors: Any
) -> Operator:
    dims = tuple(problem["dims"])
    try:
        return read(dims=dims, radius=radius)
    except InputError as error:
        failure = error
    read_radius(radius)  # a flag that cannot be read says nothing against the certificate
    if errors is None:
        with suppress(InputError):  # the certificate's own radius accepts a matrix with a visible defect
            stated = Fraction(problem["radius"])
            return read(dims=dims, radius=max(stated, read_radius(radius) or stated))
    if errors is not None or isinstance(source, str | os.PathLike) and not os.path.isfile(source):
        raise failure
    raise InvalidCertificate(f"the certificate is not about that matrix: {failure}")


def _compare(problem: Json, operator: Operator, visibility: Any, radius: Any) -> None:
    from certsep.read.noisy import with_visibility

    operator = with_visibility(operator, visibility)
    if list(operator.dims) != problem["dims"] or operator.matrix != Exact.from_json(problem["matrix"]):
        raise InvalidCertificate(
            f"the certificate is about another matrix; if it was made with "
            f"{option('visibility')} or {option('index')}, give that too"
        )
    if operator.radius > Fraction(problem["radius"]):
        raise InvalidCertificate(
            f"the certificate's radius is less than the {spell(operator.radius)} that "
            + (
                "was asked for"
                if radius is not None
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


def _confirm_family(
    certificate: Json,
    source: object,
    *,
    over: Any = None,
    mix: Any = None,
    visibility: Any = None,
    radius: Any = None,
) -> None:
    from certsep.read.families.family import read_family

    problem = certificate["problem"]
    given = read_family(source, problem["dims"], over=over, mix=mix, visibility=visibility, radius=radius)
    stated = Family.of_problem(problem)
    if given.radius > stated.radius or replace(given, radius=stated.radius).to_json() != stated.to_json():
        raise InvalidCertificate(
            f"the certificate is about another family; repeat {option('over')} and {option('visibility')}"
        )


def _confirm_target(problem: Json, source: object) -> None:
    from certsep.read.noisy import read_companion

    given = read_companion(source, tuple(problem["dims"]), "target").matrix
    if "target" not in problem or given != Exact.from_json(problem["target"]["matrix"]):
        raise InvalidCertificate("the certificate is not about counts with exactly that target")


def _confirm_counts(
    certificate: Json, source: object, *, bit_order: str | None = None, variable: str | None = None
) -> None:
    from certsep.read.counts.tally import read_counts

    problem = certificate["problem"]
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


def _confirm_rows(certificate: Json, source: object, *, variable: str | None = None) -> None:
    """A stream stops at the first row that proves entanglement, and later rows cannot undo that."""
    from certsep.read.tables.table import read_rows

    problem, entangled = certificate["problem"], certificate["claim"]["verdict"] == "entangled"
    rows = list(read_rows(source, problem["dims"], variable))[: len(problem["rows"]) if entangled else None]
    same = len(rows) == len(problem["rows"]) and all(
        (row.value, row.error) == (Fraction(stated["value"]), Fraction(stated["error"]))
        and row.radius <= Fraction(problem["radius"])
        and _same_observable(row, stated)
        for row, stated in zip(rows, problem["rows"])
    )
    if not same:
        raise InvalidCertificate("the certificate is about other rows than that table's")


_INPUTS: dict[str, Callable[..., None]] = {
    "decide": _confirm_state,
    "threshold": _confirm_state,
    "bound": _confirm_observable,
    "measured": _confirm_rows,
    "counts": _confirm_counts,
    "sweep": _confirm_family,
}
