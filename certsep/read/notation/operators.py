"""A formula of kets, bras, words, spins and matrices, as the entries of one ket or one operator."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact
from certsep.model.rationals import sqrt_up
from certsep.model.wording import option, quoted
from certsep.read.notation import kets, operands, words
from certsep.read.notation.grammar import CONSTANTS, Node, parse
from certsep.read.notation.numerals import text_scalar
from certsep.read.notation.scope import mentions_a_parameter, parameters
from certsep.read.notation.terms import Term, cells_of
from certsep.read.numbers.digits import decimal_rounding
from certsep.read.numbers.dims import Dims, spell_dims
from certsep.read.numbers.entries import Entries, Error

MAX_CHARACTERS = 2**20
DIRECTION = re.compile(r"(?<![A-Za-z])(?:[BE]|(?i:parity)) ?\(")  # E(pi/8) is never e times π/8
_PREDICATE = re.compile(r"(?:is|has|may|cannot|does|gives|takes|divides|multiplies) ")
_LONGEST_SUM = 100_000  # characters; a longer text is a plain matrix, or no sum that could be multiplied out
_JOINED = re.compile(r"⊗|\\otimes|[kK]ron|J_?[({]?[xyz]|[\]}]\)? *+[-+@]|[-+] *+[\w./*]*+[\[{]")


class Expansion(NamedTuple):
    """A formula, multiplied out."""

    terms: list[Term]
    size: int
    dims: Dims | None  # if it shows them
    notes: tuple[str, ...]
    is_ket: bool
    is_of_words: bool  # its coefficients define it, and have no rounding of their own

    def cells(self) -> list[list[str]]:
        """The rows of an operator, or a ket as a column, with each entry still text."""
        return cells_of(self.terms, self.size, 1 if self.is_ket else self.size)

    def exactly(self) -> Entries:
        """For a sum of words. Decimal coefficients are exact, and irrational ones are enclosed."""
        parts, enclosure, weighted = [], Fraction(0), []
        for entries, coefficient, roots in self.terms:
            scalar = text_scalar(coefficient)
            if scalar.bar:
                raise InputError(f"the coefficient {quoted(coefficient)} is no plain number; correct it")
            matrix = Exact.rounded(list(entries.values()), 0) * Fraction(1, 2 ** (roots // 2))
            factor = Exact.from_fractions(*np.array([[scalar.re.value], [scalar.im.value]]))
            places = np.array([row * self.size + column for row, column in entries], dtype=np.intp)
            parts.append((places, matrix.kron(factor)))
            norm = sqrt_up(max(matrix.norm_squared(), Fraction(self.size)), 3)
            enclosure += scalar.enclosure * norm
            weighted.append((scalar, norm))
        place, rounding = decimal_rounding(weighted)
        return Entries(
            Exact.scattered(self.size, parts).reduced(),
            Error.of_norm(rounding, self.size),
            Error.of_norm(enclosure, self.size),
            precision="the coefficients' last digit",
            dims=self.dims,
            notes=self.notes,
            place=place,
        )


def _tree(text: str) -> Node:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"has more than {MAX_CHARACTERS:,} characters; give the matrix instead")
    if words.SCALAR_PRODUCT.search(text):
        raise InputError("has a scalar product; write it out, as in XX+YY+ZZ")
    if DIRECTION.search(text):
        raise InputError("has a Bloch direction; give each such product a row of its own")
    return parse(text.strip().rstrip(".,;"), parameters(), with_symbols=True)


def is_sum(text: str) -> bool:
    """Whether the text is a word, or joins words or matrices by the grammar, whatever the dims."""
    found = (word[0] for word in words.WORD_IN_A_SUM.finditer(text))
    if len(text) > _LONGEST_SUM or not (_JOINED.search(text) or any(len(word) > 1 for word in found)):
        return False
    try:
        tree = _tree(text)
    except InputError:
        return False
    tokens = [
        token
        for token in tree.leaves()
        if token.kind != "numeral" and token.text not in (*CONSTANTS, *parameters())
    ]
    kinds = [token.kind for token in tokens]
    if not tokens or not {"name", "ket", "bra"}.isdisjoint(kinds):
        return False
    if "matrix" in kinds:
        return len(kinds) > 1 or (tree.kind != "product" and "I" in (token.text for token in tree.leaves()))
    is_long = any(token.kind != "identity" and len(words.signed(token.text)[1]) > 1 for token in tokens)
    return is_long or bool(re.search(r"⊗|\\otimes|[kK]ron", text))


def numbers_in(text: str) -> list[int]:
    """The qubit numbers in a word or a sum."""
    return [n for token in _tree(text).leaves() for n in operands.numbers_in(token)] if is_sum(text) else []


def _dims(
    parties: operands.Parties | None, given: Dims | None, is_of_words: bool, numbering: words.Numbering
) -> Dims:
    """Each party has the levels up to the highest that occurs, unless the given dims have more."""
    if parties is None and not given and not numbering.seen:
        raise InputError(f"does not show how many parties there are; give {option('dims')}, as in 2x2x2")
    if parties is None or (given and is_of_words):
        return given or numbering.dims()
    sizes = tuple(party.size for party in parties)
    fits = given and len(given) == len(sizes) and all(size >= need for size, need in zip(given, sizes))
    dims = given if given and fits and not any(party.is_block for party in parties) else sizes
    if len(dims) < 2 and not parties[0].is_block:
        raise InputError("has one label in each ket; give one for each party, as in |0,1> or |01>")
    if math.prod(dims) > MAX_DIMENSION:
        raise InputError(
            f"has dims {spell_dims(dims)}, past the limit of {MAX_DIMENSION}; use a smaller system"
        )
    return dims


def _expansion(text: str, given: Dims | None, numbering: words.Numbering) -> Expansion:
    tree = _tree(text)
    if tree.is_scalar:
        raise InputError("is a number; give a ket or an operator")
    numbering.see([n for token in tree.leaves() for n in operands.numbers_in(token)])
    reader = operands.Operands(tree, given, numbering)
    kind, parties, on = reader.of(tree)
    if kind == "bra":
        raise InputError("is a bra; give a ket or an operator")
    names = [party.name for party in parties or () if party.name]
    if names != sorted(names):
        raise InputError("has its parties out of order; write them in one order")
    kets.require_plain_levels([t.text for t in tree.leaves() if t.kind in ("ket", "bra")], parties or ())
    is_of_words = reader.kinds.isdisjoint({"ket", "matrix"})
    dims = _dims(parties, given, is_of_words, numbering)
    terms, notes = on(dims), kets.label_notes(parties or ())
    if "ket" in reader.kinds:
        notes.insert(
            0,
            f"Read Dirac notation on {spell_dims(dims)}; if a party has more levels, give {option('dims')}.",
        )
    is_fixed_sum = is_of_words and not mentions_a_parameter(text)
    return Expansion(
        terms,
        math.prod(dims),
        dims if dims[1:] else None,
        (*notes, *reader.notes),
        kind == "ket",
        is_fixed_sum,
    )


def expanded(text: str, given: Dims | None, numbering: words.Numbering | None = None) -> Expansion:
    """`numbering` knows the qubit numbers of other rows."""
    try:
        return _expansion(text, given, numbering or words.Numbering())
    except InputError as error:
        raise InputError(
            f"in {quoted(text.strip())}: {'it ' * bool(_PREDICATE.match(str(error)))}{error}"
        ) from None
