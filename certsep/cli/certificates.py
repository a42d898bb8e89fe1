"""The commands that read certificates: verify, show and bundle. Each checks them first."""

import argparse
import contextlib
import inspect
import io
import json
import os
from collections.abc import Callable
from typing import Any

from certsep import InvalidCertificate, LimitExceeded, NotACertificate
from certsep.api.archives import certificates_in
from certsep.api.confirming import about
from certsep.api.results import REPORTED
from certsep.api.verify import Claim, Claims, certificate_bytes, checked, verify
from certsep.cli.outputs import require_output
from certsep.cli.terminal import Terminal
from certsep.model.errors import InputError
from certsep.model.notes import note
from certsep.model.outputs import BUNDLE, EXPORT, PICTURE, PROPOSITION
from certsep.model.wording import did_you_mean, option, printable, quoted
from certsep.report.spelling.numerals import counted
from certsep.runtime.workers import Workers

# The flags of `verify` that say what the certificate should be about.
_WORK = {"certificate", "workers", "scheduler", "no_limit", "formal", "progress"}
_INPUT_FLAGS = [name for name in inspect.signature(verify).parameters if name not in _WORK]


def run(arguments: argparse.Namespace) -> int:
    if arguments.command != "verify":
        return _status({"show": _show, "bundle": _bundle}[arguments.command], arguments)
    paths = [path for given in arguments.certificates for path in certificates_in(given) or [given]]
    each = [argparse.Namespace(**vars(arguments), certificate=path) for path in paths]
    return _status(_verify, each[0]) if paths == arguments.certificates[:1] else _verify_several(each)


def _verify_several(each: list[argparse.Namespace]) -> int:
    """Each file gets its own answer, and the last line sums them up, as checker.py does."""
    answers, statuses = [], []
    for arguments in each:
        with contextlib.redirect_stdout(io.StringIO()) as answer:
            try:
                statuses.append(_status(_verify, arguments))
            except InputError as error:
                raise InputError(f"{arguments.certificate}: {error}") from None
        if arguments.json:
            answers.append({"file": arguments.certificate, **json.loads(answer.getvalue())})
        else:
            print(printable(f"File: {arguments.certificate}"), answer.getvalue(), sep="\n", flush=True)
    status, word = next(
        (pair for pair in ((1, "INVALID"), (3, "UNCHECKED")) if pair[0] in statuses), (0, "VALID")
    )
    if each[0].json:
        print(
            json.dumps(
                {"valid": not status, "certificates": answers} | ({"unchecked": True} if status == 3 else {})
            )
        )
    else:
        print(f"{word}: {statuses.count(status):,} of {counted(len(each), 'file')}")
    return status


def _status(command: Callable[[argparse.Namespace], None], arguments: argparse.Namespace) -> int:
    try:
        command(arguments)
    except NotACertificate as error:
        if getattr(arguments, "json", False):
            print(json.dumps({"valid": False, "reason": str(error), "not_a_certificate": True}))
        raise  # bad input, and no verdict on any proof
    except InvalidCertificate as error:
        unchecked = isinstance(error, LimitExceeded)
        if getattr(arguments, "json", False):
            print(
                json.dumps(
                    {"valid": False, "reason": str(error)} | ({"unchecked": True} if unchecked else {})
                )
            )
        else:
            print(printable(f"{'UNCHECKED' if unchecked else 'INVALID'}: {error}"))
        return 3 if unchecked else 1
    return 0


def _progress(terminal: Terminal) -> Callable[[object], None] | None:
    return (lambda state: terminal.status([str(state)])) if terminal.live else None


def _checking(arguments: argparse.Namespace, terminal: Terminal) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("workers", "scheduler", "no_limit")}
    return given | {"progress": _progress(terminal)}


def _fields(claim: Claim) -> dict[str, Any]:
    problem = {key: value for key, value in claim.certificate["problem"].items() if key in REPORTED}
    problem |= {"regions": [region.to_json() for region in claim.regions]} if claim.regions else {}
    return {**claim, **problem, "sha256": claim.sha256} | ({"formal": claim.formal} if claim.formal else {})


