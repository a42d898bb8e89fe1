"""What a source gives a family, before the visibility and the user's radius."""

from dataclasses import dataclass
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.exact import Doubt
from certsep.model.parametric.families import MAX_DIMENSION, Component
from certsep.read.numbers.dims import Dims


@dataclass(frozen=True)
class Parts:
    dims: Dims
    components: tuple[Component, ...]
    name: str = "family"
    notes: tuple[str, ...] = ()
    radius: Fraction = Fraction(0)
    doubts: tuple[Doubt, ...] = ()


def require_small(dimension: int) -> None:
    if dimension > MAX_DIMENSION:
        raise InputError(
            f"dimension {dimension} is past a family's limit of {MAX_DIMENSION}; use a smaller system"
        )
