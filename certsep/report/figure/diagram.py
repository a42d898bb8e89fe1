"""The certified phase diagram of a family."""

import math
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.markers import TICKUP
from matplotlib.patches import Patch
from scipy import ndimage

from certsep.model.exact import Floats
from certsep.model.parametric.cells import Cell, values_at
from certsep.model.parametric.families import Family
from certsep.model.rationals import spell
from certsep.model.regions import cells_of
from certsep.report.figure.lettering import extent, fitted, legend_style, raised, size_of, small, wrapped
from certsep.report.figure.marks import BRACKET
from certsep.report.parts.sweeps import SweepReport
from certsep.report.spelling import tex

# They differ in lightness too, so that they survive printing in grey.
COLOURS = {
    "separable": "#7db7dc",
    "entangled": "#fbdcc0",
    "inseparable": "#f3d77a",
    "unphysical": "#ffffff",
    "undecided": BRACKET,
}
_LONGEST_RANGE = 16  # characters in the two ends of a range that is written out
_LEADER = 4  # points from the strip to the ends of a boundary
_GRID = 128  # points along each axis, among which a label's place is sought
_BEYOND_THE_SLOPE = (0.38, 0.72)  # a legend that starts here cannot cover a triangle
_LEGEND_SHARE = 0.5  # of the width of a triangle, for the text of its legend


def _legend_labels(report: SweepReport, width: float) -> dict[str, str]:
    """For each kind of cell, its name and share in lines of `width` points."""
    return {kind: wrapped(f"{_name(report, kind)}, {report.percent(kind)}%", width) for kind in report.shares}


def draw_diagram(report: SweepReport, axes: Axes) -> str:
    """What is undecided is drawn last and outlined, so that it shows however thin it is."""
    family, cells, (width, _) = report.family, cells_of(report.certificate), extent(axes)
    outlines = {
        kind: [_outline(family, cell) for cell, its in cells if its == kind] for kind in report.shares
    }
    handles = []
    for kind, label in _legend_labels(report, width * (_LEGEND_SHARE if family.triangle else 0.9)).items():
        colour = COLOURS[kind]
        axes.add_collection(
            PolyCollection(outlines[kind], facecolors=colour, edgecolors=colour, linewidths=0.4, snap=False)
        )
        handles.append(Patch(facecolor=colour, edgecolor=BRACKET, linewidth=0.4, label=label))
    first, *second = family.parameters
    names = [f"${tex.parameter(each.name)}$" for each in family.parameters]
    if family.triangle:
        names = [f"weight {name} of the {nth} state" for name, nth in zip(names, ("second", "third"))]
    axes.set(xlim=(float(first.low), float(first.high)), xlabel=names[0])
    if second:
        axes.set(ylim=(float(second[0].low), float(second[0].high)), ylabel=names[1])
        axes.set_box_aspect(1)
        for kind in report.shares:
            if kind != "undecided":
                _label_area(axes, outlines[kind], _name(report, kind), family.triangle)
        headroom = 0.0
    else:
        low, high = spell(first.low), spell(first.high)  # which the ticks may miss, as in 0.01 to 0.99
        ends, is_short = f"{low} ≤ {names[0]} ≤ {high}".replace("-", "−"), len(low + high) <= _LONGEST_RANGE
        axes.set(ylim=(0, 1), yticks=[], xlabel=ends if is_short else names[0])
        _label_intervals(report, axes)
        headroom = _mark_boundaries(report, axes)
    if family.triangle:
        axes.plot([0, 1], [1, 0], color=BRACKET, linewidth=0.6)
        axes.spines[["right", "top"]].set_visible(False)
        axes.legend(handles=handles, loc="lower left", bbox_to_anchor=_BEYOND_THE_SLOPE, **legend_style())
    else:
        lifted = raised(axes, headroom + 2)
        axes.legend(
            handles=handles, loc="lower left", bbox_to_anchor=(0, 1), bbox_transform=lifted, **legend_style()
        )
    return "Phase diagram"


def _name(report: SweepReport, kind: str) -> str:
    s = report.statement
    names = {"separable": s.separable, "entangled": s.beyond, "inseparable": f"not {s.separable}"}
    return names.get(kind, kind).removeprefix("of ")


def _outline(family: Family, cell: Cell) -> Floats:
    corners = np.array([values_at(family, point) for point in cell.corners], dtype=float)
    if len(cell.sides) == 1:
        (start,), (end,) = corners
        return np.array([[start, 0], [end, 0], [end, 1], [start, 1]])
    angles = [math.atan2(y - cell.centre[1], x - cell.centre[0]) for x, y in cell.corners]
    return corners[np.argsort(angles)]


def _label_area(axes: Axes, outlines: list[Floats], name: str, is_triangle: bool) -> None:
    """Write the name deep inside each connected part that has room. The legend serves for the others."""
    points = (np.arange(_GRID) + 0.5) / _GRID
    xs, ys = (low + points * (high - low) for low, high in (axes.get_xlim(), axes.get_ylim()))
    inside = np.zeros((_GRID, _GRID), dtype=bool)
    for corners in outlines:
        (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
        inside[slice(*np.searchsorted(xs, (left, right))), slice(*np.searchsorted(ys, (bottom, top)))] = True
    if is_triangle:
        inside &= np.add.outer(points, points) < 1
    side = min(extent(axes))
    text = wrapped(name, side / 3)
    box = [math.ceil((length + small()) / side * _GRID) for length in size_of(text)]
    room = ndimage.minimum_filter(inside, size=box, mode="constant")
    depth = ndimage.distance_transform_edt(np.pad(room, 1))[1:-1, 1:-1]
    parts, _ = ndimage.label(inside)
    for part in np.unique(parts[room]):
        j, k = ndimage.maximum_position(depth, parts, part)
        axes.text(xs[j], ys[k], text, ha="center", va="center", fontsize=small())


def _label_intervals(report: SweepReport, axes: Axes) -> None:
    low, high = axes.get_xlim()
    for kind, *ends in report.intervals():
        start, end = (float(Fraction(each)) for each in ends)
        text = fitted(_name(report, kind), extent(axes)[0] * (end - start) / (high - low))
        if text:
            colour = "white" if kind == "undecided" else "black"
            axes.text((start + end) / 2, 0.5, text, ha="center", va="center", fontsize=small(), color=colour)


def _mark_boundaries(report: SweepReport, axes: Axes) -> float:
    """Write the ends of each inner undecided region above it, if there is room. Gives the points taken."""
    (low, high), (width, _) = axes.get_xlim(), extent(axes)
    taken, height = 0.0, 0.0
    for kind, start, end in report.intervals()[1:-1]:
        middle = (float(Fraction(start) + Fraction(end)) / 2 - low) / (high - low) * width
        text = f"[{start},\n{end}]".replace("-", "−")
        wide, tall = size_of(text)
        centre = max(min(middle, width - wide / 2), taken + wide / 2)
        if kind == "undecided" and centre - wide / 2 <= middle and centre <= width - wide / 2:
            axes.annotate(
                text,
                (middle / width, 1),
                (centre - middle, _LEADER),
                xycoords="axes fraction",
                textcoords="offset points",
                ha="center",
                va="bottom",
                multialignment="right",
                fontsize=small(),
            )
            x = low + middle / width * (high - low)
            axes.plot(x, 1, marker=TICKUP, ms=_LEADER - 1, mew=0.6, color=BRACKET, clip_on=False)
            taken, height = centre + wide / 2 + small() / 2, tall + _LEADER + 2
    return height
