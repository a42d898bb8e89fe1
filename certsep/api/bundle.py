"""certsep.bundle."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from certsep import InvalidCertificate
from certsep.api.bundle_labels import built_in_labels, input_label, unpacked
from certsep.api.results import Result
from certsep.api.strangers import NotACertificate
from certsep.api.verify import CheckProgress, Claim, certificate_bytes, checked
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.files import PathLike
from certsep.model.notes import note
from certsep.model.outputs import BUNDLE
from certsep.model.wording import command, option, printable
from certsep.report.suffixes import suffix_among
from certsep.report.supplement import bundle as archive
from certsep.runtime.workers import Workers

MAX_PAIRS = 1000  # of an input and a certificate; past this, only those of like names are compared


class _Member(NamedTuple):
    name: str
    content: bytes
    certificate: Json


def bundle(
    certificates: Iterable[Result | Claim | PathLike | Json] | Result | PathLike,
    path: PathLike | None = None,
    *,
    inputs: Iterable[PathLike] | PathLike = (),
    formal: bool = False,
    workers: int = 1,
    scheduler: Any = None,
    no_limit: bool = False,
    progress: Callable[[CheckProgress], object] | None = None,
) -> Path:
    """Check certificates, and pack them as a paper's supplementary material.

    The zip holds the certificates, each problem in readable files, and ``check.py``, with which a referee
    checks it all using only Python. The same arguments give the same bytes.

    Parameters
    ----------
    certificates : iterable of Result, str or path
        Results, certificates' files, or folders of them. One alone needs no list.
    path : str or path, optional
        The archive, ending in ``.zip``. By default, ``certsep-bundle-HASH.zip`` in the current folder.
    inputs : iterable of str or path, optional
        Your own files to add, such as the lab's data or a script.
    formal : bool, default False
        Add the sources of the checker that is proved correct in Coq. That needs no Coq here.
    workers, scheduler, no_limit, progress : optional
        How to check the certificates, as in `verify`.

    Returns
    -------
    pathlib.Path
        The archive.

    Raises
    ------
    InvalidCertificate
        If a certificate does not prove its claim. Nothing is written.
    InputError
        If a file cannot be read or written, or is no certificate.

    Examples
    --------
    >>> import certsep, os, tempfile, zipfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = certsep.bundle([certsep.decide("bell")], os.path.join(folder, "supplement.zip"))
    ...     with zipfile.ZipFile(path) as packed:
    ...         "check.py" in packed.namelist()
    True
    """
    sources, files = list(_expanded(_listed(certificates, "certificates"))), _listed(inputs, "inputs")
    if path is not None:
        _require_output(path, [*sources, *files])
    added = archive.named_inputs([(os.fspath(file), _input_bytes(file)) for file in map(_input_path, files)])
    with Workers(workers, scheduler) as pool:
        members = [_member(source, pool, no_limit, progress) for source in sources]
    if path is None:
        contents = b"".join([*(member.content for member in members), *added.values()])
        path = f"certsep-bundle-{hashlib.sha256(contents).hexdigest()[:6]}.zip"
    labels = [
        [
            *built_in_labels(member.certificate["problem"], os.path.basename(member.name)),
            *found,
            *_origin_labels(source),
        ]
        for source, member, found in zip(sources, members, _input_labels(members, added))
    ]
    archive.bundle(members, path, inputs=added, labels=labels, formal=formal)
    return Path(path)


def _listed(given: object, keyword: str) -> list[object]:
    if isinstance(given, str | bytes | os.PathLike | Result | Claim | dict):
        return [given]
    if not isinstance(given, Iterable):
        raise InputError(f"{option(keyword)} must be a list, not {given!r:.40}")
    return list(given)


def _expanded(sources: Iterable[object]) -> Iterator[object]:
    """A folder, such as `--each` writes, stands for the certificates in it."""
    for source in sources:
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):
            found = sorted([*Path(source).glob("*.cert.json"), *Path(source).glob("*.cert.json.gz")])
            if not found:
                raise InputError(f"the folder {source} has no .cert.json file; name the certificates")
            yield from found
        else:
            yield source


def _require_output(path: object, used: Iterable[object]) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the bundle needs a file name, such as supplement.zip, not {path!r:.40}")
    suffix_among(path, ("zip",), "a bundle")
    BUNDLE.require_place(path, used)


def _input_path(given: object) -> PathLike:
    if not isinstance(given, str | os.PathLike):
        raise InputError(
            f"{option('inputs')} takes file names; save the {type(given).__name__} to a file first"
        )
    return given


def _input_bytes(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as stream:
            return stream.read(archive.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a file name"
        raise InputError(
            f"cannot read {path!s:.200}: {reason}; give {option('inputs')} each file's name"
        ) from None


def _file_of(source: object) -> tuple[str, bytes]:
    """A result goes in as it was last saved, since its LaTeX prints the hash of that file."""
    if isinstance(source, Result):
        return source._file()
    if isinstance(source, str | os.PathLike):
        return os.fspath(source), certificate_bytes(source)
    content = certificate_bytes(source.certificate if isinstance(source, Claim) else source)
    digest = hashlib.sha256(content).hexdigest()
    if isinstance(source, Claim) and digest != source.sha256:
        raise InputError("this claim's file is stored in another form, with another hash; give its name")
    return f"certificate-{digest[:6]}.cert.json", content


def _member(
    source: object, pool: Workers, no_limit: bool, progress: Callable[[CheckProgress], object] | None
) -> _Member:
    name, content = _file_of(source)
    try:
        claim = checked(content, name, pool, no_limit, progress)
    except NotACertificate as error:
        raise NotACertificate(f"{error}. To add it as it is, use {option('inputs')}") from None
    except InvalidCertificate as error:
        raise type(error)(f"{name!r}: {error}") from None
    return _Member(name, content, claim.certificate)


def _origin_labels(source: object) -> list[str]:
    """What a result remembers of its input. The author's folders stay out of the bundle."""
    origin = source.origin if isinstance(source, Result) else None
    if origin is None or not os.path.isfile(origin.source):
        return []
    parts = {"variable": origin.variable or None, "index": origin.index, "parties kept": origin.kept}
    details = "".join(f", {key} {value}" for key, value in parts.items() if value is not None)
    return [printable(f"It was read from {os.path.basename(origin.source)}{details}")]


def _input_labels(members: Sequence[_Member], inputs: Mapping[str, bytes]) -> list[list[str]]:
    labels: list[list[str]] = [[] for _ in members]
    every_pair = len(members) * len(inputs) <= MAX_PAIRS
    with unpacked(inputs) as paths:
        for name, path in paths.items():
            matched = False
            for member, found in zip(members, labels):
                alike = os.path.basename(member.name).startswith((f"{path.stem}-", f"{path.stem}."))
                if (every_pair or alike) and (label := input_label(member.certificate, name, path)):
                    found.append(label)
                    matched = True
            if not matched:
                note(
                    f"{name} was matched to no certificate, so only its hash will be checked. "
                    f"If it is a state that needs options, {command('verify')} {option('state')} takes them."
                )
    return labels
