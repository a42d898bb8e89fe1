"""Atomic writes."""

import contextlib
import os
import secrets
from pathlib import Path

from certsep.model.errors import InputError

PathLike = str | os.PathLike[str]


def require_writable(path: PathLike) -> None:
    """Refuse now, before any long work, a path that `write_atomically` would refuse."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {target}: it is a folder; give a file name")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {target}: there is no folder {target.parent}; create it first")
    if not os.access(target if os.path.exists(target) else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied; choose another place")


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace the file at `path` in one step: a reader sees the old content or the new, never a part."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".certsep-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not target.is_file():  # a device or a pipe must not be renamed over
            target.write_bytes(content)
            return
        with open(scratch, "xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()
