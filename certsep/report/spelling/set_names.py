"""What the states inside and outside the separable set are called, for each kind of separability."""

from typing import NamedTuple

from certsep.model.parties import Partition
from certsep.model.separability import Separability


class Names(NamedTuple):
    """The first two follow "is", and `state` is a noun. Any `beyond` replaces `entangled` after "may be"."""

    separable: str
    entangled: str
    state: str
    beyond: str = ""


def _before(adjective: str, entangled: str) -> Names:
    return Names(adjective, entangled, f"{adjective} state")


def _after(phrase: str, entangled: str, beyond: str = "") -> Names:
    return Names(phrase, entangled, f"state {phrase}", beyond)


def names_of(separability: Separability) -> Names:
    kind, k, cut = separability.kind, separability.k, Partition(separability.dims, separability.groups)
    if kind == "schmidt":
        across = f" across {cut}" * bool(separability.groups)
        proved = f"entangled (its Schmidt number{across} is at least {k + 1})"
        return _after(
            f"of Schmidt number at most {k}{across}", proved, f"of Schmidt number above {k}{across}"
        )
    if len(separability.dims) == 2:
        return _before("separable", "entangled")
    if kind == "depth":
        proved = f"entangled (at least {k + 1} parties are entangled together)"
        return _after(f"of entanglement depth at most {k}", proved, f"of entanglement depth above {k}")
    if kind == "k-separable":
        return _before(f"{k}-separable", f"entangled (not {k}-separable)")
    if kind == "partition":
        return _after(f"separable across {cut}", f"entangled across {cut}")
    if kind == "genuine" and separability.groups:
        *first, last = str(cut).split("|")
        among = f"among {', '.join(first)} and {last}"
        return _after(f"biseparable {among}", f"genuinely entangled {among}")
    if kind == "genuine":
        return _before("biseparable", "genuinely multipartite entangled")
    return _before("fully separable", "entangled (not fully separable)")


def term_noun(separability: Separability) -> str:
    """What a mixture is made of."""
    return "product state" if separability.rank == 1 else f"rank-{separability.rank} state"
