"""What a certificate proves, in a few plain lines."""

from certsep.model.exact import Json
from certsep.model.rationals import decimal
from certsep.model.wording import printable
from certsep.report.counts import CountsReport
from certsep.report.inequality import Inequality
from certsep.report.numerals import counted
from certsep.report.short import short_inequality
from certsep.report.summary import Summary
from certsep.report.sweeps import SweepReport

WIDTH = 100
_TERMS = 24
_REGIONS = 40
_UNFINISHED = "the run ended before the bracket was as narrow as was asked."


def statement(certificate: Json) -> str:
    """The first line starts with the verdict. The certificate must be valid."""
    summary = Summary.of(certificate)
    lines = claim_lines(certificate, summary)
    if summary.question == "measured" and summary.proves_entanglement:
        inequality = short_inequality(certificate, _TERMS)
        lines += [f"Witness: every {summary.state} obeys", *inequality_lines(inequality)]
        lines.append(
            f"but the data give at least {inequality.value}, anywhere within the error bars."
            if inequality.violated
            else "The violation is too small to show in these digits; the certificate has the exact ones."
        )
    return "\n".join(lines)


def claim_lines(certificate: Json, summary: Summary) -> list[str]:
    """The verdict with its meaning, and then a sentence to a line."""
    wording = {"decide": _decide, "bound": _bound, "threshold": _threshold, "measured": _measured}
    if summary.question == "counts":
        headline, *rest = _counts(summary, CountsReport(certificate))
    elif summary.question == "sweep":
        headline, *rest = _sweep(summary, SweepReport(certificate, summary))
    else:
        headline, *rest = wording[summary.question](summary)
    return [f"{summary.verdict}: {headline}", *rest]


def inequality_lines(inequality: Inequality, symbols: bool = False) -> list[str]:
    """The inequality, indented, and broken between its terms. Without `symbols` its signs are ASCII."""
    minus, at_most = ("−", "≤") if symbols else ("-", "<=")
    pieces = inequality.signed_terms(lambda size, label: f"{size} " * (size != "1") + label, minus)
    if inequality.hidden:
        pieces.append(f"+ ... ({counted(inequality.hidden, 'more term')}; show --export writes them all)")
    lines, bound = ["   "], minus * inequality.bound.startswith("-") + inequality.bound.removeprefix("-")
    for piece in [*pieces, f"{at_most} {bound}"]:
        if lines[-1].strip() and len(lines[-1]) + len(piece) >= WIDTH:
            lines.append("   ")
        lines[-1] += f" {piece}"
    return lines


def _decide(s: Summary) -> list[str]:
    ball = f"So is every state within radius {s.radius} of it (Frobenius norm)."
    bracket = f"Its Frobenius distance from the {s.states} is in [{s.lower}, {s.upper}]."
    state = f"this {s.dims} state"
    if s.verdict == "separable":
        return [f"{state} is {s.separable}, exactly.", *[ball] * bool(s.radius), bracket]
    if s.verdict == "entangled":
        return [f"{state} is {s.entangled}.", *[ball] * bool(s.radius), bracket]
    if s.verdict == "near-separable":
        plus = f" plus the radius, {s.radius_above}" * bool(s.radius)
        return [
            f"an explicit {s.state} is within {s.upper} of {state}.",
            f"Their distance is below delta = {s.delta}{plus}.",
            bracket,
            f"The state itself may still be {s.beyond}, but by no more than that distance.",
        ]
    lines = [
        f"the run ended without a verdict on {state}.",
        f"Still proved: {bracket[0].lower()}{bracket[1:]}",
    ]
    if s.proves_entanglement:
        return [*lines, f"The state is therefore {s.entangled}.", *[ball] * bool(s.radius)]
    return lines + [f"A state within radius {s.radius} of it may be that much nearer or farther."] * bool(
        s.radius
    )


def _bound(s: Summary) -> list[str]:
    bracket = f"the {s.extreme} of tr(O sigma) over {s.states} sigma is in [{s.lower}, {s.upper}]."
    beyond = f"below {s.lower}" if s.minimum else f"above {s.upper}"
    lines = [bracket] if s.verdict == "bracketed" else [_UNFINISHED, f"Still proved: {bracket}"]
    lines.append(f"O is the given {s.dims} observable. Any state with <O> {beyond} is {s.entangled}.")
    if s.radius:
        lines.append(f"The same holds for every observable within radius {s.radius} of O (Frobenius norm).")
    return lines


