"""How a witness's bound is proved, in words."""

import string
from collections.abc import Sequence

from certsep.model.exact import Json
from certsep.model.parties import Partition
from certsep.model.separability import Separability
from certsep.report.spelling.numerals import counted

_PHRASES = {
    "realignment": "the norm of a realigned matrix",
    "fidelity": "the Schmidt coefficients of one vector",
    "planes": "a subdivision of the subspaces of one group",
    "projector": "sums of squares, with the projector on a vector's support",
    "wedge": "sums of squares, with the Pluecker vector of a vector's support",
}


def group_name(group: tuple[int, ...]) -> str:
    return "".join(string.ascii_uppercase[party] for party in group)


def box_count(proof: Json) -> int:
    """Of product states on the parties' own spaces. A proof behind filters has none there."""
    return _leaves(proof) if proof["kind"] == "boxes" else 0


def _leaves(proof: Json) -> int:
    return sum(tree.count(".") for tree in proof["trees"])


def method_lines(certificate: Json) -> list[str]:
    """A line for each partition."""
    partitions = Separability.of_problem(certificate["problem"]).partitions
    proofs = certificate["proof"]["witness"]["proofs"]
    return [
        f"{partition}: {_method(proof, partition, partition.sizes)}"
        for partition, proof in zip(partitions, proofs)
    ]


def method_phrase(certificate: Json) -> str:
    """All the partitions' proofs together, to follow "by"."""
    proofs = certificate["proof"]["witness"]["proofs"]
    is_filtered = any(proof["kind"] == "filtered" for proof in proofs)
    proofs = [proof.get("proof", proof) for proof in proofs]
    squares = sum(proof["kind"] == "squares" for proof in proofs)
    boxes = sum(map(box_count, proofs))
    phrases = [f"a subdivision of the product states into {counted(boxes, 'box', 'boxes')}"] * bool(boxes)
    phrases += ["a sum of squares" if squares == 1 else f"{squares} sums of squares"] * bool(squares)
    phrases += [phrase for kind, phrase in _PHRASES.items() if any(proof["kind"] == kind for proof in proofs)]
    return " and ".join(phrases) + ", after local filters" * is_filtered


def _method(proof: Json, partition: Partition, sizes: Sequence[int]) -> str:
    """`sizes` are those of the groups, or of their images under filters."""
    if proof["kind"] == "filtered":
        images = [len(each["re"]) for each in proof["filters"]]
        inner = _method(proof["proof"], partition, images)
        return f"local filters to {'x'.join(map(str, images))}, then {inner}"
    if proof["kind"] == "realignment":
        side = "".join(group_name(partition.groups[group]) for group in proof["side"])
        return f"the norm of the matrix realigned between {side} and the rest"
    if proof["kind"] == "planes":
        name, boxes = group_name(partition.groups[proof["order"][0]]), counted(_leaves(proof), "box", "boxes")
        return f"{boxes} in {len(proof['trees'])} charts, over the {partition.rank}-planes of {name}"
    if proof["kind"] in _PHRASES:
        return _PHRASES[proof["kind"]]
    if proof["kind"] == "boxes":
        *branched, free = proof["order"]
        axes = sum(2 * (sizes[group] - 1) for group in branched)
        names = ", ".join(group_name(partition.groups[group]) for group in branched)
        boxes = f"{counted(box_count(proof), 'box', 'boxes')} in {len(proof['trees'])} charts"
        covered = group_name(partition.groups[free])
        return f"{boxes}, on {axes} real axes for {names}; a matrix test covers {covered}"
    blocks = proof["blocks"]
    if not blocks:
        return "diagonal dominance, with no squares"
    squares = counted(sum(len(block["factor"]["re"]) for block in blocks), "square")
    widest = counted(max(len(block["monomials"]) for block in blocks), "monomial")
    degrees = ", ".join(map(str, proof["degrees"]))
    return f"a sum of {squares} of degrees ({degrees}), in {counted(len(blocks), 'block')} of up to {widest}"
