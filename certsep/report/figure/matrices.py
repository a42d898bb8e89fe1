"""The witness, or else the separable state, as a picture of its entries."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from certsep.model.certificates import Decomposition, operator_of
from certsep.model.exact import Floats, Json
from certsep.report.figure.marks import GREY, colour_bar, scaled
from certsep.report.labels import basis_labels
from certsep.report.summary import Summary


def matrix_panels(certificate: Json, s: Summary) -> list[Callable[[Axes], str]]:
    """The real part, and the imaginary part unless it is too faint to see."""
    if s.has_witness:
        bound = Fraction(certificate["proof"]["witness"]["bound"])
        matrix, noun, symbol = (-operator_of(certificate)).shifted(bound), "Witness", "W"
    else:
        matrix, noun, symbol = Decomposition.of(certificate).exact.state, "Mixture", r"\sigma"
    largest = Fraction(matrix.largest_numerator(), matrix.denominator) or Fraction(1)
    (top,), unit = scaled([largest])
    values = (matrix * (1 / largest)).to_complex() * top
    draw = partial(_draw, s.separability.dims, top)
    if np.abs(values.imag).max() > top / 50:
        parts = {"Re": values.real, "Im": values.imag}
        return [partial(draw, part, f"{noun}, {name} ${symbol}${unit}") for name, part in parts.items()]
    title = f"{noun} ${symbol}{' = bI - A' * (s.has_witness and not unit)}${unit}"
    return [partial(draw, values.real, title + ", real part" * bool(matrix.im.any()))]


def _draw(dims: tuple[int, ...], top: float, values: Floats, title: str, axes: Axes) -> str:
    image = axes.imshow(values, cmap="RdBu_r", vmin=-1.2 * top, vmax=1.2 * top, interpolation="none")
    size, labels = len(values), basis_labels(dims)
    stride = next(int(n) for n in np.cumprod([1, *dims[::-1]]) if size <= 9 * n or n == size)
    ticks = range(0, size, stride if stride < size else dims[0] // 8 * size // dims[0])
    names = [labels[n] for n in ticks]
    axes.set_xticks(ticks, names, rotation=90 * (len(names) * len(names[-1]) > 18))
    axes.set_yticks(ticks, names)
    axes.tick_params(length=2, width=0.6, labelsize=6)
    for edge in np.arange(1, dims[0] if dims[0] <= 16 else 0) * size / dims[0] - 0.5:
        axes.axhline(edge, color=GREY, linewidth=0.4)
        axes.axvline(edge, color=GREY, linewidth=0.4)
    colour_bar(axes, image)
    return title
