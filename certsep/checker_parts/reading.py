"""Reading JSON ("Encoding and limits")."""

from __future__ import annotations

import gzip
import io
import json
import re
import zlib
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from certsep.checker_parts.cost import Meter
from certsep.checker_parts.limits import (
    DEFAULT_FILE_BYTES,
    MAX_BYTES,
    MAX_CHARACTERS,
    MAX_DENOMINATOR,
    MAX_DENOMINATOR_DIGITS,
    MAX_NESTING,
    UNBOUNDED,
    InvalidCertificate,
    quote,
    require,
)
from certsep.checker_parts.matrices import Array, times, trace, transposed

GZIP_SIGNATURE = b"\x1f\x8b"
INTEGER = re.compile(r"-?[0-9]+")
NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?(e-?[0-9]{1,3})?)")


def parse(data: bytes, *, no_limit: bool = False) -> dict[str, Any]:
    """Decompress and read strict JSON. This does not check the proof."""
    if data.startswith(GZIP_SIGNATURE) and len(data) <= MAX_BYTES:
        data = decompressed(data, MAX_BYTES if no_limit else min(MAX_BYTES, DEFAULT_FILE_BYTES))
    require(len(data) <= MAX_BYTES, "the file is larger than 256 MiB")
    Meter(no_limit).admit_file(data)
    try:
        certificate = json.loads(
            data.decode("utf-8"),
            object_pairs_hook=unique_keys,
            parse_int=json_integer,
            parse_float=json_integer,
            parse_constant=json_integer,
        )
    except RecursionError:
        raise InvalidCertificate(f"nesting is deeper than {MAX_NESTING}") from None
    except ValueError as error:
        raise InvalidCertificate(f"the file is not JSON in UTF-8: {error}") from None
    require(type(certificate) is dict, "the certificate must be an object")
    require(nesting(certificate) <= MAX_NESTING, f"nesting is deeper than {MAX_NESTING}")
    return dict(certificate)


def decompressed(data: bytes, most: int) -> bytes:
    """Stop one byte after `most`, which is enough to show that the file is too large."""
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidCertificate(f"the file is not JSON in a sound gzip: {error}") from None


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    require(len(members) == len(pairs), "an object has a duplicate key")
    return members


def json_integer(text: str) -> int:
    if len(text) > MAX_CHARACTERS or not INTEGER.fullmatch(text):
        raise InvalidCertificate(f"JSON number {quote(text)} is no plain integer")
    return int(text)


def nesting(certificate: dict[str, Any]) -> int:
    """Count the levels of lists and objects."""
    depth = 0
    level: list[Any] = [certificate]
    while level:
        depth += 1
        below = []
        for container in level:
            members = container.values() if type(container) is dict else container
            below += [member for member in members if type(member) is list or type(member) is dict]
        level = below
    return depth


def fields(value: Any, what: str, required: Sequence[str], optional: Container[str] = ()) -> None:
    """Require an object with all the required keys, and no others but the optional ones."""
    require(type(value) is dict, f"{what} must be an object")
    for key in required:
        if key not in value:
            raise InvalidCertificate(f"{what} lacks the key {key!r}")
    for key in value:
        if key not in required and key not in optional:
            raise InvalidCertificate(f"{what} has the unexpected key {quote(key)}")


def choice(value: Any, what: str, key: str, options: Iterable[str]) -> str:
    """Require an object whose `key` is one of the options, and return that option."""
    require(type(value) is dict and key in value, f"{what} must be an object with the key {key!r}")
    require(value[key] in list(options), f"{what} has the unknown {key} {quote(value[key])}")
    return str(value[key])


def items(value: Any, what: str, least: int, most: int | None = None) -> list[Any]:
    """Require a list with `least` to `most` entries, or with exactly `least`."""
    if most is None:
        most = least
    if type(value) is not list or not least <= len(value) <= most:
        upto = "" if most == least else " or more" if most == UNBOUNDED else f" to {most}"
        raise InvalidCertificate(f"{what} must be a list of length {least}{upto}")
    return value


def index(value: Any, what: str, least: int, most: int) -> int:
    """Require a JSON integer in this range."""
    if type(value) is not int or not least <= value <= most:
        raise InvalidCertificate(f"{what} must be an integer, {least} to {most}")
    return value


def integers(texts: list[Any], what: str) -> list[int]:
    """Read a non-empty list of integer strings."""
    reason = f"{what} must hold integer strings of at most {MAX_CHARACTERS} characters"
    require(set(map(type, texts)) == {str}, reason)
    require(max(map(len, texts)) <= MAX_CHARACTERS, reason)
    require(all(map(INTEGER.fullmatch, texts)), reason)
    return list(map(int, texts))


def number(text: Any, what: str) -> Fraction:
    reason = f"{what} must be a number string (at most {MAX_CHARACTERS} characters, 3 in the exponent)"
    require(type(text) is str, reason)
    require(len(text) <= MAX_CHARACTERS, reason)
    require(NUMBER.fullmatch(text), reason)
    return Fraction(text)


def non_negative(text: Any, what: str) -> Fraction:
    value = number(text, what)
    require(value >= 0, f"{what} is negative")
    return value


def common_denominator(denominators: Iterable[int], what: str) -> int:
    reason = f"the common denominator of {what} has over {MAX_DENOMINATOR_DIGITS} digits"
    common = 1
    for denominator in set(denominators):
        common = lcm(common, denominator)
        require(common < MAX_DENOMINATOR, reason)
    return common


def read_array(value: Any, what: str, columns: int, rows: int | None = None) -> Array:
    """Read a vector, or a matrix if `rows` is given."""
    fields(value, what, ["re"], ["im", "denominator"])
    real = read_part(value["re"], what, columns, rows)
    imag = read_part(value["im"], what, columns, rows) if "im" in value else [0] * len(real)
    (denominator,) = integers([value.get("denominator", "1")], what)
    require(denominator > 0, f"{what} has denominator <= 0")
    return Array(real, imag, denominator)


def read_part(value: Any, what: str, columns: int, rows: int | None) -> list[int]:
    """Read the real or the imaginary part of an array."""
    lines = [value] if rows is None else items(value, what, rows)
    texts = []
    for line in lines:
        texts += items(line, what, columns)
    return integers(texts, what)


def read_matrix(value: Any, what: str, columns: int, least_rows: int, most_rows: int) -> Array:
    """Read a matrix whose number of rows is for the certificate to choose."""
    fields(value, what, ["re"], ["im", "denominator"])
    rows = len(items(value["re"], what, least_rows, most_rows))
    return read_array(value, what, columns, rows)


def read_hermitian(value: Any, what: str, size: int, with_trace: int | None = None) -> Array:
    matrix = read_array(value, what, size, size)
    reason = f"{what} is not Hermitian"
    require(transposed(matrix.real, size) == matrix.real, reason)
    require(transposed(matrix.imag, size) == times(-1, matrix.imag), reason)
    if with_trace is not None:
        require(trace(matrix) == with_trace, f"{what} must have trace {with_trace}")
    return matrix
