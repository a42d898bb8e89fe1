"""certsep show."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "explain a certificate, or turn it into LaTeX, a plot or arrays"
EXAMPLES = """\
  certsep show rho.cert.json --plot rho.pdf --export rho.mat
  certsep show rho.cert.json --latex -o proposition.tex
  certsep show rho.cert.json --plot witness.pdf --panel witness --column --no-title"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE")
    parser.add_argument("--latex", action="store_true", help="print a proposition for a manuscript")
    parser.add_argument("-o", "--output", metavar="FILE", help="with --latex: write it to this file")
    parser.add_argument("--plot", metavar="FILE", help="draw it, to .pdf, .png or .svg")
    parser.add_argument(
        "--panel", metavar="NAME", help="with --plot: one panel alone, such as witness or bracket"
    )
    parser.add_argument("--column", action="store_true", help="with --plot: as wide as a journal's column")
    parser.add_argument("--no-title", action="store_true", help="with --plot: leave out the title")
    parser.add_argument(
        "--export", metavar="FILE", help="write the witness and decomposition, to .npz or .mat"
    )
    flags.no_limit(parser)
