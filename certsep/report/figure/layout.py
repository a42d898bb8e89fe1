"""Where the panels go, and what the figure is called."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from certsep.model.exact import Json
from certsep.report.claims import stated
from certsep.report.claims.statement import Statement
from certsep.report.figure.lettering import LINE, POINTS, wrapped
from certsep.report.figure.panels import Panel, chosen, overview, panels_of

PAGE = 7.0  # inches: two columns of a journal, and
COLUMN = 3.4  # one
_HEADING = 0.17  # inches above a panel, for its letter and title
_ROW_HEIGHTS = {2: 2.85, 3: 2.3}  # inches, for so many panels side by side
_TITLE_SIZE = 9
# Labels are fitted before the layout is made, so a strip starts at about the width that it will have.
STRIP_MARGINS = {"left": 0.03, "right": 0.97}


def figure(certificate: Json, panel: str | None = None, column: bool = False, title: bool = True) -> Figure:
    statement = stated(certificate)
    every = panels_of(statement)
    panels = overview(every) if panel is None else [chosen(every, panel)]
    width = PAGE if panels[0].is_strip and not column else COLUMN
    lettered = len(panels) > 1
    rows = [panels[:1], panels[1:]] if lettered and not column else [[each] for each in panels]
    heights = [_ROW_HEIGHTS.get(len(row), row[0].height) + _HEADING * lettered for row in rows]
    lines = _title(statement).split("\n") if title else []
    # Bold letters are wider than those that are measured.
    heading = "\n".join(wrapped(line, 0.85 * width * POINTS, _TITLE_SIZE) for line in lines)
    above = (len(heading.splitlines()) + 0.5) * LINE * _TITLE_SIZE / POINTS if title else 0
    drawing = Figure(figsize=(width, sum(heights) + above), layout="constrained")
    if title:
        drawing.suptitle(heading, fontsize=_TITLE_SIZE, fontweight="bold")
    for letter, axes, each in zip("abcd", _axes(drawing, rows, heights), panels):
        name = each.draw(axes)
        if lettered:
            axes.set_title(f"({letter}) {name}" if title else f"({letter})", loc="left")
    return drawing


def _axes(drawing: Figure, rows: list[list[Panel]], heights: list[float]) -> list[Axes]:
    """Each row has its own margins, so that one panel's labels do not narrow another."""
    grid = drawing.add_gridspec(len(rows), 1, height_ratios=heights)
    every: list[Axes] = []
    for place, row in enumerate(rows):
        part = drawing.add_subfigure(grid[place]) if len(rows) > 1 else drawing
        margins = STRIP_MARGINS if row[0].is_strip else None
        every += list(part.subplots(1, len(row), squeeze=False, gridspec_kw=margins)[0])
    return every


def _title(s: Statement) -> str:
    is_open = s.verdict == "undecided" and "bracket" in s.panels
    title = f"Undecided ({s.dims}): only the bracket is proved" if is_open else s.title()
    warning = "\nThis may hang on the last digit" if s.warnings else ""
    return title.replace(s.dims, s.dims.replace("x", "×")) + warning
