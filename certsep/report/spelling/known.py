"""What a reader calls the built-in that a certificate is about."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from certsep import states
from certsep.model.exact import Exact
from certsep.model.parametric.families import Family
from certsep.model.rationals import round_up, spell
from certsep.report.spelling import tex
from certsep.report.spelling.formulas import typeset
from certsep.states.recognition import family_names, recognised

_LONGEST = 24  # characters of a parameter that still reads as a name
_ANY_RADIUS = Fraction(1)  # a built-in's own rounding is stated beside its name
_FAMILIES = {
    "isotropic": "the isotropic family",
    "werner": "the Werner family",
    "alpha": "the Horodecki alpha family",
    "horodecki3x3": "Horodecki's 3x3 family",
    "horodecki2x4": "Horodecki's 2x4 family",
}
# For each stem, the first title for whose fields the name has arguments.
_TITLES = {
    **{name.lower(): [f"the {name} state"] for name in ("Bell", "singlet", "Tiles", "Pyramid")},
    **{
        name.lower(): [f"the {name} state"] for name in ("Piani", "Shifts", "Smolin", "GHZ", "W", "GenTiles1")
    },
    **{
        f"{name.lower()}-projector": [f"the projector on the {name} basis"]
        for name in ("Tiles", "Pyramid", "Shifts")
    },
    "chessboard": [
        "the chessboard state with the parameters {0}, {1}, {2}, {3}, {4} and {5}",
        "the chessboard state",
    ],
    "mixed": ["the maximally mixed state"],
    "cluster": ["the linear cluster state"],
    "dicke": ["the Dicke state with {1} excitations"],
    "gentiles": ["the GenTiles2 state"],
    "tile": ["vector {0} of the Tiles basis"],
    "isotropic": ["the isotropic state of parameter {1}", "the maximally entangled state"],
    "werner": ["the Werner state of antisymmetric weight {1}", "the antisymmetric Werner state"],
    "alpha": ["the Horodecki state with alpha = {0}"],
    "horodecki3x3": ["Horodecki's 3x3 state with a = {0}"],
    "horodecki2x4": ["Horodecki's 2x4 state with b = {0}"],
}


@dataclass(frozen=True)
class Known:
    """The matrix is visibility·base + (1 − visibility)·I/D, and within `radius` of what `phrase` names."""

    title: str  # such as "the Tiles state"
    name: str  # as it is typed
    file_name: str
    base: Exact
    visibility: Fraction
    radius: Fraction

    @property
    def phrase(self) -> str:
        return self.title + f" at visibility {spell(self.visibility)}" * (self.visibility != 1)


@dataclass(frozen=True)
class KnownFamily:
    """The built-in `name`, mixed with white noise at the `visibility`, which is a formula."""

    title: str
    name: str
    visibility: str

    @property
    def phrase(self) -> str:
        return self.title + f" at visibility {self.visibility}" * (self.visibility != "1")

    @property
    def typeset(self) -> str:
        title = re.sub(r" in (\w+)$", lambda found: f" in ${tex.parameter(found[1])}$", tex.words(self.title))
        noisy = f" at visibility ${typeset(self.visibility)}$" * (self.visibility != "1")
        return title.replace("alpha family", r"$\alpha$ family") + noisy


def known_state(matrix: Exact, dims: tuple[int, ...], hint: str = "") -> Known | None:
    return known_observable(matrix, dims, hint) if matrix.trace() == 1 else None


def known_observable(matrix: Exact, dims: tuple[int, ...], hint: str = "") -> Known | None:
    if (found := recognised(matrix, dims, _ANY_RADIUS, hint)) is None:
        return None
    stem, _, listed = found.name.partition(":")
    arguments, built = listed.split(","), states.named_observable(found.name)
    if built is None or max(map(len, [*arguments, found.visibility])) > _LONGEST:
        return None
    title = next(each for each in _TITLES[stem] if len(arguments) > 1 or "{1}" not in each)
    share = Fraction(found.visibility)
    return Known(
        title.format(*arguments),
        found.name,
        built.name,
        built.matrix,
        share,
        round_up(share * built.radius, 12),
    )


def known_family(family: Family) -> KnownFamily | None:
    """A built-in, if the components are those of one with one of the parameters as its argument."""
    for name in family_names({"dims": family.dims, **family.to_json()}):
        if title := _FAMILIES.get(name.partition(":")[0]):
            which = f" in {re.split('[:,]', name)[-1]}" * (len(family.parameters) > 1)
            return KnownFamily(title + which, name, family.visibility)
    return None


def whole_ket(matrix: Exact) -> Exact | None:
    """A ket of coprime integer parts whose normalised projector is the matrix, if there is one."""
    column = next((j for j in range(len(matrix)) if matrix.re[j, j] > 0), None)
    if column is None:
        return None
    real, imag = matrix.re[:, column], matrix.im[:, column]
    common = math.gcd(*real, *imag)
    ket = Exact(real // common, imag // common)
    return ket if ket.outer() * (1 / ket.norm_squared()) == matrix else None