def _verify(arguments: argparse.Namespace) -> None:
    inputs = {name: getattr(arguments, name) for name in _INPUT_FLAGS}
    with Terminal() as terminal:
        claim = verify(
            arguments.certificate, **inputs, formal=arguments.formal, **_checking(arguments, terminal)
        )
    if isinstance(claim, Claims):
        _print_bundle(claim, arguments.json)
        return
    if arguments.json:
        print(json.dumps({"valid": True, **_fields(claim)}))
        return
    print(claim, f"SHA-256 of the file: {claim.sha256}", sep="\n")
    if arguments.state is not None:
        given = [option(name, inputs[name]) for name in ("keep", "visibility") if inputs[name] is not None]
        changed = f", with {' '.join(given)}" * bool(given)
        compared = about(claim.certificate["problem"])
        print(printable(f"The certificate is about {compared} {arguments.state!r}{changed}."))
        if "noise" in claim.certificate["problem"] and arguments.noise is None:
            print("Its noise was not compared with anything; --noise does that.")
    print(*claim.meaning, f"VALID: {claim.verdict}", sep="\n")


def _print_bundle(claims: Claims, as_json: bool) -> None:
    if not as_json:
        print(claims, f"VALID: {len(claims):,} of {counted(len(claims), 'certificate')} checked", sep="\n")
        return
    each = [
        {
            "file": name,
            **_fields(claim),
            "confirmed": claims.confirmed[name],
            "unconfirmed": claims.unconfirmed[name],
        }
        for name, claim in claims.items()
    ]
    print(json.dumps({"valid": True, "certificates": each, "notes": claims.notes}))


def _require_show_flags(arguments: argparse.Namespace) -> None:
    if arguments.output is not None and not arguments.latex:
        raise InputError("-o names the file for --latex; add --latex, or name the file in --plot or --export")
    for flag in ("panel", "column", "no_title"):
        if getattr(arguments, flag) not in (None, False) and arguments.plot is None:
            raise InputError(f"{option(flag)} shapes a plot; add --plot FILE")
    if arguments.panel is not None:
        from certsep.report.suffixes import PANELS

        if arguments.panel not in PANELS:
            raise InputError(
                f"there is no panel {quoted(arguments.panel)}{did_you_mean(arguments.panel, PANELS)}; "
                f"the panels are {', '.join(PANELS)}"
            )
    used = [arguments.certificate]
    for kind, output in (
        (PICTURE, arguments.plot),
        (EXPORT, arguments.export),
        (PROPOSITION, arguments.output),
    ):
        if output is not None:
            require_output(kind, output, used)
            used.append(output)


def _show(arguments: argparse.Namespace) -> None:
    _require_show_flags(arguments)
    data, name = certificate_bytes(arguments.certificate), arguments.certificate
    with Terminal() as terminal, Workers(arguments.workers, arguments.scheduler) as pool:
        claim = checked(data, name, pool, arguments.no_limit, _progress(terminal))
    if arguments.export:
        from certsep.report.export import export

        export(claim.certificate, arguments.export)
        note(f"wrote {arguments.export}")
    if arguments.plot:
        from certsep.report.plot import plot

        plot(
            claim.certificate,
            arguments.plot,
            panel=arguments.panel,
            column=arguments.column,
            title=not arguments.no_title,
        )
        note(f"wrote {arguments.plot}")
    if not arguments.latex:
        from certsep.report.text.details import details

        print(details(claim.certificate, claim.sha256))
        return
    from certsep.report.manuscript.latex import latex

    document = latex(claim.certificate, claim.sha256, os.path.basename(name))
    if arguments.output is None:
        print(document)
    else:
        PROPOSITION.write(arguments.output, f"{document}\n".encode())
        note(f"wrote {arguments.output}")


def _bundle(arguments: argparse.Namespace) -> None:
    from certsep.api.bundle import bundle

    require_output(BUNDLE, arguments.output, [*arguments.certificates, *arguments.inputs])
    with Terminal() as terminal:
        path = bundle(
            arguments.certificates,
            arguments.output,
            inputs=arguments.inputs,
            formal=arguments.formal,
            **_checking(arguments, terminal),
        )
    print(printable(f"Bundle: {arguments.output or path}"))
