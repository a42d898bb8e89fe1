"""The formal checker as a program. It is built once for each version of its sources, and then kept."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from certsep.formal.processes import run
from certsep.formal.sources import sources
from certsep.model.notes import note
from certsep.model.wording import printable

INSTALL = "on Debian or Ubuntu: apt install make coq libcoq-coquelicot ocaml-findlib libzarith-ocaml-dev"
_TOOLS = ("make", "coqc", "ocamlfind")
_MOST_JOBS = 8  # each takes about half a gigabyte


class Unavailable(Exception):
    """The formal checker gave no answer. The message is the cause and the way out, in one line."""


class Answer(NamedTuple):
    is_proved: bool
    lines: list[str]  # the statement that was proved, or else the one reason for the refusal


def _nothing(*_: object) -> None:
    pass


def cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "certsep"


def _require_tools() -> None:
    missing = [tool for tool in _TOOLS if not shutil.which(tool)]
    if not missing and run(["ocamlfind", "query", "zarith"], b"", _nothing)[0]:
        missing = ["Zarith"]
    if missing:
        raise Unavailable(f"the formal checker needs {' and '.join(missing)} to be built; {INSTALL}")


def _build(
    folder: Path, files: dict[str, bytes], goals: list[str], progress: Callable[[int], object]
) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    proofs = sum(name.endswith(".v") for name in files)
    jobs = min(os.cpu_count() or 1, _MOST_JOBS)
    status, log = run(
        ["make", "--silent", f"--jobs={jobs}", "-C", str(folder), *goals],
        b"",
        lambda: progress(100 * len(list(folder.rglob("*.vo"))) // proofs),
    )
    if status:
        (kept := folder.parent / "formal-build.log").write_text(log, encoding="utf-8")
        cause = "Coquelicot is missing" if "Coquelicot" in log else "the proofs are for Coq 8.16"
        raise Unavailable(f"the formal checker did not build, see {printable(str(kept))}: {cause}; {INSTALL}")


def kept_program() -> Path:
    """Where the program for today's sources is, once it is built."""
    return cache() / f"formal-{hashlib.sha256(repr(sources()).encode()).hexdigest()[:16]}"


def program(progress: Callable[[int], object] = _nothing, audit: bool = False) -> Path:
    """Its path. `progress` gets the percentage of a build. An `audit` builds anew, with `make audit`."""
    path = kept_program()
    if os.access(path, os.X_OK) and not audit:
        return path
    _require_tools()
    note(f"building the formal checker, once, which takes a few minutes. It is kept as {path}")
    try:
        cache().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache()) as folder:
            _build(Path(folder), sources(), ["checker", *["audit"] * audit], progress)
            os.replace(Path(folder, "checker"), path)
    except OSError as error:
        raise Unavailable(
            f"the formal checker cannot be built in {printable(str(cache()))}: {error.strerror}; "
            "set XDG_CACHE_HOME to a folder that you can write to"
        ) from None
    return path


def ask(path: Path, certificate: bytes, beat: Callable[[], object] = _nothing) -> Answer:
    """Give it a certificate's JSON. `beat` is called ten times a second."""
    status, printed = run([str(path)], certificate, beat)
    *lines, last = printed.splitlines() or [""]
    if (status, last) == (0, "PROVED"):
        return Answer(True, lines)
    if status == 1 and last.startswith("REFUSED: "):
        return Answer(False, [last.removeprefix("REFUSED: ")])
    raise Unavailable(
        f"the formal checker ended with status {status} and no answer ({last[:100]!a}); give it more memory, "
        f"or remove {printable(str(path))} to build it again"
    )
