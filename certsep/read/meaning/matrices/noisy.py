"""A state at a given visibility, and states that go with another input."""

import dataclasses

from certsep.model.errors import InputError
from certsep.model.exact import Operator
from certsep.model.parties import Partition
from certsep.model.rationals import spell
from certsep.model.wording import option
from certsep.read.meaning.matrices.operators import read_observable, read_state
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
    """A noise, a target or a witness, whose parties the main input has already fixed."""
    try:
        return (read_observable if keyword == "witness" else read_state)(source, dims=dims)
    except InputError as error:
        reason = str(error).replace(f"correct {option('dims')}", f"give a {spell_dims(dims)} state")
        if keyword == "witness":  # the way out that suits an observable by itself may not be open here
            way_out = (
                f"give a {spell_dims(dims)} observable, as a matrix or a sum of words, or a run's certificate"
            )
            reason = f"{reason.rpartition('; ')[0] or reason}; {way_out}"
        raise InputError(f"{option(keyword)}: {reason}") from None


def read_beside_counts(source: object, dims: Dims, keyword: str, from_the_right: bool) -> Operator:
    """A target or a witness, with notes on how its parties were matched with those of the counts."""
    given = read_companion(source, dims, keyword)
    if not from_the_right:
        return dataclasses.replace(given, notes=())
    if not (given.origin and given.origin.library == "Qiskit"):
        note = f"Took the {keyword}'s first Kronecker factor as party A, which is the last bit of the counts."
        return dataclasses.replace(given, notes=(note,))
    backwards = Partition(dims, tuple((party,) for party in reversed(range(len(dims)))))
    note = f"Matched each qubit of the Qiskit {keyword} with the same qubit of the counts."
    return dataclasses.replace(given, matrix=given.matrix.rearranged(backwards.grouped), notes=(note,))
