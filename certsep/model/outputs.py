"""What an output may replace: an earlier output of its own kind, or an empty file. All else is data."""

import os
import re
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from certsep.model.errors import InputError
from certsep.model.files import (
    PathLike,
    WriteError,
    descriptor_named,
    head_of,
    holds_certificate,
    require_writable,
    write_atomically,
)

# The whole start of the document, since a manuscript may hold a pasted proposition.
_PROPOSITION = re.compile(
    rb"\\documentclass\{article\}\s+(\\(usepackage|newtheorem)\S+\s+)+\\begin\{document\}\s+% Paste from here"
)
_PICTURE = re.compile(rb"\x89PNG|%PDF-|(<\?xml[^>]*>\s*)?<(!DOCTYPE )?svg")


@dataclass(frozen=True)
class Output:
    """A kind of file that certsep writes. `is_earlier` tells one from any other file."""

    noun: str
    is_earlier: Callable[[PathLike], bool]

    def require_place(self, path: PathLike, used: Iterable[object] = ()) -> None:
        """Refuse, before any work, what `write` would refuse, and any of the files that are `used`."""
        require_writable(path)
        for other in used:
            if isinstance(other, str | os.PathLike) and os.path.realpath(other) == os.path.realpath(path):
                raise InputError(f"writing {path} would replace a file that is in use; choose another name")
        self.spare_data(path)

    def write(self, path: PathLike, content: bytes) -> None:
        self.spare_data(path)
        write_atomically(path, content)

    def spare_data(self, path: PathLike) -> None:
        is_file = descriptor_named(path) is None and os.path.isfile(path)
        if is_file and os.path.getsize(path) and not self.is_earlier(path):
            raise WriteError.of(
                path, f"that would replace other data than {self.noun}", "remove it, or choose another name"
            )


def _members(path: PathLike) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except Exception:  # the reader raises all sorts of things on a foreign file
        return []


def _is_export(path: PathLike) -> bool:
    if not head_of(path).startswith(b"MATLAB"):
        return "verdict.npy" in _members(path)
    from scipy.io import whosmat

    try:
        return any(name == "verdict" for name, *_ in whosmat(os.fspath(path)))
    except Exception:  # as in `_members`
        return False


CERTIFICATE = Output("a certificate", holds_certificate)
BUNDLE = Output("an earlier bundle", lambda path: {"SHA256SUMS", "checker.py"} <= set(_members(path)))
EXPORT = Output("an earlier export", _is_export)
PICTURE = Output("a picture", lambda path: bool(_PICTURE.match(head_of(path))))
PROPOSITION = Output("an earlier proposition", lambda path: bool(_PROPOSITION.match(head_of(path))))
