"""What "separable" means: a list of partitions, from the user's options or from a certificate."""

from __future__ import annotations

import itertools
import math
import re
import string
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.parties import Groups, Partition, PartitionLike
from certsep.model.wording import option


@dataclass(frozen=True)
class Separability:
    """The separable set is the convex hull of the product states of these partitions.

    `kind`, `k` and `groups` are as a certificate states them, with 0 and () for what it leaves out.
    """

    kind: str
    partitions: tuple[Partition, ...]
    k: int = 0
    groups: Groups = ()

    @staticmethod
    def of(
        dims: tuple[int, ...], partition: PartitionLike | None = None, genuine: bool = False
    ) -> Separability:
        return Notion(partition, genuine).on(dims)

    @staticmethod
    def of_problem(problem: Json) -> Separability:
        stated = problem["separability"]
        groups = tuple(map(tuple, stated.get("groups", ())))
        return _derived(tuple(problem["dims"]), stated["kind"], stated.get("k", 0), groups)

    def with_dims(self, dims: tuple[int, ...]) -> Separability:
        """The same partitions, of parties of other dimensions."""
        return replace(self, partitions=tuple(replace(each, dims=dims) for each in self.partitions))

    def unrestricted(self) -> Separability:
        """All parties in one group, so that every quantum state counts."""
        return Separability("none", (Partition(self.dims, (tuple(range(len(self.dims))),)),))

    @cached_property
    def ket_width(self) -> int:
        """The most entries in the kets of one product vector."""
        return max(sum(partition.ket_sizes) for partition in self.partitions)

    @property
    def dims(self) -> tuple[int, ...]:
        return self.partitions[0].dims

    @property
    def dimension(self) -> int:
        return math.prod(self.dims)

    @property
    def group_count(self) -> int:
        """The fewest that a partition has, which gives the largest ball (Lemma 2)."""
        return min(len(partition.groups) for partition in self.partitions)

    @property
    def rank(self) -> int:
        """The Schmidt rank that still counts as a product."""
        return self.partitions[0].rank

    @property
    def is_ppt(self) -> bool:
        """Whether the partial transposes of every separable state are positive."""
        return len(self.partitions) == 1 and self.rank == 1

    def to_json(self) -> Json:
        groups = {"groups": [list(group) for group in self.groups]} if self.groups else {}
        return {"kind": self.kind} | ({"k": self.k} if self.k else {}) | groups


@dataclass(frozen=True)
class Notion:
    """The user's options, before the parties are known."""

    partition: PartitionLike | None = None
    genuine: bool = False
    k_separable: int | None = None
    depth: int | None = None
    schmidt: int | None = None

    def on(self, dims: tuple[int, ...]) -> Separability:
        self._refuse_conflicts()
        groups, parties = () if self.partition is None else _groups(self.partition, len(dims)), len(dims)
        if self.k_separable is not None:
            return _derived(
                dims, "k-separable", _whole(self.k_separable, "k_separable", 2, parties, dims), ()
            )
        if self.depth is not None:
            return _derived(dims, "depth", _whole(self.depth, "depth", 1, parties - 1, dims), ())
        plain = _derived(dims, "genuine" if self.genuine else "partition" if groups else "full", 0, groups)
        if self.schmidt is None:
            return plain
        sizes = plain.partitions[0].sizes
        if len(sizes) != 2:
            raise InputError(
                f"{option('schmidt')} needs two groups of parties; give a {option('partition')} into two"
            )
        rank = _whole(self.schmidt, "schmidt", 1, min(sizes) - 1, sizes)
        return plain if rank == 1 else _derived(dims, "schmidt", rank, groups)

    def _refuse_conflicts(self) -> None:
        given = [name for name in ("k_separable", "depth") if getattr(self, name) is not None]
        given += ["partition"] * bool(given and self.partition is not None)
        given += ["genuine"] * bool(self.genuine) + ["schmidt"] * (self.schmidt is not None)
        if len(given) > 1:
            both = " and ".join(map(option, given[:2]))
            raise InputError(f"{both} give two meanings of separable; keep one of them")


def _whole(value: Any, keyword: str, least: int, most: int, dims: tuple[int, ...]) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        allowed = f"a whole number from {least} to {most}" if least < most else str(least)
        raise InputError(
            f"{option(keyword)} means nothing at {value!r:.20} for {'x'.join(map(str, dims))}; give {allowed}"
        )
    return int(value)


def _derived(dims: tuple[int, ...], kind: str, k: int, groups: Groups) -> Separability:
    """The partitions, in the order of docs/certificate-format.md. None is finer than another."""
    units = groups or tuple((party,) for party in range(len(dims)))
    cuts = [units]
    if kind == "genuine":
        cuts = [_bipartition(units, mask) for mask in range(1, 2 ** (len(units) - 1))]
    elif kind == "k-separable":
        cuts = [cut for cut in _all_partitions(len(dims)) if len(cut) == k]
    elif kind == "depth":
        cuts = [cut for cut in _all_partitions(len(dims)) if _is_coarsest_of_depth(cut, k)]
    rank = k if kind == "schmidt" else 1
    return Separability(kind, tuple(Partition(dims, cut, rank) for cut in cuts), k, groups)


def _bipartition(units: Groups, mask: int) -> Groups:
    sides = ([unit for place, unit in enumerate(units) if (2 * mask >> place) % 2 == side] for side in (0, 1))
    return tuple(tuple(sorted(itertools.chain(*side))) for side in sides)


def _all_partitions(parties: int) -> Iterator[Groups]:
    if not parties:
        yield ()
        return
    for cut in _all_partitions(parties - 1):
        for place, group in enumerate((*cut, ())):
            yield (*cut[:place], (*group, parties - 1), *cut[place + 1 :])


def _is_coarsest_of_depth(cut: Groups, depth: int) -> bool:
    sizes = sorted(map(len, cut))
    return sizes[-1] <= depth < sum(sizes[:2])


def _groups(partition: PartitionLike, count: int) -> Groups:
    letters = string.ascii_uppercase[:count]
    try:
        if isinstance(partition, str):
            parts = re.sub(r"[\s,]", "", partition).upper().split("|")
            groups = [[letters.index(letter) for letter in part] for part in parts]
        else:
            groups = [[range(count).index(party) for party in group] for group in partition]
    except (TypeError, ValueError):
        groups = []
    named = sorted(party for group in groups for party in group)
    if len(groups) < 2 or not all(groups) or named != list(range(count)):
        raise InputError(
            f"the partition {partition!r:.60} must put each of {', '.join(letters)} in exactly one"
            f" of two or more groups; write it like '{letters[:-1]}|{letters[-1]}'"
        )
    return tuple(tuple(sorted(group)) for group in groups)