def _threshold(s: Summary) -> list[str]:
    noise = "N" if s.has_noise else f"I/{s.separability.dimension}"
    family = f"V rho + (1 - V) {noise}"
    bracket = f"the largest V at which {family} is {s.separable} is in [{s.lower}, {s.upper}]."
    given = f"rho is the given {s.dims} state" + (", and N the given noise." if s.has_noise else ".")
    if s.verdict == "separable":
        lines = [f"this {s.dims} state is {s.separable} even at visibility V = 1.", f"So {bracket}", given]
    else:
        lines = [bracket] if s.verdict == "bracketed" else [_UNFINISHED, f"Still proved: {bracket}"]
        lines += [given, f"The mixture is {s.separable} for 0 <= V <= {s.lower}."]
        if s.has_witness:
            lines.append(f"It is {s.entangled} for {s.upper} <= V <= 1.")
        else:
            lines.append("No entanglement is proved, at any V.")
    if s.radius:
        lines.append(f"The same holds for every state within radius {s.radius} of rho (Frobenius norm).")
    return lines


def _measured(s: Summary) -> list[str]:
    data = f"the {counted(s.rows, 'measured value')}"
    bracket = f"distance from the data's error bars to what {s.states} give is in [{s.lower}, {s.upper}]."
    proved = f"Every {s.dims} state that fits the data is {s.entangled}."
    if s.verdict == "entangled":
        lines = [f"no {s.state} gives {data}, within the error bars.", proved, f"The {bracket}"]
    elif s.verdict == "consistent":
        lines = [
            f"an explicit {s.state} ({s.dims}) fits {data}, within the error bars plus {s.delta}.",
            f"This does not mean separable: the measured state may still be {s.beyond}.",
            "Other observables, or smaller error bars, may show it.",
            f"The {bracket}",
        ]
    else:
        lines = [f"the run ended without a verdict on {data} ({s.dims}).", f"Still proved: the {bracket}"]
        lines += [proved] * s.proves_entanglement
    if s.radius:
        radius = s.radius if s.proves_entanglement else s.radius_above
        lines.append(f"Each observable given as a matrix has its error bar widened by the radius, {radius}.")
    return lines


def _counts(s: Summary, report: CountsReport) -> list[str]:
    if s.verdict == "entangled":
        lines = [
            f"the source of these {report.size} ({s.dims}) is {s.entangled}, with p <= {s.p_value}.",
            f"No {s.state} gives evidence this strong more often than that.",
            f"The significance asked for was {s.significance}.",
        ]
    elif s.verdict == "consistent":
        lines = [
            f"an explicit {s.state} ({s.dims}) fits these {report.size}.",
            f"This does not mean separable: the source may still be {s.beyond}.",
            f"The test proves only p <= {s.p_value}, against the significance {s.significance}.",
        ]
    else:
        lines = [f"the run ended without a verdict on these {report.size} ({s.dims})."]
        lines += [f"Still proved: p <= {s.p_value}, against the significance {s.significance}."]
    lines.append(
        f"The least log-likelihood ratio G, of the frequencies to the {s.states},"
        f" is in [{s.lower}, {s.upper}] nats."
    )
    imprecision = report.imprecision + f", plus {decimal(report.rounding)} for rounding" * bool(
        report.rounding
    )
    *clauses, last = report.assumptions(imprecision, f'"{printable(report.target_name or ""):.60}"')
    return [*lines, "This assumes that", *(f"  - {clause};" for clause in clauses), f"  - {last}."]


def _sweep(s: Summary, report: SweepReport) -> list[str]:
    ranges = " and ".join(" <= ".join(each) for each in report.ranges)
    ranges += ", with a sum of at most 1" * report.family.triangle
    share = f"the share of the range on which this {s.dims} family is {report.counted_as}"
    bracket = f"{share} is in [{s.lower}, {s.upper}]."
    if "inseparable" in report.shares and "unphysical" in report.shares:
        bracket += " What is proved to be no state is not counted."
    lines = [bracket] if s.verdict == "bracketed" else [_UNFINISHED, f"Still proved: {bracket}"]
    regions = report.map_lines()
    where = "holds at every point" if report.intervals() else "is proved on whole cells, which --plot draws"
    lines += [f"The range is {ranges}. Each verdict {where}:", *regions[:_REGIONS]]
    lines += [f"  ... and {counted(len(regions) - _REGIONS, 'more region')}, in --json"] * (
        len(regions) > _REGIONS
    )
    if s.radius:
        lines.append(f"The same holds for every state within radius {s.radius} of a member (Frobenius norm).")
    return lines
