"""The commands and their flags. Nothing heavy is imported here, so that --help answers at once."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from certsep import __version__
from certsep.cli import flags
from certsep.model.catalogue import QUESTIONS, home
from certsep.model.errors import InputError
from certsep.model.wording import did_you_mean, quoted

CHECKING = ("verify", "show", "bundle")  # the commands that read certificates
STATUS = (
    "exit status: 0 certified or valid, 1 invalid certificate, 2 bad input or usage, 3 undecided or unchecked"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if choice := re.search(r"invalid choice: '([^']*)' \(choose from (.*)\)", message):
            message += did_you_mean(choice[1], re.findall(r"\w+", choice[2]))
        raise InputError(f"{message}; see {self.prog} --help")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Each command refuses unknown flags itself, since only it can tell which were meant."""
        known, unknown = super().parse_known_args(args, namespace)
        if unknown:
            known_flags = re.findall(r"--[\w-]+", self.format_usage())
            hint = did_you_mean(unknown[0].partition("=")[0], known_flags)
            self.error(f"unrecognized argument {quoted(unknown[0])}{hint}")
        return known, unknown


def parse(words: Sequence[str]) -> argparse.Namespace:
    """A sum that starts with a minus, such as -XX+ZZ, is no flag."""
    return parser().parse_args(
        [f" {word}" if re.match(r"-(?:[XYZI(|]|[0-9.]+\*)", word) else word for word in words]
    )


def parser() -> argparse.ArgumentParser:
    style: dict[str, Any] = {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
    modules = {name: home("certsep.cli.commands", name) for name in (*QUESTIONS, "plan", *CHECKING)}
    firsts = "\n".join(module.EXAMPLES.splitlines()[0] for module in modules.values())
    top = _Parser(
        prog="certsep",
        description="Prove that a quantum state is entangled or separable, with a certificate to check.",
        epilog=f"examples:\n{firsts}\n\n{STATUS}",
        **style,
    )
    top.add_argument("--version", action="version", version=f"certsep {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in modules.items():
        epilog = f"examples:\n{module.EXAMPLES}\n\n{STATUS}"
        command = commands.add_parser(
            name, help=module.PURPOSE, description=module.PURPOSE, epilog=epilog, **style
        )
        module.add_flags(command)
        if name != "plan":
            flags.workers(command)
    return top
