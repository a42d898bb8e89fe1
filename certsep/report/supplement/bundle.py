"""One archive for a paper's supplementary material. docs/referees.md lists what it holds."""

import hashlib
import io
import itertools
import os
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from certsep.check import ENDING, LABELS, SUMS, encoded, folder_of, readable_files
from certsep.formal.sources import sources
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.files import PathLike
from certsep.model.notes import note
from certsep.model.outputs import BUNDLE
from certsep.model.wording import printable
from certsep.report.suffixes import suffix_among
from certsep.report.supplement.readme import LABELS_HEADING, Entry, readme
from certsep.report.text.statement import statement

MAX_FILE_BYTES = 2**28  # the most that check.py reads of one file
MAX_NAME_BYTES = 200  # of a stem, which leaves room for a number and a suffix on any disk
CODE = ("check.py", "checker.py")
PAGES = ("docs/certificate-format.md", "docs/soundness.md")
_PACKAGE = Path(__file__).resolve().parents[2]
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)  # Windows has no files of these names


def bundle(
    certificates: Sequence[tuple[str, bytes, Json]],
    path: PathLike,
    *,
    inputs: Mapping[str, bytes] | None = None,
    labels: Sequence[Sequence[str]] = (),
    formal: bool = False,
) -> None:
    """Write a reproducible zip, given each file's name, its bytes and the valid certificate in it.

    `inputs` comes from `named_inputs`, and `labels` has the author's lines about each certificate.
    """
    suffix_among(path, ("zip",), "a bundle")
    if not certificates:
        raise InputError("there is nothing to bundle; give at least one certificate")
    names = _Names()
    files: dict[str, bytes] = {}
    shown: dict[str, bytes] = {}
    entries = []
    for (given, content, certificate), said in zip(
        certificates, itertools.chain(labels, itertools.repeat(()))
    ):
        name = _certificate_name(given, content, names)
        if name in files:
            continue
        files[name], lines = content, [*said, *_renaming(given, name)]
        readable = readable_files(certificate["problem"])
        own = {folder_of(name) + file: _joined(file, encoded(text)) for file, text in readable.items()}
        if lines:
            own[folder_of(name) + LABELS] = "".join(f"{line}\n" for line in [LABELS_HEADING, *lines]).encode()
        shown |= own
        entries.append(
            Entry(name, hashlib.sha256(content).hexdigest(), statement(certificate), list(own), lines)
        )
    files |= {name: (_PACKAGE / name).read_bytes() for name in CODE}
    files |= {f"formal/{name}": content for name, content in sources().items()} if formal else {}
    files |= {name: _page(name) for name in PAGES} | shown | dict(inputs or {})
    hashes = {name: hashlib.sha256(files[name]).hexdigest() for name in CODE}
    files = {"README.txt": readme(entries, list(inputs or ()), hashes, formal).encode(), **files}
    listing = "".join(f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in files.items())
    BUNDLE.write(path, _zipped({"README.txt": files["README.txt"], SUMS: listing.encode()} | files))


def named_inputs(inputs: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    """The author's files, by their names in the bundle."""
    names, named = _Names(), {}
    for given, content in inputs:
        stem, suffix = os.path.splitext(_plain(given).rstrip("."))
        name = names.free(stem or "input", suffix[:20], content, suffix[:20])
        if name != _base(given):
            note(f"{printable(given)} is inputs/{name} in the bundle")
        named[f"inputs/{name}"] = _joined(given, [content])
    return named


class _Names:
    """Names that no other content has, even where letter case is ignored."""

    def __init__(self) -> None:
        self._taken: dict[str, tuple[str, bytes]] = {}

    def free(self, stem: str, suffix: str, content: bytes, telling: str = "") -> str:
        """Two names clash if they agree in the stem and in `telling`, the part of the suffix that counts."""
        stem = stem.encode()[:MAX_NAME_BYTES].decode(errors="ignore")
        for number in itertools.count(1):
            numbered = stem + f"-{number}" * (number > 1)
            wanted = numbered + suffix, content
            if self._taken.setdefault((numbered + telling).casefold(), wanted) == wanted:
                break
        return wanted[0]


def _base(given: str) -> str:
    return re.split(r"[/\\]", given)[-1]


def _plain(given: str) -> str:
    """A name that needs no quoting in a shell."""
    plain = re.sub(r"[^\w.+-]", "_", unicodedata.normalize("NFC", _base(given))).lstrip(".-")
    return "_" * bool(_DEVICE.match(plain)) + plain


def _certificate_name(given: str, content: bytes, names: _Names) -> str:
    """It ends in .json or .gz, so it cannot replace the checker. Its stem names its folder in problems/."""
    plain = _plain(given)
    ending = ENDING.search(plain)
    stem, suffix = (plain[: ending.start()], ending[0]) if ending else (plain, ".json")
    stem = re.sub(r"(\.cert|\.json|\.)+$", lambda end: end[0].replace(".", "_"), stem)
    return names.free(stem or "certificate", suffix, content)


def _renaming(given: str, name: str) -> list[str]:
    if name == _base(given):
        return []
    note(f"{printable(given)} is {name} in the bundle")
    return [f"Its file was named {printable(_base(given))}"]


def _joined(name: str, pieces: Iterable[bytes]) -> bytes:
    content = bytearray()
    for piece in pieces:
        content += piece
        if len(content) > MAX_FILE_BYTES:
            raise InputError(
                f"{printable(name)} is over {MAX_FILE_BYTES >> 20} MiB, too large; publish it separately"
            )
    return bytes(content)


def _page(name: str) -> bytes:
    """The build copies the pages into the package. In a checkout they are beside it."""
    for folder in (_PACKAGE, _PACKAGE.parent):
        if (folder / name).is_file():
            return (folder / name).read_bytes()
    raise InputError(f"this copy of certsep lacks {name}, which a bundle holds; install certsep again")


def _zipped(files: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # an ordinary Unix file
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
