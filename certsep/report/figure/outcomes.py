"""Raw counts beside what the separable state predicts, and the weights of the outcomes."""

import numpy as np
from matplotlib.axes import Axes

from certsep.model.certificates import Decomposition
from certsep.model.exact import Floats
from certsep.model.parties import Indices
from certsep.report.figure.marks import BRACKET, ENTANGLED, GREY, SEPARABLE
from certsep.report.figure.rows import MOST_ROWS, label_rows, legend_under_rows
from certsep.report.parts.counts import CountsReport


class OutcomePanels:
    """Both show the outcomes whose counts are furthest from the prediction, in standard deviations."""

    def __init__(self, report: CountsReport) -> None:
        tally, self.report = report.tally, report
        state = Decomposition.of(report.certificate, turned=False).exact.state
        self.counts: Floats = np.array(tally.counts, dtype=float)
        values = np.maximum(tally.effects.float_expectations(state.to_complex()), 0)
        self.expected: Floats = values * tally.repeated(tally.sums(self.counts) / tally.sums(values))
        surprise = np.abs(self.counts - self.expected) / np.sqrt(self.expected + 1)
        self.chosen: Indices = np.sort(np.argsort(-surprise, kind="stable")[:MOST_ROWS])

    def draw_counts(self, axes: Axes) -> str:
        places, counts = np.arange(len(self.chosen)), self.counts[self.chosen]
        label = r"counts $\pm\sqrt{n}$"
        axes.errorbar(
            counts, places, xerr=np.sqrt(counts), fmt="o", color=BRACKET, ms=2.5, lw=0.8, label=label
        )
        axes.plot(
            self.expected[self.chosen],
            places,
            "D",
            color=SEPARABLE,
            ms=5,
            mfc="none",
            label=r"mixture $\sigma$",
        )
        legend_under_rows(axes)
        axes.set_xlabel("counts")
        return self._finish(axes, "Counts")

    def draw_weights(self, axes: Axes) -> str:
        assert self.report.weights
        weights = self.report.weights.to_floats()[self.chosen]
        axes.barh(np.arange(len(weights)), weights - 1, 0.6, left=1, color=ENTANGLED)
        axes.vlines(1, -0.6, len(weights) - 0.5, color=GREY, linewidth=0.5, zorder=0)
        axes.set_xlabel("weight $r$ in the witness")
        return self._finish(axes, "Witness")

    def _finish(self, axes: Axes, title: str) -> str:
        label_rows(axes, [self.report.label(n) for n in self.chosen], len(self.counts), "outcomes")
        return title
