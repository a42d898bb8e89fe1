"""certsep bundle."""

from argparse import ArgumentParser

from certsep.cli import flags

PURPOSE = "archive certificates with the checker, for supplementary material"
EXAMPLES = """\
  certsep bundle rho.cert.json tiles.cert.json -o supplement.zip
  certsep bundle lab.cert.json --inputs lab.csv analysis.py -o supplement.zip"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("certificates", metavar="CERTIFICATE", nargs="+", help="files, or folders of them")
    parser.add_argument(
        "--inputs",
        "--input",
        metavar="FILE",
        nargs="+",
        action="extend",
        default=[],
        help="your own files to add, such as the lab's data or a script",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="the archive (default: certsep-bundle-HASH.zip)"
    )
    parser.add_argument(
        "--formal", action="store_true", help="add the sources of the checker that is proved correct in Coq"
    )
    flags.no_limit(parser)
