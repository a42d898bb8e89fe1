"""certsep verify."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "check a certificate or a bundle in exact arithmetic"
EXAMPLES = """\
  certsep verify rho.cert.json --state rho.npy
  certsep verify certificates/
  certsep verify --formal supplement.zip"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "certificates",
        metavar="CERTIFICATE",
        nargs="+",
        help="or a folder of them; or a bundle, as its zip or its folder",
    )
    parser.add_argument("--state", metavar="FILE", help="also confirm that it is about this input")
    parser.add_argument("--noise", metavar="STATE", help="also confirm the noise of a threshold")
    parser.add_argument("--target", metavar="STATE", help="also confirm the target of counts")
    parser.add_argument("--dims", help="also confirm the parties' dimensions")
    parser.add_argument(
        "--visibility", metavar="V", help="with --state: the visibility that decide was given"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--formal", action="store_true", help="also run the checker that is proved correct in Coq"
    )
    flags.no_limit(parser)
    flags.family(parser)
    flags.bit_order(parser)
    flags.apparatus(parser)
    flags.columns(parser)
    flags.channel(parser)
    flags.matrix(parser, each=False)
