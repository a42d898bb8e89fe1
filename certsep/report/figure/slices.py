"""A plane slice through a tree of boxes, found without building all the boxes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Floats
from certsep.model.parties import Indices
from certsep.prove.boxes import Boxes

RESOLUTION = 9  # halvings of a drawn axis; a cell of this size shows one of the boxes within it
_CANDIDATES = 12
_ENOUGH = 2000  # rectangles, after which no richer slice is sought


@dataclass(frozen=True)
class Slice:
    """Rectangles that tile [−1, 1]²: the leaves that meet the plane of one complex coordinate."""

    coordinate: int
    centres: Floats
    halves: Floats
    depths: Indices
    outside: NDArray[np.bool_]


class Tree:
    """A certificate's string for one chart. A node is its place in the string."""

    def __init__(self, text: str, axes: int) -> None:
        letters = np.frombuffer(text.encode("ascii"), dtype=np.uint8)
        self.axes, self.is_leaf, self.axis = axes, letters == ord("."), letters - np.uint8(ord("a"))
        # The upper child is the next node before which as many subtrees are open as before its parent.
        steps = np.where(self.is_leaf, np.int16(-1), np.int16(1))
        order = np.argsort(steps.cumsum(dtype=np.int16) - steps, kind="stable")
        self.upper = np.zeros(len(letters), dtype=np.int32)
        self.upper[order[:-1]] = order[1:]

    def richest_slice(self) -> Slice:
        """Of some slices through the smallest boxes, where the bound is tightest, the one with most boxes."""
        leaves = self._deepest_leaves()
        count = 1 if self.axes == 2 else min(_CANDIDATES, len(leaves))
        slices = []
        for leaf in leaves[np.linspace(0, len(leaves) - 1, count).astype(int)]:
            point = self._centre(leaf)
            slices += [self.slice(coordinate, point) for coordinate in range(self.axes // 2)]
            if sum(len(found.depths) for found in slices) > _ENOUGH:
                break
        return max(slices, key=lambda found: len(found.depths))

    def slice(self, coordinate: int, point: NDArray[np.int64]) -> Slice:
        """The other axes are held at `point`, in the units of `Boxes`; on a face, the upper box counts."""
        plane = slice(2 * coordinate, 2 * coordinate + 2)
        nodes, boxes = np.zeros(1, dtype=np.intp), self._root()
        cells, leaves, drawn = boxes, [], []
        while len(nodes):
            done = self.is_leaf[nodes]
            leaves.append(boxes[done])
            drawn.append(cells[done])
            nodes, boxes, cells = nodes[~done], boxes[~done], cells[~done]
            axes, rows = self.axis[nodes].astype(np.intp), np.arange(len(nodes))
            both = (axes // 2 == coordinate) & (boxes.halvings[rows, axes] < RESOLUTION)
            above = point[axes] >= boxes.centres[rows, axes]
            kept = np.column_stack([both | ~above, both | above]).ravel()
            nodes, boxes = self._children(nodes)[kept], boxes.halved(axes)[kept]
            halved, whole = cells.halved(axes)[kept], cells[np.repeat(rows, 2)[kept]]
            split = np.repeat(both, 2)[kept, None]
            cells = Boxes(
                halved.charts,
                np.where(split, halved.centres, whole.centres),
                np.where(split, halved.halvings, whole.halvings),
            )
        found, (centres, halves) = Boxes.join(leaves), Boxes.join(drawn).in_floats()
        return Slice(coordinate, centres[:, plane], halves[:, plane], found.depths, found.outside())

    def _root(self) -> Boxes:
        zeros = np.zeros((1, self.axes), dtype=np.int64)
        return Boxes(np.zeros(1, dtype=np.int16), zeros, zeros.astype(np.int8))

    def _children(self, nodes: Indices) -> Indices:
        return np.column_stack([nodes + 1, self.upper[nodes]]).ravel()

    def _deepest_leaves(self) -> Indices:
        level = np.zeros(1, dtype=np.intp)
        while not self.is_leaf[level].all():
            level = self._children(level[~self.is_leaf[level]])
        return level

    def _centre(self, leaf: int) -> NDArray[np.int64]:
        node, box = 0, self._root()
        while node != leaf:
            above = int(leaf >= self.upper[node])
            box = box.halved(np.array([self.axis[node]], dtype=np.intp))[[above]]
            node = int(self.upper[node]) if above else node + 1
        centre: NDArray[np.int64] = box.centres[0]
        return centre
