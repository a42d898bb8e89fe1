"""Anderson's acceleration of a fixed-point iteration."""

import numpy as np

from certsep.model.exact import Floats

MEMORY = 10  # steps
RIDGE = 1e-6  # of the squared steps, keeps the extrapolation finite where the move hardly changes
RESTART = 2  # a move this many times the last shows that the extrapolation went astray, so it is undone


class Anderson:
    """Extrapolates to the combination of recent iterates whose move is least.

    The history is in single precision, which halves its memory. It holds differences, so no digit is lost.
    """

    def __init__(self, size: int) -> None:
        self._images, self._moves = np.zeros((2, MEMORY, size), dtype=np.float32)
        self._gram = np.zeros((MEMORY, MEMORY))
        self.forget()

    def forget(self) -> None:
        self._count = 0
        self._last: tuple[Floats, Floats] | None = None

    def next(self, point: Floats, move: Floats) -> Floats:
        """Where to go from `point`, which the plain iteration would move by `move`."""
        image, last = point + move, self._last
        self._last = image, move
        if last is None:
            return image
        if move @ move > RESTART**2 * (last[1] @ last[1]):
            self.forget()
            return last[0]
        slot, used = self._count % MEMORY, min(self._count + 1, MEMORY)
        self._count += 1
        self._images[slot], self._moves[slot] = image - last[0], move - last[1]
        moves = self._moves[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = moves @ moves[slot]
        gram = self._gram[:used, :used]
        ridge = RIDGE * (np.trace(gram) + float(self._images[slot] @ self._images[slot]))
        if not ridge > 0:
            return image
        weights = np.linalg.solve(gram + ridge * np.eye(used), moves @ move.astype(np.float32))
        return np.asarray(image - weights.astype(np.float32) @ self._images[:used])
