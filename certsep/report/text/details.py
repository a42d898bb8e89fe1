"""The full account of a certificate, which `certsep show` prints."""

import textwrap
from dataclasses import replace

from certsep.model.exact import Json
from certsep.model.rationals import decimal
from certsep.report.claims import stated
from certsep.report.claims.statement import Form, Statement
from certsep.report.inequalities.inequality import Inequality, local_inequality
from certsep.report.inequalities.matrix import RoundedWitness
from certsep.report.inequalities.short import short_inequality
from certsep.report.spelling.listing import cut, matrix_lines
from certsep.report.spelling.methods import method_lines
from certsep.report.spelling.numerals import above, stated_above
from certsep.report.spelling.user_text import basis_labels
from certsep.report.text.decomposition import decomposition_lines
from certsep.report.text.statement import WIDTH, claim_lines, inequality_lines

_TERMS = 100


def details(certificate: Json, sha256: str) -> str:
    """The claim, the witness, its proof and the decomposition. The certificate must be valid."""
    s = stated(certificate)
    sections = s.sections()
    if s.has_witness:
        sections |= _inequalities(certificate, s) if s.form else {}
        sections["Proof of the bound"] = cut(method_lines(certificate), "more partition")
    if s.has_mixture:
        sections["Decomposition"] = decomposition_lines(s)
    lines = [*claim_lines(s), *s.names(), f"SHA-256 of the certificate: {sha256}"]
    for title, body in sections.items():
        lines += ["", title, "-" * len(title), *body]
    return "\n".join(lines)


def _inequalities(certificate: Json, s: Statement) -> dict[str, list[str]]:
    short, local = _sum(short_inequality(certificate, _TERMS), s), "Witness, as local measurements"
    if s.form is not Form.ROWS:
        sections = {local: short + _legend(s)}
    else:
        sections = {"Witness, from the measured observables": short}
        if any("matrix" in row for row in s.problem["rows"]):
            # The data say nothing about a word that was not measured.
            sections[local] = _sum(replace(local_inequality(certificate, _TERMS), value=None), s) + _legend(s)
    return sections | {"Witness, as the certificate's matrix": _witness(certificate, s)}


def _witness(certificate: Json, s: Statement) -> list[str]:
    bound = stated_above(certificate["proof"]["witness"]["bound"])
    origin = f" A = {'-' * (not s.mixture_is_below)}O and" if s.form is Form.OBSERVABLE else ""
    lines = [
        f"Every {s.state} sigma has tr(A sigma) <= b, with{origin} b = {bound}.",
        "In the usual form, W = bI - A has tr(W sigma) >= 0.",
    ]
    rounded, labels = RoundedWitness.of(certificate), basis_labels(s.separability.dims)
    operator = matrix_lines("A", rounded.operator, labels)
    if not operator:
        return [*lines, f"The matrices are {len(labels)} by {len(labels)}; show --export writes them."]
    lines += [f"For A as rounded below, take b = {decimal(rounded.bound)}, which allows for the rounding."]
    if rounded.value is not None and s.form is not Form.ROWS:  # a rounded matrix may leave the measured span
        lines.append(f"Then {s.violator.text} has <W> <= {above(rounded.bound - rounded.value, 3)}.")
    usual = matrix_lines("W", rounded.usual, labels)
    return [*lines, *operator, *(usual or ["", "W has too many entries to print; show --export writes it."])]


def _sum(inequality: Inequality, s: Statement) -> list[str]:
    lines = [f"Every {s.state} obeys", *inequality_lines(inequality, symbols=True)]
    if inequality.value is not None:
        lines.append(f"On {s.violator.text}, the left side is at least {inequality.value}.")
    lines.append("Each term stands for its expectation value.")
    if inequality.reason:
        reason = f"This bound needs no certificate. It holds because {inequality.reason}."
        return lines + textwrap.wrap(reason, WIDTH)
    return [*lines, "The bound follows from the certificate's, and allows for all rounding."]


def _legend(s: Statement) -> list[str]:
    levels = "Xj_k = |j><k| + |k><j|, Yj_k = -i|j><k| + i|k><j|, Zj_k = |j><j| - |k><k|."
    return ["A word has one factor for each party, in order."] + [levels] * (max(s.separability.dims) > 2)
