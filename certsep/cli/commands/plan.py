"""certsep plan."""

import json
from argparse import ArgumentParser, Namespace

import certsep
from certsep.cli import flags

PURPOSE = "say which settings measure a witness, and estimate the shots"
EXAMPLES = """\
  certsep plan bell --visibility 0.8 --witness "XX-YY+ZZ"
  certsep plan rho.npy --witness rho.cert.json --imprecision 0.01"""


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("state", metavar="STATE", help=flags.STATE)
    add("--witness", metavar="W", required=True, help="an observable, or a certificate that holds a witness")
    add("--visibility", metavar="V", help="mix the state with white noise first")
    add("--significance", metavar="P", default="1e-3", help="the p-value to reach (default 1e-3)")
    add("--imprecision", metavar="EPS", default="0", help="in total variation, from your calibration")
    flags.parties(parser)
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    options = {name: value for name, value in vars(arguments).items() if name not in ("command", "json")}
    plan = certsep.plan(**options)
    print(json.dumps(plan.to_json()) if arguments.json else plan)
    return 0
