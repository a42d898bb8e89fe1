"""The paper's region of possible witnesses: the unit ball cut by planes, and its analytic centre."""

import numpy as np

from certsep.model.exact import Floats

MAX_ENTRIES = 2**23  # of the cuts together: 64 MB
# Cuts for each dimension: past the first, the slackest are dropped down to the second.
CROWDED, THINNED = 3, 2
NO_CUT = 1e-13  # a normal shorter than this, for a unit centre, is rounding
THINNEST = 1e-14  # the least distance from the centre to a cut that doubles resolve
ILL_CONDITIONED = 1e-5  # below this distance the Hessian is factorised by QR, which does not square it
MAX_STEPS = 50  # of Newton's method; a few are usual
FULL_STEP, CENTRED = 0.5, 0.25  # Newton decrements, below which a step needs no damping, and is the last


class Region:
    """{X : ‖X‖ ≤ 1 and K·X ≥ 0 for every cut K}. The first cut is ρ − I/D.

    It is `exhausted` when it is too thin for doubles, or its cuts are too many to keep.
    """

    def __init__(self, first: Floats) -> None:
        self.cuts = (first / np.linalg.norm(first))[None]
        self.centre: Floats = self.cuts[0] / np.sqrt(3)
        self.exhausted = False

    @property
    def direction(self) -> Floats:
        """The centre, as a unit witness."""
        return self.centre / float(np.linalg.norm(self.centre))

    @property
    def clearance(self) -> float:
        """The radius of the largest ball around the centre that the cuts leave."""
        return float((self.cuts @ self.centre).min())

    def cut(self, difference: Floats) -> None:
        """Given ρ − σ, cut through the centre A with K = (ρ − σ) − A·⟨A, ρ − σ⟩/‖A‖², and recentre."""
        normal = difference - self.direction * (self.direction @ difference)
        length = np.linalg.norm(normal)
        if length < NO_CUT or self.cuts.size > MAX_ENTRIES:
            self.exhausted = True
            return
        normal /= length
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                inward = self._solve(normal)
                self.centre = self.centre + inward / (2 * np.sqrt(normal @ inward))  # half a Dikin step
                self.cuts = np.vstack([self.cuts, normal])
                self._recentre()
                if len(self.cuts) > CROWDED * len(normal):
                    self._drop_slack_cuts()
        except (np.linalg.LinAlgError, FloatingPointError):
            self.exhausted = True
        self.exhausted |= not self.clearance > THINNEST

    def _drop_slack_cuts(self) -> None:
        """Keep the cuts that are nearest the centre in the barrier's own metric. The region only grows.

        Cuts that no longer bound the region would slow each step, and hold the centre back.
        """
        rows = np.vstack([self.cuts / (self.cuts @ self.centre)[:, None], np.eye(len(self.centre))])
        leverages = (np.linalg.qr(rows)[0][: len(self.cuts)] ** 2).sum(axis=1)
        kept = np.sort(np.argsort(-leverages)[: THINNED * len(self.centre)])
        self.cuts = self.cuts[kept]
        self._recentre()

    def _recentre(self) -> None:
        """Damped Newton steps on the barrier F(X) = −Σ log(K·X) − log(1 − ‖X‖²)."""
        for _ in range(MAX_STEPS):
            centre = self.centre
            gradient = 2 * centre / (1 - centre @ centre) - (1 / (self.cuts @ centre)) @ self.cuts
            step = self._solve(gradient)
            decrement = np.sqrt(gradient @ step)
            self.centre = centre - step / (1 + decrement if decrement > FULL_STEP else 1)
            if decrement < CENTRED:
                return

    def _solve(self, right: Floats) -> Floats:
        """Apply the inverse of the barrier's Hessian, UᵀU + αI, through the smaller Gram matrix of U."""
        alpha, distances = 2 / (1 - self.centre @ self.centre), self.cuts @ self.centre
        rows = np.vstack([self.cuts / distances[:, None], alpha * self.centre])
        if len(rows) < len(right):
            inner = np.linalg.solve(rows @ rows.T + alpha * np.eye(len(rows)), rows @ right)
            return np.asarray((right - inner @ rows) / alpha)
        if distances.min() > ILL_CONDITIONED:
            return np.asarray(np.linalg.solve(rows.T @ rows + alpha * np.eye(len(right)), right))
        triangle = np.asarray(np.linalg.qr(np.vstack([rows, np.sqrt(alpha) * np.eye(len(right))]), mode="r"))
        return np.asarray(np.linalg.solve(triangle, np.linalg.solve(triangle.T, right)))
