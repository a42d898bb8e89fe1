"""Save a run as it goes, and take it up again. The format is in docs/long-proofs.md."""

import hashlib
import json
import os
import time
from collections.abc import Callable
from pathlib import Path

from certsep.model.certificates import encode, version_of
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.files import PathLike, WriteError, write_atomically
from certsep.model.notes import note

FORMAT = "certsep-checkpoint"
MAX_BYTES = 2**30  # above the largest tree, so a larger file is something else
FIRST_SAVE = 1.0  # seconds: a shorter run saves only at its end
INTERVAL = 5.0  # seconds between saves: little work to lose, and little time spent writing


def _digest(value: Json) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


class Checkpoint:
    """The file that holds the work on one request: a problem, and the precision asked for."""

    def __init__(self, path: PathLike, request: Json) -> None:
        self.path, self.request = Path(path), _digest(request)
        self.due = time.monotonic() + FIRST_SAVE
        self._problem: Json = request["problem"]
        self._failing = False

    def resume(self, restore: Callable[[Json], None]) -> bool:
        """Hand any saved work to `restore`. A file that does not fit is refused, and left untouched."""
        if not os.path.lexists(self.path):
            return False
        try:
            if not self.path.is_file() or self.path.stat().st_size > MAX_BYTES:
                raise ValueError
            saved = json.loads(self.path.read_bytes())
            if saved["format"] != FORMAT:
                raise ValueError
            if saved["version"] > self._version(saved.get("body", {})):
                raise self._refusal("has a version that this certsep does not know; upgrade certsep,")
            if saved["sha256"] != _digest(saved["body"]):
                raise ValueError
            if saved["body"]["request"] != self.request:
                raise self._refusal("belongs to another problem or precision; repeat the original command,")
            restore(saved["body"])
        except InputError:
            raise
        except OSError as error:
            raise self._refusal(f"cannot be read ({error.strerror}); mend that,") from None
        except (ValueError, LookupError, TypeError, ArithmeticError, AttributeError, RecursionError):
            raise self._refusal("is damaged, or is no checkpoint; move it away,") from None
        return True

    def _version(self, work: Json) -> int:
        """Counts save a witness's choice of weights as a certificate of version 3 does."""
        return 3 if self._problem["question"] == "counts" else version_of(work, self._problem)

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"the checkpoint {self.path} {reason} or name another file. It was left untouched")

    def save_if_due(self, work: Callable[[], Json]) -> None:
        if time.monotonic() >= self.due:
            self.save(work())

    def save(self, work: Json) -> None:
        """A failure does not end the run. It is noted once, and so is the recovery."""
        body = {"request": self.request} | work
        head = {"format": FORMAT, "version": self._version(work), "sha256": _digest(body)}
        content = encode(head | {"body": body})
        try:
            write_atomically(self.path, content)
        except WriteError as error:
            if not self._failing:
                note(f"the checkpoint {self.path} could not be saved ({error.reason}); the run goes on")
            self._failing = True
        else:
            if self._failing:
                note(f"the checkpoint {self.path} is up to date again")
            self._failing = False
        self.due = time.monotonic() + INTERVAL
