"""The rows of a certificate about measured data, as exact numbers."""

import math
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.exact import Json
from certsep.model.rationals import sqrt_up
from certsep.model.rows import stated_factors


@dataclass(frozen=True)
class Datum:
    """|⟨O⟩ − value| ≤ error, which includes the radius unless O is a word. `norm` is at least O's."""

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
        if "word" not in row:
            error += Fraction(problem["radius"])
            norm = sqrt_up(math.prod((f.norm_squared() for f in stated_factors(row)), start=norm), 3)
        data.append(Datum(Fraction(row["value"]), error, norm))
    return data
