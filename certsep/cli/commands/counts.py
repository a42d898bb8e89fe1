"""certsep counts."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "prove entanglement from raw counts, with a certified p-value"
EXAMPLES = """\
  certsep counts counts.json --imprecision 0.01
  certsep counts ghz.json --target ghz:6 --genuine --bit-order right"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE", help="counts for Pauli settings or for projectors, as JSON or a table"
    )
    parser.add_argument(
        "--significance", metavar="P", default="1e-3", help="the p-value that counts (default 1e-3)"
    )
    parser.add_argument(
        "--imprecision",
        metavar="EPS",
        default="0",
        help="of each setting, in total variation, from your calibration",
    )
    parser.add_argument(
        "--target", metavar="STATE", help="the intended state, chosen before the counts were taken"
    )
    parser.add_argument("--variable", metavar="NAME", help="which sheet, or which member of the JSON")
    flags.bit_order(parser)
    flags.columns(parser)
    flags.question(parser)
