"""Branch and bound for one partition: a tree that grows in rounds until no box is open."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes, Exact, Json
from certsep.model.parties import Indices, Partition
from certsep.prove.boxes import AXIS_NAMES, MAX_HALVINGS, Atlas, Boxes
from certsep.prove.leaves import LeafTest
from certsep.prove.planes import PlaneAtlas, PlaneTest
from certsep.prove.subtrees import LEAF, OPEN, Growth, Task, grow
from certsep.runtime.clock import Clock
from certsep.runtime.workers import Workers

MAX_TASKS = 64  # in a round, and so the most workers that stay busy
MAX_NODES = 200_000_000  # at one byte each, inside the format's limit on a file
TASK_SECONDS = 0.25  # at most, so that the time limit and checkpoints come round
PAIR_SECONDS = 0.06  # of work, is worth two more tasks: an even number shares well
FIRST_ROUND_SECONDS = 0.02  # later rounds grow the tree by half, so that a refutation is noticed early
CLOSING_SECONDS = 0.05  # for each trial of a closing bound, which runs after the time is up
CLOSING_BATCHES = 60  # of that length, is the most that closing may take
CLOSING_BISECTIONS = 8  # find the bound to under 1% of its range

# Fits to measured seconds, in the counts that dominate each kind of box. Only their ratios matter much.
PROVING = {"box": 4e-6, "test entry": 1.8e-8, "screened axis entry": 1.5e-7, "screened vertex": 2e-8}
CHECKING = {"box": 4e-5, "test entry": 8e-8, "screened axis entry": 6e-7, "screened vertex": 4e-7}
CHECKING_PLANES = 1.5e-6  # for each axis, times the cube of a test matrix's order
CUBIC_FROM = 8  # the order above which a factorisation in doubles costs more than its entries


def atlas_of(partition: Partition) -> Atlas:
    return Atlas(partition) if partition.rank == 1 else PlaneAtlas(partition)


def _test_of(operator: Exact, bound: Fraction, atlas: Atlas) -> LeafTest | PlaneTest:
    if isinstance(atlas, PlaneAtlas):
        return PlaneTest(operator, bound, atlas)
    return LeafTest(operator, bound, atlas)


def proving_cost(atlas: Atlas) -> float:
    """Rough seconds for one box. Work is planned from this and not from a clock, so that runs repeat."""
    if atlas.screened:
        axes = PROVING["screened axis entry"] * atlas.axes * atlas.free**2
        return axes + PROVING["screened vertex"] * atlas.controls
    entries = atlas.controls * atlas.free**2 * max(1, atlas.free / CUBIC_FROM)
    return PROVING["box"] + PROVING["test entry"] * entries


def checking_cost(atlas: Atlas) -> float:
    """The same for the exact checker."""
    if isinstance(atlas, PlaneAtlas):
        return CHECKING_PLANES * atlas.axes * atlas.free**3
    if atlas.screened:
        axes = CHECKING["screened axis entry"] * atlas.axes * atlas.free**3
        return axes + CHECKING["screened vertex"] * atlas.controls
    return CHECKING["box"] + CHECKING["test entry"] * atlas.controls * atlas.free**3


class Tree:
    """`text` holds the charts' trees, between spaces, with a `?` for each box of `open` in turn."""

    def __init__(self, operator: Exact, bound: Fraction, atlas: Atlas, text: bytes | None = None) -> None:
        self.operator, self.bound, self.atlas = operator, bound, atlas
        self.test = _test_of(operator, bound, atlas)
        self.text = text or b" ".join([b"?"] * len(atlas.picks))
        self.open = _open_boxes(self.text, atlas)
        self.stuck = False

    @property
    def complete(self) -> bool:
        return not len(self.open)

    @property
    def nodes(self) -> int:
        return len(self.text) - len(self.atlas.picks) + 1

    @property
    def round_seconds(self) -> float:
        """The work that the next round takes on."""
        return min(
            max(self.nodes * proving_cost(self.atlas) / 2, FIRST_ROUND_SECONDS), MAX_TASKS * TASK_SECONDS
        )

    def relax(self, bound: Fraction) -> None:
        """Go on with a larger bound. What is cleared stays cleared (Lemma 11)."""
        if bound > self.bound:
            self.bound, self.test, self.stuck = bound, _test_of(self.operator, bound, self.atlas), False

    def proof(self) -> Json:
        """The proof, if every box that is still open is cleared."""
        trees = self.text.replace(b"?", b".").decode().split()
        return {"kind": self.atlas.kind, "order": self.atlas.order, "trees": trees}

    def advance(self, workers: Workers, clock: Clock) -> None:
        """One round. Its tasks do not depend on the number of workers.

        Each task gets a share of the open boxes and works on its deepest first, which keeps them few.
        """
        cost, seconds = proving_cost(self.atlas), self.round_seconds
        count = min(max(1, 2 * int(seconds / PAIR_SECONDS)), MAX_TASKS, len(self.open))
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
        return self.atlas.centres(self.open[np.append(spread, self.open.depths.argmax())])

    def closing_bound(self, ceiling: Fraction) -> Fraction | None:
        """A bound below `ceiling` at which every open box is cleared, so that `proof` proves it; or None."""
        affordable = max(1, int(CLOSING_SECONDS / proving_cost(self.atlas)))
        if ceiling <= self.bound or len(self.open) > CLOSING_BATCHES * affordable:
            return None
        bound, boxes = self.bound, self.open[np.argsort(self.open.depths, kind="stable")]
        while len(boxes):
            low, high = bound, ceiling
            for _ in range(CLOSING_BISECTIONS):
                middle = (low + high) / 2
                cleared = _test_of(self.operator, middle, self.atlas).examine(boxes[:affordable])[0]
                low, high = (low, middle) if cleared.all() else (middle, high)
            if high == ceiling:
                return None
            bound = high
            boxes = boxes[~_test_of(self.operator, bound, self.atlas).examine(boxes)[0]]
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
