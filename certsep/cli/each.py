"""`--each`: a line and a certificate for every state of a stack."""

import argparse
import collections
import json
import os
import time
from pathlib import Path
from typing import Any

import certsep
from certsep.api.batch import Refusal
from certsep.api.results import Result
from certsep.cli.terminal import Terminal
from certsep.model.certificates import default_name
from certsep.model.errors import InputError
from certsep.model.files import require_writable
from certsep.model.separability import Separability
from certsep.model.wording import printable
from certsep.report.spelling.set_names import names_of
from certsep.report.text.origin import origin_lines


def _folder(path: str) -> Path:
    try:
        os.makedirs(path, exist_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a name"
        raise InputError(
            f"cannot make the folder {path!r}: {reason}; with --each, -o names a folder"
        ) from None
    require_writable(Path(path, "certsep.cert.json"))
    return Path(path)


def _line(answer: Result | Refusal, folder: Path, as_json: bool) -> str:
    """Save the certificate, and say what it proves."""
    if isinstance(answer, Refusal):
        return json.dumps(answer.to_json()) if as_json else f"{answer.index}: {answer}"
    path = answer.save(folder / default_name(answer.certificate, answer.name))
    if as_json:
        return json.dumps(answer.to_json() | {"certificate": str(path)})
    claim, problem = answer.certificate["claim"], answer.certificate["problem"]
    word = names_of(Separability.of_problem(problem)).separable
    meaning = f', where "separable" means {word}' * (word != "separable")
    bracket = f"[{claim['lower']}, {claim['upper']}]"
    return f"{answer.index}: {answer.verdict}, in {bracket}, radius {problem['radius']}{meaning}: {path}"


def _notes(answer: Result, is_first: bool) -> list[str]:
    """The first answer shows how the stack was understood. Later ones only warn, or say why they are open."""
    if is_first:
        return [*origin_lines(answer.certificate, answer.origin)[:1], *answer.notes]
    return [*answer.warnings, *(answer.notes[-1:] if answer.verdict == "undecided" else ())]


def run_each(arguments: argparse.Namespace, options: dict[str, Any]) -> int:
    """The exit status is the worst one: a refused state has no certificate, so it outranks `undecided`."""
    verdicts, start = collections.Counter[str](), time.monotonic()
    with Terminal() as terminal:
        ask = getattr(certsep, arguments.command)
        batch = ask(arguments.source, each=True, verbose=arguments.verbose and terminal.note, **options)
        folder = _folder(f"{batch.name}-certificates" if arguments.output is None else arguments.output)
        answers = iter(batch)
        try:
            for answer in answers:
                is_first = verdicts.total() == verdicts["refused"]
                line = _line(answer, folder, arguments.json)
                for note in _notes(answer, is_first) if isinstance(answer, Result) else ():
                    terminal.note(f"note: {answer.index}: {note}")
                terminal.wipe()
                print(printable(line), flush=True)
                verdicts[answer.verdict] += 1
                if terminal.live:
                    done, seconds = verdicts.total(), time.monotonic() - start
                    left = f"about {seconds / done * (len(batch) - done):.0f} s left"
                    terminal.status([f"{done:,} of {len(batch):,} states", f"{seconds:.0f} s", left])
        except KeyboardInterrupt:
            pass
        finally:
            answers.close()
        unasked = len(batch) - verdicts.total()
        tally = ", ".join(f"{count:,} {verdict}" for verdict, count in verdicts.most_common())
        terminal.note(
            f"note: {tally or 'no answer'}" + f"; interrupted with {unasked:,} left" * bool(unasked)
        )
    return 2 if verdicts["refused"] else 3 if verdicts["undecided"] or unasked else 0
