"""certsep decide."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "prove a state entangled or separable"
EXAMPLES = """\
  certsep decide tiles
  certsep decide rho.npy --dims 2x4 -o rho.cert.json
  certsep decide w:3 --genuine --visibility 0.5
  certsep decide states.npy --dims 2x2x2 --keep AB --each -o certificates"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="STATE", help=flags.STATE)
    parser.add_argument("--delta", default="1e-6", help="how close counts as near-separable (default 1e-6)")
    parser.add_argument("--width", metavar="W", help="narrow the distance to the separable set to W")
    parser.add_argument("--visibility", metavar="V", help="decide V*rho + (1-V)*I/D instead")
    flags.question(parser)
    flags.method(parser)
    flags.no_shortcuts(parser)
    flags.channel(parser)
    flags.matrix(parser)
