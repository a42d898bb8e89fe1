"""certsep bound."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "bracket an observable's extreme value on separable states"
EXAMPLES = """\
  certsep bound tiles-projector --min --eps 1e-9
  certsep bound hamiltonian.npy --dims 2x2x2
  certsep bound 'XX+ZZ-0.5*YY'"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="OBSERVABLE",
        help="a Hermitian matrix in a file, -, a sum of words, or a built-in name",
    )
    parser.add_argument("--eps", default="1e-6", help="the width of the bracket (default 1e-6)")
    parser.add_argument("--min", action="store_true", help="the minimum instead of the maximum")
    flags.question(parser)
    flags.matrix(parser, keep=False)
