"""The ket or operator that a tree stands for. Its parties are found first, and then its terms."""

import math
import re
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from certsep.model.errors import InputError, at
from certsep.model.exact import MAX_DIMENSION
from certsep.model.rows import word_entries
from certsep.model.wording import quoted
from certsep.read.notation import words
from certsep.read.notation.grammar import Node, parse
from certsep.read.notation.kets import CIRCULAR, Party, ket_of
from certsep.read.notation.latex import from_latex
from certsep.read.notation.numerals import text_scalar
from certsep.read.notation.scope import is_reading_a_family, mentions_a_parameter, parameters
from certsep.read.notation.terms import Term, Workshop, merged, times
from certsep.read.notation.tokens import Token
from certsep.read.numbers.dims import Dims, spell_dims
from certsep.read.numbers.nested import flattened, nested_shape

MAX_POWER = 64
_AXES = {"D": ("X", 1), "A": ("X", -1), "R": ("Y", 1), "L": ("Y", -1)}  # the projectors (I ± σ)/2
_OUTCOMES = {("ket", "bra"): "operator", ("operator", "ket"): "ket", ("bra", "operator"): "bra"}

Parties = tuple[Party, ...]


class Operand(NamedTuple):
    kind: str  # "ket", "bra" or "operator"
    parties: Parties | None  # None if it fits any, as the identity and X0*Z2 do
    on: Callable[[Dims], list[Term]]


def _mismatch() -> InputError:
    return InputError("has terms that are not all kets, or all operators, of the same parties; correct them")


def _identity(dims: Dims) -> list[Term]:
    return [Term({(level, level): 1 for level in range(math.prod(dims))})]


def _word(word: Sequence[str], dims: Dims) -> Term:
    places, entries = word_entries(tuple(word), dims)
    return Term({divmod(place, math.prod(dims)): z for place, z in zip(places.tolist(), entries.tolist())})


def _shared(left: Parties | None, right: Parties | None) -> Parties | None:
    """The parties of two operands on one space. A matrix takes those of the other."""
    if left is None or right is None:
        return left or right
    if len(left) != len(right):
        fewer, more = sorted((left, right), key=len)
        if not any(party.is_block for party in fewer):
            raise _mismatch()
        return more
    if any(a.name and b.name and a.name != b.name for a, b in zip(left, right)):
        raise InputError("has different subscripts, or some out of order; give each term the same parties")
    return tuple(
        Party(max(a.size, b.size), a.labels | b.labels, a.name or b.name, a.is_block and b.is_block)
        for a, b in zip(left, right)
    )


def _split(dims: Dims, parties: Parties) -> tuple[Dims, Dims]:
    """The first of these dims, which the parties cover; and the rest."""
    end = 0
    for party in parties:
        start, end = end, end + 1
        while party.is_block and end < len(dims) and math.prod(dims[start:end]) < party.size:
            end += 1
    if end > len(dims):
        raise _mismatch()
    return dims[:end], dims[end:]


def _identity_coefficient(node: Node) -> str | None:
    """The factor of a lone I, as in (1-p) I/4. Beside operators that is the identity, and not √-1."""
    if node.kind == "name":
        return "1" if node.text == "I" else None
    if node.kind == "minus" or (node.kind == "call" and not node.token.text):
        inner = _identity_coefficient(node.parts[0])
        return inner and times("-1" if node.kind == "minus" else "1", inner)
    for place, sign in enumerate(node.signs):
        if sign != "/" and (inner := _identity_coefficient(node.parts[place])):
            return times(inner, _coefficient(node, {*range(len(node.parts))} - {place}))
    return None


def _coefficient(product: Node, places: set[int]) -> str:
    """Some factors of a product, as they were typed."""
    text = ""
    for place in sorted(places):
        sign = "/" if product.signs[place] == "/" else product.signs[place] or "* "[place - 1 in places]
        text += (sign if text else "1/" * (sign == "/")) + product.parts[place].text
    return text or "1"


