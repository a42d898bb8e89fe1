"""A built-in state with a name or a formula in place of a number, as in horodecki3x3:a."""

import math

from certsep.model.errors import InputError, at
from certsep.read.meaning.families.parts import Parts, require_small
from certsep.read.meaning.matrices.built_in import safe_name
from certsep.read.notation.formulas import text_formula
from certsep.read.notation.scope import Scope
from certsep.read.numbers.dims import Dims, choose_dims, spell_dims
from certsep.states.families import Definition


def built_in_parts(
    definition: Definition, arguments: list[str], scope: Scope, dims: Dims | None
) -> Parts | None:
    """None if the arguments use no parameter."""
    stem = definition.usage.partition(":")[0]
    sizes, typed = arguments[: definition.sizes], arguments[definition.sizes :]
    with at(f"{stem}: the argument", " "):
        atoms = [text_formula(text, scope).guarded().real().atom_text for text in typed]
    if not scope.used and all(size.strip().isdecimal() for size in sizes):
        return None
    try:
        if len(atoms) != definition.formulas:
            raise InputError("wrong number of parameters")
        own, components = definition.build(*sizes, *atoms)
    except InputError as error:
        raise InputError(f"{stem}: {error}; write {definition.usage}") from None
    require_small(math.prod(own))
    parties = choose_dims(math.prod(own), dims or own)
    shown = [size.strip() for size in sizes]
    notes = [f"Read the built-in {stem}:{','.join([*shown, *atoms])}."]
    if parties != own:
        notes.append(f"Regrouped the parties from {spell_dims(own)} to {spell_dims(parties)}.")
    return Parts(parties, tuple(components), safe_name("-".join([stem, *shown])), tuple(notes))
