"""A second check, by the program that is proved correct in Coq."""

import time
from collections.abc import Callable

from certsep import checker
from certsep.formal.program import Unavailable, ask, program
from certsep.formal.sources import LEMMAS
from certsep.model.exact import Json
from certsep.model.wording import option


class NotFormal(checker.LimitExceeded):
    """The formal checker is not installed, or lacks a rule. The proof may be true or false.

    Examples
    --------
    >>> import certsep
    >>> issubclass(certsep.NotFormal, certsep.LimitExceeded)
    True
    """


class _Building(checker.Progress):
    def __str__(self) -> str:
        return f"building the formal checker: {self.percent}%"


class _Checking(checker.Progress):
    def __str__(self) -> str:
        return f"formally {super().__str__()}"


def formal_statement(
    data: bytes, certificate: Json, progress: Callable[[checker.Progress], object] | None
) -> tuple[str, ...]:
    """What the formal checker proves from a file's bytes. checker.py has accepted their `certificate`."""
    if missing := [lemma for lemma in checker.grounds_of(certificate).lemmas if lemma not in LEMMAS]:
        raise NotFormal(
            f"the formal checker lacks Lemma {checker.in_runs(missing)}, which this certificate rests on; "
            f"checker.py accepts it, so leave out {option('formal', True)}"
        )
    report, started = progress or (lambda _: None), time.monotonic()
    expected = checker.estimate(certificate).time / checker.SECOND

    def building(percent: int) -> None:
        seconds = int(time.monotonic() - started)
        report(_Building(percent, seconds, seconds * (100 - percent) // max(percent, 1)))

    def checking() -> None:
        seconds = time.monotonic() - started
        total = max(expected, seconds + 1)
        report(_Checking(int(100 * seconds / total), int(seconds), int(total - seconds) + 1))

    if data.startswith(checker.GZIP_SIGNATURE):
        data = checker.decompressed(data, checker.MAX_BYTES)
    try:
        path, started = program(building), time.monotonic()
        is_proved, lines = ask(path, data, checking)
    except Unavailable as error:
        raise NotFormal(str(error)) from None
    if not is_proved:
        raise checker.InvalidCertificate(f"the formal checker refuses what checker.py accepts: {lines[0]}")
    return tuple(lines)
