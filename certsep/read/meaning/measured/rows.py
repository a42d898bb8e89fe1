"""From an observable and a value, however they were given, to a row of data."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from certsep.model.errors import InputError, at
from certsep.model.exact import Operator
from certsep.model.rationals import round_up
from certsep.model.rows import MAX_ROWS, Row, spell_word
from certsep.model.wording import option, quoted
from certsep.read.meaning.matrices.built_in import similar_built_in
from certsep.read.meaning.matrices.operators import read_observable
from certsep.read.meaning.matrices.sources import Formula
from certsep.read.notation.bloch import is_bloch, read_product
from certsep.read.notation.operators import DIRECTION, expanded, is_sum, numbers_in
from certsep.read.notation.words import (
    Numbering,
    is_plain,
    is_word,
    parse_word,
    polarisations,
    qubit_numbers,
    signed,
)
from certsep.read.numbers.dims import Dims, parse_dims
from certsep.read.numbers.error_bars import read_measurement

FILE = re.compile(r"(.*\.[A-Za-z]\w{0,5})(?::([\w/]+))?")  # with the name of a variable in it


class Datum(NamedTuple):
    """A row whose observable is not read yet."""

    observable: object
    value: Fraction
    error: Fraction | None
    place: str  # such as "line 3"
    line: int | None = None
    notes: tuple[str, ...] = ()


def built_in_observable(text: str) -> Operator:
    """The built-in of this name, for a text that is known to be neither a word nor a file."""
    from certsep.states import named_observable

    found = named_observable(text)
    if found is None:
        raise InputError(
            f"the observable {quoted(text)} is no word, built-in name or existing file"
            f"{similar_built_in(text, is_state=False)[0]}; write a word such as XZI or X0_1*P2, "
            "a sum of words, or the path of a matrix file"
        )
    return found


def _of_word(text: str, value: Fraction, error: Fraction, dims: Dims | None, numbering: Numbering) -> Row:
    """A minus in front of a word goes to the value."""
    sign, bare = signed(text)
    notes: tuple[str, ...] = ()
    if qubit_numbers(bare):
        dims = dims or numbering.dims()
        bare, notes = numbering.spelled_out(bare, dims), (f"Took qubit {numbering.first(dims)} as party A.",)
    word = parse_word(bare, dims)
    if not is_plain(word):
        return _of_sum(polarisations(bare), sign * value, error, dims, numbering)
    name = polarisations(bare) or spell_word(word)
    return Row(name, sign * value, error, dims or (2,) * len(word), word=word, notes=notes)


def _of_sum(text: str, value: Fraction, error: Fraction, dims: Dims | None, numbering: Numbering) -> Row:
    entries = expanded(text, dims, numbering).exactly()
    if entries.values != entries.values.dagger():
        raise InputError(f"{quoted(text)} is not Hermitian; correct it")
    radius = round_up(entries.enclosure.norm, 2)
    return Row(
        " ".join(text.split()),
        value,
        error,
        entries.dims or (),
        None,
        entries.values,
        radius,
        None,
        entries.notes,
    )


def _of_product(text: str, value: Fraction, error: Fraction, dims: Dims | None) -> Row:
    """A minus in front goes to the value."""
    bare = text.lstrip("+-−")
    factors, radius, notes = read_product(bare, dims)
    value = -value if text.startswith(("-", "−")) else value
    return Row(bare, value, error, tuple(map(len, factors)), radius=radius, notes=notes, factors=factors)


def _matrix(text: str, dims: Dims | None, folder: Path) -> Operator:
    """A file in or under the folder, a formula in Dirac notation, or a built-in."""
    readings: list[tuple[str, str | None]] = [(text, None)]
    if match := FILE.fullmatch(text):
        readings.append((match[1], match[2]))
    for name, variable in readings:
        for path in (folder / name, folder / name.replace("\\", "/")):
            if os.path.isfile(path):
                try:
                    return read_observable(path.absolute(), dims=dims, variable=variable)
                except InputError as error:
                    advice = str(error).replace(option("variable"), f"{name}:NAME")
                    raise InputError(f"in {quoted(name)}: {advice}") from None
    if DIRECTION.search(text) and not Formula.of(text):
        raise InputError(
            f"{quoted(text)} is no product of directions; write one such as B(pi/3,0)*E(pi/8)*Z or "
            "parity(pi/8), with no sum or coefficient"
        )
    return read_observable(text if Formula.of(text) else built_in_observable(text), dims=dims)


def _row(datum: Datum, dims: Dims | None, numbering: Numbering, folder: Path) -> Row:
    observable, value, error = datum.observable, datum.value, datum.error or Fraction(0)
    if isinstance(observable, tuple) and observable and all(isinstance(part, str) for part in observable):
        joined = "*".join(observable)
        observable = joined if is_word(joined) or is_bloch(joined) else observable
    if isinstance(observable, str) and is_bloch(observable):
        return _of_product(observable.strip(), value, error, dims)
    if isinstance(observable, str) and is_word(observable):
        return _of_word(observable, value, error, dims, numbering)
    if isinstance(observable, str) and is_sum(observable):
        return _of_sum(observable, value, error, dims, numbering)
    if isinstance(observable, str):
        found = replace(_matrix(observable, dims, folder), name=observable)
    else:
        found = read_observable(observable, dims=dims)
    return Row(found.name, value, error, found.dims, None, found.matrix, found.radius, None, found.notes)


def _numbers(observable: object) -> list[int]:
    if not isinstance(observable, str):
        return []
    return qubit_numbers(signed(observable)[1]) if is_word(observable) else numbers_in(observable)


def read_row(
    observable: object,
    value: object,
    error: object = None,
    dims: str | Sequence[int] | None = None,
    name: str | None = None,
    numbering: Numbering | None = None,
) -> Row:
    """One datum. The observable is a word, Bloch directions, or anything that `read_observable` takes.

    With a value such as "0.95(2)", `error` must agree, or be None or the integer 0. `numbering` remembers
    the qubit numbers of earlier rows.
    """
    parties = None if dims is None else parse_dims(dims)
    if name is not None and not isinstance(name, str):
        raise InputError("name must be a string; give one or leave it out")
    centre, width = read_measurement(value, None if type(error) is int and error == 0 else error)
    trial = replace(numbering or Numbering())
    trial.see(_numbers(observable))
    row = _row(Datum(observable, centre, width, ""), parties, trial, Path())
    if numbering:
        numbering.see(_numbers(observable))
    return replace(row, name=name or row.name, is_bare=width is None and error is None)


def rows_of(data: Iterable[Datum], dims: Dims | None, folder: Path) -> Iterator[Row]:
    """Each row as soon as it is known. One with qubit numbers waits until it is clear where they start."""
    numbering, waiting = Numbering(), list[Datum]()

    def made(datum: Datum, is_last_chance: bool) -> Row | None:
        with at(datum.place):
            if (
                not is_last_chance
                and _numbers(datum.observable)
                and (not dims or numbering.first(dims) is None)
            ):
                return None
            row = _row(datum, dims, numbering, folder)
        return replace(row, line=datum.line, notes=row.notes + datum.notes, is_bare=datum.error is None)

    for count, datum in enumerate(data):
        if count == MAX_ROWS:
            raise InputError(f"{datum.place}: a table holds at most {MAX_ROWS:,} rows; remove some")
        numbering.see(_numbers(datum.observable))
        waiting.append(datum)
        if dims is None and waiting[1:] and not _numbers(datum.observable) and (row := made(datum, True)):
            dims = row.dims
        while waiting and (row := made(waiting[0], False)):
            dims = row.dims
            del waiting[0]
            yield row
    yield from filter(None, (made(datum, True) for datum in waiting))
