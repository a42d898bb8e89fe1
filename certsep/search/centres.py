"""The paper's region of possible witnesses: the unit ball cut by planes, and its analytic centre."""

import numpy as np

from certsep.model.exact import Floats

MAX_ENTRIES = 2**23


class Region:
    """{X : ‖X‖ ≤ 1 and K·X ≥ 0 for every cut K}. The first cut is ρ − I/D."""

    def __init__(self, first: Floats) -> None:
        self.cuts = (first / np.linalg.norm(first))[None]
        self.centre: Floats = self.cuts[0] / np.sqrt(3)
        self.exhausted = False

    def cut(self, difference: Floats) -> None:
        """Given ρ − σ, cut through the centre A with K = (ρ − σ) − A·⟨A, ρ − σ⟩/‖A‖², and recentre.

        The region becomes `exhausted` when it is too thin for doubles, or its cuts too many to keep.
        """
        normal = difference - self.centre * (self.centre @ difference) / (self.centre @ self.centre)
        length = np.linalg.norm(normal)
        if length < 1e-13 or self.cuts.size > MAX_ENTRIES or len(self.cuts) > 1000:
            self.exhausted = True
            return
        normal /= length
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                inward = self._solve(normal)
                self.centre = self.centre + inward / (2 * np.sqrt(normal @ inward))  # half a Dikin step
                self.cuts = np.vstack([self.cuts, normal])
                self._recentre()
        except (np.linalg.LinAlgError, FloatingPointError):
            self.exhausted = True
        self.exhausted |= not (self.cuts @ self.centre).min() > 1e-9

    def _recentre(self) -> None:
        """Damped Newton steps on the barrier F(X) = −Σ log(K·X) − log(1 − ‖X‖²)."""
        for _ in range(50):
            centre = self.centre
            gradient = 2 * centre / (1 - centre @ centre) - (1 / (self.cuts @ centre)) @ self.cuts
            step = self._solve(gradient)
            decrement = np.sqrt(gradient @ step)
            self.centre = centre - step / (1 + decrement if decrement > 0.5 else 1)
            if decrement < 0.25:
                return

    def _solve(self, right: Floats) -> Floats:
        """Apply the inverse of the barrier's Hessian, UᵀU + αI, through the smaller Gram matrix of U."""
        alpha = 2 / (1 - self.centre @ self.centre)
        rows = np.vstack([self.cuts / (self.cuts @ self.centre)[:, None], alpha * self.centre])
        if len(rows) >= len(right):
            return np.asarray(np.linalg.solve(rows.T @ rows + alpha * np.eye(len(right)), right))
        inner = np.linalg.solve(rows @ rows.T + alpha * np.eye(len(rows)), rows @ right)
        return np.asarray((right - inner @ rows) / alpha)
