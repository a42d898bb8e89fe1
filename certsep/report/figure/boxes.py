"""The boxes of a proof, where they meet one plane."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.ticker import MaxNLocator

from certsep.model.exact import Json
from certsep.model.separability import Separability
from certsep.report.figure.lettering import legend_style, raised, small
from certsep.report.figure.marks import BRACKET, colour_bar
from certsep.report.figure.slices import Tree
from certsep.report.spelling.methods import box_count, group_name

_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
_OUTSIDE = "#e4e4e4"
_EDGE: dict[str, Any] = {"color": BRACKET, "linewidth": 0.6, "linestyle": (0, (4, 3))}
_AXIS_LINES = 3.8  # of small text: the room that the ticks and the label of the x axis take
_OUTLINED = 5000  # more rectangles than this are drawn as an image


def draw_boxes(certificate: Json, axes: Axes) -> str:
    """A slice of the largest tree of the largest proof. Boxes that hold no ket of the chart are grey."""
    proofs = certificate["proof"]["witness"]["proofs"]
    partitions = Separability.of_problem(certificate["problem"]).partitions
    proof, partition = max(zip(proofs, partitions), key=lambda pair: box_count(pair[0]))
    branched, trees = proof["order"][:-1], proof["trees"]
    chart = max(range(len(trees)), key=lambda n: len(trees[n]))
    sizes = [partition.sizes[group] for group in branched]
    coordinates = [
        f"{group_name(partition.groups[group]).lower()}_{{{level}}} / "
        f"{group_name(partition.groups[group]).lower()}_{{{pick}}}"
        for group, size, pick in zip(branched, sizes, np.unravel_index(chart, sizes))
        for level in range(size)
        if level != pick
    ]
    found = Tree(trees[chart], 2 * len(coordinates)).richest_slice()
    low, high = int(found.depths.min()), int(found.depths.max())
    step = math.ceil((high - low + 1) / 200)
    edges = np.arange(low - 0.5, high + step, step)
    shades = ListedColormap(colormaps["YlGnBu"](np.linspace(0.15, 0.8, len(edges) - 1)))
    many = len(found.depths) > _OUTLINED
    rectangles = PolyCollection(
        list(found.centres[:, None] + found.halves[:, None] * _CORNERS),
        array=np.ma.masked_array(found.depths, found.outside),
        cmap=shades.with_extremes(bad=_OUTSIDE),
        norm=BoundaryNorm(edges, shades.N),
        edgecolors=BRACKET,
        linewidths=np.minimum(0.35, 12 * found.halves.min(axis=1)).tolist() if not many else 0,
        antialiaseds=not many,
        rasterized=many,
    )
    axes.add_collection(rectangles, autolim=False)
    axes.add_patch(Circle((0, 0), 1, fill=False, **_EDGE))
    axes.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[-1, 0, 1], yticks=[-1, 0, 1], aspect="equal")
    axes.set_xlabel(f"Re ${coordinates[found.coordinate]}$", labelpad=1)
    axes.set_ylabel(f"Im ${coordinates[found.coordinate]}$", labelpad=0)
    axes.tick_params(length=2, width=0.6)
    handles: list[Artist] = [Line2D([], [], label="edge of the chart", **_EDGE)]
    if found.outside.any():
        handles.append(Patch(facecolor=_OUTSIDE, edgecolor=BRACKET, linewidth=0.35, label="outside it"))
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=raised(axes, -_AXIS_LINES * small()),
        ncols=2,
        **legend_style(),
    )
    bar = colour_bar(axes, rectangles, "halvings of a box")
    bar.locator = MaxNLocator(6, integer=True, min_n_ticks=1)
    bar.minorticks_off()
    return f"A slice of the {sum(map(box_count, proofs)):,} boxes"
