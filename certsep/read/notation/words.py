"""Observables typed as words: XZI, X0_1*P2, σx⊗σz, +X_X, X0*Z2 or the projector HD."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION
from certsep.model.rows import Word
from certsep.model.wording import option, quoted
from certsep.read.numbers.dims import Dims, spell_dims

MAX_QUBITS = MAX_DIMENSION.bit_length() - 1
POLARISATIONS = "HVDARL"

_LINK = r"(?:[\s*⊗×·]|\\otimes)*"
_FACTOR = re.compile(r"[IXYZP](?:_?[0-9]{1,6}(?:_[0-9]{1,3})?)?")
_WORD = re.compile(rf"{_FACTOR.pattern}(?:{_LINK}{_FACTOR.pattern})*")
_NUMBERED = re.compile(r"([IXYZ])_?([0-9])")
_SIGMA = r"(?:σ|\\?[sS]igma)[_^]?\{?([xyzXYZ0-3iI])\}?(?:[_^]?\{?\(?([0-9])(?:(?<=\(.)\))?\}?)?"
_PROJECTOR = re.compile(
    rf"(?:P_?\(?|\|)?([I{POLARISATIONS}](?:{_LINK}[I{POLARISATIONS}])*)(?:\)|[>⟩](?:[<⟨]\1\|)?)?"
)
_SIGMA_OF_QUBIT = r"(?:σ|\\?[sS]igma)_?\{?([0-9])\}?\^?\{?([xyz])\}?"  # σ1x, with the qubit first
# A factor i, as in Stim's +iXX; and English, such as Hall or David.
_NO_WORD = re.compile(r"i[ *]*[IXYZ_][IXYZ_ *]*|all|[iI]d|[IHVDARL][ihvdarl]{2,}")
SCALAR_PRODUCT = re.compile(r"(?:σ|igma)_?\{?[0-9₀-₉]\}? ?(?:[·⋅]|\\cdot)")  # σ1·σ2 sums over three axes
_SPELLED = (
    rf"(?:{_SIGMA_OF_QUBIT}|{_SIGMA}|[IXYZPixyzp](?:_?[0-9]{{1,6}}(?:_[0-9]{{1,3}})?)?|[{POLARISATIONS}_𝟙])"
)
WORD_IN_A_SUM = re.compile(  # a bound on its factors keeps the search of a long line quick
    rf"(?<![A-Za-z\\])(?!pi\b|Pi\b){_SPELLED}(?:{_LINK}{_SPELLED}){{0,{2 * MAX_QUBITS}}}+(?![A-Za-z])"
)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ𝟙", "0123456789xI")


def signed(text: str) -> tuple[int, str]:
    """The sign in front of a word, and the word in plain capitals without the brackets of ⟨XX⟩."""
    bare = text.strip().strip("$").translate(_SUBSCRIPTS)
    if bare[:1] + bare[-1:] in ("<>", "⟨⟩", "〈〉"):
        bare = bare[1:-1].strip()
    sign = -1 if bare.startswith(("-", "−")) else 1
    bare = bare[bare.startswith(("+", "-", "−")) :].strip()
    if _NO_WORD.fullmatch(bare) or SCALAR_PRODUCT.search(bare):
        return sign, ""
    bare = re.sub(_SIGMA_OF_QUBIT, r"\2\1", bare)
    bare = re.sub(_SIGMA, lambda m: ("IXYZ"[int(m[1])] if m[1].isdigit() else m[1]) + (m[2] or ""), bare)
    bare = bare.replace("\\otimes", "*").upper()
    return sign, bare.replace("_", "I") if re.fullmatch("_*[IXYZ][IXYZ_]*", bare) else bare


def polarisations(bare: str) -> str:
    """The letters of a projector such as HD or |HD><HD|; nothing for any other word."""
    found = _PROJECTOR.fullmatch(bare)
    letters = re.sub("[^A-Z]", "", found[1]) if found else ""
    return letters if letters.strip("I") and len(letters) > 1 else ""


def is_word(text: str) -> bool:
    """Whether the text has the shape of a word, whatever the dims."""
    bare = signed(text)[1]
    return bool(_WORD.fullmatch(bare) or polarisations(bare))


def is_operator(text: str) -> bool:
    """Whether a match of WORD_IN_A_SUM is a word, and neither the imaginary unit nor a lone identity."""
    return is_word(text) and not re.fullmatch(r"I(?:_[0-9]+)?|P", signed(text)[1])


def is_plain(word: Word) -> bool:
    """Whether a certificate can hold this as a word."""
    return set("DARL").isdisjoint(word)


def qubit_numbers(bare: str) -> list[int]:
    """The numbers in a word such as X0*Z2. One digit is never a pair of levels, so nothing else fits."""
    factors = [_NUMBERED.fullmatch(factor) for factor in _FACTOR.findall(bare)]
    return [int(factor[2]) for factor in factors if factor] if _WORD.fullmatch(bare) and all(factors) else []


@dataclass
class Numbering:
    """Whether qubits count from 0 or from 1, as far as the words so far have shown."""

    seen: frozenset[int] = frozenset()

    def see(self, numbers: Sequence[int]) -> None:
        self.seen |= frozenset(numbers)

    def first(self, dims: Dims) -> int | None:
        """The number of party A: 0 if a word has qubit 0, and 1 if one has the qubit after the last."""
        if not self.seen:
            return None
        if max(self.seen) - (0 not in self.seen) >= len(dims):
            raise InputError(
                f"the qubits {min(self.seen)} to {max(self.seen)} do not fit the dims {spell_dims(dims)}; "
                f"number them from 0, or correct {option('dims')}"
            )
        return 0 if 0 in self.seen else 1 if len(dims) in self.seen else None

    def dims(self) -> Dims:
        """The qubits of a whole table whose dims are not given."""
        if self.seen != set(range(max(len(self.seen), 2))) or len(self.seen) > MAX_QUBITS:
            raise InputError(
                f"the qubit numbers do not show how many qubits there are; give {option('dims')}, as in 2x2x2"
            )
        return (2,) * len(self.seen)

    def spelled_out(self, bare: str, dims: Dims) -> str:
        """X0*Z2 as XIZ."""
        first, numbers = self.first(dims), qubit_numbers(bare)
        if first is None:
            raise InputError(
                f"the qubits of {quoted(bare)} may count from 0 or from 1; write one letter for each party, "
                "with I for an idle one"
            )
        if len(set(numbers)) < len(numbers):
            raise InputError(f"{quoted(bare)} names one qubit twice; give each at most one factor")
        letters = {int(number) - first: letter for letter, number in _NUMBERED.findall(bare)}
        return "".join(letters.get(party, "I") for party in range(len(dims)))


def _factor(typed: str, size: int) -> str:
    letter, digits = typed[0], typed[1:].removeprefix("_")
    levels = [str(level) for level in range(size)]
    if typed == "I" or (size == 2 and typed in ("X", "Y", "Z", *POLARISATIONS)):
        return {"H": "P0", "V": "P1"}.get(typed, typed)
    if letter == "P" and digits in levels:
        return letter + digits
    cuts = [digits.split("_")] if "_" in digits else [[digits[:n], digits[n:]] for n in range(len(digits))]
    pairs = [(j, k) for j, k in cuts if letter in "XYZ" and j in levels and k in levels and int(j) < int(k)]
    if len(pairs) == 1:
        return letter if size == 2 else letter + "_".join(pairs[0])
    choices = "X, Y, Z, P0 or P1" if size == 2 else f"Pj, Xj_k, Yj_k or Zj_k with levels j < k < {size}"
    raise InputError(f"{typed} is no factor for a party of dimension {size}; use I, {choices}")


def factors_of(bare: str) -> list[str]:
    return list(polarisations(bare)) or _FACTOR.findall(bare)


def require_qubits(bare: str) -> None:
    if not set(factors_of(bare)) <= set("IXYZ" + POLARISATIONS):
        raise InputError(
            f"{quoted(bare)} is no plain Pauli word such as XZI; give the parties with {option('dims')}"
        )


def parse_word(text: str, dims: Sequence[int] | None) -> Word:
    """The canonical factors of a word, one for each party. Without dims they must be those of qubits.

    The projectors D, A, R and L stay as they are: a certificate has no such factors.
    """
    sign, bare = signed(text)
    if sign < 0 or not is_word(text):
        raise InputError(
            f"{quoted(text)} is not a word; write one factor for each party, as in XZI or X0_1*P2"
        )
    factors = factors_of(bare)
    if dims is None:
        require_qubits(bare)
        if not 2 <= len(factors) <= MAX_QUBITS:
            raise InputError(
                f"{quoted(text)} is on {len(factors)} qubit(s); use 2 to {MAX_QUBITS}, with I for idle ones"
            )
        dims = (2,) * len(factors)
    if len(factors) != len(dims):
        raise InputError(
            f"{quoted(text)} has {len(factors)} factor(s), but the dims are {spell_dims(dims)}; "
            "write one factor for each party, with I for an idle one"
        )
    return tuple(map(_factor, factors, dims))
