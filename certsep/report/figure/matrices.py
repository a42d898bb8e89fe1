"""The witness or the separable state, as a picture of its entries."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from certsep.model.certificates import Decomposition, operator_of
from certsep.model.exact import Exact, Json
from certsep.report.figure.lettering import small
from certsep.report.figure.marks import BRACKET, GREY, colour_bar, scaled
from certsep.report.spelling.user_text import basis_labels

_FAINT = 1 / 50  # of the largest entry: an imaginary part that no colour would show


def draw_witness(certificate: Json, axes: Axes) -> str:
    bound = Fraction(certificate["proof"]["witness"]["bound"])
    _draw((-operator_of(certificate)).shifted(bound), tuple(certificate["problem"]["dims"]), "W", axes)
    return "Witness $W = bI - A$"


def draw_mixture(certificate: Json, axes: Axes) -> str:
    _draw(Decomposition.of(certificate).exact.state, tuple(certificate["problem"]["dims"]), r"\sigma", axes)
    return r"Mixture $\sigma$"


def _draw(matrix: Exact, dims: tuple[int, ...], symbol: str, axes: Axes) -> None:
    """A Hermitian matrix fits one picture: its real part from the diagonal up, and its imaginary below."""
    largest = Fraction(matrix.largest_numerator(), matrix.denominator) or Fraction(1)
    (top,), unit = scaled([largest])
    entries, size = (matrix * (1 / largest)).to_complex() * top, len(matrix)
    values, name = entries.real, f"${symbol}_{{jk}}${unit}"
    label = "Re " * bool(matrix.im.any()) + name
    if np.abs(entries.imag).max() > top * _FAINT:
        values, label = (
            np.triu(entries.real) + np.tril(entries.imag, -1),
            f"{name}: Im below the steps, Re above",
        )
        steps = np.repeat(np.arange(size + 1) - 0.5, 2)
        axes.plot(
            steps[1:-2], steps[2:-1], color=BRACKET, linewidth=0.8, scalex=False, scaley=False, zorder=3
        )
    image = axes.imshow(
        values, cmap="RdBu_r", vmin=-1.2 * top, vmax=1.2 * top, interpolation="none", origin="upper"
    )
    labels = basis_labels(dims)
    stride = next(int(n) for n in np.cumprod([1, *dims[::-1]]) if size <= 9 * n or n == size)
    ticks = range(0, size, stride if stride < size else dims[0] // 8 * size // dims[0])
    names = [labels[n] for n in ticks]
    axes.set_xticks(ticks, names, rotation=90 * (len(names) * len(names[-1]) > 18))
    axes.set_yticks(ticks, names)
    axes.set(xlabel="column $k$", ylabel="row $j$")
    axes.tick_params(length=2, width=0.6, labelsize=small())
    axes.grid(False)
    for edge in np.arange(1, dims[0] if dims[0] <= 16 else 0) * size / dims[0] - 0.5:
        axes.axhline(edge, color=GREY, linewidth=0.4)
        axes.axvline(edge, color=GREY, linewidth=0.4)
    colour_bar(axes, image, label)
