"""The values of a Qiskit Estimator, which come apart from their observables."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from certsep.model.errors import InputError, at
from certsep.model.wording import command
from certsep.read.containers.tables.results import Pub, pubs_of, undamaged
from certsep.read.meaning.measured.rows import Datum
from certsep.read.numbers.error_bars import read_measurement

_NOTE = (
    "Took the Estimator's values as those of one state, with its stds, or else its target precision, "
    "as the errors. Party A is the first letter, which is Qiskit's highest qubit."
)


def _values(pub: Pub) -> list[tuple[Any, Any]]:
    """A simulator adds noise of the target precision, and yet reports no deviation."""
    if "evs" not in pub.fields:
        raise InputError(f"these are a Sampler's shots; give them to {command('counts')}")
    with undamaged("Qiskit"):
        values, errors = (np.ravel(pub.fields[name]).tolist() for name in ("evs", "stds"))
        precision = pub.metadata.get("target_precision") or 0
        return [
            (value, error if float(error) else precision) for value, error in zip(values, errors, strict=True)
        ]


def _flat(observables: Any) -> list[Any]:
    """A list for each circuit may stand for its observables."""
    groups = observables if isinstance(observables, list | tuple) else [observables]
    is_list = (isinstance(group, list | tuple) or type(group).__name__ == "PauliList" for group in groups)
    return [each for group, listed in zip(groups, is_list) for each in (group if listed else [group])]


def estimator_data(tree: Any) -> list[Datum] | None:
    """From `(observables, result)` or `{"observables": …, "result": …}`; or None for any other tree."""
    observables, result = None, tree
    if isinstance(tree, Mapping) and tree.keys() == {"observables", "result"}:
        observables, result = tree["observables"], tree["result"]
    elif isinstance(tree, list | tuple) and len(tree) == 2:
        observables, result = tree
    if (pubs := pubs_of(result)) is None:
        return None
    values = [value for pub in pubs for value in _values(pub)]
    if observables is None or len(_flat(observables)) != len(values):
        raise InputError(
            f"the Estimator's result has {len(values)} values, and does not say of what; give an observable "
            'for each, as in {"observables": ["XX", "ZZ"], "result": result}'
        )
    data = []
    for number, (observable, value) in enumerate(zip(_flat(observables), values), 1):
        with at(place := f"value {number}"):
            data.append(Datum(observable, *read_measurement(*value), place, None, (_NOTE,)))
    return data
