"""A family of states from whatever the user gave. docs/families.md lists the forms."""

import os
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.parametric.families import Component, Family, Parameter
from certsep.model.parametric.formulas import Program
from certsep.model.rationals import spell
from certsep.model.wording import option, quoted
from certsep.read.containers.variables import has_parameters
from certsep.read.meaning.families.arrays import array_parts, formulas_of
from certsep.read.meaning.families.built_in import built_in_parts
from certsep.read.meaning.families.fixed import fixed_state
from certsep.read.meaning.families.mixtures import mixture_parameters, mixture_parts
from certsep.read.meaning.families.parts import Parts
from certsep.read.meaning.families.programs import place_of
from certsep.read.meaning.families.ranges import read_ranges
from certsep.read.meaning.families.visibility import magnification, read_visibility, require_share
from certsep.read.meaning.matrices.inputs import Inputs, Reading, read_radius
from certsep.read.meaning.matrices.sources import Source, blamed, is_path
from certsep.read.notation.scope import NoRange, Scope
from certsep.read.numbers.dims import parse_dims
from certsep.states.lookup import named_family


def _require_used(parameters: Sequence[Parameter], used: set[str]) -> None:
    if not parameters:
        raise InputError(f"the family has no parameter; name one, as in {option('over', 'p=0:1')}")
    for each in parameters:
        if each.name not in used:
            raise InputError(
                f"the family never uses {quoted(each.name)}; remove it from {option('over')}, or use it "
                f"in a formula or as {option('visibility')}"
            )


def _of_inputs(inputs: Inputs, scope: Scope, parameters: list[Parameter]) -> Parts | None:
    """None if the entries use no parameter."""
    written = inputs.written()
    if len(inputs) > 1:
        raise InputError(
            f"the input holds {len(inputs)} arrays or formulas; give one, or choose with {option('variable')}"
        )
    if written is None or not isinstance(inputs.source, Source):
        return None
    with blamed(inputs.source.given):
        if has_parameters(written):
            parts = array_parts(written, scope, parameters, inputs.dims)
            return replace(parts, name=inputs.name if is_path(inputs.source.given) else parts.name)
        try:
            formulas_of(written, Scope(scope.names))
        except NoRange:
            raise
        except InputError:  # such as an error bar, which a fixed state may have
            pass
    return None


def _of_source(
    source: object,
    parameters: list[Parameter],
    in_visibility: set[str],
    reading: Reading,
    radius: Fraction | None,
) -> Parts:
    scope = Scope(each.name for each in parameters)
    named = named_family(source) if isinstance(source, str) and not os.path.isfile(source) else None
    parts = named and built_in_parts(*named, scope, parse_dims(reading.dims) if reading.dims else None)
    if not parts:
        with scope.in_force(), Inputs(source, reading) as inputs:
            parts = _of_inputs(inputs, scope, parameters)
            if parts is None:
                state = fixed_state(inputs, radius)
                components = (Component(matrix=state.matrix),)
                parts = Parts(state.dims, components, state.name, state.notes, state.radius, state.doubts)
    _require_used(parameters, scope.used | in_visibility)
    return replace(parts, notes=(*parts.notes, *scope.notes))


def _require_within_limits(family: Family) -> None:
    program = Program([each.name for each in family.parameters])
    formulas = {family.visibility}
    for component in family.components:
        formulas.add(component.weight)
        formulas.update(text for amplitude in component.ket for text in amplitude[1:])
        formulas.update(text for entry in component.entries for text in entry[2:])
    for text in sorted(formulas):
        place_of(program, text)


def read_family(
    source: object = None,
    dims: str | Sequence[int] | None = None,
    *,
    over: object = None,
    mix: Sequence[object] | None = None,
    visibility: object = None,
    radius: object = None,
    variable: str | None = None,
) -> Family:
    """The family as understood. Poles and negative roots inside the range are not looked for here.

    `source` is a matrix or ket of formulas, a built-in with a name in place of a number, or a fixed state.
    `mix` is two or three states instead. `over` gives the ranges, as in "p=0:1" or {"p": (0, 1)}.
    `visibility` is a number or a formula, and `radius` is added to what the states' own rounding needs.
    """
    if (source is None) == (mix is None):
        raise InputError(f"give either a family or {option('mix')}, and not both")
    if variable is not None and mix is not None:
        raise InputError(
            f"{option('variable')} does not apply to {option('mix')}; save each state on its own"
        )
    parties = None if dims is None else parse_dims(dims)
    asked = read_radius(radius)
    parameters, notes = read_ranges(over)
    scope = Scope(each.name for each in parameters)
    share = read_visibility(visibility, scope)
    if mix is None:
        parts = _of_source(source, parameters, scope.used, Reading(True, parties, variable=variable), asked)
    else:
        parameters, weights = mixture_parameters(mix, parameters, scope.used)
        parts = mixture_parts(mix, weights, parties, asked)
    notes += parts.notes
    if share != "1":
        require_share(share, parameters)
        notes.append(f"Mixed with white noise, at visibility {share}.")
    needed = parts.radius and parts.radius * magnification(share, parameters)
    if asked:
        more = f", plus {spell(needed)} for the states' own" if needed else ""
        notes.append(f"Radius {spell(asked)} around each member, as given{more}.")
    family = Family(
        parts.dims,
        tuple(parameters),
        parts.components,
        share,
        triangle=mix is not None and len(mix) == 3,
        radius=needed + (asked or 0),
        name=parts.name,
        notes=tuple(notes),
        doubts=() if asked else parts.doubts,
    )
    _require_within_limits(family)
    return family
