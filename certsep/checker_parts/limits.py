"""Limits and refusals."""

from __future__ import annotations

import sys
from typing import Any

# The limits of the format. A certificate past one of these is invalid.
VERSIONS = (1, 2, 3)
MAX_BYTES = 2**28
MAX_NESTING = 16
MAX_CHARACTERS = 4000
MAX_DENOMINATOR_DIGITS = 20000
MAX_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS
MAX_DIMENSION = 256
MAX_PARTIES = 8  # nine parties would exceed MAX_DIMENSION
MAX_ROWS = 4096
MAX_HALVINGS = 60
MAX_TEST_MATRICES = 2**20
MAX_DEGREE = 8
MAX_MONOMIALS = 1024
MAX_EXPANSION_TERMS = 2**20
MAX_EXPANSION_BITS = 2**31
MAX_PHASE_SETS = 256
MAX_CHARGE = 2**31
MAX_MODULUS = 2**31
MAX_SETTINGS = 2**14
MAX_OUTCOMES = 2**21
OLDER_LIMITS = 4096, 2**16  # on those two, before version 3
MAX_EFFECTS = 2**16
MAX_CODE_WORDS = 64
MAX_CODE_SIZE = 64
MAX_COUNT = 10**15
MAX_FAMILY_DIMENSION = 64
MAX_COMPONENTS = 256
MAX_STEPS = 2**15
MAX_FORMULA_NESTING = 32
MAX_EXPONENT = 64
MAX_CELLS = 2**16
UNBOUNDED = sys.maxsize

# The default limits on cost. A certificate past one of these is unchecked, until --no-limit lifts them.
DEFAULT_SECONDS = 900  # estimated, for one core
DEFAULT_WORKING_BYTES = 10**9  # estimated, for the largest step
DEFAULT_READING_BYTES = 350 * 10**6  # estimated, for holding the JSON
DEFAULT_FILE_BYTES = 2**26
DEFAULT_TERMS = 2**15  # of a mixture
DEFAULT_BLOCKS = 2**16  # of a squares proof
DEFAULT_FACTOR_ROWS = 2**12
DEFAULT_DIGITS = 1000  # of an entry of a ket, a factor or a filter


class InvalidCertificate(Exception):
    """The certificate is not shown to prove its claim. The message is the reason, in one line."""


class LimitExceeded(InvalidCertificate):
    """The check would cost more than the default allows. The proof may be true or false."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise InvalidCertificate(reason)


def quote(value: Any) -> str:
    """Make text from the file safe to print: short, in ASCII, and on one line."""
    if type(value) is str:
        return ascii(value[:60])
    return f"of type {type(value).__name__}"
