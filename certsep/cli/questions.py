"""The commands that prove: decide, bound, threshold, measured, counts and sweep."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import certsep
from certsep.api.results import Result
from certsep.cli.each import run_each
from certsep.cli.outputs import require_output
from certsep.cli.terminal import Terminal
from certsep.model.errors import InputError
from certsep.model.files import WriteError
from certsep.model.outputs import CERTIFICATE
from certsep.model.separability import Notion
from certsep.model.wording import printable
from certsep.read.noisy import read_companion
from certsep.report.origin import origin_lines
from certsep.report.statement import statement
from certsep.runtime.interrupts import deferred

SHARED = ("time_limit", "workers", "scheduler", "seed", "prover", "checkpoint")
NOTION = ("partition", "genuine", "k_separable", "depth", "schmidt")
MATRIX = ("dims", *NOTION, "radius", "imag", "errors", "variable", "index")
OWN = {
    "decide": (*MATRIX, "delta", "width", "visibility", "no_shortcuts", "keep", "method"),
    "bound": (*MATRIX, "eps", "min"),
    "threshold": (*MATRIX, "width", "noise", "no_shortcuts", "keep"),
    "measured": ("delta", "method"),
    "sweep": ("dims", *NOTION, "over", "mix", "width", "visibility", "radius"),
    "counts": (
        "dims",
        *NOTION,
        "significance",
        "imprecision",
        "target",
        "bit_order",
        "variable",
    ),
}


def run(arguments: argparse.Namespace) -> int:
    given = vars(arguments)
    if (arguments.source or "").endswith((".cert.json", ".cert.json.gz")):
        raise InputError(f"{arguments.source} is a certificate; give it to certsep verify or certsep show")
    options = {name: given[name] for name in SHARED + OWN[arguments.command]}
    if given.get("each"):
        return run_each(arguments, options)
    require_output(
        CERTIFICATE,
        arguments.output,
        [given.get(name) for name in ("source", "imag", "errors", "noise", "target", "checkpoint")]
        + (given.get("mix") or []),
    )
    with Terminal() as terminal:
        options |= {
            "verbose": arguments.verbose and terminal.note,
            "progress": terminal.progress if terminal.live else None,
        }
        if arguments.command == "measured":
            result, advice = _measured(arguments, options, terminal)
        else:
            result, advice = getattr(certsep, arguments.command)(arguments.source, **options), None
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


def _measured(
    arguments: argparse.Namespace, options: dict[str, Any], terminal: Terminal
) -> tuple[Result, dict[str, Any] | None]:
    from certsep.api.experiment import experiment_of

    if arguments.source == "-":
        return _streamed(arguments, options, terminal)
    experiment = experiment_of(
        arguments.source, arguments.dims, Notion(**_notion(arguments)), arguments.variable
    )
    target = _target(arguments, experiment)
    result = experiment.decide(**options)
    return result, _advice(experiment, result, target)


def _streamed(
    arguments: argparse.Namespace, options: dict[str, Any], terminal: Terminal
) -> tuple[Result, dict[str, Any] | None]:
    """Answer after each row, and stop at the first that proves entanglement. Ctrl-C ends the input."""
    from certsep.read.tables.table import read_rows

    if arguments.checkpoint:
        raise InputError("--checkpoint needs a fixed table, not a stream; give the table as a file")
    experiment = target = answer = None
    try:
        for row in read_rows("-", arguments.dims, arguments.variable):
            if experiment is None:
                experiment = certsep.Experiment(row.dims, name="stdin", **_notion(arguments))
                target = _target(arguments, experiment)
            experiment.add_row(row)
            result = experiment.decide(**options)
            answer = result, _advice(experiment, result, target)
            terminal.wipe()
            line = f"row {result.rows} ({row.name}): {result.verdict}" + (
                f". {answer[1]['text']}" if answer[1] else ""
            )
            print(printable(line), file=sys.stderr if arguments.json else sys.stdout, flush=True)
            if result.verdict == "entangled" or result.interrupted:
                break
    except (KeyboardInterrupt, BrokenPipeError):
        pass
    if answer is None:
        raise KeyboardInterrupt
    return answer


def _notion(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in NOTION}


def _target(arguments: argparse.Namespace, experiment: "certsep.Experiment") -> object:
    return None if arguments.target is None else read_companion(arguments.target, experiment.dims, "target")


def _advice(experiment: "certsep.Experiment", result: Result, target: object) -> dict[str, Any] | None:
    if target is None or result.verdict != "consistent":
        return None
    advice = experiment.suggest(target)
    if advice is None:
        text = "Advice, not proof: no further word would help, it seems. The target may be separable."
        return {"observable": None, "text": text}
    return {**vars(advice), "text": str(advice)}
