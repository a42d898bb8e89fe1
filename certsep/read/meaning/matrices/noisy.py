"""A state at a given visibility, and states that go with another input."""

import dataclasses

from certsep.model.errors import InputError
from certsep.model.exact import Operator
from certsep.model.parties import Partition
from certsep.model.rationals import spell
from certsep.model.wording import option
from certsep.read.meaning.matrices.operators import read_state
from certsep.read.numbers.dims import Dims, spell_dims
from certsep.read.numbers.reals import read_number


def with_visibility(state: Operator, visibility: object) -> Operator:
    """V·ρ + (1 − V)·I/D. The radius shrinks with it."""
    if visibility is None:
        return state
    share = read_number(visibility, option("visibility"))
    if not 0 <= share <= 1 or share.denominator > 10**100:
        raise InputError(
            f"{option('visibility')} must be from 0 to 1, with at most 100 digits; give one such as 0.9"
        )
    matrix = (state.matrix * share).shifted((1 - share) / len(state.matrix)).reduced()
    notes = (*state.notes, f"Mixed with white noise, at visibility {spell(share)}.")
    doubts = tuple(doubt * share for doubt in state.doubts)
    return dataclasses.replace(state, matrix=matrix, radius=state.radius * share, notes=notes, doubts=doubts)


def read_companion(source: object, dims: Dims, keyword: str) -> Operator:
    """A noise or a target, whose parties the main input has already fixed."""
    try:
        return read_state(source, dims=dims)
    except InputError as error:
        reason = str(error).replace(f"correct {option('dims')}", f"give a {spell_dims(dims)} state")
        raise InputError(f"{option(keyword)}: {reason}") from None


def read_target(source: object, dims: Dims, from_the_right: bool) -> Operator:
    """The target of counts, with the notes that say how its parties were matched with theirs."""
    target = read_companion(source, dims, "target")
    if not from_the_right:
        return dataclasses.replace(target, notes=())
    if not (target.origin and target.origin.library == "Qiskit"):
        note = "Took the target's first Kronecker factor as party A, which is the last bit of the counts."
        return dataclasses.replace(target, notes=(note,))
    backwards = Partition(dims, tuple((party,) for party in reversed(range(len(dims)))))
    note = "Matched each qubit of the Qiskit target with the same qubit of the counts."
    return dataclasses.replace(target, matrix=target.matrix.rearranged(backwards.grouped), notes=(note,))
