"""The colours and scales that the panels share. The colours suit colour-blind readers."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar

from certsep.model.exact import Floats
from certsep.report.figure.lettering import small
from certsep.report.spelling.numerals import scale_of

SEPARABLE = "#0072b2"
ENTANGLED = "#d55e00"
BRACKET = "#222222"
GREY = "#999999"


def scaled(values: Sequence[Fraction]) -> tuple[Floats, str]:
    """Doubles for numbers of any size, and what to add to their label to say by how much they are scaled."""
    exponent = scale_of(values)
    unit = Fraction(10) ** exponent
    return np.array([float(value / unit) for value in values]), rf" / $10^{{{exponent}}}$" * bool(exponent)


def colour_bar(axes: Axes, colours: ScalarMappable, label: str) -> Colorbar:
    """A bar exactly as tall as the axes."""
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1.04, 0, 0.045, 1)))
    bar.ax.tick_params(length=2, width=0.6, labelsize=small())
    bar.set_label(label, fontsize=small())
    return bar
