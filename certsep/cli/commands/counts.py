"""certsep counts."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "prove entanglement from raw counts, with a certified p-value"
EXAMPLES = """\
  certsep counts counts.json --imprecision 0.01
  certsep counts ghz.json --target ghz:6 --genuine --bit-order right
  certsep counts lab.csv --witness "XX+YY+ZZ" --largest-imprecision
  certsep counts shadows.npz --random-settings --keep AB"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE", help="counts for Pauli settings or for projectors, as JSON or a table"
    )
    parser.add_argument(
        "--significance", metavar="P", default="1e-3", help="the p-value that counts (default 1e-3)"
    )
    add = parser.add_argument_group("the test, which you choose before the counts").add_argument
    add(
        "--test",
        choices=("auto", "fitted", "coded"),
        default="auto",
        help="auto runs both, and pays for that",
    )
    add("--target", metavar="STATE", help="the intended state")
    add("--witness", metavar="W", help="an observable, or the certificate of an earlier run")
    add(
        "--random-settings",
        action="store_true",
        help="a setting was drawn afresh for each shot, never for a block of shots, and every shot was"
        " recorded; the source may then drift, and the run may stop at will",
    )
    add = parser.add_argument_group("the apparatus").add_argument
    add("--imprecision", metavar="EPS", default="0", help="in total variation, from your calibration")
    add(
        "--largest-imprecision", action="store_true", help="prove the claim at the largest that it withstands"
    )
    add("--readout", metavar="FILE", help="each qubit's errors, in the columns qubit,p(1|0),p(0|1)")
    flags.apparatus(parser)
    parser.add_argument("--keep", metavar="AB", help="only these qubits; above 26, as numbers from 0: 3,4")
    parser.add_argument("--variable", metavar="NAME", help="which sheet, or which member of the JSON")
    flags.bit_order(parser)
    flags.columns(parser)
    flags.question(parser)