class Operands:
    """Turns the nodes of one formula into operands, and keeps the notes on how it read them."""

    def __init__(self, tree: Node, given: Dims | None, numbering: words.Numbering) -> None:
        self.given, self.numbering, self.workshop = given, numbering, Workshop()
        self.kinds = {token.kind for token in tree.leaves()}
        is_bare = self.kinds.isdisjoint({"ket", "bra", "word", "spin"}) and "⊗" not in tree.text
        self.may_be_code = is_bare and any(
            token.matrix and not token.matrix.is_latex for token in tree.leaves()
        )
        self.notes: dict[str, None] = {}

    def of(self, node: Node) -> Operand:
        if node.kind == "minus":
            return self.scaled(self.of(node.parts[0]), "1", -1)
        if node.kind == "call" and node.token.text:
            raise InputError(f"takes {node.token.text} of an operator; give the resulting numbers")
        if node.kind == "call":
            return self.of(node.parts[0])
        reader: Callable[[Node], Operand] = getattr(self, "ket" if node.kind == "bra" else node.kind)
        return reader(node)

    # ---- Symbols ----

    def ket(self, node: Node) -> Operand:
        ket = ket_of(node.token.text)

        def on(dims: Dims) -> list[Term]:
            if len(dims) != len(ket.parties):
                raise _mismatch()
            amplitudes = {int(np.ravel_multi_index(levels, dims)): z for levels, z in ket.amplitudes.items()}
            if node.kind == "bra":
                return [Term({(0, place): z.conjugate() for place, z in amplitudes.items()}, roots=ket.roots)]
            return [Term({(place, 0): z for place, z in amplitudes.items()}, roots=ket.roots)]

        return Operand(node.kind, ket.parties, on)

    def word(self, node: Node) -> Operand:
        bare = words.signed(node.token.text)[1]
        is_numbered = bool(words.qubit_numbers(bare))
        if not is_numbered and not self.given:
            words.require_qubits(bare)

        def on(dims: Dims) -> list[Term]:
            word = words.parse_word(self.numbering.spelled_out(bare, dims) if is_numbered else bare, dims)
            self.notes |= (
                {f"Took qubit {self.numbering.first(dims)} as party A.": None} if is_numbered else {}
            )
            self.notes |= {} if {"R", "L"}.isdisjoint(word) else {CIRCULAR: None}
            terms = [_word(["I" if factor in _AXES else factor for factor in word], dims)]
            for party, (axis, sign) in (
                (n, _AXES[factor]) for n, factor in enumerate(word) if factor in _AXES
            ):
                turned = _word([axis if n == party else "I" for n in range(len(dims))], dims).entries
                both = _identity(dims)[0].entries | {place: sign * z for place, z in turned.items()}
                terms = self.workshop.product(terms, [Term(both, roots=2)])
            self.workshop.spend(math.prod(dims))
            return terms

        return Operand("operator", None if is_numbered else (Party(),) * len(words.factors_of(bare)), on)

    def spin(self, node: Node) -> Operand:
        def on(dims: Dims) -> list[Term]:
            if set(dims) != {2}:
                raise InputError(f"has {node.text}, a sum over qubits, but the dims are {spell_dims(dims)}")
            axis, qubits = node.text.strip("J_()").upper(), range(len(dims))
            self.workshop.spend(len(dims) * math.prod(dims))
            self.notes["Took a collective spin as half the sum of a Pauli matrix over all the qubits."] = None
            return merged(
                _word([axis if n == k else "I" for n in qubits], dims)._replace(roots=2) for k in qubits
            )

        return Operand("operator", None, on)

    def identity(self, node: Node) -> Operand:
        """Where qubits are numbered, a subscript is one of them; elsewhere it is the size."""
        size = int((re.findall("[0-9]+", node.text) or ["0"])[0])
        if size < 2 or self.numbering.seen:
            return Operand("operator", None, _identity)
        return self.block("operator", size, lambda: _identity((size,)))

    def matrix(self, node: Node) -> Operand:
        assert node.token.matrix, "the tokens keep it"
        cells, is_latex = node.token.matrix
        shape = (*nested_shape(cells), 1)[:2]
        if len(nested_shape(cells)) > 2 or max(shape) < 2 or (shape[0] != shape[1] and min(shape) != 1):
            raise InputError("has a matrix that is neither square nor a vector; correct it")
        kind = "operator" if min(shape) > 1 else "bra" if is_latex and shape[0] == 1 else "ket"
        entries = flattened(cells, nested_shape(cells))
        if not all(isinstance(cell, str) for cell in entries):
            raise InputError("has a matrix with a list for an entry; give rows of numbers")
        terms = merged(
            Term({divmod(place, 1 if kind == "ket" else shape[1]): 1}, in_latex(cell) if is_latex else cell)
            for place, cell in enumerate(entries)
            if cell != "0"
        )
        return self.block(kind, max(shape), lambda: terms)

    def block(self, kind: str, size: int, terms: Callable[[], list[Term]]) -> Operand:
        def on(dims: Dims) -> list[Term]:
            if math.prod(dims) != size:
                raise InputError(f"has a part of dimension {size} on parties of dims {spell_dims(dims)}")
            return terms()

        return Operand(kind, (Party(size, is_block=True),), on)

    # ---- Operations ----

    def scaled(self, operand: Operand, coefficient: str, sign: int = 1) -> Operand:
        with at("the coefficient", " "):
            if not is_reading_a_family():
                text_scalar(coefficient)  # so that a refusal quotes it as it was typed
        factor = [Term({(0, 0): sign}, coefficient)]
        return operand._replace(on=lambda dims: self.workshop.kron(factor, operand.on(dims), 0, 0))

    def term(self, node: Node, numbers_are_identities: bool) -> Operand:
        """An operand of a sum or a tensor product, which may be a multiple of the identity."""
        if not node.is_scalar:
            return self.of(node)
        coefficient = _identity_coefficient(node)
        if coefficient is None and not numbers_are_identities:
            raise _mismatch()
        return self.scaled(Operand("operator", None, _identity), coefficient or node.text)

    def sum(self, node: Node) -> Operand:
        """Beside words a number is a multiple of the identity. Beside a matrix it may add to each entry."""
        terms = [self.term(part, self.kinds.isdisjoint({"ket", "bra", "matrix"})) for part in node.parts]
        if len({term.kind for term in terms}) > 1:
            raise _mismatch()
        counts = {len(term.parties) for term in terms if term.parties}
        if len(counts) > 1 and self.kinds.isdisjoint({"ket", "bra", "matrix", "identity"}):
            raise InputError(f"has words of {min(counts)} and {max(counts)} factors; use I for an idle party")
        parties = reduce(_shared, (term.parties for term in terms))
        return Operand(
            terms[0].kind, parties, lambda dims: [each for term in terms for each in term.on(dims)]
        )

    def tensor(self, node: Node) -> Operand:
        factors = [self.term(part, part.text == "1") for part in node.parts]
        numbers = [{n for token in part.leaves() for n in numbers_in(token)} for part in node.parts]
        if any(token.kind == "spin" for token in node.leaves()):
            raise InputError("has a collective spin beside ⊗, but that spans all the qubits; remove the ⊗")
        if not any(numbers):
            return reduce(self.kron, factors)
        if sum(map(len, numbers)) > len(set().union(*numbers)) or any(factor.parties for factor in factors):
            raise InputError("has ⊗ between words that are not on different numbered qubits; correct them")
        return reduce(self.applied, factors)

    def kron(self, left: Operand, right: Operand) -> Operand:
        first, second = left.parties or (Party(),), right.parties or (Party(),)
        if left.kind != right.kind:
            raise _mismatch()
        if math.prod(party.size for party in first + second) > MAX_DIMENSION:
            raise InputError(f"is past the limit of dimension {MAX_DIMENSION}; use a smaller system")

        def on(dims: Dims) -> list[Term]:
            own, rest = _split(dims, first)
            rows, columns = (1 if right.kind == flat else math.prod(rest) for flat in ("bra", "ket"))
            return self.workshop.kron(left.on(own), right.on(rest), rows, columns)

        return Operand(left.kind, first + second, on)

    def applied(self, left: Operand, right: Operand) -> Operand:
        kind = _OUTCOMES.get((left.kind, right.kind), "operator")
        if (left.kind, right.kind) not in (*_OUTCOMES, ("operator", "operator")):
            raise _mismatch()
        parties = _shared(left.parties, right.parties)
        return Operand(kind, parties, lambda dims: self.workshop.product(left.on(dims), right.on(dims)))

    def product(self, node: Node) -> Operand:
        """Kets side by side are a tensor product, and so are bras. Anything else is a matrix product."""
        if node.parts[0].kind == "minus":
            return self.scaled(
                self.product(node._replace(parts=(node.parts[0].parts[0], *node.parts[1:]))), "1", -1
            )
        scalars = {place for place, part in enumerate(node.parts) if part.is_scalar}
        factors: list[Operand] = []
        for place in sorted({*range(len(node.parts))} - scalars):
            factor, last = self.of(node.parts[place]), factors[-1].kind if factors else ""
            if node.signs[place] == "/":
                raise InputError("divides by an operator; give the resulting numbers")
            if (last, factor.kind) == ("bra", "ket"):
                raise InputError("may have an inner product; put ⊗ between operators")
            if last and node.signs[place] != "@":
                self.require_one_meaning(factors[-1], factor)
            factors.append(self.kron(factors.pop(), factor) if last == factor.kind != "operator" else factor)
        return self.scaled(reduce(self.applied, factors), _coefficient(node, scalars))

    def require_one_meaning(self, *factors: Operand) -> None:
        """X*Z is a tensor product, and NumPy multiplies matrices entry by entry."""
        if self.may_be_code:
            raise InputError("multiplies matrices, which each language does its own way; write @ or ⊗")
        spans = (
            f.kind != "operator"
            or not f.parties
            or f.parties[0].is_block
            or len(f.parties) == len(self.given or ())
            for f in factors
        )
        if not any(spans):
            raise InputError("multiplies sums; put ⊗ between those on different parties, or @ on the same")

    def count(self, node: Node, least: int) -> int:
        text = node.parts[1].text.strip("()")
        if (
            not (re.fullmatch("[0-9]{1,2}", text) and least <= int(text) <= MAX_POWER)
            or node.parts[0].is_scalar
        ):
            raise InputError(
                f"has the power {quoted(text)} of an operator; give one from {least} to {MAX_POWER}"
            )
        return int(text)

    def power(self, node: Node) -> Operand:
        count, base = self.count(node, 1), self.of(node.parts[0])
        if base.kind != "operator" or self.may_be_code:
            raise InputError("has a power of a ket or of brackets; write the product with ⊗ or @")

        def on(dims: Dims) -> list[Term]:
            return reduce(self.workshop.product, [base.on(dims)] * count)

        return base._replace(on=on)

    def copies(self, node: Node) -> Operand:
        base = (
            node.parts[0]._replace(kind="identity", is_scalar=False)
            if node.parts[0].text == "I"
            else node.parts[0]
        )
        node = node._replace(parts=(base, node.parts[1]))
        return self.tensor(node._replace(parts=(base,) * self.count(node, 2)))


def in_latex(cell: str) -> str:
    """The cell in plain notation, so that it can be joined with others."""
    return parse(f"${cell}$", parameters()).text if mentions_a_parameter(f"${cell}$") else from_latex(cell)


def numbers_in(token: Token) -> list[int]:
    return words.qubit_numbers(words.signed(token.text)[1]) if token.kind == "word" else []
