"""The weights of the decomposition."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from certsep.model.certificates import Decomposition
from certsep.model.exact import Json
from certsep.report.figure.marks import GREY, SEPARABLE
from certsep.report.spelling.set_names import term_noun
from certsep.report.text.decomposition import split_weights

_BARS = 60


def draw_weights(certificate: Json, axes: Axes) -> str:
    decomposition = Decomposition.of(certificate, turned=False)
    terms, identity = split_weights(decomposition)
    weights, count = [weight for _, weight in terms], len(terms)
    if count <= _BARS:
        axes.bar(np.arange(count) + 1, weights, color=SEPARABLE)
    else:
        axes.stairs(weights, np.arange(count + 1) + 0.5, color=SEPARABLE, fill=True)
    ticks = [int(n) for n in MaxNLocator(5, integer=True).tick_values(1, count + 1) if 1 <= n <= count]
    labels = [str(n) for n in ticks]
    if decomposition.exact.identity:
        width = max(1.0, count / 20)
        axes.bar(count + 0.5 + 2 * width, identity, 0.8 * width, color=GREY)
        axes.set_xticks([*ticks, count + 0.5 + 2 * width])
        labels.append(f"$I/{decomposition.exact.separability.dimension}$")
        axes.set_xlim(0 if count else 0.5, count + 0.5 + (3 if count else 4) * width)
    else:
        axes.set_xticks(ticks)
    axes.set_xticklabels(labels)
    axes.set(
        xlabel=f"{term_noun(decomposition.exact.separability)}s, heaviest first" if count else "",
        ylabel=r"weight in the mixture $\sigma$",
    )
    axes.spines[["right", "top"]].set_visible(False)
    return "Weights"
