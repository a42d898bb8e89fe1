"""The commands that prove: ask, save the certificate, and print the answer."""

import argparse
import inspect
import json
from pathlib import Path

import certsep
from certsep.api.results import Result
from certsep.cli.each import run_each
from certsep.cli.outputs import require_output
from certsep.cli.terminal import Terminal
from certsep.model.catalogue import home
from certsep.model.errors import InputError
from certsep.model.files import WriteError
from certsep.model.outputs import CERTIFICATE
from certsep.model.wording import printable
from certsep.report.text.origin import origin_lines
from certsep.report.text.statement import statement
from certsep.runtime.interrupts import deferred

# The flags that may name a file.
FILES = (
    "source",
    "imag",
    "errors",
    "noise",
    "target",
    "witness",
    "readout",
    "efficiencies",
    "settings",
    "checkpoint",
)


def run(arguments: argparse.Namespace) -> int:
    given = vars(arguments)
    if (arguments.source or "").endswith((".cert.json", ".cert.json.gz")):
        raise InputError(f"{arguments.source} is a certificate; give it to certsep verify or certsep show")
    function = getattr(certsep, arguments.command)
    keywords = inspect.signature(function).parameters.keys() - {"source", "each", "verbose"}
    options = {name: value for name, value in given.items() if name in keywords}
    if given.get("each"):
        return run_each(arguments, options)
    require_output(
        CERTIFICATE,
        arguments.output,
        [given.get(name) for name in FILES] + (given.get("mix") or []),
    )
    with Terminal() as terminal:
        options |= {
            "verbose": arguments.verbose and terminal.note,
            "progress": terminal.progress if terminal.live else None,
        }
        ask = getattr(home("certsep.cli.commands", arguments.command), "ask", None)
        result, advice = (
            ask(arguments, options, terminal) if ask else (function(arguments.source, **options), None)
        )
        try:
            terminal.wipe()
            with deferred():
                path = _save(result, arguments.output)
        finally:
            for note in result.notes:
                terminal.note(f"note: {note}")
    if arguments.json:
        print(
            json.dumps(result.to_json() | {"certificate": str(path)} | ({"advice": advice} if advice else {}))
        )
    else:
        print(statement(result.certificate), *origin_lines(result.certificate, result.origin), sep="\n")
        print(*([advice["text"]] if advice else []), printable(f"Certificate: {path}"), sep="\n")
    return 3 if result.verdict == "undecided" else 0


def _save(result: Result, output: str | None) -> Path:
    """If the file cannot be written after all, the proof is kept under its default name."""
    try:
        if output is not None:
            CERTIFICATE.spare_data(output)  # which may have come since the work began
        return result.save(output)
    except WriteError as error:
        if output is None:
            raise
        try:
            spare = result.save()
        except WriteError:
            raise error from None
        raise InputError(
            f"cannot write {output}: {error.reason}; the certificate is in {spare} instead"
        ) from None
