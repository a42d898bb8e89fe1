"""certsep sweep."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "prove where a family of states is entangled, at every point of its range"
EXAMPLES = """\
  certsep sweep horodecki3x3:a --over a=0.01:0.99
  certsep sweep 'cos(t)|00> + sin(t)|11>' --over t=0:pi/2 --visibility 0.5
  certsep sweep --mix ghz:3 w:3 mixed:2x2x2 --genuine --width 0.01"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="FAMILY",
        nargs="?",
        help="a matrix or ket of formulas, or a built-in with a name for a number",
    )
    parser.add_argument(
        "--width", metavar="W", default="1e-3", help="the share left undecided (default 1e-3)"
    )
    parser.add_argument("--visibility", metavar="V", help="mix with white noise; V may be a parameter's name")
    parser.add_argument("--radius", metavar="R", help="your error bar on each member, in the Frobenius norm")
    parser.add_argument(
        "--variable", metavar="NAME", help="which array or sheet, in a file that holds several"
    )
    flags.family(parser)
    flags.question(parser)
