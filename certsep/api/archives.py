"""Open a bundle that somebody else made, within limits on size, and without running any of it."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from certsep import InvalidCertificate, LimitExceeded
from certsep.api.strangers import ZIP_MARK, refusal
from certsep.check import SUMS, Bundle, in_folder
from certsep.model.errors import InputError
from certsep.model.wording import option
from certsep.report.supplement.bundle import MAX_FILE_BYTES

# Past these defaults a bundle is left unchecked.
DEFAULT_UNPACKED_BYTES = 2**30
DEFAULT_FILES = 2**17

_ENTRY_MARK = b"PK\x01\x02"  # starts each entry of a zip's directory
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others unpack without a limit
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


def certificates_in(source: object) -> list[str]:
    """The certificates of a folder that is no bundle, such as the one that `each` writes."""
    if (
        not isinstance(source, str | os.PathLike)
        or not os.path.isdir(source)
        or os.path.exists(os.path.join(source, SUMS))
    ):
        return []
    try:
        names = sorted(os.listdir(source))
    except OSError as error:
        raise InputError(f"cannot read {source!s:.200}: {error.strerror}; check its permissions") from None
    return [os.path.join(source, name) for name in names if name.endswith((".cert.json", ".cert.json.gz"))]


def opened_bundle(source: str | bytes, name: str, no_limit: bool) -> Bundle | None:
    """From a folder's path or a file's content. None if the content is no zip."""
    if isinstance(source, bytes):
        return _in_zip(source, name, no_limit) if source.startswith(ZIP_MARK) else None
    if not os.path.exists(os.path.join(source, SUMS)):
        raise refusal(name, f"it is a folder with no {SUMS}, so give a certificate in it, or a bundle")
    try:
        return in_folder(source)
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}; check its permissions") from None


def _in_zip(data: bytes, name: str, no_limit: bool) -> Bundle:
    def admit(within: bool, reason: str) -> None:
        if not within and not no_limit:
            lift = option("no_limit", True)
            raise LimitExceeded(f"{reason}. This is a limit on cost, not a false proof: {lift} lifts it")

    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over {MAX_FILE_BYTES >> 20} MiB; unpack it, and verify its folder")
    admit(data.count(_ENTRY_MARK) <= DEFAULT_FILES, f"the archive has over {DEFAULT_FILES:,} files")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise InputError(f"{name} is a damaged zip, so nothing was checked; fetch it again") from None
    entries = [
        e
        for e in archive.infolist()
        if not e.filename.endswith("/") and not e.filename.startswith("__MACOSX/")
    ]
    # A journal may pack the bundle again, inside a folder.
    roots = [e.filename.removesuffix(SUMS) for e in entries if e.filename.rpartition("/")[2] == SUMS]
    if not roots:
        raise refusal(name, f"it is a zip with no {SUMS}, so give a .cert.json or a bundle")
    root = min(roots, key=len)
    if not all(other.startswith(root) for other in roots):
        raise InputError(f"{name} holds several bundles; unpack it, and verify each folder")
    # What is outside the root keeps a name that no listing may hold, and so is reported as unlisted.
    members = {
        e.filename.removeprefix(root) if e.filename.startswith(root) else f"../{e.filename}": e
        for e in entries
    }
    if len({member.casefold() for member in members}) < len(entries):
        raise InvalidCertificate("the archive has two files of one name")
    size = sum(entry.file_size for entry in entries)
    admit(size <= DEFAULT_UNPACKED_BYTES, f"the archive unpacks to {size >> 20:,} MiB")

    @contextmanager
    def opener(member: str) -> Iterator[IO[bytes]]:
        entry = members[member]
        if entry.file_size > MAX_FILE_BYTES:
            raise InvalidCertificate(f"{member} is larger than {MAX_FILE_BYTES >> 20} MiB")
        if entry.compress_type not in _BOUNDED_METHODS or entry.flag_bits & 1:
            raise InputError(f"{name} is encrypted or oddly compressed; unpack it, and verify its folder")
        try:
            with archive.open(entry) as stream:
                yield stream
        except _DAMAGE:
            raise InvalidCertificate(f"{member} is damaged in the archive; fetch the bundle again") from None

    return Bundle(members, opener)
