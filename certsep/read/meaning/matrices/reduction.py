"""The state of some of the parties, with the others traced out."""

import math
import re
import string
from dataclasses import replace
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.exact import Operator
from certsep.model.parties import Partition, PartitionLike
from certsep.model.rationals import round_up, spell, sqrt_up
from certsep.model.wording import option


def _parties(keep: object, count: int) -> tuple[int, ...]:
    letters = string.ascii_uppercase[:count]
    try:
        if isinstance(keep, str):
            parties = [letters.index(letter) for letter in re.sub(r"[\s,]", "", keep).upper()]
        else:
            parties = [range(count).index(party) for party in keep]  # type: ignore[attr-defined]
    except (TypeError, ValueError):
        parties = []
    if len(parties) < 2 or len(set(parties)) < len(parties):
        raise InputError(
            f"{option('keep')} must name two or more of the parties {', '.join(letters)}, each once, "
            f"not {keep!r:.40}; write it like {option('keep', letters[-2:])}"
        )
    return tuple(sorted(parties))


def reduced(state: Operator, keep: object) -> Operator:
    """Tracing out a dimension d multiplies a Frobenius distance by at most √d, and so the radius too."""
    kept = _parties(keep, len(state.dims))
    dropped = tuple(party for party in range(len(state.dims)) if party not in kept)
    if not dropped:
        return state
    cut = Partition(state.dims, (kept, dropped))
    matrix = state.matrix.rearranged(lambda part: cut.marginal(cut.grouped(part), 0)).reduced()
    growth = sqrt_up(Fraction(math.prod(state.dims[party] for party in dropped)), 6)
    radius = round_up(state.radius * growth, 3)
    stays, goes = str(cut).split("|")
    note = f"Traced out {goes}. The certificate calls {stays} {string.ascii_uppercase[: len(kept)]}"
    note += f", and the radius grew to {spell(radius)}." if radius else "."
    return Operator(
        matrix,
        tuple(state.dims[party] for party in kept),
        radius,
        f"{state.name}-{stays}",
        (*state.notes, note),
        state.origin and replace(state.origin, kept=stays),
        tuple(doubt * growth for doubt in state.doubts),
    )


def among_kept(partition: PartitionLike | None, state: Operator) -> PartitionLike | None:
    """A partition may call the kept parties by their old letters or by their new ones."""
    kept = state.origin.kept if state.origin else None
    if not kept or not isinstance(partition, str) or set(re.findall("[A-Z]", partition.upper())) != set(kept):
        return partition
    return partition.upper().translate(str.maketrans(kept, string.ascii_uppercase[: len(kept)]))
