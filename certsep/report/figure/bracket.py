"""The bracket on a number line, which is broken where it has to be magnified."""

from dataclasses import dataclass
from fractions import Fraction

from matplotlib import rcParams
from matplotlib.axes import Axes

from certsep.report.claims.statement import Axis, Statement
from certsep.report.figure.lettering import extent, fitted, size_of, small, wrapped
from certsep.report.figure.marks import BRACKET, ENTANGLED, GREY, SEPARABLE
from certsep.report.spelling.numerals import above, below

_LONGEST, _DIGITS = 20, 14  # characters in a tick's label, and digits in one that had to be rounded outward
_MARGIN = Fraction(3, 2)  # bracket widths that are drawn to scale on each side of it
_STUB = 0.09  # of the axis: from an end that is not to scale to the part that is
_GAP = 0.016  # of the axis: the width of a break
_WIDE = Fraction(1, 8)  # of the axis: a bracket that needs no magnifying
_CALLOUT = 0.4  # of the strip's height: a line of text above it


@dataclass(frozen=True)
class _Scale:
    """Linear from `start` to `end`. An axis that has a `first` or a `last` value jumps there over a break."""

    start: Fraction
    end: Fraction
    first: Fraction | None = None
    last: Fraction | None = None

    @property
    def span(self) -> tuple[float, float]:
        """The part of the axis that is to scale."""
        return _STUB * (self.first is not None), 1 - _STUB * (self.last is not None)

    def place(self, value: Fraction) -> float:
        if not self.start <= value <= self.end:
            return float(value > self.end)
        left, right = self.span
        return left + (right - left) * float((value - self.start) / (self.end - self.start))


def draw_bracket(s: Statement, axes: Axes) -> str:
    lower, upper = Fraction(s.lower), Fraction(s.upper)
    scale = _scale(s, lower, upper)
    left, right = scale.place(lower), scale.place(upper)
    labels = [(left, right, "certified bracket" if lower < upper else "certified value")]
    sides = ((0.0, left, scale.span[0], left), (right, 1.0, right, scale.span[1]))
    for (first, last, *unbroken), (colour, name) in zip(sides, _regions(s)):
        if first < last:
            axes.fill_between([first, last], 0, 1, color=colour, alpha=0.2, linewidth=0)
            labels.append((unbroken[0], unbroken[1], name))
    axes.plot([left, right], [0.14, 0.14], color=BRACKET, linewidth=2.5, solid_capstyle="butt")
    axes.vlines([left, right], 0, 1, color=BRACKET, linewidth=1, clip_on=False)
    for value, edge in ((scale.first, scale.span[0] - _GAP), (scale.last, scale.span[1])):
        if value is not None:
            _draw_break(axes, edge)
    axes.set(xlim=(0, 1), ylim=(0, _label_regions(axes, labels)), yticks=[])
    _label_ticks(s, scale, axes)
    radius = f"\n(input radius {below(Fraction(s.radius), 3).replace('-', '−')})" if s.radius else ""
    axes.set_xlabel(wrapped(s.quantity, extent(axes)[0], rcParams["font.size"]) + radius)
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.grid(False)
    return "Bracket" + ", magnified" * (scale.span != (0, 1))


def _scale(s: Statement, lower: Fraction, upper: Fraction) -> _Scale:
    """The axis always reaches 0, and that of a threshold 1."""
    zero, one, width = Fraction(0), Fraction(1), upper - lower
    if s.axis is Axis.VISIBILITY:
        start, end = zero, one
    else:
        beyond = max(abs(lower), abs(upper)) / 2 or one
        start = min(lower, zero) - (beyond if lower <= 0 and s.axis is Axis.SIGNED else 0)
        end = max(upper, zero) + (beyond if upper >= 0 else 0)
    if not width or width >= _WIDE * (end - start):
        return _Scale(start, end)
    near, far = lower - _MARGIN * width, upper + _MARGIN * width
    if s.axis is Axis.VISIBILITY:
        return _Scale(max(near, zero), min(far, one), zero if near > 0 else None, one if far < 1 else None)
    near = near if s.axis is Axis.SIGNED else max(near, zero)
    return _Scale(near, far, zero if near > 0 else None, zero if far < 0 else None)


