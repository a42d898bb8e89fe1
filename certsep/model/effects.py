"""From a matrix to a number for each outcome of raw counts, and back: exactly, or in floats.

A Hermitian effect is listed by Re + Im of each entry, which are its coordinates in an orthonormal basis of
Hermitian matrices. So all the work is real. The parties are taken one by one, and settings that begin alike
share those steps.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes, Exact, Floats, Integers

Array = NDArray[Any]  # of Python integers or of floats


class Outcomes(NamedTuple):
    """A setting. Each table has a measurement's effects, flattened, as its rows."""

    sizes: tuple[int, ...]
    tables: Sequence[Exact]
    time: Fraction
    span: slice


class _Step(NamedTuple):
    """One party's part of the work. A branch is a distinct list of the measurements so far."""

    parents: Array  # of each branch, in ascending order
    firsts: Array  # each parent's first branch
    tables: Array  # by branch, outcome and coordinate


def _turned(re: Array, im: Array, sizes: Sequence[int], sign: int) -> tuple[Array, Array]:
    """Twice for each party: the coordinates of a matrix if the sign is -1, and the reverse if it is 1."""
    for party in range(len(sizes)):
        swapped_re, swapped_im = (part.swapaxes(2 * party, 2 * party + 1) for part in (re, im))
        re, im = re + swapped_re - sign * (im - swapped_im), im + swapped_im + sign * (re - swapped_re)
    return re, im


class _Batch:
    """Settings whose tables have the same shapes. `places` is indexed by setting and outcome."""

    def __init__(self, members: list[Outcomes], is_exact: bool) -> None:
        self.sizes, self.steps = members[0].sizes, []
        self._paired = [axis for n in range(len(self.sizes)) for axis in (n, n + len(self.sizes))]
        branches = np.zeros(len(members), dtype=int)
        for party in range(len(self.sizes)):
            tables = list({id(each.tables[party]): each.tables[party] for each in members}.values())
            numbers = {id(table): number for number, table in enumerate(tables)}
            keys = branches * len(tables) + [numbers[id(each.tables[party])] for each in members]
            keys, branches = np.unique(keys, return_inverse=True)
            rows = np.array([(t.re + t.im) if is_exact else (t.re + t.im) / t.denominator for t in tables])
            parents, chosen = np.divmod(keys, len(tables))
            firsts = np.flatnonzero(np.diff(parents, prepend=-1))
            self.steps.append(_Step(parents, firsts, rows.astype(object if is_exact else float)[chosen]))
        order = np.argsort(branches, kind="stable")
        self.members, self._leaves = [members[n] for n in order], branches[order]
        self._firsts = np.flatnonzero(np.diff(self._leaves, prepend=-1))
        self.places = np.array([np.arange(each.span.start, each.span.stop) for each in self.members])

    def expectations(self, re: Array, im: Array) -> Array:
        re, im = (part.reshape(self.sizes * 2).transpose(self._paired) for part in (re, im))
        tensor = _turned(re, im, self.sizes, -1)[0].reshape(1, -1)
        for parents, _, tables in self.steps:
            tensor = tensor.reshape(len(tensor), tables.shape[2], -1)[parents]
            tensor = (tables @ tensor).swapaxes(1, 2)
        return np.asarray(tensor.reshape(len(tensor), -1)[self._leaves])

    def operator(self, coefficients: Array) -> tuple[Array, ...]:
        tensor = np.add.reduceat(coefficients, self._firsts)
        for _, firsts, tables in reversed(self.steps):
            tensor = tensor.reshape(len(tables), -1, tables.shape[1]).swapaxes(1, 2)
            tensor = np.add.reduceat(tables.swapaxes(1, 2) @ tensor, firsts)
        tensor, size = tensor.reshape(np.repeat(self.sizes, 2)), math.prod(self.sizes)
        parts = _turned(tensor, 0 * tensor, self.sizes, 1)
        return tuple(part.transpose(np.argsort(self._paired)).reshape(size, size) for part in parts)


class Effects:
    """The effects E of all the outcomes."""

    def __init__(self, settings: Sequence[Outcomes]) -> None:
        self.count, self.size = settings[-1].span.stop, math.prod(settings[0].sizes)
        self._alike: dict[object, list[Outcomes]] = defaultdict(list)
        for each in settings:
            self._alike[tuple(table.shape for table in each.tables)].append(each)

    @cached_property
    def _floats(self) -> list[tuple[_Batch, Array]]:
        """With a column of each setting's scale."""
        batches = [_Batch(members, is_exact=False) for members in self._alike.values()]
        return [(b, np.array([[float(s.time) / 2 ** len(b.sizes)] for s in b.members])) for b in batches]

    @cached_property
    def _integers(self) -> tuple[list[tuple[_Batch, Array]], int]:
        """Likewise, and the denominator of all the scales."""
        batches = [_Batch(members, is_exact=True) for members in self._alike.values()]
        scales = [
            [s.time / math.prod(2 * table.denominator for table in s.tables) for s in batch.members]
            for batch in batches
        ]
        common = math.lcm(*{scale.denominator for column in scales for scale in column})
        columns = (np.array([[int(scale * common)] for scale in column], dtype=object) for column in scales)
        return list(zip(batches, columns)), common

    def expectations(self, matrix: Exact) -> Integers:
        """tr(E·matrix) for each outcome, all times one positive number."""
        values = np.empty(self.count, dtype=object)
        for batch, scales in self._integers[0]:
            values[batch.places] = batch.expectations(matrix.re, matrix.im) * scales
        return values

    @cached_property
    def traces(self) -> Integers:
        """On the scale that `expectations` has for a matrix of integers."""
        return self.expectations(Exact.identity(self.size))

    def operator(self, coefficients: Integers) -> Exact:
        """Σ coefficient·E."""
        batches, common = self._integers
        parts = [batch.operator(coefficients[batch.places] * scales) for batch, scales in batches]
        re, im = np.sum(parts, axis=0)
        return Exact(re, im, common).reduced()

    def float_expectations(self, matrix: Complexes) -> Floats:
        values = np.empty(self.count)
        for batch, scales in self._floats:
            values[batch.places] = batch.expectations(matrix.real, matrix.imag) * scales
        return values

    def float_operator(self, coefficients: Floats) -> Complexes:
        parts = (batch.operator(coefficients[batch.places] * scales) for batch, scales in self._floats)
        return np.asarray(sum(re + 1j * im for re, im in parts))
