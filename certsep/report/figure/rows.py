"""Measured data beside the separable state's values, and the witness's coefficients."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from certsep.model.certificates import Decomposition
from certsep.model.exact import Json
from certsep.model.rows import stated_operator
from certsep.report.figure.lettering import extent, legend_style, small
from certsep.report.figure.marks import BRACKET, ENTANGLED, GREY, SEPARABLE, scaled
from certsep.report.parts.data import data_of
from certsep.report.spelling.user_text import row_labels

MOST_ROWS = 16
_LETTERS = 14
_LEGEND_ROOM = 2.7  # in font sizes


def draw_data(certificate: Json, axes: Axes) -> str:
    problem, chosen, data = certificate["problem"], _chosen(certificate), data_of(certificate)
    state, numbers = Decomposition.of(certificate).exact.state, []
    for n in chosen:
        matrix = stated_operator(problem["rows"][n], problem["dims"])
        numbers += [data[n].value, data[n].error, matrix.inner(state)]
    floats, unit = scaled(numbers)
    values, errors, fitted = floats.reshape(-1, 3).T
    places = np.arange(len(chosen))
    axes.errorbar(
        values, places, xerr=errors, fmt="o", color=BRACKET, ms=2.5, lw=0.8, capsize=2, label="data"
    )
    axes.plot(fitted, places, "D", color=SEPARABLE, ms=5, markerfacecolor="none", label=r"mixture $\sigma$")
    legend_under_rows(axes)
    axes.set_xlabel("expectation value" + unit)
    axes.margins(x=0.1)
    return _finish(certificate, chosen, axes, "Data")


def draw_coefficients(certificate: Json, axes: Axes) -> str:
    chosen, coefficients = _chosen(certificate), certificate["proof"]["witness"]["coefficients"]
    values, unit = scaled([Fraction(coefficients[n]) for n in chosen])
    axes.barh(np.arange(len(chosen)), values, 0.6, color=ENTANGLED)
    axes.set_xlabel("coefficient in the witness" + unit)
    return _finish(certificate, chosen, axes, "Witness")


def _chosen(certificate: Json) -> list[int]:
    """The rows to draw: those with the largest coefficients or, without a witness, the largest values."""
    values = [row["value"] for row in certificate["problem"]["rows"]]
    sizes = [abs(Fraction(x)) for x in certificate["proof"].get("witness", {}).get("coefficients", values)]
    return sorted(sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)[:MOST_ROWS])


def _finish(certificate: Json, chosen: list[int], axes: Axes, title: str) -> str:
    labels = row_labels(certificate["problem"]["rows"])
    label_rows(axes, [labels[n] for n in chosen], len(labels), "rows")
    axes.vlines(0, -0.6, len(chosen) - 0.4, color=GREY, linewidth=0.5, zorder=0)
    return title


def label_rows(axes: Axes, labels: list[str], total: int, noun: str) -> None:
    """Name the rows from the top down, and leave room under them for a legend."""
    shown, spare = len(labels), min(_LEGEND_ROOM * small() / extent(axes)[1], 0.5)
    axes.set_yticks(
        range(shown), [_drawable(label) for label in labels], parse_math=False, usetex=False, fontsize=small()
    )
    axes.set_ylim((shown + 0.2) / (1 - spare) - 0.6, -0.6)
    if shown < total:
        axes.set_ylabel(f"{shown} of {total:,} {noun}")
    axes.locator_params(axis="x", nbins=4)
    axes.spines[["right", "top"]].set_visible(False)


def legend_under_rows(axes: Axes) -> None:
    """In a frame, so that its markers are not taken for one more row."""
    style = legend_style() | {"frameon": True, "borderpad": 0.35, "edgecolor": GREY, "fancybox": False}
    axes.legend(loc="lower center", ncols=2, **style).get_frame().set_linewidth(0.4)


def _drawable(label: str) -> str:
    """Short, and with escapes for the letters that the font may lack: those after Greek and Cyrillic."""
    text = "".join(letter if letter < "\u0460" else ascii(letter)[1:-1] for letter in label)
    return text if len(text) <= _LETTERS else f"{text[: _LETTERS - 5]}…{text[-4:]}"
