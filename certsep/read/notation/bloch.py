"""Products with qubits along any Bloch direction: B(theta,phi)*E(phi)*Z, and the parity(phi) of a scan."""

import functools
import math
import re
from fractions import Fraction
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.exact import Exact
from certsep.model.precision import working_precision
from certsep.model.rationals import ceil_to, round_up, spell, sqrt_up
from certsep.model.rows import word_matrix
from certsep.model.wording import WARNING, option, quoted
from certsep.read.notation.angles import read_angle
from certsep.read.notation.words import parse_word
from certsep.read.numbers.arithmetic import PRECISION
from certsep.read.numbers.dims import Dims, parse_dims, spell_dims
from certsep.read.numbers.scalars import ball

STEP = Fraction(1, 10**9)  # of a direction's components: short, and far below any error bar
COARSE = Fraction(1, 100)  # a radius from which the angles' digits may cost the proof

_ANGLES = r"\((?:[^()\"]|\([^()\"]*+\))*+\)"
_DIRECTION = rf"[BE]{_ANGLES}"
_LETTER = r"[IXYZP](?:_?[0-9]{1,6}(?:_[0-9]{1,3})?)?"
_LINK = r"[ *⊗×·]*+"
_LONGEST = 32  # factors; a bound keeps the search of a long line quick
BLOCH_WORD = re.compile(
    rf"[-+−]?(?:(?:{_LETTER}{_LINK}){{0,{_LONGEST}}}+{_DIRECTION}(?:{_LINK}(?:{_DIRECTION}|{_LETTER}))*+"
    rf"|(?i:parity){_ANGLES})"
)


class Product(NamedTuple):
    """The true observable is within `radius` of the factors' Kronecker product, in the operator norm."""

    factors: tuple[Exact, ...]
    radius: Fraction
    notes: tuple[str, ...]


class _Factor(NamedTuple):
    matrix: Exact
    error: Fraction = Fraction(0)  # in the operator norm; the true factor's norm is at most 1
    is_rounded: bool = False


def is_bloch(text: str) -> bool:
    return bool(BLOCH_WORD.fullmatch(text.strip()))


def _direction(typed: str) -> _Factor:
    """n·σ for the nearest n on a grid. The operator norm of a change in n·σ is the length of that in n."""
    from flint import ctx

    angles = re.split("[,;]", typed[2:-1])
    if len(angles) != (2 if typed[0] == "B" else 1):
        raise InputError(
            f"{quoted(typed)} is no direction; write B(theta,phi) or E(phi), with decimal points"
        )
    with working_precision(ctx, PRECISION):
        theta, phi = map(read_angle, angles if typed[0] == "B" else ["pi/2", *angles])
        polar, azimuth = theta.radians.mid(), phi.radians.mid()
        components = [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()]
        scalars = list(map(ball, components))
        turned = ball(theta.radians).enclosure + ball(phi.radians).enclosure  # n moves at most at unit speed
    nearest = [round(scalar.re.value / STEP) * STEP for scalar in scalars]
    misses = (abs(near - scalar.re.value) + scalar.enclosure for near, scalar in zip(nearest, scalars))
    error = ceil_to(turned + sqrt_up(sum((miss**2 for miss in misses), Fraction(0)), 3), STEP)
    x, y, z = (word_matrix((axis,), (2,)) * near for axis, near in zip("XYZ", nearest))
    return _Factor((x + y + z).reduced(), error, theta.is_rounded or phi.is_rounded)


def _typed_factors(text: str, dims: Dims | None) -> list[str]:
    if not text.lower().startswith("parity"):
        return re.findall(f"{_DIRECTION}|{_LETTER}", text)
    if dims is None or set(dims) != {2}:
        raise InputError(f"a parity scan needs the number of qubits; give {option('dims')}, as in 2x2x2x2")
    return ["E" + text[len("parity") :]] * len(dims)


def _notes(text: str, factors: list[_Factor], radius: Fraction) -> tuple[str, ...]:
    notes = []
    if text.lower().startswith("parity"):
        notes.append(f"Took the parity at φ as the mean of cos φ·X + sin φ·Y on all {len(factors)} qubits.")
    if any(factor.is_rounded for factor in factors):
        notes.append("Widened the error bars to cover the rounding of the angles' last digits.")
    if radius >= COARSE:
        notes.append(
            f"{WARNING}the angles have so few digits that the error bars grow by {spell(COARSE)} or more. "
            "Write more digits, or fractions such as pi/8 or 3/10."
        )
    return tuple(notes)


def read_product(text: str, dims: Dims | None) -> Product:
    """The factors of a `BLOCH_WORD` that has no sign. Without dims, the parties are qubits."""
    typed = _typed_factors(text, dims)
    dims = dims or parse_dims([2] * max(len(typed), 2))
    if len(typed) != len(dims):
        raise InputError(
            f"{quoted(text)} has {len(typed)} factor(s), but the dims are {spell_dims(dims)}; "
            "write one factor for each party, with I for an idle one"
        )
    letters = parse_word("*".join("I" if "(" in each else each for each in typed), dims)
    direction, factors = functools.cache(_direction), []
    for each, letter, size in zip(typed, letters, dims):
        if "(" in each and size != 2:
            raise InputError(
                f"{quoted(each)} is no factor for a party of dimension {size}; use it on a qubit"
            )
        factors.append(direction(each) if "(" in each else _Factor(word_matrix((letter,), (size,))))
    radius = round_up(Fraction(math.prod(1 + factor.error for factor in factors) - 1), 2)
    return Product(tuple(factor.matrix for factor in factors), radius, _notes(text, factors, radius))
