"""Variables that belong together: real and imaginary parts, and values with their errors."""

import functools
import re
from collections import defaultdict
from dataclasses import replace

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.variable_names import ERROR_WORDS
from certsep.read.containers.variables import LEAST_DIMENSION, Index, Kind, Variable
from certsep.read.numbers.entries import Entries

_REAL = re.compile(r"(?i:real|re)(?![a-z])")
_ERRORS = re.compile(rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z])|(?<=rho))(?i:{ERROR_WORDS})(?![a-z])")

Named = dict[str, Variable]


def _stem(name: str, word: re.Match[str]) -> str:
    """The name without this word."""
    joined = name[: word.start()] + name[word.end() :]
    return re.sub(r"(?<=[_./ !])[_ ]|_(?=[{(\[])", "", joined).strip("_./ !")


def _same_layout(first: Variable, second: Variable) -> None:
    if first.shape != second.shape and Kind.ARRAY is first.kind is second.kind:
        raise InputError(
            f"{quoted(first.name)} ({first.outline}) and {quoted(second.name)} ({second.outline}) belong "
            "together, but differ in shape; give them one shape"
        )


def _complex(real: Variable, imag: Variable, index: Index) -> Entries:
    if index:
        _same_layout(real, imag)
    note = f"Joined the real part {quoted(real.name)} and the imaginary part {quoted(imag.name)}."
    return real.entries(index).with_imaginary(imag.entries(index)).noted(note)


def _with_bars(values: Variable, errors: Variable, index: Index) -> Entries:
    if index:
        _same_layout(values, errors)
    note = f"Took {quoted(errors.name)} as the errors of the entries."
    return values.entries(index).with_bars(errors.entries(index)).noted(note)


def _parts_joined(variables: Named) -> Named:
    """Replace pairs such as rho_re and rho_im with one variable, rho."""
    result, lowered = dict(variables), {name.lower(): name for name in variables}
    for name, real in variables.items():
        for word in _REAL.finditer(name):
            spellings = (name[: word.start()] + im + name[word.end() :] for im in ("im", "imag", "imaginary"))
            other = next(filter(None, (lowered.get(spelling.lower()) for spelling in spellings)), None)
            if other and name in result and other in result:
                del result[name], result[other]
                stem = _stem(name, word)
                if stem in result or (not stem and len(variables) > 2):
                    stem = f"{name}+{other}"
                series = (
                    real.series and (in_series := _REAL.search(real.series)) and _stem(real.series, in_series)
                )
                load = functools.partial(_complex, real, variables[other])
                result[stem] = replace(
                    real, name=stem, load=load, written=None, series=real.series if series is None else series
                )
    return result


def _errors_joined(variables: Named, by_shape: bool) -> Named:
    """Give rho the errors in rho_err. With `by_shape`, plain `errors` serve each array of their shape."""
    result = dict(variables)
    beside = defaultdict(list)
    for name, variable in variables.items():
        if not _ERRORS.search(name):
            beside[re.sub(r"[^./]*$", "", name), variable.sides].append(name)
    for name, errors in variables.items():
        word = _ERRORS.search(name)
        if not word or (errors.kind is Kind.ARRAY and errors.size < LEAST_DIMENSION):
            continue
        stem, folder = _stem(name, word), re.sub(r"[^./]*$", "", name)
        owners = [stem] if stem and stem in result else []
        if not owners and by_shape and stem == folder.rstrip("./") and errors.kind is Kind.ARRAY:
            owners = beside[folder, errors.sides]
        for owner in owners:
            result[owner] = replace(
                result[owner], load=functools.partial(_with_bars, result[owner], errors), written=None
            )
        if owners:
            del result[name]
    return result


def joined(variables: Named) -> Named:
    """The variables, with those that belong together made one."""
    return _errors_joined(_parts_joined(_errors_joined(variables, by_shape=False)), by_shape=True)
