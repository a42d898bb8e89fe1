"""What the witnesses and mixtures of a sweep say about its corners, in floats."""

from functools import lru_cache

import numpy as np

from certsep.model.exact import Exact, Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.model.rationals import capped
from certsep.prove.enclosures import Corner, Enclosure
from certsep.prove.mixtures import ball_factor
from certsep.questions.sweep import Sweep
from certsep.search.targets import flatten

ROUNDING = 1e-14  # of an eigenvalue or a distance
KERNEL = 1e-12  # an eigenvalue this near 0 may be 0
VECTOR_BITS = 40
REMEMBERED_STARTS = 512  # mixtures kept in floats, as one starts the search at many neighbours
TRIES = 3  # of the witnesses that look best, are tested exactly


class Findings:
    """It follows the question's lists as they grow. All lengths are those of normalised matrices."""

    def __init__(self, question: Sweep) -> None:
        self.question, entries = question, question.separability.dimension**2
        self._witnesses, self._mixtures = np.zeros((2, 0, entries))
        self._reaches: Floats = np.zeros(0)
        self._start = lru_cache(REMEMBERED_STARTS)(self._in_floats)

    def update(self) -> None:
        for witness in self.question.witnesses[len(self._witnesses) :]:
            gap = (-witness.operator).shifted(witness.bound).direction()
            self._witnesses = np.vstack([self._witnesses, -flatten(gap)])
        for mixture in self.question.mixtures[len(self._mixtures) :]:
            self._mixtures = np.vstack([self._mixtures, flatten(mixture.matrix.to_complex())])
            self._reaches = np.append(
                self._reaches, float(mixture.identity) * ball_factor(mixture.separability)
            )

    def gaps(self, corner: Corner) -> Floats:
        """For each witness, the radius around the corner that it detects."""
        return np.asarray(self._witnesses @ flatten(corner.floats))

    def rooms(self, corner: Corner) -> Floats:
        """For each mixture, the radius around the corner that it covers."""
        return np.asarray(self._reaches - np.linalg.norm(self._mixtures - flatten(corner.floats), axis=1))

    def side(self, corner: Corner) -> str:
        """`unphysical`, `entangled` or `separable`; or nothing, if the corner still has to be decided."""
        radius = capped(self.question.family.radius)
        if np.linalg.eigvalsh(corner.floats)[0] < -KERNEL:
            return "unphysical"
        if self.gaps(corner).max(initial=-1) > radius + ROUNDING:
            return "entangled"
        return "separable" if self.rooms(corner).max(initial=-1) > radius - ROUNDING else ""

    def neighbour(self, corner: Corner, count: int) -> FloatMixture | None:
        """The nearest of the first `count` mixtures, unless that is only I/D."""
        if not count:
            return None
        return self._start(int((self.rooms(corner) - self._reaches)[:count].argmax()))

    def _in_floats(self, index: int) -> FloatMixture | None:
        mixture = self.question.mixtures[index]
        return FloatMixture.of(mixture) if mixture.terms else None

    def witnesses_for(self, enclosure: Enclosure) -> list[int]:
        leads = np.min([self.gaps(each) - radius_at(each, enclosure) for each in enclosure.corners], axis=0)
        return [int(index) for index in np.argsort(-leads, kind="stable")[:TRIES] if leads[index] > 0]

    def mixtures_for(self, enclosure: Enclosure) -> list[int] | None:
        chosen = []
        for corner in enclosure.corners:
            rooms = self.rooms(corner) - radius_at(corner, enclosure)
            if rooms.max(initial=-1) <= -ROUNDING:
                return None
            chosen.append(int(rooms.argmax()))
        return chosen


def radius_at(corner: Corner, enclosure: Enclosure) -> float:
    return capped(enclosure.tested / corner.trace)


def is_on_boundary(enclosure: Enclosure) -> bool:
    """Whether every corner seems to be a state with a kernel."""
    return all(abs(np.linalg.eigvalsh(corner.floats)[0]) < KERNEL for corner in enclosure.corners)


def negative_vector(enclosure: Enclosure) -> Exact | None:
    values, vectors = np.linalg.eigh(np.mean([corner.floats for corner in enclosure.corners], axis=0))
    return Exact.rounded(vectors[:, 0], VECTOR_BITS) if values[0] < 0 else None
