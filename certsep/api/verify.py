"""Check a certificate or a bundle with the installed checker."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib import resources
from typing import Any

from certsep import checker
from certsep.api.archives import certificates_in, opened_bundle
from certsep.api.confirming import confirm
from certsep.api.results import Result
from certsep.api.strangers import require_certificate
from certsep.check import Bundle
from certsep.checker import InvalidCertificate
from certsep.model.certificates import Decomposition, Witness, encode
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.notes import note
from certsep.model.regions import Region, regions_of
from certsep.model.wording import on_command_line, option
from certsep.runtime.workers import Workers

MAX_BYTES = checker.MAX_BYTES
CheckProgress = checker.Progress
_MOST_LINES, _WIDEST = 30, 200  # of the formal statement, in print


class Claim(Mapping[str, Any]):
    """The claim of a valid certificate, as `verify` returns it.

    Keys give the claim's exact strings, and attributes give numbers.

    Parameters
    ----------
    certificate : dict
        A certificate that has been checked. This class does not check it.
    sha256 : str
        The SHA-256 of its file.

    Attributes
    ----------
    verdict : str
        Such as ``"entangled"``, ``"separable"`` or ``"bracketed"``.
    lower, upper : Fraction
        The bracket: `lower` is never above the true value, and `upper` is never below it.
    p_value : Fraction or None
        For raw counts, an upper bound on the p-value.
    question : str
        The question that was answered, such as ``"decide"``.
    dims : tuple of int
        The parties' dimensions.
    radius : Fraction
        How far from the stated input the claim reaches.
    formal : tuple of str
        If `verify` was given ``formal=True``: the statement that the formal checker proved, line by line.

    Examples
    --------
    >>> import certsep
    >>> claim = certsep.verify(certsep.decide("bell"))
    >>> claim.verdict, claim.dims, claim.lower > 0
    ('entangled', (2, 2), True)
    """

    def __init__(self, certificate: Json, sha256: str) -> None:
        self.certificate, self.sha256 = certificate, sha256
        claim, problem = certificate["claim"], certificate["problem"]
        self.verdict: str = claim["verdict"]
        self.lower, self.upper = Fraction(claim["lower"]), Fraction(claim["upper"])
        self.p_value = Fraction(claim["p_value"]) if "p_value" in claim else None
        self.question: str = problem["question"]
        self.dims: tuple[int, ...] = tuple(problem["dims"])
        self.radius = Fraction(problem["radius"])
        self.formal: tuple[str, ...] = ()

    @property
    def regions(self) -> tuple[Region, ...] | None:
        """For a sweep over one parameter: intervals that cover its range, in order."""
        return regions_of(self.certificate)

    @property
    def witness(self) -> Witness | None:
        """The witness behind the bracket, if the proof has one."""
        return Witness.of(self.certificate)

    @property
    def decomposition(self) -> Decomposition:
        """The explicit separable state behind the other end of the bracket."""
        from certsep.report.parts.nearer import decomposition_of

        return decomposition_of(self.certificate)

    @property
    def meaning(self) -> list[str]:
        """Lines that say which kind of separability the verdict is about, if it could be another."""
        return checker.meaning_of(self.certificate)

    def __getitem__(self, key: str) -> Any:
        return self.certificate["claim"][key]

    def __iter__(self) -> Iterator[str]:
        yield from self.certificate["claim"]

    def __len__(self) -> int:
        return len(self.certificate["claim"])

    def __repr__(self) -> str:
        return f"Claim({self.certificate['claim']})"

    def __str__(self) -> str:
        if not self.formal:
            return checker.describe(self.certificate)
        shown = [
            line if len(line) <= _WIDEST else line[:_WIDEST] + "..." for line in self.formal[:_MOST_LINES]
        ]
        if more := len(self.formal) - len(shown):
            shown.append(f"and {more:,} more lines")
        heading = "The checker that is proved correct in Coq accepts it. In the terms of Spec.v, it proved:"
        return "\n  ".join([f"{checker.describe(self.certificate)}\n{heading}", *shown])

    def _repr_html_(self) -> str:
        from certsep.report.text.html import html

        return html(self.certificate)


@dataclass(frozen=True, eq=False, repr=False)
class Claims(Mapping[str, Claim]):
    """The claims of a valid bundle, by the names of its certificates, as `verify` returns them.

    Attributes
    ----------
    claims : dict of str to Claim
        The same mapping, as a dictionary.
    confirmed : dict of str to list of str
        For each certificate, the author's labels that were found true: the built-in state, or the input file.
    unconfirmed : dict of str to list of str
        For each certificate, the labels that remain the author's word.
    notes : tuple of str
        What else in the bundle was not checked.

    Examples
    --------
    >>> import certsep, os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = certsep.bundle([certsep.decide("bell")], os.path.join(folder, "supplement.zip"))
    ...     claims = certsep.verify(path)
    >>> [claim.verdict for claim in claims.values()]
    ['entangled']
    """

    claims: dict[str, Claim]
    confirmed: dict[str, list[str]]
    unconfirmed: dict[str, list[str]]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> Claim:
        return self.claims[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __repr__(self) -> str:
        return f"Claims({self.claims})"

    def __str__(self) -> str:
        lines = []
        for name, claim in self.items():
            lines += [f"Certificate: {name}", str(claim), f"SHA-256 of the file: {claim.sha256}"]
            lines += [f"Confirmed: {label}" for label in self.confirmed[name]]
            lines += [f"The author's label, not checked: {label}" for label in self.unconfirmed[name]]
            lines += [*claim.meaning, ""]
        return "\n".join([*lines, *self.notes])


def certificate_bytes(source: object) -> bytes:
    """The content of a certificate's file, unchecked.

    Parameters
    ----------
    source : str, path, Result, dict or bytes
        The certificate. ``"-"`` is standard input.

    Returns
    -------
    bytes
        A file's content as it is stored, or what saving the certificate would write.

    Examples
    --------
    >>> certificate_bytes({"version": 1}).strip()
    b'{"version":1}'
    """
    if isinstance(source, Result):
        return encode(source.certificate)
    if isinstance(source, bytes):
        return source
    if isinstance(source, dict):
        try:
            return encode(source)
        except (TypeError, ValueError, RecursionError):
            raise InvalidCertificate("the dictionary is not JSON") from None
    if not isinstance(source, str | os.PathLike):
        raise InputError("give the certificate as a file name, a Result, a dictionary or bytes")
    try:
        with open(0 if source == "-" else source, "rb", closefd=source != "-") as stream:
            return stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a file name"
        raise InputError(f"cannot read {source!s:.200}: {reason}; check the certificate's name") from None


def verify(
    certificate: object,
    state: object = None,
    *,
    dims: str | Sequence[int] | None = None,
    visibility: int | float | str | Fraction | None = None,
    radius: int | float | str | Fraction | None = None,
    imag: object = None,
    errors: object = None,
    variable: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    channel: str | None = None,
    index: int | None = None,
    keep: str | Sequence[int] | None = None,
    noise: object = None,
    target: object = None,
    bit_order: str | None = None,
    efficiencies: object = None,
    settings: object = None,
    over: object = None,
    mix: Sequence[object] | None = None,
    workers: int = 1,
    scheduler: Any = None,
    no_limit: bool = False,
    formal: bool = False,
    progress: Callable[[CheckProgress], object] | None = None,
) -> Claim | Any:  # Any stands for Claims, so that code about one certificate needs no cast
    """Check a certificate, or a whole bundle, in exact arithmetic.

    A bundle is checked by the installed checker. No code in it is run.

    Parameters
    ----------
    certificate : str, path, Result, dict, bytes or list
        A certificate; a list or a folder of them; or a bundle, as its zip or its unpacked folder.
    state : optional
        Also confirm that the certificate is about this matrix, table, file of counts or family.
    dims : str or sequence of int, optional
        Also confirm the parties' dimensions.
    visibility : number, optional
        With `state`: the visibility that the question was given.
    radius, imag, errors, variable, columns, channel, index, keep : optional
        With `state`: how to read it, as in `decide`.
    noise : optional
        Also confirm the noise of a threshold.
    target : optional
        Also confirm the target of counts.
    bit_order : {"left", "right"}, optional
        With `state`: how to read counts, as in `counts`.
    efficiencies, settings : optional
        With `state`, for counts: as `counts` was given them.
    over, mix : optional
        Also confirm the ranges or the mixed states of a family, as in `sweep`.
    workers : int, default 1
        The number of processes.
    scheduler : str or dask.distributed.Client, optional
        A Dask cluster to use.
    no_limit : bool, default False
        Check even if that takes very long or much memory.
    formal : bool, default False
        Also require the checker that is proved correct in Coq to accept. It is built on first use.
    progress : callable, optional
        Called up to ten times a second, for each certificate, with an object that has `percent`, `seconds`
        and `seconds_left`.

    Returns
    -------
    Claim or Claims
        The claim, whose `lower` is never above the true value and whose `upper` is never below it. For
        several, or a bundle, a mapping from each certificate's name to its claim.

    Raises
    ------
    InvalidCertificate
        If a proof fails, the certificate is about another input, or a bundle's files do not agree.
    LimitExceeded
        If the check is past the default limits on cost. The proof may be true or false.
    NotFormal
        If the formal checker is asked for, but cannot be built or lacks a rule.
    NotACertificate
        If the file is something else, such as a matrix.
    InputError
        If the file cannot be read, or an argument is wrong.

    Examples
    --------
    >>> import certsep
    >>> result = certsep.decide("bell", visibility="1/2")
    >>> certsep.verify(result, "bell", visibility="1/2").verdict
    'entangled'
    """
    for keyword, switch in (("no_limit", no_limit), ("formal", formal)):
        if not isinstance(switch, bool):
            raise InputError(f"{option(keyword)} must be True or False, not {switch!r:.40}")
    if progress is not None and not callable(progress):
        raise InputError(f"{option('progress')} must be a function, such as print")
    about = {
        "state": state,
        "dims": dims,
        "visibility": visibility,
        "radius": radius,
        "imag": imag,
        "errors": errors,
        "variable": variable,
        "columns": columns,
        "channel": channel,
        "index": index,
        "keep": keep,
        "noise": noise,
        "target": target,
        "bit_order": bit_order,
        "efficiencies": efficiencies,
        "settings": settings,
        "over": over,
        "mix": mix,
    }
    if several := certificate if isinstance(certificate, list) else certificates_in(certificate):
        work = {"workers": workers, "scheduler": scheduler, "no_limit": no_limit, "progress": progress}
        return _verify_each(several, about | work | {"formal": formal})
    is_path = isinstance(certificate, str | os.PathLike)
    name = f"{certificate!s:.200}" if is_path and certificate != "-" else "the input"
    folder = str(certificate) if is_path and certificate != "-" and os.path.isdir(str(certificate)) else None
    data = b"" if folder else certificate_bytes(certificate)
    bundle = opened_bundle(folder or data, name, no_limit)
    if bundle is None:
        with Workers(workers, scheduler) as pool:
            claim = checked(data, name, pool, no_limit, progress, formal)
        confirm(claim.certificate, **about)
        return claim
    for keyword, value in about.items():
        if value is not None:
            raise InputError(
                f"{option(keyword)} describes one certificate, and {name} is a bundle; "
                "unpack it, and verify that certificate"
            )
    with Workers(workers, scheduler) as pool:
        return _verify_bundle(bundle, pool, no_limit, progress, formal)


def _verify_each(sources: Sequence[object], options: dict[str, Any]) -> Claims:
    """By their paths; or by their places, if they are no files."""
    claims: dict[str, Claim] = {}
    for place, source in enumerate(sources):
        name = os.fsdecode(source) if isinstance(source, str | os.PathLike) else str(place)
        try:
            found = verify(source, **options)
        except InvalidCertificate as error:
            raise type(error)(f"{name}: {error}") from None
        claims |= (
            {f"{name}: {each}": found[each] for each in found} if isinstance(found, Claims) else {name: found}
        )
    return Claims(claims, {name: [] for name in claims}, {name: [] for name in claims}, ())


def checked(
    data: bytes,
    name: str,
    pool: Workers,
    no_limit: bool,
    progress: Callable[[CheckProgress], object] | None,
    formal: bool = False,
) -> Claim:
    """The claim of one certificate's file, for the package's own use. `name` is for messages."""
    try:
        parsed = checker.parse(data, no_limit=no_limit)
    except InvalidCertificate:
        require_certificate(data, None, name)
        raise
    require_certificate(data, parsed, name)
    checker.check(parsed, pool.map, no_limit=no_limit, progress=progress)
    claim = Claim(parsed, hashlib.sha256(data).hexdigest())
    if formal:
        from certsep.formal.verify import formal_statement

        claim.formal = formal_statement(data, parsed, progress)
    return claim


def _verify_bundle(
    bundle: Bundle,
    pool: Workers,
    no_limit: bool,
    progress: Callable[[CheckProgress], object] | None,
    formal: bool,
) -> Claims:
    from certsep.api.bundle_labels import sorted_labels, unpacked

    bundle.check_files()
    if on_command_line():
        note(bundle.forecast(bundle.certificates, no_limit))
    # Bundles made before there was a check.py have no readable files.
    shows_problems = "check.py" in bundle.sums or any(bundle.shown.values())
    claims, confirmed, unconfirmed = {}, {}, {}
    with unpacked({name: bundle.read(name) for name in bundle.inputs}) as inputs:
        for name in bundle.certificates:
            try:
                claim = claims[name] = checked(bundle.read(name), "it", pool, no_limit, progress, formal)
                if shows_problems:
                    bundle.compare(name, claim.certificate["problem"])
                confirmed[name], unconfirmed[name] = sorted_labels(
                    claim.certificate, bundle.labels(name), inputs
                )
            except InvalidCertificate as error:
                kind = type(error) if isinstance(error, checker.LimitExceeded) else InvalidCertificate
                raise kind(f"{name}: {error}") from None
    matched = {label.partition(" ")[0] for labels in confirmed.values() for label in labels}
    notes = [f"The author's file, with only its hash checked: {n}" for n in bundle.inputs if n not in matched]
    notes += [bundle.left_out()] if bundle.unlisted else []
    for code in bundle.sums:
        own = resources.files("certsep").joinpath(code)
        is_code = code in ("check.py", "checker.py") or code.startswith("formal/")
        if is_code and not (own.is_file() and bundle.read(code) == own.read_bytes()):
            notes.append(f"The bundle's {code} differs from the installed one. It was not run.")
    shown = (
        "the files in problems/ show exactly what is proved" if shows_problems else "there is no problems/"
    )
    return Claims(claims, confirmed, unconfirmed, (*notes, f"Every hash is right, and {shown}."))
