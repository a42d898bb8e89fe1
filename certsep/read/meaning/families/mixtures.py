"""The segment between two states, or the triangle between three."""

import contextlib
from collections.abc import Sequence
from fractions import Fraction

from certsep.model.errors import InputError, at
from certsep.model.exact import Operator
from certsep.model.parametric.families import Component, Parameter
from certsep.model.wording import about, option
from certsep.read.meaning.families.fixed import fixed_state
from certsep.read.meaning.families.parts import Parts
from certsep.read.meaning.matrices.built_in import safe_name
from certsep.read.meaning.matrices.inputs import Inputs, Reading
from certsep.read.numbers.dims import Dims, spell_dims

_ORDINALS = ("first", "second", "third")


def _whole(name: str) -> Parameter:
    return Parameter(name, Fraction(0), Fraction(1))


def mixture_parameters(
    mix: object, given: list[Parameter], in_visibility: set[str]
) -> tuple[list[Parameter], list[Parameter]]:
    """All the parameters, and those that are weights."""
    if not isinstance(mix, list | tuple) or len(mix) not in (2, 3):
        raise InputError(f"{option('mix')} takes a list of two or three states; give that many")
    if len(mix) == 3:
        if in_visibility:
            raise InputError(f"a triangle has two parameters already; give {option('visibility')} a number")
        if len(given) == 1 or any(each != _whole(each.name) for each in given):
            raise InputError(
                f"for a triangle {option('over')} may only rename both weights, from 0 to 1; leave it out"
            )
        weights = given or [_whole("p"), _whole("q")]
        return weights, weights
    weights = [each for each in given if each.name not in in_visibility]
    if not weights and len(given) < 2 and "p" not in in_visibility:
        return [_whole("p"), *given], [_whole("p")]
    if len(weights) != 1:
        raise InputError(
            f"a segment has one weight, and a second parameter can only be the visibility; give "
            f"{option('over')} one name that {option('visibility')} does not use"
        )
    return given, weights


def _at(place: int) -> at:
    return at(f"the {_ORDINALS[place]} state of {option('mix')}")


def _states(mix: Sequence[object], dims: Dims | None, radius: Fraction | None) -> list[Operator]:
    """Without dims, a state that knows its parties lends them to one that does not."""
    states: dict[int, Operator] = {}
    with contextlib.ExitStack() as stack:
        opened = {}
        for place, source in enumerate(mix):
            with _at(place):
                opened[place] = stack.enter_context(Inputs(source, Reading(True, dims)))
            with contextlib.suppress(InputError):
                states[place] = fixed_state(opened[place], radius)
        for place in sorted(opened.keys() - states.keys()):
            opened[place].dims = dims or next((state.dims for state in states.values()), None)
            opened[place].radius = None
            with _at(place):
                states[place] = fixed_state(opened[place], radius)
    ordered = [states[place] for place in range(len(mix))]
    if len({state.dims for state in ordered}) > 1:
        shown = " and ".join(spell_dims(state.dims) for state in ordered)
        raise InputError(f"the states of {option('mix')} have dims {shown}; give states of the same parties")
    return ordered


def mixture_parts(
    mix: Sequence[object], weights: list[Parameter], dims: Dims | None, radius: Fraction | None
) -> Parts:
    states = _states(mix, dims, radius)
    names = [each.name for each in weights]
    formulas = ["-".join(["1", *names]), *names]
    if len(states) == 3:
        spread = max(state.radius for state in states)
    else:  # convex in the weight, so largest at an end
        first, second = (state.radius for state in states)
        spread = max(abs(1 - p) * first + abs(p) * second for p in (weights[0].low, weights[0].high))
    shares = (f"{w} on the {ordinal} ({s.name})" for w, ordinal, s in zip(formulas, _ORDINALS, states))
    notes = [f"Mixed the states with weight {', '.join(shares)}."]
    for ordinal, state in zip(_ORDINALS, states):
        notes += [about(f"{ordinal.capitalize()} state", note) for note in state.notes]
    components = tuple(Component(weight, matrix=state.matrix) for weight, state in zip(formulas, states))
    name = safe_name("-".join(["mix", *(state.name for state in states)]))
    doubts = tuple(doubt for state in states for doubt in state.doubts)
    return Parts(states[0].dims, components, name, tuple(notes), spread, doubts)
