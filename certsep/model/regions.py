"""The map that a sweep's certificate holds."""

import itertools
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.exact import Json
from certsep.model.parametric.cells import Cell, leaves_of, ranges_of
from certsep.model.parametric.families import Family
from certsep.model.rationals import spell


@dataclass(frozen=True)
class Region:
    """A closed interval of a sweep's parameter, with a verdict that holds at every point of it.

    A proved region lies inside the true one, so the true boundary is in the ``undecided`` region beside it.

    Attributes
    ----------
    verdict : str
        ``separable``, ``entangled``, ``unphysical`` (no quantum state), or ``undecided`` (no claim).
    start : Fraction
        The exact lower end, which is included.
    end : Fraction
        The exact upper end, which is included.
    if_physical : bool
        If True, no member is separable, but they are not all proved to be states.

    Examples
    --------
    >>> import certsep
    >>> first, *_, last = certsep.sweep("isotropic:2,V", over="V=0:1", width=0.01).regions
    >>> first.verdict, last.verdict, first.end < 1 / 3 < last.start
    ('separable', 'entangled', True)
    """

    verdict: str
    start: Fraction
    end: Fraction
    if_physical: bool = False

    def to_json(self) -> Json:
        """The region as ``--json`` prints it, with its ends as exact strings."""
        caveat = {"if_physical": True} if self.if_physical else {}
        return {"verdict": self.verdict, "from": spell(self.start), "to": spell(self.end)} | caveat


def cells_of(certificate: Json) -> list[tuple[Cell, str]]:
    """Each cell of the domain with its kind, in order."""
    family, proof = Family.of_problem(certificate["problem"]), certificate["proof"]
    cells = zip(leaves_of(family, proof["tree"]), proof["cells"])
    return [(cell, stated["kind"]) for cell, stated in cells if cell.share]


def regions_of(certificate: Json) -> tuple[Region, ...] | None:
    """The runs of cells of one kind, for a sweep over one parameter."""
    if len(certificate["problem"].get("parameters", ())) != 1:
        return None
    family, regions = Family.of_problem(certificate["problem"]), []
    for kind, run in itertools.groupby(cells_of(certificate), lambda pair: pair[1]):
        sides, is_weak = [ranges_of(family, cell)[0] for cell, _ in run], kind == "inseparable"
        regions.append(Region("entangled" if is_weak else kind, sides[0].low, sides[-1].high, is_weak))
    return tuple(regions)
