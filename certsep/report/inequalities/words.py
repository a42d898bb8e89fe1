"""A Hermitian matrix as an exact sum of words: products of one local factor for each party."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact
from certsep.model.rows import Word, basis_factors, spell_word


@dataclass(frozen=True)
class LocalWords:
    """The non-zero terms of the matrix, in the order of `basis_factors` with the last party fastest."""

    coefficients: list[Fraction]
    factors: list[list[str]]  # for each party, its factor in each term

    @staticmethod
    def of(matrix: Exact, dims: tuple[int, ...]) -> LocalWords:
        """One party at a time, so the work grows as D² and not as D⁴."""
        order = [axis for party in range(len(dims)) for axis in (party, party + len(dims))]
        tensor = matrix.rearranged(lambda part: part.reshape(dims * 2).transpose(order))
        for size in dims:
            tensor = _expand_first_party(tensor, size)
        numerators = tensor.re.reshape([size**2 for size in dims])
        places = np.nonzero(numerators)
        return LocalWords(
            [Fraction(numerator, tensor.denominator) for numerator in numerators[places]],
            [np.array(basis_factors(size))[place].tolist() for size, place in zip(dims, places)],
        )

    def word(self, term: int) -> Word:
        return tuple(party[term] for party in self.factors)

    def label(self, term: int) -> str:
        return spell_word(self.word(term))


def _expand_first_party(tensor: Exact, size: int) -> Exact:
    """Replace the two leading indices by a last one, which runs over `basis_factors(size)`."""
    re, im = tensor.re.reshape(size, size, -1), tensor.im.reshape(size, size, -1)
    j, k = np.triu_indices(size, 1)
    levels, parts = np.arange(size), []
    for part, antisymmetric in ((re, im[k, j] - im[j, k]), (im, re[j, k] - re[k, j])):
        diagonal = part[levels, levels]
        trace = diagonal.sum(axis=0, keepdims=True)
        hopping = np.stack([part[j, k] + part[k, j], antisymmetric], axis=1).reshape(2 * len(j), -1)
        steps = (size * diagonal - trace).cumsum(axis=0)[:-1]
        parts.append(np.concatenate([2 * trace, size * hopping, 2 * steps]).T)
    return Exact(parts[0], parts[1], tensor.denominator * 2 * size)
