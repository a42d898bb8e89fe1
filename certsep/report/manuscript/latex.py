"""A certificate's claim as a proposition for a manuscript."""

from fractions import Fraction

from certsep.model.certificates import Decomposition
from certsep.model.exact import Json
from certsep.model.version import VERSION
from certsep.report.claims import stated
from certsep.report.claims.statement import Statement
from certsep.report.manuscript.witnesses import placed_witness
from certsep.report.parts.merged import ALL_PLACES, merged
from certsep.report.spelling.methods import method_phrase
from certsep.report.spelling.numerals import counted
from certsep.report.spelling.set_names import term_noun

_PREFIX = 12  # hexadecimal digits of the SHA-256 by which the bundle's check.py finds a certificate
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amsthm}
\newtheorem{proposition}{Proposition}
\begin{document}

% Paste from here. The manuscript needs amsmath, amsthm and a proposition environment, as above."""


def latex(certificate: Json, sha256: str, file_name: str) -> str:
    """A whole document for pdflatex, with the parts to paste marked. The certificate must be valid.

    It fits any column as wide as REVTeX's. The file's name only suggests a built-in to compare with.
    """
    s, prefix = stated(certificate), sha256[:_PREFIX]
    witness = placed_witness(certificate, s)
    lines = [
        _PREAMBLE,
        rf"\begin{{proposition}}[certified by certsep {VERSION}]\sloppy",
        *_claim(s, file_name),
        *witness.proposition,
        r"\end{proposition}",
        "",
        r"\begin{proof}\sloppy",
        "By computer, in exact arithmetic. The certificate with SHA-256",
        rf"\begin{{center}}\scriptsize\texttt{{{sha256[:32]}\allowbreak {sha256[32:]}}}\end{{center}}",
        f"holds {_held(certificate, s)}. In the supplementary material, the command",
        rf"\begin{{center}}\small\texttt{{python check.py {prefix}}}\end{{center}}",
        r"checks it, using only Python's standard library, and reports \texttt{VALID}.",
        *witness.proof,
        r"\end{proof}",
        "% Paste to here.",
    ]
    if witness.appendix:
        lines += ["", r"\appendix", "% Paste from here, among the appendices."]
        lines += [r"\section{The witness}", r"\begin{sloppypar}"]
        lines += [rf"This belongs to the certificate whose SHA-256 starts with \texttt{{{prefix}}}."]
        lines += [*witness.appendix, r"\end{sloppypar}", "% Paste to here."]
    return "\n".join([*lines, "", r"\end{document}"])


def _claim(s: Statement, hint: str) -> list[str]:
    lines = s.subject(hint)
    if clauses := [each.tex for each in s.assumptions()]:
        lines += [
            "Assume that",
            *(f"{each};" for each in clauses[:-1]),
            f"{'and ' * (len(clauses) > 1)}{clauses[-1]}.",
        ]
    return lines + [each.tex for each in (*s.findings(), *s.warnings) if each.tex]


def _held(certificate: Json, s: Statement) -> str:
    if not s.has_mixture:
        return s.proof_phrase()
    mixture, held = certificate["proof"]["mixture"], "the maximally mixed state"
    if mixture["terms"]:
        decomposition = Decomposition.of(certificate, turned=False)
        count = len(merged(decomposition, len(mixture["terms"]), ALL_PLACES, averaged=True))
        held = f"a mixture of {counted(count, term_noun(s.separability))}"
        held += " averaged over local phases" * bool(mixture.get("phases"))
        held += " and the identity" * bool(Fraction(mixture["identity"]))
    if s.has_witness:
        held += f", and a witness whose bound is proved by {method_phrase(certificate)}"
    return held
