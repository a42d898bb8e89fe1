"""The rows of a certificate about measured data, as exact numbers."""

from dataclasses import dataclass
from fractions import Fraction

from certsep.model.exact import Exact, Json
from certsep.model.rationals import sqrt_up


@dataclass(frozen=True)
class Datum:
    """|⟨O⟩ − value| ≤ error, which includes the radius where O is a matrix. `norm` is at least O's."""

    value: Fraction
    error: Fraction
    norm: Fraction

    @property
    def reach(self) -> Fraction:
        """At least |⟨O⟩|, on any state and anywhere within the error bar."""
        return max(self.norm, abs(self.value) + self.error)


def data_of(certificate: Json) -> list[Datum]:
    problem, data = certificate["problem"], []
    for row in problem["rows"]:
        error, norm = Fraction(row["error"]), Fraction(1)
        if "matrix" in row:
            error += Fraction(problem["radius"])
            norm = sqrt_up(Exact.from_json(row["matrix"]).norm_squared(), 3)
        data.append(Datum(Fraction(row["value"]), error, norm))
    return data
