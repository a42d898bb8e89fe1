"""What a certificate proves, in a few plain lines."""

from certsep.model.exact import Json
from certsep.report.claims import stated
from certsep.report.claims.statement import Form, Statement
from certsep.report.inequalities.inequality import Inequality
from certsep.report.inequalities.short import short_inequality
from certsep.report.spelling.numerals import counted

WIDTH = 100
_TERMS = 24


def statement(certificate: Json) -> str:
    """The first line starts with the verdict. The certificate must be valid."""
    s = stated(certificate)
    lines = claim_lines(s)
    if s.form is Form.ROWS and s.proves_entanglement:
        inequality = short_inequality(certificate, _TERMS)
        lines += [f"Witness: every {s.state} obeys", *inequality_lines(inequality)]
        lines.append(
            f"but the data give at least {inequality.value}, anywhere within the error bars."
            if inequality.violated
            else "The violation is too small to show in these digits; the certificate has the exact ones."
        )
    elif "settings" in s.problem and s.proves_entanglement:
        from certsep.report.inequalities.counts import counts_inequality

        short = counts_inequality(certificate, _TERMS)
        long = "Witness: it has no short form; show --export writes it."
        lines += [f"Witness: every {s.state} obeys", *inequality_lines(short)] if short else [long]
    return "\n".join(lines)


def claim_lines(s: Statement) -> list[str]:
    """The verdict with its meaning, and then a sentence to a line."""
    headline, *rest = (each.text for each in s.findings() if each.text)
    lines = [f"{s.verdict}: {headline}", *(each.text for each in s.warnings), *rest]
    if clauses := s.assumptions():
        lines += ["This assumes that", ";\n".join(f"  - {each.text}" for each in clauses) + "."]
    return lines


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
