"""Do measured expectation values prove entanglement? The loop of `decide`, in the span of the observables."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import Exact, Floats, Json
from certsep.model.parties import Separability
from certsep.model.proofs import Bounded, Mixture
from certsep.model.rationals import spell
from certsep.model.rows import Row
from certsep.prove.mixtures import PHYSICAL_TOLERANCE, rounded
from certsep.questions.distance import FINEST, Distance
from certsep.questions.question import UNDECIDED
from certsep.questions.settings import Settings
from certsep.search.blends import Blend
from certsep.search.data import restricted, scale_of, target_of
from certsep.search.nearest import Candidate, Nearest
from certsep.search.targets import Target

MAX_NAMED = 12


class Measured(Distance):
    def __init__(
        self, rows: Sequence[Row], delta: Fraction, separability: Separability, settings: Settings
    ) -> None:
        self.rows, self.radius, scale = rows, max(row.radius for row in rows), scale_of(rows)
        self.fit: Mixture | None = None
        problem = {
            "question": "measured",
            "radius": spell(self.radius),
            "rows": [row.to_json() for row in rows],
        }
        target = target_of(rows, self.radius, scale)
        super().__init__(problem, {"delta": delta}, separability, settings, target, scale=scale)

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        """Lemma 8."""
        return "entangled" if lower > 0 else "consistent" if upper < self.goals["delta"] else UNDECIDED

    def squared_distance(self, mixture: Mixture) -> Fraction:
        misses = (
            abs(row.expectation(mixture.state) - row.value) - row.half_width(self.radius) for row in self.rows
        )
        return sum((miss**2 for miss in misses if miss > 0), Fraction(0))

    def _combination(self, coefficients: Sequence[Fraction]) -> Exact:
        zero = Exact.identity(self.separability.dimension) * 0
        return sum((row.operator() * c for row, c in zip(self.rows, coefficients) if c), zero)

    def value(self, witness: Bounded) -> Fraction | None:
        coefficients = witness.coefficients
        if len(coefficients) != len(self.rows) or sum(c * c for c in coefficients) > 1:
            return None
        if witness.operator != self._combination(coefficients):
            return None
        terms = (
            c * row.value - abs(c) * row.half_width(self.radius) for row, c in zip(self.rows, coefficients)
        )
        return sum(terms, Fraction(0))

    def exact_witness(self, coefficients: Floats, accuracy: float) -> Bounded:
        unit = 10 ** min(17, max(3, math.ceil(math.log10(10 * len(coefficients) / accuracy))))
        exact = tuple(Fraction(int(c * (1 - 1e-15) * unit), unit) for c in coefficients)
        return Bounded(self._combination(exact), Fraction(0), (), exact)

    def search(self) -> None:
        self.clock.stage = "fitting a quantum state"
        self.offer_blend(self.nearest.blend.normalised(), self.close)
        if self.upper > PHYSICAL_TOLERANCE or self.witness or not self.settled:
            self.fit = self._quantum_fit()
            if self.fit is None:
                self.notes.append(
                    "No quantum state was found for these values, nor shown not to exist; add error bars."
                )
                return
        self.narrow()
        if not self.settled:
            self.notes.append("The search stalled; a larger --delta or another --seed may settle it.")

    def physical(self) -> Mixture:
        if self.fit is None:
            raise RuntimeError("a witness was kept without a quantum state that fits the data")
        return self.fit

    def proof(self) -> Json:
        if self.fit is None:  # a resumed run that stopped before it had fitted a state again
            self.witness, self.lower = None, Fraction(0)
        return super().proof()

    def _nearest_state(self, target: Target) -> tuple[Blend, Candidate | None]:
        """The quantum state nearest the data, and a witness if none comes close."""
        nearest = Nearest(
            target, Blend.maximally_mixed(self.separability.unrestricted()), self.rng, self.clock
        )
        close = max(self._units(PHYSICAL_TOLERANCE) / 2, FINEST)
        candidate = nearest.pursue(close, lambda candidate: candidate.gap > 0.9 * candidate.distance)
        return nearest.blend.normalised(), candidate if candidate and candidate.gap > FINEST else None

    def _quantum_fit(self) -> Mixture | None:
        """A quantum state that gives the values. Refuses data that no state gives."""
        blend, witness = self._nearest_state(self.target)
        if witness:
            raise InputError(self._impossible(witness))
        mixture = rounded(blend, self._units(PHYSICAL_TOLERANCE) / 100 / len(self.rows))
        return mixture if self.squared_distance(mixture) <= PHYSICAL_TOLERANCE**2 else None

    def _impossible(self, witness: Candidate) -> str:
        """Name rows that are impossible together, dropping each that the contradiction does not need."""
        sizes = np.abs(witness.coefficients)
        guilty = [int(row) for row in np.argsort(sizes, kind="stable") if sizes[row]]
        for row in list(guilty) if len(guilty) <= 4 * MAX_NAMED else ():
            rest = [other for other in guilty if other != row]
            if rest and not self.clock.expired and self._nearest_state(restricted(self.target, rest))[1]:
                guilty = rest
        names = [self._label(row) for row in sorted(guilty[-MAX_NAMED:])]
        more = f" and {len(guilty) - MAX_NAMED} more rows" if len(guilty) > MAX_NAMED else ""
        together = " together" if len(guilty) > 1 else ""
        way_out = "check the values, or widen their error bars"
        return f"no quantum state gives {', '.join(names)}{more}{together}; {way_out}"

    def _label(self, place: int) -> str:
        row = self.rows[place]
        where = f"line {row.line}" if row.line else f"row {place + 1}"
        error = f" ± {spell(row.error):.20}" if row.error else ""
        return f"{' '.join(row.name.split()):.40} = {spell(row.value):.20}{error} ({where})"
