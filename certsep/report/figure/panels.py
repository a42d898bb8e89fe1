"""The panels that a certificate has."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from matplotlib.axes import Axes

from certsep.model.errors import InputError
from certsep.model.wording import did_you_mean, quoted
from certsep.report.claims.statement import Statement
from certsep.report.figure.boxes import draw_boxes
from certsep.report.figure.bracket import draw_bracket
from certsep.report.figure.diagram import draw_diagram
from certsep.report.figure.matrices import draw_mixture, draw_witness
from certsep.report.figure.outcomes import OutcomePanels
from certsep.report.figure.rows import MOST_ROWS, draw_coefficients, draw_data
from certsep.report.figure.weights import draw_weights
from certsep.report.parts.counts import CountsReport
from certsep.report.parts.sweeps import SweepReport
from certsep.report.spelling.methods import box_count
from certsep.report.suffixes import PANELS

_ROW = 0.11  # inches for each row of data, and
_LEGEND_LINE = 0.14  # for each line of a diagram's legend


class Panel(NamedTuple):
    draw: Callable[[Axes], str]  # gives the title
    height: float  # inches, at the width of a column and with no title
    is_strip: bool = False  # whether it may be stretched to any width


def panels_of(s: Statement) -> dict[str, Panel]:
    """By name. The first is the one that is drawn if none is named."""
    certificate = s.certificate
    outcomes = cache(lambda: OutcomePanels(CountsReport(certificate)))
    rows = 1.1 + _ROW * min(len(s.problem.get("rows", ())), MOST_ROWS)
    drawings: dict[str, Callable[[], Panel]] = {
        "bracket": lambda: Panel(partial(draw_bracket, s), 1.2, is_strip=True),
        "operator": lambda: Panel(partial(draw_witness, certificate), 2.7),
        "rows": lambda: Panel(partial(draw_data, certificate), rows),
        "coefficients": lambda: Panel(partial(draw_coefficients, certificate), rows),
        "outcomes": lambda: Panel(lambda axes: outcomes().draw_counts(axes), 2.8),
        "outcome weights": lambda: Panel(lambda axes: outcomes().draw_weights(axes), 2.8),
        "diagram": lambda: _diagram(SweepReport(s)),
    }
    panels = {name: drawings[kind]() for name, kind in s.panels.items() if s.has_witness or name != "witness"}
    if s.has_witness and any(map(box_count, certificate["proof"]["witness"]["proofs"])):
        panels["boxes"] = Panel(partial(draw_boxes, certificate), 2.95)
    if s.has_mixture:
        panels["mixture"] = Panel(partial(draw_mixture, certificate), 2.7)
        panels["weights"] = Panel(partial(draw_weights, certificate), 2.0)
    return panels


def _diagram(report: SweepReport) -> Panel:
    draw, family = partial(draw_diagram, report), report.family
    legend = _LEGEND_LINE * len(report.shares) * (not family.triangle)
    if len(family.parameters) == 2:
        return Panel(draw, 3.3 + legend)
    return Panel(draw, 1.25 + legend, is_strip=True)


def chosen(panels: dict[str, Panel], name: str | None) -> Panel:
    """The panel of this name, or else a refusal that lists those that there are."""
    if name is None:
        return next(iter(panels.values()))
    if name not in PANELS:
        problem = f"there is no panel named {quoted(str(name))}{did_you_mean(str(name), list(PANELS))}"
    elif name not in panels:
        problem = f"this certificate has no {name} panel" + " (its proof uses no boxes)" * (name == "boxes")
    else:
        return panels[name]
    raise InputError(f"{problem}; choose from {', '.join(panels)}")


def overview(panels: dict[str, Panel]) -> list[Panel]:
    """Those of the whole figure. The mixture and its weights only fill the room that the others leave."""
    names = [name for name in panels if name not in ("mixture", "weights")]
    if names == ["bracket"]:
        names.append("mixture")
    if len(names) == 2:
        names.append("weights")
    return [panels[name] for name in names]