def _draw_break(axes: Axes, edge: float) -> None:
    """A gap through the strip and the axis, between two slashes."""
    ends = [edge, edge + _GAP]
    blank = axes.get_facecolor()
    axes.fill_between(ends, -0.05, 1.01, color=blank, linewidth=0, zorder=3, clip_on=False)
    slash = [(-1, -2.5), (1, 2.5)]
    axes.plot(
        ends, [0, 0], ls="", marker=slash, ms=7, mew=0.7, color=BRACKET, zorder=4, clip_on=False, gid="break"
    )


def _label_regions(axes: Axes, labels: list[tuple[float, float, str]]) -> float:
    """Name each region inside it or, if it is too narrow, above it. Gives the height that this takes."""
    width, top = extent(axes)[0], 1.0
    # The outermost name goes highest, so that no leader crosses a name.
    for first, last, name in sorted(labels, key=lambda label: abs(label[0] + label[1] - 1)):
        middle = (first + last) / 2
        if text := fitted(name, (last - first) * width):
            axes.text(middle, 0.56, text, ha="center", va="center", fontsize=small())
            continue
        height, inward = top + _CALLOUT * 0.6, 1 if middle < 0.5 else -1
        axes.plot([middle, middle, middle + 0.01 * inward], [0.7, height, height], color=BRACKET, lw=0.4)
        side = "left" if inward > 0 else "right"
        axes.text(middle + 0.015 * inward, height, name, ha=side, va="center", fontsize=small())
        top += _CALLOUT
    return top


def _label_ticks(s: Statement, scale: _Scale, axes: Axes) -> None:
    """The bracket's ends are written outward from it. A 0 or a 1 in their way drops by a line."""
    lower, upper, width = Fraction(s.lower), Fraction(s.upper), extent(axes)[0]
    left, right = scale.place(lower), scale.place(upper)
    low = s.lower if len(s.lower) <= _LONGEST else below(lower, _DIGITS)
    high = s.upper if len(s.upper) <= _LONGEST else above(upper, _DIGITS)
    ticks = {left: (low, "right" if left else "center"), right: (high, "left" if right < 1 else "center")}
    if lower == upper:
        ticks = {left: ("≈ " * (high != s.upper) + high, "center")}
    pad = small() / width
    taken = [
        (left - size_of(low)[0] / width - pad, left + pad),
        (right - pad, right + size_of(high)[0] / width + pad),
    ]
    for value in (Fraction(0), Fraction(1))[: 1 + (s.axis is Axis.VISIBILITY)]:
        place = scale.place(value)
        in_the_way = any(first < place < last for first, last in taken)
        ticks.setdefault(place, ("\n" * in_the_way + str(value), "center"))
    axes.set_xticks(list(ticks), [text.replace("-", "−") for text, _ in ticks.values()], fontsize=small())
    for label, (_, side) in zip(axes.get_xticklabels(), ticks.values()):
        label.set(horizontalalignment=side)


def _regions(s: Statement) -> list[tuple[str, str]]:
    """The colour and the name of what is proved below the bracket, and above it."""
    if s.axis is Axis.VISIBILITY:
        beyond = (
            (ENTANGLED, s.beyond.removeprefix("of "))
            if s.proves_entanglement
            else (GREY, f"not {s.separable}")
        )
        return [(SEPARABLE, s.separable.removeprefix("of ")), beyond]
    by_mixture = (SEPARABLE, "ruled out by a mixture")
    colour = ENTANGLED if s.proves_entanglement or s.axis is Axis.SIGNED else GREY
    by_witness = (colour, "ruled out by the witness")
    return [by_mixture, by_witness] if s.mixture_is_below else [by_witness, by_mixture]
