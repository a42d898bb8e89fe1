"""The paper's outer loop: cutting planes through analytic centres, with deepening and polishing on top."""

from collections.abc import Callable

import numpy as np

from certsep.prove.products import exceeding
from certsep.search.atoms import Atoms, join
from certsep.search.centres import Region
from certsep.search.nearest import Candidate, Nearest

MAX_ROUNDS = 6


class Loop:
    """Every centre lies in the cone of the ρ − σ that the oracle has met, so their mixtures approach ρ."""

    def __init__(self, nearest: Nearest) -> None:
        self.nearest, self.target, self.clock = nearest, nearest.target, nearest.clock
        self.region: Region | None = None
        self.iteration = 0

    def run(self, close: float, deep: Callable[[Candidate], bool]) -> Candidate | None:
        """None once the distance is below `close`; otherwise a `deep` candidate, or the last one found."""
        candidate = None
        for _ in range(MAX_ROUNDS):
            if self.nearest.distance < close:
                return None
            self.nearest.step(self.cut(min(10 + len(self.target.values) // 2, 120)), close)
            self.clock.stage = "deepening and polishing"
            candidate = self.nearest.pursue(close, deep)
            gap = f", witness gap about {candidate.gap:.3g}" if candidate else ""
            self.clock.log(f"polished the mixture: distance about {self.nearest.distance:.3g}{gap}")
            if candidate is None or candidate.gap > candidate.distance / 2:
                break
        return candidate

    def cut(self, count: int) -> Atoms:
        """Cut until a centre looks like a witness or `count` cuts are made. Gives the states met."""
        target, self.clock.stage = self.target, "cutting planes"
        found = self.nearest.blend.atoms[:0]
        first = target.shortfall(target.mixed)
        if not np.linalg.norm(first) > 1e-15:
            return found
        self.region = self.region or Region(first)
        for _ in range(count):
            if self.region.exhausted:
                break
            self.clock.check()
            self.iteration += 1
            self.clock.oracle_calls += 1
            witness = self.region.centre / np.linalg.norm(self.region.centre)
            corner = target.corner(witness)
            level = float(witness @ corner)
            known = join(self.nearest.blend.atoms, found)
            value, atom = exceeding(target.operator(witness), level, known, self.nearest.rng)
            found = join(found, atom)
            said = f"iteration {self.iteration}: tr(Aρ) ≈ {level:.6g}, best product state ≈ {value:.6g}"
            if value < level:
                self.clock.log(f"{said}; rule (i) does not fire, so A is deepened")
                break
            self.clock.log(f"{said}; rule (i) fires: cut")
            self.region.cut(corner - target.measure_vectors(atom.vectors)[0])
        return found
