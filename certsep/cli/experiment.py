"""`measured` on the command line: a table or a stream of rows, and advice on what to measure next."""

import argparse
import sys
from typing import Any

import certsep
from certsep.api.results import Result
from certsep.cli.terminal import Terminal
from certsep.model.errors import InputError
from certsep.model.separability import Notion
from certsep.model.wording import printable
from certsep.read.meaning.matrices.noisy import read_companion

NOTION = ("partition", "genuine", "k_separable", "depth", "schmidt")


def ask(
    arguments: argparse.Namespace, options: dict[str, Any], terminal: Terminal
) -> tuple[Result, dict[str, Any] | None]:
    from certsep.api.experiment import experiment_of

    options = {
        name: value for name, value in options.items() if name not in ("dims", "variable", "columns", *NOTION)
    }
    if arguments.source == "-":
        return _streamed(arguments, options, terminal)
    experiment = experiment_of(
        arguments.source, arguments.dims, Notion(**_notion(arguments)), arguments.variable, arguments.columns
    )
    target = _target(arguments, experiment)
    result = experiment.decide(**options)
    return result, _advice(experiment, result, target)


def _streamed(
    arguments: argparse.Namespace, options: dict[str, Any], terminal: Terminal
) -> tuple[Result, dict[str, Any] | None]:
    """Answer after each row, and stop at the first that proves entanglement. Ctrl-C ends the input."""
    from certsep.read.meaning.measured.table import read_rows

    if arguments.checkpoint:
        raise InputError("--checkpoint needs a fixed table, not a stream; give the table as a file")
    experiment = target = answer = None
    try:
        for row in read_rows("-", arguments.dims, arguments.variable, arguments.columns):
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
