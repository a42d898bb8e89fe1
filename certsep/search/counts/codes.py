"""The code whose witness shows most, once its own description is paid for."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from certsep.model import codes
from certsep.model.exact import Complexes, Floats, Json
from certsep.model.floats.products import ProductStates, join
from certsep.model.parties import Indices
from certsep.model.separability import Separability
from certsep.model.weights import word_shares
from certsep.runtime.clock import Clock
from certsep.search.counts.likeliest import Bet, maxima
from certsep.search.counts.likelihood import Likelihood
from certsep.search.counts.scores import best_level
from certsep.search.counts.words import spectrum, word_sum

MOST_WORDS = 64  # the format's
CLEAR = 2.0  # standard deviations, from which a word is worth a place
WORD_SIZES, KET_SIZES = (1, 2, 3, 5), (1, 2, 3, 4, 5, 6, 8, 12)
LENGTHS = (*range(2, 13), 15, 18, 24, 32, 48, MOST_WORDS)  # of the lists of words that are tried
MOST_PAIRS = 3  # of qubits, for which kets and words of their own are tried
MOST_TRIALS = 8  # codes that get a see-saw
KEPT_PRODUCTS = 4  # from each see-saw
HOPE = 1.3  # a code is tried if it would be the best with this much more evidence than is estimated


class CodedBet(NamedTuple):
    bet: Bet
    choice: Json
    margin: float  # the evidence, less the logarithm of the code's cost


def best_code(
    likelihood: Likelihood,
    separability: Separability,
    rival: Complexes,
    least: float,
    rng: np.random.Generator,
    clock: Clock,
) -> CodedBet | None:
    """Bet on the way in which the counts differ from a rival state's. None if none seems to show `least`."""
    search = _Search(likelihood, separability, rival)
    candidates = {str(code): code for code in itertools.chain(search.kets(), search.words())}
    pending = [_Candidate.of(code, search.qubits) for code in candidates.values()]
    if not pending:
        return None
    known = maxima(word_sum(search.excess), ProductStates.none(separability), 1, rng)
    spectra, best = search.spectra(known), None
    for _ in range(min(MOST_TRIALS, len(pending))):
        clock.check()
        hopes = np.array([HOPE * search.estimate(each, spectra) for each in pending])
        margins = np.where(hopes > least, hopes - [each.log_cost for each in pending], -np.inf)
        if margins.max() <= (best.margin if best else -np.inf):
            break
        chosen = pending.pop(int(margins.argmax()))
        bet, level = best_level(likelihood, search.scores(chosen), known, rng)
        if best is None or bet.log_ratio - chosen.log_cost > best.margin:
            best = CodedBet(bet, {"code": chosen.code, "level": level}, bet.log_ratio - chosen.log_cost)
        known = join(bet.maxima[:KEPT_PRODUCTS], known)
        spectra = np.vstack([spectra, search.spectra(bet.maxima)])
    return best


class _Candidate(NamedTuple):
    code: Json
    places: Indices
    coefficients: Floats
    log_cost: float

    @staticmethod
    def of(code: Json, qubits: int) -> "_Candidate":
        terms = codes.coefficients(code, qubits)
        places, values = np.array(list(terms), dtype=int), np.array(list(terms.values()), dtype=float)
        return _Candidate(code, places, values, math.log(codes.cost(code, qubits)))


class _Search:
    """For each word: `shots` measured it, `means` estimates it, and `excess` is its sum less the rival's."""

    def __init__(self, likelihood: Likelihood, separability: Separability, rival: Complexes) -> None:
        tally, self.likelihood, self.qubits = likelihood.tally, likelihood, len(separability.dims)
        shares = word_shares(tally).to_floats()
        self.shots = shares / shares[0] * likelihood.shots
        self.inverse = np.divide(1, self.shots, out=np.zeros(len(shares)), where=shares > 0)
        surplus = (likelihood.counts - likelihood.expected(rival)) / likelihood.traces
        self.excess = spectrum(tally.effects.float_operator(surplus)) * (shares > 0)
        self.excess[0] = 0
        self.means = (self.excess * self.inverse + spectrum(rival)) * (shares > 0)
        self.clarity = np.abs(self.excess) * np.sqrt(self.inverse)
        pairs = itertools.combinations(range(self.qubits), 2)
        split = [
            pair for pair in pairs if all(_splits(each.groups, pair) for each in separability.partitions)
        ]
        self.pairs = sorted(split, key=lambda pair: self._transposed(pair)[0][0])[:MOST_PAIRS]

    def _transposed(self, pair: tuple[int, int]) -> tuple[Floats, Complexes]:
        """The eigenvalues and vectors of the partial transpose of the pair's state."""
        state = word_sum(self.means[codes.pair_places(pair, self.qubits)]).reshape(2, 2, 2, 2)
        return np.linalg.eigh(state.swapaxes(1, 3).reshape(4, 4))

    def kets(self) -> Iterator[Json]:
        for pair in self.pairs:
            ket = self._transposed(pair)[1][:, 0]
            for pivot, size in itertools.product(ket[np.abs(ket) > np.abs(ket).max() / 2], KET_SIZES):
                re, im = (np.rint(part).astype(int).tolist() for part in _parts(size * ket / pivot))
                if max(map(abs, re + im)) == size and math.gcd(*re, *im) == 1:
                    yield {"size": size, "pair": list(pair), "re": re, "im": im}

    def words(self) -> Iterator[Json]:
        everywhere = np.flatnonzero(self.clarity > CLEAR)
        on_pairs = (np.intersect1d(everywhere, codes.pair_places(pair, self.qubits)) for pair in self.pairs)
        for places in (everywhere, *on_pairs):
            ranked = places[np.argsort(-self.clarity[places], kind="stable")]
            for length in sorted({min(each, len(ranked)) for each in LENGTHS} - {0, 1}):
                chosen = np.sort(ranked[:length])
                direction = self.excess[chosen] / np.abs(self.excess[chosen]).max()
                for rounded in (np.sign(direction), *(np.rint(size * direction) for size in WORD_SIZES)):
                    values = rounded.astype(int)[rounded != 0]
                    values //= math.gcd(*values)
                    words = [codes.word_at(place, self.qubits) for place in chosen[rounded != 0]]
                    yield {"size": int(np.abs(values).max()), "words": words, "coefficients": values.tolist()}

    def spectra(self, products: ProductStates) -> Floats:
        return np.array([spectrum(np.outer(v, v.conj())) for v in products[:KEPT_PRODUCTS].vectors])

    def estimate(self, candidate: _Candidate, spectra: Floats) -> float:
        """The evidence, if the sum were normal and no product state beat those that are known."""
        a = candidate.coefficients * (self.shots[candidate.places] > 0)
        gap = a @ self.means[candidate.places] - (spectra[:, candidate.places] @ a).max()
        return float(gap**2 / (2 * a**2 @ self.inverse[candidate.places])) if gap > 0 else 0.0

    def scores(self, candidate: _Candidate) -> Floats:
        coefficients = np.zeros(len(self.shots))
        coefficients[candidate.places] = candidate.coefficients
        return self.likelihood.scores(word_sum(coefficients * self.inverse))


def _parts(ket: Complexes) -> tuple[Floats, Floats]:
    return ket.real, ket.imag


def _splits(groups: tuple[tuple[int, ...], ...], pair: tuple[int, int]) -> bool:
    return not any(set(pair) <= set(group) for group in groups)
