"""certsep measured."""

from argparse import ArgumentParser
from typing import Any

from certsep.cli import flags

PURPOSE = "prove entanglement from measured expectation values"
EXAMPLES = """\
  certsep measured table.csv --target bell
  tail -f table.csv | certsep measured -"""


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="TABLE",
        help="observable,value[,error] as CSV, JSON or .xlsx; - answers row by row as they arrive",
    )
    parser.add_argument(
        "--delta", help="the misfit that counts as consistent (default: 1e-6, or less for fine data)"
    )
    parser.add_argument("--variable", metavar="NAME", help="which sheet, or which member of the JSON")
    parser.add_argument("--target", metavar="STATE", help="the intended state: advise what to measure next")
    flags.columns(parser)
    flags.question(parser)
    flags.method(parser)


def ask(*request: Any) -> Any:
    from certsep.cli import experiment

    return experiment.ask(*request)
