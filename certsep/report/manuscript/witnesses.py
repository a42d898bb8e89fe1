"""Where the witness goes: in the proposition, in an appendix, or only in the bundle."""

from dataclasses import dataclass, field
from fractions import Fraction

from certsep.model.exact import Exact, Json
from certsep.report.claims.statement import Form, Statement
from certsep.report.inequalities.inequality import Inequality
from certsep.report.inequalities.matrix import whole_witness
from certsep.report.inequalities.short import short_inequality
from certsep.report.spelling import tex
from certsep.report.spelling.numerals import above, counted
from certsep.report.spelling.user_text import row_symbols

_INLINE = 200  # characters of coefficients and words, which make about six lines of a column
_APPENDIX = 6000  # about a page
_TERMS = 300
_MATRIX = 16
_FOLLOWS = "follows from the certificate's witness by rescaling, and all rounding is allowed for exactly."


@dataclass(frozen=True)
class Placed:
    """Lines for each part of the document."""

    proposition: list[str] = field(default_factory=list)
    proof: list[str] = field(default_factory=list)
    appendix: list[str] = field(default_factory=list)


def placed_witness(certificate: Json, s: Statement) -> Placed:
    """In the first form that fits: a short sum, a matrix of integers, or a long sum."""
    if not (s.form and s.proves_entanglement):
        return Placed()
    subject, every = s.violator.tex, f"Every {tex.words(s.state)}"
    inequality = short_inequality(certificate, _TERMS)
    length = sum(len(size) + len(label) for size, label in inequality.terms)
    is_whole = inequality.violated and not inequality.hidden
    if is_whole and length <= _INLINE:
        return Placed(
            ["", *_obeys(inequality, every, subject, certificate)], [_why(inequality, "The inequality")]
        )
    may_be_matrix = s.form is Form.STATE and s.separability.dimension <= _MATRIX
    if may_be_matrix and (lines := _matrix(whole_witness(certificate), every, subject)):
        return Placed(["", *lines], [f"The matrix $W$ {_FOLLOWS}"])
    if is_whole and length <= _APPENDIX:
        pointer = f"The appendix gives a witness of {counted(len(inequality.terms), 'term')}."
        lines = [*_obeys(inequality, every, subject, certificate), _why(inequality, "This inequality")]
        return Placed([], [pointer], lines)
    return Placed([], ["The witness is too long to print, and is left to the supplementary material."])


def _matrix(found: tuple[Exact, Fraction] | None, every: str, subject: str) -> list[str]:
    displays = tex.matrix("W", found[0]) if found else []
    if found is None or not displays:
        return []
    value, mean = tex.number(above(found[1], 3)), r"\langle W\rangle"
    return [rf"{every} has ${mean} \ge 0$, while {subject} ${mean} \le {value}$, where", *displays]


def _why(inequality: Inequality, noun: str) -> str:
    if inequality.reason:
        reason = tex.words(inequality.reason).replace("Cauchy-Schwarz", "Cauchy--Schwarz")
        return f"{noun} can be checked without the certificate: {reason}."
    return f"{noun} {_FOLLOWS}"


def _obeys(inequality: Inequality, every: str, subject: str, certificate: Json) -> list[str]:
    symbols = row_symbols(certificate["problem"].get("rows", []))

    def term(size: str, label: str) -> str:
        gap = r"\," + r"\allowbreak " * (len(size + label) > 24)
        return (tex.number(size) + gap) * (size != "1") + (symbols.get(label) or tex.observable(label))

    total = "\n  ".join(inequality.signed_terms(term))
    lines = [f"{every} obeys", *tex.display(rf"\langle {total}\rangle \le {tex.number(inequality.bound)},")]
    lines.append(f"while {subject} at least ${tex.number(inequality.value or '')}$.")
    words = "".join(label for _, label in inequality.terms if not label.startswith('"'))
    if "_" in words:
        lines.append(
            r"Here $X_{j,k}$, $Y_{j,k}$ and $Z_{j,k}$ are the Pauli matrices on levels $j$ and $k$,"
            " and zero on the others."
        )
    return lines + ["$P_j$ projects on level $j$."] * ("P" in words)
