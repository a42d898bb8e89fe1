"""Settings that were drawn at random for each shot: their chances, and the signs that they were not.

No test here can show that the draws were fair. Each only refuses what fair draws would hardly ever give.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certsep.model.counts import BASES
from certsep.model.errors import InputError, at
from certsep.model.wording import option, quoted
from certsep.read.meaning.counts.letters import read_label
from certsep.read.numbers.nested import is_list

MAX_DECLARED = 2**16  # settings in a list; of more than that, only the first are examined
_SURPRISE = math.log(10**5)  # each test refuses fair draws with at most about the inverse of this chance
_FACTOR_SURPRISE = 10**4  # low enough for three settings in blocks of 100
_MANY = 10**10  # a longer list is tested as one of this length, which refuses less


def not_random(sign: str) -> InputError:
    return InputError(
        f"{sign}, so the settings do not seem drawn afresh for each shot; "
        f"leave out {option('random_settings', True)}, or give every shot of a random record in its order"
    )


@dataclass
class Draws:
    """What a record shows about its settings, by their labels on all the qubits."""

    totals: Counter[str] = field(default_factory=Counter)
    is_partial: bool = False  # the totals stop where the settings became too many
    has_idle: bool = False
    is_ordered: bool = True  # every shot came on its own
    shots: int = 0
    repeats: int = 0  # shots with the setting of the one before
    longest: int = 1  # the most shots in a row with one setting
    _streak: int = 1
    _last: str = ""

    def add(self, letters: str, shots: int) -> None:
        self.is_partial |= len(self.totals) >= MAX_DECLARED and letters not in self.totals
        if not self.is_partial:
            self.totals[letters] += shots
        self.has_idle |= "I" in letters
        self.is_ordered &= shots < 2
        self.shots += shots
        if shots:
            self.repeats += letters == self._last
            self._streak, self._last = self._streak + 1 if letters == self._last else 1, letters
            self.longest = max(self.longest, self._streak)


def _require_fair_order(draws: Draws, size: int) -> None:
    """Each shot repeats the setting before it with the chance 1/size, independently: Chernoff's bound."""
    pairs = draws.shots - 1
    if (draws.longest - 1) * math.log(size) > _SURPRISE + math.log(draws.shots):
        raise not_random(f"{draws.longest:,} shots in a row have one setting")
    cases = [(draws.repeats, 1 / size), (pairs - draws.repeats, 1 - 1 / size)]
    if sum(seen * math.log(seen / (pairs * chance)) for seen, chance in cases if seen) > _SURPRISE:
        raise not_random(
            f"{draws.repeats:,} shots repeat the setting before them, where about {pairs / size:,.0f} should"
        )


def _unevenness(totals: Counter[int], shots: int, size: int) -> float:
    """The logarithm of a likelihood ratio of Dirichlet mixtures to fair draws, whose mean is at most 1."""
    weights = [4.0**power for power in range(-5, 20) if 4.0**power <= 4 * shots / size + 4]
    ratios = (
        sum(often * (math.lgamma(total + weight) - math.lgamma(weight)) for total, often in totals.items())
        - (math.lgamma(shots + size * weight) - math.lgamma(size * weight) - shots * math.log(size))
        for weight in weights
    )
    return max(ratios) - math.log(len(weights))


def _evenness(totals: Counter[int], shots: int, size: int) -> float:
    """Minus the logarithm of Chernoff's bound on so small a χ², with an allowance for whole numbers."""
    squares = sum(often * total**2 for total, often in totals.items())
    share = min(1.0, (size * squares - shots**2 + size**2 / 4) / shots / (size - 1))
    return (share - 1 - math.log(share)) * (size - 1) / 2


def _require_fair_spread(totals: Collection[int], size: int) -> None:
    seen, shots = Counter(filter(None, totals)), sum(totals)
    span = f"the settings have {min(seen) if seen.total() == size else 0:,} to {max(seen):,} shots each"
    if _unevenness(seen, shots, size) > _SURPRISE:
        raise not_random(f"{span}, which is too uneven for {size:,} equally likely ones")
    if _evenness(seen, shots, size) > _SURPRISE:
        raise not_random(f"{span}, which is too even")


def _require_no_blocks(draws: Draws) -> None:
    """Equal totals of two or three settings do come by chance, but only the order of the shots shows that."""
    totals = list(filter(None, draws.totals.values()))
    factor = math.gcd(*totals)
    if factor == max(totals):
        if factor > 1 and not draws.is_ordered:
            raise not_random(f"every setting has {factor:,} shots")
    elif factor ** min(len(totals) - 1, 20) >= _FACTOR_SURPRISE:
        raise not_random(f"the shots of every setting are a multiple of {factor:,}")


def _listed(settings: Any, draws: Draws, width: int) -> list[str]:
    labels = re.split(r"[,;\s]+", settings.strip(" ,;")) if isinstance(settings, str) else settings
    with at(option("settings"), " "):
        if not is_list(labels) or not 0 < len(labels) <= MAX_DECLARED:
            raise InputError(f"is no list of 1 to {MAX_DECLARED:,} settings; write it like XX,ZZ or as all")
    with at(option("settings")):
        words = [read_label(str(label)) for label in labels]
        if len(set(words)) < len(words) or any(len(w) != width or w.strip("IXYZ") for w in words):
            raise InputError(f"each must be a Pauli setting on all {width} qubits, and come once; correct it")
        if others := sorted(draws.totals.keys() - set(words)) or ["another"] * draws.is_partial:
            raise InputError(f"the counts have {quoted(others[0])} too; list all that could be drawn")
    return words


def _as_seen(draws: Draws, width: int) -> list[str]:
    """The input's own settings, if one more would surely have come."""
    size = len(draws.totals)
    is_full = size == 3**width and not draws.has_idle
    if draws.is_partial or (not is_full and draws.shots * math.log1p(1 / size) < _SURPRISE + math.log(size)):
        raise InputError(
            "the settings were drawn so rarely that another may have been missed; declare them, "
            f"as in {option('settings', 'XX,ZZ')} or {option('settings', 'all')}"
        )
    return list(draws.totals)


def chances(
    draws: Draws, settings: object, places: Sequence[int], totals: Collection[int]
) -> tuple[dict[str, Fraction], str]:
    """The chance of each setting of the letters at `places`, and a note. `totals` are their shots."""
    width = len(next(iter(draws.totals)))
    if is_all := isinstance(settings, str) and settings.strip().lower() == "all":
        if draws.has_idle:
            raise InputError(
                f"a setting has an I, so it is not of X, Y and Z; list them in {option('settings')}"
            )
        words = list(map("".join, itertools.product(sorted(BASES), repeat=len(places))))
        size, source = min(3**width, _MANY), f"all 3^{width} words of X, Y and Z"
    else:
        words = _as_seen(draws, width) if settings is None else _listed(settings, draws, width)
        size, source = len(words), f"the {len(words):,} {'in the input' if settings is None else 'declared'}"
        words = ["".join(word[place] for place in places) for word in words]
    if size > 1 and draws.shots > 1:
        if draws.is_ordered:
            _require_fair_order(draws, size)
        _require_no_blocks(draws)
        _require_fair_spread(draws.totals.values(), size)
        if is_all and len(places) < width:
            _require_fair_spread(totals, len(words))
    note = f"Took each shot's setting as drawn afresh and uniformly from {source}."
    return {word: Fraction(often, len(words)) for word, often in Counter(words).items()}, note
