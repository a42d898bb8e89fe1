"""Bounds from sums of squares: round the factors, then find the least b that absorbs the exact residual."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from certsep.model.exact import Complexes, Exact, Json, mapped
from certsep.model.monomials import Conjugated, Monomials
from certsep.model.parties import Indices, Partition
from certsep.model.rationals import capped, ceil_to, decimal_step, power_of_four, round_up
from certsep.search.factors import Block, completed, connected_factors, transposed_spectra

Proved = tuple[Fraction, Json]
ExactBlock = tuple[Conjugated, Indices, Exact]


def least_bound(
    operator: Exact, partition: Partition, monomials: Monomials, blocks: Sequence[ExactBlock]
) -> Proved:
    """The least b for which the residual of bI − operator is diagonally dominant (Lemma 4), and the proof.

    Exact, whatever the blocks: poor ones give a poor bound. The proof also holds for every larger b.
    """
    grams = [factor.dagger() @ factor for _, _, factor in blocks]
    common = math.lcm(operator.denominator, *(gram.denominator for gram in grams))
    lifted = (-operator).rearranged(lambda part: monomials.lifted(partition.grouped(part)))
    re, im = (part * (common // lifted.denominator) for part in (lifted.re, lifted.im))
    for (conjugated, members, _), gram in zip(blocks, grams):
        monomials.squares(conjugated, members, gram.re * -(common // gram.denominator), re)
        monomials.squares(conjugated, members, gram.im * -(common // gram.denominator), im)
    sizes = np.abs(re) + np.abs(im)
    deficits = sizes.sum(axis=1) - sizes.diagonal() - re.diagonal()
    bound = max(Fraction(deficit, common * int(n)) for deficit, n in zip(deficits, monomials.norm_weights))
    spelled = {conjugated: monomials.spelled(conjugated) for conjugated, _, _ in blocks}
    written = [
        {
            "conjugated": list(conjugated),
            "monomials": [list(map(list, spelled[conjugated][member])) for member in members],
            "factor": factor.to_json(),
        }
        for conjugated, members, factor in blocks
    ]
    return bound, {"kind": "squares", "degrees": list(monomials.degrees), "blocks": written}


class Scaled:
    """operator = offset·I + scale·unit, with `unit` traceless and of moderate size, so that floats serve."""

    def __init__(self, operator: Exact) -> None:
        self.operator, self.offset = operator, operator.trace() / len(operator)
        self.traceless = operator.shifted(-self.offset)
        largest = self.traceless.largest_numerator()
        self.scale = power_of_four(Fraction(largest, self.traceless.denominator) or Fraction(1))
        self.root = Fraction(math.isqrt(self.scale.numerator), math.isqrt(self.scale.denominator))

    @cached_property
    def unit(self) -> Complexes:
        return (self.traceless * (1 / self.scale)).to_complex()

    def in_units(self, value: Fraction) -> float:
        return capped((value - self.offset) / self.scale, 1e9)

    def _negligible(self, monomials: Monomials, accuracy: Fraction) -> float:
        return max(capped(accuracy / self.scale) / monomials.count, 3e-15)

    def _rounded(
        self, partition: Partition, monomials: Monomials, blocks: list[Block], accuracy: Fraction
    ) -> Proved:
        bits = min(60, 8 + math.ceil(-math.log2(self._negligible(monomials, accuracy))))
        exact = [(b.conjugated, b.members, Exact.rounded(b.factor, bits) * self.root) for b in blocks]
        bound, proof = least_bound(self.operator, partition, monomials, exact)
        return ceil_to(bound, decimal_step(accuracy, 2)), proof

    def squares(
        self, partition: Partition, monomials: Monomials, blocks: list[Block], accuracy: Fraction
    ) -> Proved:
        """A bound from conjugated blocks found for `unit`. Rounding costs about `accuracy`."""
        blocks = completed(self.unit, partition, monomials, blocks, self._negligible(monomials, accuracy))
        return self._rounded(partition, monomials, blocks, accuracy)

    def spectral(self, partition: Partition, accuracy: Fraction, room: int) -> Proved:
        """The least top eigenvalue of the operator and its partial transposes, as squares of degree 1.

        If the factors would hold more than `room` entries they are left out, which gives Gershgorin's bound.
        """
        conjugated, top = self.least_top(partition)
        monomials = Monomials(partition.sizes, (1,) * len(conjugated))
        gram = top * np.eye(monomials.count) - partition.transposed(partition.grouped(self.unit), conjugated)
        blocks = connected_factors(conjugated, gram, self._negligible(monomials, accuracy))
        fits = sum(block.factor.size for block in blocks) <= room
        return self._rounded(partition, monomials, blocks if fits else [], accuracy)

    def gershgorin(self, partition: Partition) -> Proved:
        """The bound with no squares. Reordering rows leaves it alone, so it serves every such partition."""
        bound, proof = least_bound(
            self.operator, partition, Monomials(partition.sizes, (1,) * len(partition.sizes)), []
        )
        return round_up(bound, 40), proof

    def least_top(self, partition: Partition) -> tuple[Conjugated, float]:
        tops = {cut: top for cut, (_, top) in transposed_spectra(self.unit, partition).items()}
        return min(tops.items(), key=lambda entry: entry[1])

    def precise_spectral(self, partition: Partition, bound: Fraction) -> Proved | None:
        """As `spectral`, for a bound too near the eigenvalue for doubles, by a Cholesky factor in mpmath."""
        import mpmath

        conjugated, _ = self.least_top(partition)
        positive = (-self.operator).shifted(bound) * (1 / self.scale)
        gram = positive.rearranged(lambda part: partition.transposed(partition.grouped(part), conjugated))
        with mpmath.workprec(256):
            entries = (gram.re + mpmath.mpc(0, 1) * gram.im) / gram.denominator
            try:
                lower = np.array(mpmath.cholesky(mpmath.matrix(entries.tolist())).tolist()) * 2**180
            except ValueError:
                return None
            factor = Exact(mapped(lambda z: int(z.real), lower), mapped(lambda z: int(z.imag), lower), 2**180)
        monomials = Monomials(partition.sizes, (1,) * len(conjugated))
        block = conjugated, np.arange(monomials.count), factor.dagger() * self.root
        return least_bound(self.operator, partition, monomials, [block])
