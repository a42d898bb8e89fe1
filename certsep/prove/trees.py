"""Branch and bound for one partition: a tree that grows in rounds until no box is open."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Complexes, Exact, Json
from certsep.model.parties import Indices
from certsep.prove.boxes import AXIS_NAMES, MAX_HALVINGS, Atlas, Boxes
from certsep.prove.leaves import LeafTest
from certsep.prove.subtrees import LEAF, OPEN, Growth, Task, grow
from certsep.prove.workers import Workers

MAX_TASKS = 64
MAX_NODES = 200_000_000
TASK_SECONDS = 0.25


def proving_cost(atlas: Atlas) -> float:
    """Rough seconds for one box. Work is planned from this and not from a clock, so that runs repeat."""
    if atlas.screened:
        return 1.5e-7 * atlas.axes * atlas.free**2 + 2e-8 * atlas.controls
    return 4e-6 + 1.8e-8 * atlas.controls * atlas.free**2 * max(1, atlas.free / 8)


def checking_cost(atlas: Atlas) -> float:
    if atlas.screened:
        return 6e-7 * atlas.axes * atlas.free**3 + 4e-7 * atlas.controls
    return 1e-5 + 8e-8 * atlas.controls * atlas.free**3


class Tree:
    """`text` holds the charts' trees, between spaces, with a `?` for each box of `open` in turn."""

    def __init__(self, operator: Exact, bound: Fraction, atlas: Atlas, text: bytes | None = None) -> None:
        self.operator, self.bound, self.atlas = operator, bound, atlas
        self.test = LeafTest(operator, bound, atlas)
        self.text = text or b" ".join([b"?"] * len(atlas.picks))
        self.open = _open_boxes(self.text, atlas)
        self.stuck = False

    @property
    def complete(self) -> bool:
        return not len(self.open)

    @property
    def nodes(self) -> int:
        return len(self.text) - len(self.atlas.picks) + 1

    def relax(self, bound: Fraction) -> None:
        """Go on with a larger bound. What is cleared stays cleared (Lemma 11)."""
        if bound > self.bound:
            self.bound, self.test, self.stuck = bound, LeafTest(self.operator, bound, self.atlas), False

    def proof(self) -> Json:
        """The proof, if every box that is still open is cleared."""
        trees = self.text.replace(b"?", b".").decode().split()
        return {"kind": "boxes", "order": self.atlas.order, "trees": trees}

    def advance(self, workers: Workers, clock: Clock) -> None:
        """One round. Its tasks do not depend on the number of workers.

        Each task gets a share of the open boxes and works on its deepest first, which keeps them few.
        """
        cost = proving_cost(self.atlas)
        seconds = min(max(self.nodes * cost / 2, 0.02), MAX_TASKS * TASK_SECONDS)
        count = min(max(1, 2 * int(seconds / 0.06)), MAX_TASKS, len(self.open))
        budget = max(1, int(min(seconds / count, TASK_SECONDS) / cost))
        deepest = np.argsort(-self.open.depths, kind="stable")
        shares = [deepest[share::count][::-1] for share in range(count)]
        grown: list[Growth] = []
        try:
            for growth in workers.map(grow, (Task(self.test, self.open[share], budget) for share in shares)):
                grown.append(growth)
                clock.boxes += growth.tested
                clock.check()
        finally:
            self._splice(shares[: len(grown)], grown)

    def _splice(self, shares: list[Indices], grown: list[Growth]) -> None:
        if not grown:
            return
        texts = {root: text for share, g in zip(shares, grown) for root, text in zip(share.tolist(), g.texts)}
        places = np.flatnonzero(np.frombuffer(self.text, dtype=np.uint8) == OPEN)
        pieces, start = [], 0
        for root in sorted(texts):
            pieces += [self.text[start : places[root]], texts[root]]
            start = places[root] + 1
        untouched = np.delete(np.arange(len(self.open)), list(texts))
        parents = [
            np.repeat(share, [text.count(OPEN) for text in g.texts]) for share, g in zip(shares, grown)
        ]
        order = np.argsort(np.concatenate([untouched, *parents]), kind="stable")
        boxes = Boxes.join([self.open[untouched], *(growth.open for growth in grown)])[order]
        self.text, self.open = b"".join([*pieces, self.text[start:]]), boxes
        self.stuck = any(growth.too_fine for growth in grown) or self.nodes > MAX_NODES

    def suspects(self, count: int) -> list[Complexes]:
        """For each branched group, its kets at the centres of open boxes: the deepest, and a sample."""
        spread = np.linspace(0, len(self.open) - 1, count).astype(int)
        boxes = self.open[np.append(spread, self.open.depths.argmax())]
        centres = boxes.in_floats()[0][:, None]
        kets = [
            self.atlas.kets(group, boxes.charts, centres[:, :, self.atlas.span(group)], 1)[:, 0]
            for group in range(len(self.atlas.branched))
        ]
        return [ket[..., 0] + 1j * ket[..., 1] for ket in kets]

    def closing_bound(self, ceiling: Fraction) -> Fraction | None:
        """A bound below `ceiling` at which every open box is cleared, so that `proof` proves it; or None."""
        affordable = max(1, int(0.05 / proving_cost(self.atlas)))
        if ceiling <= self.bound or len(self.open) > 60 * affordable:
            return None
        bound, boxes = self.bound, self.open[np.argsort(self.open.depths, kind="stable")]
        while len(boxes):
            low, high = bound, ceiling
            for _ in range(8):
                middle = (low + high) / 2
                cleared = LeafTest(self.operator, middle, self.atlas).examine(boxes[:affordable])[0]
                low, high = (low, middle) if cleared.all() else (middle, high)
            if high == ceiling:
                return None
            bound = high
            boxes = boxes[~LeafTest(self.operator, bound, self.atlas).examine(boxes)[0]]
        return bound


def _open_boxes(text: bytes, atlas: Atlas) -> Boxes:
    """The box of each `?`. Raises ValueError unless the text is one whole tree for each chart."""
    axis_of = {ord(name): axis for axis, name in enumerate(AXIS_NAMES[: atlas.axes])}
    trees, charts, centres, levels = text.split(b" "), [], [], []
    if len(trees) != len(atlas.picks):
        raise ValueError("the wrong number of charts")
    for chart, tree in enumerate(trees):
        stack = [([0] * atlas.axes, [0] * atlas.axes)]
        for symbol in tree:
            if not stack or symbol not in (*axis_of, OPEN, LEAF):
                raise ValueError("a malformed tree")
            centre, halvings = stack.pop()
            if symbol == OPEN:
                charts.append(chart)
                centres.append(centre)
                levels.append(halvings)
            elif symbol != LEAF:
                axis, upper, halvings = axis_of[symbol], centre.copy(), halvings.copy()
                halvings[axis] += 1
                half = 1 << (MAX_HALVINGS - halvings[axis])
                centre[axis], upper[axis] = centre[axis] - half, centre[axis] + half
                stack += [(upper, halvings), (centre, halvings)]
        if stack:
            raise ValueError("a truncated tree")
    return Boxes(
        np.array(charts, dtype=np.int16),
        np.array(centres, dtype=np.int64).reshape(-1, atlas.axes),
        np.array(levels, dtype=np.int8).reshape(-1, atlas.axes),
    )
