"""certsep threshold."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "bracket the visibility at which a noisy state turns separable"
EXAMPLES = """\
  certsep threshold horodecki2x4:1/4 --width 1e-6
  certsep threshold smolin --partition 'A|BCD'"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="STATE", help=flags.STATE)
    parser.add_argument(
        "--width", metavar="W", default="1e-4", help="the width of the bracket (default 1e-4)"
    )
    parser.add_argument("--noise", metavar="STATE", help="a separable state (default: white noise)")
    flags.question(parser)
    flags.no_shortcuts(parser)
    flags.channel(parser)
    flags.matrix(parser)
