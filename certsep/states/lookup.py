"""Built-in names such as `tiles` and `horodecki3x3:1/4`."""

import inspect
import re
from collections.abc import Callable

from certsep.model.errors import InputError
from certsep.states import families, product_bases, qubits, qudits
from certsep.states.combinations import Combinable
from certsep.states.parameters import whole

Builder = Callable[..., Combinable]


def _tile(k: str) -> Combinable:
    return product_bases.tiles_basis()[whole(k, "k", 1, 5) - 1]


# Each usage, with its function and an example of its parameters.
_STATES: dict[str, tuple[Builder, str]] = {
    "bell": (qubits.bell, ""),
    "singlet": (qubits.singlet, ""),
    "isotropic:d[,visibility]": (qudits.isotropic, "3"),
    "werner:d[,weight]": (qudits.werner, "3"),
    "tiles": (product_bases.tiles, ""),
    "pyramid": (product_bases.pyramid, ""),
    "chessboard[:a,b,c,d,m,n]": (qudits.chessboard, "1,-1,2,2,1,1"),
    "horodecki3x3:a": (qudits.horodecki3x3, "1/4"),
    "horodecki2x4:b": (qudits.horodecki2x4, "1/4"),
    "alpha:a": (qudits.alpha, "3.5"),
    "piani": (qudits.piani, ""),
    "gentiles:d[,e]": (product_bases.gentiles, "5"),
    "gentiles1:d": (product_bases.gentiles1, "6"),
    "ghz:n": (qubits.ghz, "3"),
    "w:n": (qubits.w, "3"),
    "dicke:n,k": (qubits.dicke, "4,2"),
    "cluster:n": (qubits.cluster, "4"),
    "smolin": (qubits.smolin, ""),
    "shifts": (product_bases.shifts, ""),
    "mixed:dims": (qudits.maximally_mixed, "3x3"),
}
_OBSERVABLES: dict[str, tuple[Builder, str]] = {
    "tiles-projector": (product_bases.tiles_projector, ""),
    "pyramid-projector": (product_bases.pyramid_projector, ""),
    "shifts-projector": (product_bases.shifts_projector, ""),
    "tile:k": (_tile, "1"),
}
_FAMILIES: dict[str, families.Definition] = {
    "isotropic": families.Definition("isotropic:d,V", families.isotropic, sizes=1, formulas=1),
    "werner": families.Definition("werner:d,w", families.werner, sizes=1, formulas=1),
    "alpha": families.Definition("alpha:a", families.alpha, sizes=0, formulas=1),
    "horodecki3x3": families.Definition("horodecki3x3:a", families.horodecki3x3, sizes=0, formulas=1),
    "horodecki2x4": families.Definition("horodecki2x4:b", families.horodecki2x4, sizes=0, formulas=1),
    "chessboard": families.Definition("chessboard:a,b,c,d,m,n", families.chessboard, sizes=0, formulas=6),
}
_ALIASES = {"gentiles2": "gentiles", "maximallymixed": "mixed", "linearcluster": "cluster"}

NAMES = tuple(_STATES)
OBSERVABLE_NAMES = tuple(_OBSERVABLES)
FAMILY_NAMES = tuple(definition.usage for definition in _FAMILIES.values())


def _key(family: str) -> str:
    key = re.sub("[-_ ]", "", family)
    return _ALIASES.get(key, key)


def _look_up(text: str, table: dict[str, tuple[Builder, str]]) -> Combinable | None:
    usages = {_key(re.split(r"[:\[]", usage)[0]): usage for usage in table}
    lowered = text.strip().lower().replace("×", "x").replace("α", "alpha")
    match = (
        re.fullmatch(r"(ghz|w|cluster|isotropic|werner|tile)[-_]?([0-9]+)", lowered)
        or re.fullmatch(r"([-\w ]+)\(([^\\]*)\)", lowered)
        or re.fullmatch(r"([-\w ]+):?((?<=:)[^\\]*|)", lowered)  # a backslash marks a path, as in W:\rho
    )
    if not match or _key(match[1]) not in usages:
        return None
    usage = usages[_key(match[1])]
    build, example = table[usage]
    separators = "[,x]" if build in (qudits.maximally_mixed, product_bases.gentiles) else ","
    parameters = re.split(separators, match[2]) if match[2].strip() else []
    try:
        try:
            inspect.signature(build).bind(*parameters)
        except TypeError:
            raise InputError("wrong number of parameters") from None
        return build(*parameters)
    except InputError as error:
        family = re.split(r"[:\[]", usage)[0]
        advice = f"write {usage}, such as {family}:{example}" if example else f"write {usage} alone"
        raise InputError(f"{family}: {error}; {advice}") from None


def named(text: str) -> Combinable | None:
    """The built-in state of this name, or None if there is none. Bad parameters raise InputError.

    Parameters
    ----------
    text : str
        A name as the command line takes it, such as "ghz:3". `NAMES` lists them.

    Returns
    -------
    Combinable or None
        The state, or None if no built-in has this name.

    Examples
    --------
    >>> from certsep import states
    >>> states.named("ghz:3") == states.ghz(3)
    True
    >>> states.named("unknown") is None
    True
    """
    return _look_up(text, _STATES)


def named_observable(text: str) -> Combinable | None:
    """The built-in observable of this name, or None. Every named state is also an observable.

    Parameters
    ----------
    text : str
        One of `OBSERVABLE_NAMES` or `NAMES`, with its parameters.

    Returns
    -------
    Combinable or None
        The observable, or None if no built-in has this name.

    Examples
    --------
    >>> from certsep import states
    >>> states.named_observable("tile:1") == states.tiles_basis()[0]
    True
    """
    return _look_up(text, _OBSERVABLES | _STATES)


def named_family(text: str) -> tuple[families.Definition, list[str]] | None:
    """The built-in family of this name with its arguments as typed, or None."""
    match = re.fullmatch(r"([-\w ×]+)(?::(.*)|\((.*)\))", text.strip())
    if not match:
        return None
    definition = _FAMILIES.get(_key(match[1].lower().replace("×", "x").replace("α", "alpha")))
    return (definition, (match[2] or match[3] or "").split(",")) if definition else None
