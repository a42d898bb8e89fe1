"""Atomic writes."""

import contextlib
import os
import secrets
import stat
import sys
import time
import zlib
from pathlib import Path

from certsep.model.errors import InputError
from certsep.model.notes import note

PathLike = str | os.PathLike[str]

STANDARD_OUTPUT = 1
# Seconds between tries. Windows cannot replace a file while a virus scanner or a backup has it open.
RETRY_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6)
MAX_LINKS = 40  # in a chain of symbolic links: as many as Linux follows
HEAD_BYTES = 4096  # a certificate names its format well within this
CERTIFICATE_MARK = b'"certsep-certificate"'
GZIP_MARK = b"\x1f\x8b"


def descriptor_named(path: PathLike) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for. None for any other name."""
    place = os.fspath(path)
    for _ in range(MAX_LINKS):
        folder, name = os.path.split(place)
        if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(name) if os.path.lexists(place) else None
        if not os.path.islink(place):
            break
        place = os.path.join(folder, os.readlink(place))
    return None


def require_writable(path: PathLike) -> None:
    """Refuse now, before any long work, a path that `write_atomically` would refuse."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {target}: it is a folder; give a file name")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {target}: there is no folder {target.parent}; create it first")
    if (descriptor := descriptor_named(path)) is not None:
        try:
            os.write(descriptor, b"")
        except OSError:
            raise InputError(f"cannot write {target}: it is not open for writing; give a file name") from None
    elif not os.access(target if os.path.exists(target) else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied; choose another place")


class WriteError(InputError):
    """A file could not be written. `reason` is the system's own, such as "No space left on device"."""

    reason: str

    @classmethod
    def of(cls, path: PathLike, reason: str, way_out: str) -> "WriteError":
        failure = cls(f"cannot write {path}: {reason}; {way_out}")
        failure.reason = reason
        return failure


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace the file at `path` in one step: a reader sees the old content or the new, never a part.

    The file keeps its mode, and the loss of a different certificate is noted. A device, a pipe or an open
    file such as /dev/stdout is written to, not replaced.
    """
    descriptor = descriptor_named(path)
    try:
        if descriptor is not None:
            _write_to_open_file(descriptor, content)
        elif os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(content)
        else:
            target = Path(os.path.realpath(path))
            loses_certificate = _holds_other_certificate(target, content)
            _replace(target, content)
            if loses_certificate:
                note(f"replaced a different certificate in {path}")
    except OSError as error:
        if isinstance(error, BrokenPipeError) and descriptor == STANDARD_OUTPUT:
            raise  # as from `print`: the reader has had enough
        raise WriteError.of(path, error.strerror or str(error), "choose another place") from None


def _write_to_open_file(descriptor: int, content: bytes) -> None:
    """Opening the name afresh would empty a file that the shell has opened for appending."""
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(content)


def head_of(path: PathLike) -> bytes:
    """The start of a file, unpacked if it is gzipped. Nothing if it cannot be read."""
    try:
        with open(path, "rb") as stream:
            head = stream.read(HEAD_BYTES)
        if head.startswith(GZIP_MARK):
            return zlib.decompressobj(wbits=16 + zlib.MAX_WBITS).decompress(head, HEAD_BYTES)
    except (OSError, zlib.error):
        return b""
    return head


def holds_certificate(path: PathLike) -> bool:
    head = head_of(path)
    return head.lstrip().startswith(b"{") and CERTIFICATE_MARK in head


def _holds_other_certificate(target: Path, content: bytes) -> bool:
    return holds_certificate(target) and (
        target.stat().st_size != len(content) or target.read_bytes() != content
    )


def _replace(target: Path, content: bytes) -> None:
    scratch = target.parent / f".certsep-{secrets.token_hex(6)}.tmp"
    try:
        with open(scratch, "xb") as stream:
            _copy_permissions(target, scratch)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        for pause in RETRY_PAUSES:
            with contextlib.suppress(OSError):
                os.replace(scratch, target)
                return
            time.sleep(pause)
        os.replace(scratch, target)
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def _copy_permissions(old: Path, new: Path) -> None:
    """The mode, and the group that it speaks of, as far as there is an old file and the disk allows."""
    with contextlib.suppress(OSError):
        if hasattr(os, "chown"):
            os.chown(new, -1, old.stat().st_gid)
    with contextlib.suppress(OSError):
        new.chmod(stat.S_IMODE(old.stat().st_mode))
