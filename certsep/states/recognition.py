"""Which built-in a certificate is about. A certificate holds no name, so it is found from the numbers.

Names are guessed freely, and then confirmed by exact comparison.
"""

import itertools
import math
import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from certsep import states
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json, Operator
from certsep.model.rationals import spell
from certsep.read.numbers.dims import Dims, spell_dims
from certsep.states.lookup import FAMILY_NAMES, named_family

_BY_DIMS = {
    (2, 2): ("bell", "singlet"),
    (3, 3): ("tiles", "pyramid", "chessboard", "tiles-projector", "pyramid-projector")
    + tuple(f"tile:{k}" for k in range(1, 6)),
    (4, 4): ("piani",),
    (2, 2, 2): ("shifts", "shifts-projector"),
    (2, 2, 2, 2): ("smolin",),
}


class BuiltIn(NamedTuple):
    """V·B + (1 − V)·I/D, for the built-in B of this name."""

    name: str
    visibility: str = "1"


@lru_cache(maxsize=64)
def _built(name: str) -> Operator | None:
    try:
        return states.named_observable(name)
    except InputError:
        return None


def as_built_in(name: str, matrix: Exact, dims: Dims, radius: Fraction) -> BuiltIn | None:
    """The matrix as that built-in, if it is so exactly and the radius covers the built-in's own rounding."""
    built = _built(name)
    if built is None or built.dims != dims:
        return None
    share, white = Fraction(1), Fraction(1, len(matrix))
    if built.matrix != matrix:
        given, pure = matrix.shifted(-white), built.matrix.shifted(-white)
        if pure.is_zero() or built.matrix.trace() != 1:
            return None
        share = given.inner(pure) / pure.norm_squared()
        if not 0 < share < 1 or pure * share != given:
            return None
    return BuiltIn(name, spell(share)) if share * built.radius <= radius else None


def recognised(matrix: Exact, dims: Dims, radius: Fraction, hint: str = "") -> BuiltIn | None:
    """Where several names fit, as `bell` and `isotropic:2` do, take the one that `hint` starts with."""
    best, longest = None, -1
    for name in _guesses(matrix, dims, hint):
        built = _built(name)
        agreement = len(built.name) if built and hint.startswith(built.name) else 0
        if agreement > longest and (found := as_built_in(name, matrix, dims, radius)):
            best, longest = found, agreement
    return best


def _guesses(matrix: Exact, dims: Dims, hint: str) -> Iterator[str]:
    yield f"mixed:{spell_dims(dims)}"
    yield from _BY_DIMS.get(dims, ())
    parties, d = len(dims), dims[0]
    if set(dims) == {2}:
        yield from (f"{family}:{parties}" for family in ("ghz", "w", "cluster"))
        yield from (f"dicke:{parties},{ones}" for ones in range(2, parties))
    if dims == (d, d):
        yield from (f"{family}:{d}" for family in ("isotropic", "werner", "gentiles", "gentiles1"))
    elif parties == 2:
        yield f"gentiles:{d},{dims[1]}"
    if dims == (3, 3) and (numbers := re.match(r"chessboard((-(minus)?[0-9.]*[0-9](over[0-9]+)?){6})", hint)):
        yield "chessboard:" + numbers[1][1:].replace("-", ",").replace("minus", "-").replace("over", "/")
    if parties == 2:
        yield from _solved(matrix, dims)


def _solved(matrix: Exact, dims: Dims) -> Iterator[str]:
    """Each family's parameter, from the few entries that would fix it. docs/states.md has the formulas."""

    def entry(row: int, column: int) -> Fraction:
        return Fraction(matrix.re[row, column], matrix.denominator)

    d, size = dims[0], math.prod(dims)
    if dims == (d, d):
        yield f"isotropic:{d},{spell(d * entry(0, -1))}"
        yield f"werner:{d},{spell(1 - entry(0, 0) * d * (d + 1) / 2)}"
    if dims == (3, 3) and (share := entry(0, 4) * 21 / 2):
        yield f"alpha:{spell(21 * (entry(1, 1) - (1 - share) / 9) / share)}"
    if dims in ((3, 3), (2, 4)):
        chained = entry(0, 4 if d == 3 else 5)  # V·x/((D − 1)·x + 1), which the diagonal exceeds by (1 − V)/D
        share = 1 - size * (entry(0, 0) - chained)
        if divisor := share - (size - 1) * chained:
            yield f"horodecki{spell_dims(dims)}:{spell(chained / divisor)}"


def family_names(problem: Json) -> Iterator[str]:
    """The built-ins, such as `alpha:a`, that a sweep's family is before its noise is added."""
    dims = tuple(problem["dims"])
    for parameter, usage in itertools.product(problem["parameters"], FAMILY_NAMES):
        stem, _, arguments = usage.partition(":")
        name = f"{stem}:" + f"{dims[0]}," * arguments.startswith("d,") + parameter["name"]
        found = named_family(name)
        if found is None or found[0].formulas != 1:
            continue
        definition, typed = found
        try:
            own, components = definition.build(*typed)
        except InputError:
            continue
        if own == dims and [component.to_json() for component in components] == problem["components"]:
            yield name
