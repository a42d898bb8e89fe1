"""The options that every question shares, checked once."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypedDict

from certsep.model.errors import InputError
from certsep.model.files import PathLike, require_writable
from certsep.model.parties import PartitionLike
from certsep.model.wording import did_you_mean, option
from certsep.read.numbers.reals import read_number

Number = int | float | str | Fraction
PROVERS = ("auto", "boxes", "squares")
METHODS = ("auto", "paper")
SMALLEST_EXPONENT = -60
READING = "reading"


@dataclass(frozen=True)
class Progress:
    """A run so far. The bracket is certified. While the stage starts with "reading" there is none yet."""

    stage: str
    lower: Fraction
    upper: Fraction
    oracle_calls: int
    boxes: int
    seconds: float


Verbose = bool | Callable[[str], None]
Watcher = Callable[[Progress], None]


class Options(TypedDict, total=False):
    """The keywords that every question takes, for the overloads that type checkers read."""

    time_limit: Number | None
    workers: int
    scheduler: Any
    seed: int
    prover: str
    shortcuts: bool
    no_shortcuts: bool
    checkpoint: PathLike | None
    verbose: Verbose
    progress: Watcher | None


class MatrixOptions(Options, total=False):
    """With the keywords that every question about a matrix takes."""

    partition: PartitionLike | None
    genuine: bool
    k_separable: int | None
    depth: int | None
    schmidt: int | None
    radius: Number | None
    imag: object
    errors: object
    variable: str | None
    index: int | None


@dataclass(frozen=True)
class Settings:
    time_limit: float
    workers: int
    scheduler: Any
    seed: int
    prover: str
    shortcuts: bool
    checkpoint: PathLike | None
    log: Callable[[str], None]
    progress: Watcher | None
    spent: float = 0  # seconds of the time limit that went on reading the input

    @staticmethod
    def of(
        time_limit: Number | None,
        workers: int,
        scheduler: Any,
        seed: int,
        prover: str,
        shortcuts: bool,
        no_shortcuts: bool,
        checkpoint: PathLike | None,
        verbose: Verbose,
        progress: Watcher | None,
    ) -> Settings:
        is_unlimited = time_limit in (None, math.inf, "inf")
        seconds = math.inf if is_unlimited else read_number(time_limit, option("time_limit"))
        if seconds < 0:
            raise InputError(f"{option('time_limit')} must not be negative; give it in seconds")
        if isinstance(seed, bool) or not hasattr(seed, "__index__") or seed < 0:
            raise InputError(f"{option('seed')} must be a whole number, 0 or more, not {seed!r:.40}")
        _require_one_of(PROVERS, prover, "prover")
        shortcuts = shortcuts and not no_shortcuts
        if checkpoint is not None:
            if not isinstance(checkpoint, str | os.PathLike):
                raise InputError("the checkpoint must be the name of a file")
            require_writable(checkpoint)
        return Settings(
            time_limit=float(min(seconds, 1e12)),
            workers=workers,
            scheduler=scheduler,
            seed=int(seed),
            prover="boxes" if prover == "auto" and not shortcuts else prover,
            shortcuts=shortcuts,
            checkpoint=checkpoint,
            log=verbose if callable(verbose) else _print_note if verbose else silent,
            progress=progress,
        )


def _require_one_of(choices: tuple[str, ...], value: object, keyword: str) -> None:
    if value not in choices:
        hint = did_you_mean(str(value), choices)
        raise InputError(f"{option(keyword)} must be one of {', '.join(choices)}, not {value!r:.40}{hint}")


def is_paper(method: str, settings: Settings, width: Number | None = None) -> bool:
    """Whether the paper's algorithm was asked for. Refuses the options that it has no use for."""
    _require_one_of(METHODS, method, "method")
    if method == "paper" and settings.prover == "squares":
        raise InputError(f"{option('method', 'paper')} proves by boxes alone; leave out {option('prover')}")
    if method == "paper" and width is not None:
        raise InputError(
            f"{option('method', 'paper')} halts at its first witness, so it takes no {option('width')}; "
            "give one of them"
        )
    return method == "paper"


def silent(line: str) -> None:
    """The log of a run that is not verbose."""


def _print_note(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def tolerance(value: Number, keyword: str) -> Fraction:
    name = option(keyword)
    number = read_number(value, name)
    if not Fraction(10) ** SMALLEST_EXPONENT <= number <= Fraction(10) ** -SMALLEST_EXPONENT:
        raise InputError(
            f"{name} must be positive, from 1e{SMALLEST_EXPONENT} to 1e{-SMALLEST_EXPONENT}; try 1e-6"
        )
    return number
