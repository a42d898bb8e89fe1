"""Cost and progress ("The cost of a check"). Nothing here can make a certificate pass."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from time import monotonic_ns
from typing import NamedTuple

from certsep.checker_parts.limits import (
    DEFAULT_DIGITS,
    DEFAULT_FILE_BYTES,
    DEFAULT_READING_BYTES,
    DEFAULT_SECONDS,
    DEFAULT_WORKING_BYTES,
    LimitExceeded,
)

# Times are in nanoseconds on one ordinary core, and are worked out from the certificate's sizes alone.
# So a certificate is within the default limits on every machine, or on none.

SECOND = 10**9
MICROSECOND = 1000
REPORT_INTERVAL = SECOND // 10
OVERRUN = 2  # times DEFAULT_SECONDS: the most that is spent where the cone rule helps less than usual

LIMB_BITS = 30  # Python multiplies long integers in pieces of this length
STEP_TIME = 50  # for an operation on short integers, in a loop
LIMB_TIME = 2  # for each pair of limbs in a multiplication
PACKING_TIME = 250  # to pack or unpack an entry
TABLE_TIME = 300  # to place an entry in a dictionary or a list of entries
CALL_TIME = 20 * MICROSECOND  # to set up a term, a block, a row or a step of a leaf
STEP_INTERVAL_TIME = 30 * MICROSECOND  # for a sum or a product of two jets
TYPICAL_CORNER_BITS = 256
LOG_TIME = 50 * MICROSECOND  # for `log_bounds`
OUTCOME_STEPS = 10  # multiplications, are what a pass spends on one outcome of raw counts
TYPICAL_HALVINGS = 8  # of an axis, in a leaf
DOUBTFUL_SHARE = 64  # the cone rule leaves at most about one vertex in this many

NUMBER_BYTES = 40  # for an integer and the reference to it, besides its limbs
TABLE_BYTES = 100  # for a place in a dictionary
VALUE_BYTES = 100  # for a JSON string, and the integer that it becomes
KEY_BYTES = 250  # for a key, and its places in the tables that the JSON reader keeps
CONTAINER_BYTES = 150  # for a JSON list or object
COPIES = 6  # of a matrix, or of a list of numbers, that a step holds at once


class Cost(NamedTuple):
    time: int  # nanoseconds
    memory: int  # bytes


class Progress(NamedTuple):
    """How far a check has come. Each number is a whole one."""

    percent: int
    seconds: int
    seconds_left: int

    def __str__(self) -> str:
        return f"checking: {self.percent}%, about {duration(self.seconds_left)} left"


def duration(seconds: int) -> str:
    minute, hour = 60, 3600
    if seconds < 2 * minute:
        return f"{seconds} s"
    if seconds < 2 * hour:
        return f"{seconds // minute} min"
    return f"{seconds // hour:,} h"


class Meter:
    """Adds up the estimated costs, refuses what is past the default limits, and reports progress."""

    def __init__(self, no_limit: bool, progress: Callable[[Progress], object] | None = None) -> None:
        self.no_limit, self.progress = no_limit, progress
        self.estimate = Cost(0, 0)
        self.scalar_bits = 0  # of the claim's numbers, which may multiply a whole matrix
        self.done = self.spent = self.held = 0
        self.started = self.reported = 0

    def admit(self, within: bool, reason: str) -> None:
        if not within and not self.no_limit:
            raise LimitExceeded(
                f"{reason}. This is a limit on cost, not a false proof: "
                "--no-limit (in Python, no_limit=True) lifts it"
            )

    def admit_count(self, count: int, most: int, what: str) -> None:
        if count > most:
            self.admit(False, f"there are {count:,} {what}, past the default of {most:,}")

    def admit_bits(self, bits: int, what: str) -> None:
        if bits > DEFAULT_BITS:
            self.admit(False, f"{what} has a number of over {DEFAULT_DIGITS:,} digits")

    def admit_file(self, data: bytes) -> None:
        """Judge JSON by its bytes, before it is read."""
        self.admit(len(data) <= DEFAULT_FILE_BYTES, f"the JSON is over {DEFAULT_FILE_BYTES >> 20} MiB long")
        widest_character = 1 if data.isascii() and b"\\u" not in data else 4  # bytes, in a Python string
        text = len(data) * (1 + 2 * widest_character)  # the file, its decoding, and the strings in it
        values, keys = data.count(b","), data.count(b":")
        containers = data.count(b"[") + data.count(b"{")
        memory = text + values * VALUE_BYTES + keys * KEY_BYTES + containers * CONTAINER_BYTES
        self.admit_memory(memory, DEFAULT_READING_BYTES, "reading the JSON")

    def admit_memory(self, memory: int, most: int, what: str) -> None:
        reason = f"{what} would need about {memory // 10**6:,} MB, past the default of {most // 10**6:,} MB"
        self.admit(memory <= most, reason)

    def hold(self, memory: int, what: str) -> None:
        """Admit what is made while reading, and kept."""
        self.held += memory
        self.admit_memory(self.held, DEFAULT_READING_BYTES, what)

    def charge(self, cost: Cost) -> None:
        self.estimate = in_turn(self.estimate, cost)

    def start(self) -> None:
        """Everything has been read, and no work has been done."""
        seconds = self.estimate.time // SECOND
        reason = f"the check would take about {duration(seconds)}"
        self.admit(seconds <= DEFAULT_SECONDS, f"{reason}, past the default of {duration(DEFAULT_SECONDS)}")
        self.admit_memory(self.estimate.memory, DEFAULT_WORKING_BYTES, "the check")
        self.started = self.reported = monotonic_ns()

    def spend(self, nanoseconds: int) -> None:
        """Count the one kind of work that no estimate can foresee: what the cone rule leaves in doubt."""
        self.spent += nanoseconds
        within = self.spent <= OVERRUN * DEFAULT_SECONDS * SECOND
        self.admit(within, "the boxes take far longer than their number suggested")

    def advance(self, nanoseconds: int) -> None:
        """Work of this estimated time is done."""
        self.done += nanoseconds
        if self.progress is None or self.done == 0:
            return
        now = monotonic_ns()
        if now - self.reported >= REPORT_INTERVAL:
            self.reported = now
            elapsed, total = now - self.started, max(self.estimate.time, self.done + 1)
            left = elapsed * (total - self.done) // self.done
            self.progress(Progress(100 * self.done // total, elapsed // SECOND, left // SECOND + 1))

    def finish(self) -> None:
        if self.progress is not None:
            elapsed = monotonic_ns() - self.started
            self.progress(Progress(100, elapsed // SECOND, 0))


DEFAULT_BITS = (10**DEFAULT_DIGITS).bit_length()


def in_turn(*costs: Cost) -> Cost:
    """The cost of steps that run one after another."""
    return Cost(sum(cost.time for cost in costs), max(cost.memory for cost in costs))


def limbs(bits: int) -> int:
    return bits // LIMB_BITS + 1


def multiplication_time(left_bits: int, right_bits: int) -> int:
    """The time to multiply two integers, and to add the product to a sum."""
    return STEP_TIME + LIMB_TIME * (limbs(left_bits) + 1) * (limbs(right_bits) + 1)


def number_bytes(bits: int) -> int:
    return NUMBER_BYTES + 4 * limbs(bits)


def fraction_bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def entrywise_cost(entries: int, left_bits: int, right_bits: int) -> Cost:
    """For a few passes over a complex array that multiply each entry by another number."""
    parts = 2 * entries
    time = parts * (TABLE_TIME + 2 * multiplication_time(left_bits, right_bits))
    return Cost(time, COPIES * parts * number_bytes(left_bits + right_bits))


def distance_cost(size: int, non_zero: int, bits: int) -> Cost:
    """For scaling and subtracting two matrices, and a sum of squares. A zero entry costs little."""
    fractions = 32  # reducing the few fractions costs about as much as this many more entries
    non_zero = min(size + non_zero, size**2) + fractions
    short = entrywise_cost(size**2, 0, 0)
    time = entrywise_cost(non_zero, bits, bits).time
    memory = entrywise_cost(non_zero, bits, 0).memory
    return Cost(short.time + time, max(short.memory, memory))
