"""Boxes: the trees ("Boxes", Lemma 3)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import SECOND
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_HALVINGS, require
from certsep.checker_parts.reading import items

BATCH_TIME = SECOND // 20  # of leaves for a worker, which is far more than it takes to send them


Chart = tuple[int, ...]  # for each branched group, the coordinate that is fixed to 1
Box = tuple[tuple[int, int], ...]  # for each axis, (c, k) is the interval [c - 1, c + 1] / 2^k
LeafTest = Callable[[Chart, Box, list[int]], bool]  # it adds to the list how many matrices it eliminates
Batch = tuple[LeafTest, list[tuple[Chart, Box]]]

AXIS_NAMES = "abcdefghijklmnopqrst"  # MAX_TEST_MATRICES allows at most 20 axes
LEAF = "."


class Boxes(NamedTuple):
    order: list[int]
    trees: list[str]
    leaves: int


def read_trees(value: Any, order: list[int], charts: int) -> Boxes:
    trees = items(value, "trees (one a chart)", charts)
    require(all(type(tree) is str for tree in trees), "a tree must be a string")
    return Boxes(order, trees, sum(tree.count(LEAF) for tree in trees))


def axes_of(size: int) -> int:
    """A branched group has a real and an imaginary axis for each coordinate but one."""
    return 2 * (size - 1)


def matrices_a_leaf(sizes: list[int]) -> int:
    """The lead has two controls an axis, the other branched groups have three, and the last is free."""
    lead, *others, _ = sizes
    controls = [2 ** axes_of(lead)] + [3 ** axes_of(size) for size in others]
    return int(prod(controls))


def check_trees(
    proof: Boxes, charts: Iterable[Chart], axes: int, test: LeafTest, times: tuple[int, int], setting: Setting
) -> None:
    """`times` are the estimates for a leaf, and for eliminating one test matrix."""
    work = batches(zip(charts, proof.trees), axes, test, BATCH_TIME // times[0] + 1)
    passed = 0
    for leaves, eliminated, failure in setting.mapper(check_batch, work):
        require(not failure, f"a leaf is neither outside nor positive: {failure}")
        passed += leaves
        setting.meter.advance(leaves * times[0])
        setting.meter.spend(eliminated * times[1])
    require(passed == proof.leaves, "not every leaf was checked exactly once")


def batches(trees: Iterable[tuple[Chart, str]], axes: int, test: LeafTest, length: int) -> Iterator[Batch]:
    """Share out the leaves of all the charts. The last batch is given only once every tree has ended."""
    leaves: list[tuple[Chart, Box]] = []
    for chart, tree in trees:
        for box in leaves_of(tree, axes):
            if len(leaves) == length:
                yield test, leaves
                leaves = []
            leaves.append((chart, box))
    yield test, leaves


def leaves_of(tree: str, axes: int) -> Iterator[Box]:
    """Walk a tree in preorder, and derive the box of each leaf."""
    axis_named = {name: axis for axis, name in enumerate(AXIS_NAMES[:axes])}
    root: Box = ((0, 0),) * axes
    pending = [root]
    for symbol in tree:
        require(pending, "a tree goes on after its end")
        box = pending.pop()
        if symbol == LEAF:
            yield box
            continue
        require(symbol in axis_named, "a tree names an unknown axis")
        axis = axis_named[symbol]
        centre, halvings = box[axis]
        require(halvings < MAX_HALVINGS, "a tree halves one axis more than 60 times")
        before, after = box[:axis], box[axis + 1 :]
        lower_half = (*before, (2 * centre - 1, halvings + 1), *after)
        upper_half = (*before, (2 * centre + 1, halvings + 1), *after)
        pending += [upper_half, lower_half]  # the lower half is taken first
    require(not pending, "a tree is truncated")


def check_batch(batch: Batch) -> tuple[int, int, str]:
    """Count the leaves and the matrices eliminated, and name a leaf that fails, if any. Workers run this."""
    test, leaves = batch
    tally: list[int] = []
    for chart, box in leaves:
        if not (outside(box) or test(chart, box, tally)):
            centre = ", ".join(f"{c}/{2**k}" for c, k in box)
            return len(leaves), sum(tally), f"chart {list(chart)}, centre {centre}"
    return len(leaves), sum(tally), ""


def outside(box: Box) -> bool:
    """Whether some coordinate has modulus above 1 on its whole rectangle."""
    # On each axis, the least absolute value, in units of 2^-MAX_HALVINGS.
    nearest = [(abs(c) - 1) << (MAX_HALVINGS - k) if c else 0 for c, k in box]
    one = 1 << MAX_HALVINGS
    return any(x * x + y * y > one * one for x, y in zip(nearest[0::2], nearest[1::2]))
