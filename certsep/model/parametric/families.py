"""A family of matrices whose entries are formulas in one or two parameters: `sweep` in the format's page."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from certsep.model.exact import Doubt, Exact, Json
from certsep.model.rationals import spell

MAX_DIMENSION = 64  # each corner of each cell costs an exact elimination
MAX_COMPONENTS = 256

Amplitude = tuple[int, str, str]  # an index, and the formulas of the real and the imaginary part
Entry = tuple[int, int, str, str]  # a row, a column that is no smaller, and the same; "0" on the diagonal


@dataclass(frozen=True)
class Parameter:
    name: str
    low: Fraction
    high: Fraction


@dataclass(frozen=True)
class Component:
    """The formula `weight` times one of: |ket⟩⟨ket|; a Hermitian matrix of formulas; or a constant one.

    Indices ascend, and what is not listed is zero. Formulas are in the grammar that `Program` reads.
    """

    weight: str = "1"
    ket: tuple[Amplitude, ...] = ()
    entries: tuple[Entry, ...] = ()
    matrix: Exact | None = None

    @staticmethod
    def from_json(data: Json) -> Component:
        matrix = Exact.from_json(data["matrix"]) if "matrix" in data else None
        ket, entries = (tuple(map(tuple, data.get(key, ()))) for key in ("ket", "entries"))
        return Component(data["weight"], ket, entries, matrix)

    def to_json(self) -> Json:
        if self.matrix is not None:
            return {"weight": self.weight, "matrix": self.matrix.to_json()}
        return {
            "weight": self.weight,
            "ket" if self.ket else "entries": list(map(list, self.ket or self.entries)),
        }


@dataclass(frozen=True)
class Family:
    """With M the sum of the components, a member is V·M/tr M + (1 − V)·I/D. V is the formula `visibility`.

    A `triangle` has two parameters from 0 to 1 whose sum is at most 1, and must be affine in them. A claim
    covers every matrix within `radius` of each member.
    """

    dims: tuple[int, ...]
    parameters: tuple[Parameter, ...]
    components: tuple[Component, ...]
    visibility: str = "1"
    triangle: bool = False
    radius: Fraction = Fraction(0)
    name: str = "family"
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)

    @staticmethod
    def of_problem(problem: Json) -> Family:
        return Family(
            tuple(problem["dims"]),
            tuple(
                Parameter(p["name"], Fraction(p["from"]), Fraction(p["to"])) for p in problem["parameters"]
            ),
            tuple(map(Component.from_json, problem["components"])),
            problem["visibility"],
            problem["domain"] == "triangle",
            Fraction(problem["radius"]),
        )

    def to_json(self) -> Json:
        return {
            "radius": spell(self.radius),
            "parameters": [
                {"name": p.name, "from": spell(p.low), "to": spell(p.high)} for p in self.parameters
            ],
            "domain": "triangle" if self.triangle else "box",
            "components": [component.to_json() for component in self.components],
            "visibility": self.visibility,
        }
