"""A certificate as a figure: in a PNG, PDF or SVG file, or on Matplotlib's axes."""

from __future__ import annotations

import io
import re
from typing import TYPE_CHECKING, Any

from certsep.model.errors import InputError, import_extra
from certsep.model.exact import Json
from certsep.model.files import PathLike
from certsep.model.outputs import PICTURE
from certsep.report.suffixes import suffix_among

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.hashsalt": "certsep",
}
_UNDATED = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_UNSAFE_IN_TEX = re.compile(r"[^\n -~]|[%|]")


def plot(
    certificate: Json, path: PathLike, *, panel: str | None = None, column: bool = False, title: bool = True
) -> None:
    """Write a figure of a certificate. Matplotlib's settings neither affect it nor are changed.

    Parameters
    ----------
    certificate : dict
        A valid certificate, such as ``result.certificate``. It is not checked again.
    path : str or path
        The file, whose name ends in .png, .pdf or .svg.
    panel : str, optional
        One of bracket, witness, data, boxes, mixture, weights, outcomes and diagram. By default the
        figure has the bracket and the main parts of the proof, or a sweep's diagram.
    column : bool
        Make the figure 3.4 inches wide, not 7. A single panel that is not a strip always is.
    title : bool
        Whether to write titles. Without them, several panels keep their letters.

    Examples
    --------
    >>> import certsep
    >>> plot(certsep.decide("bell").certificate, "w.pdf", panel="witness", title=False)  # doctest: +SKIP
    """
    kind = suffix_among(path, tuple(_UNDATED), "a plot")
    PICTURE.require_place(path)
    import_extra("matplotlib", "plot", "a plot")
    from matplotlib import style

    from certsep.report.figure.layout import figure

    stream = io.BytesIO()
    with style.context(["default", _STYLE]):
        drawing = figure(certificate, panel, column, title)
        drawing.savefig(stream, format=kind, dpi=300, metadata=_UNDATED[kind])
    PICTURE.write(path, stream.getvalue())


def draw(certificate: Json, ax: Axes | None = None, *, panel: str | None = None) -> Axes:
    """Draw one panel of a certificate, with no title. Matplotlib's settings are not changed.

    Parameters
    ----------
    certificate : dict
        A valid certificate, such as ``result.certificate``. It is not checked again.
    ax : matplotlib.axes.Axes, optional
        Where to draw, in your own fonts. By default, in a new pyplot figure that is 3.4 inches wide.
    panel : str, optional
        As for `plot`. By default the bracket, or a sweep's diagram.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import certsep
    >>> draw(certsep.decide("bell").certificate, panel="witness").get_xlabel()
    'column $k$'
    """
    import_extra("matplotlib", "plot", "a plot")
    from matplotlib import rc_context
    from matplotlib.axes import Axes

    from certsep.report.claims import stated
    from certsep.report.figure.layout import COLUMN, STRIP_MARGINS
    from certsep.report.figure.panels import chosen, panels_of

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(
            f"ax must be one Matplotlib Axes, not a {type(ax).__name__}; name a panel with panel="
        )
    wanted = chosen(panels_of(stated(certificate)), panel)
    if ax is None:
        from matplotlib import pyplot

        # Outside the context below, whose end would undo a notebook's setting up of its backend.
        drawing = pyplot.figure(figsize=(COLUMN, wanted.height), layout="constrained")
        with rc_context(_STYLE):
            ax = drawing.subplots(gridspec_kw=STRIP_MARGINS if wanted.is_strip else None)
            ax.tick_params(labelsize=_STYLE["xtick.labelsize"])
            wanted.draw(ax)
    else:
        wanted.draw(ax)
    legend = ax.get_legend()
    for text in [ax.xaxis.label, *ax.get_xticklabels(), *ax.texts, *(legend.get_texts() if legend else ())]:
        if _UNSAFE_IN_TEX.search(text.get_text()):
            text.set_usetex(False)
    return ax
