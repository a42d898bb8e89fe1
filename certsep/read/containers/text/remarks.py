"""What the titles, comments and footers of a text say about its numbers."""

import re
from dataclasses import replace

from certsep.model.errors import InputError
from certsep.model.wording import WARNING, option, quoted
from certsep.read.containers.text.bases import check_order
from certsep.read.containers.text.prints import SINGLE_PRECISION, in_single_precision
from certsep.read.containers.variable_names import result_named_in
from certsep.read.containers.variables import Variable, unusable
from certsep.read.notation.scope import parameters

_TITLES = 2000  # characters at the top that may say what a lone vector is

_LABEL = r"(?:[HV]{2,8}+|[0-9]{2,8}+|[ge]{2,8}+|[ud]{2,8}+)\b"
_GAP = r"(?:\\rangle|\\ket|\W){1,24}+"
_ORDER = re.compile(rf"(?i:basis|order(?:ing|ed)?)\b[ a-z]{{0,40}}?(?P<list>(?:{_GAP}{_LABEL}){{4,256}})")
_ENTANGLED_BASIS = re.compile(r"(?i)\b(?:(?:bell|magic|dicke|coupled|triplet)[- ](?:state )?|eigen-?)basis")
_OTHER_MATRIX = re.compile(
    r"(?i)\bcovariance|\b(?:correlation|process|chi|χ|confusion|amplitude|coefficient|mueller)[- ]matrix"
)
_ERROR = re.compile(
    r"(?im)^[ \t#%$;,]*+(?:±|\+/-|\\pm) ?[.0-9]++"
    r"|\$ *+\\pm ?[.0-9]++"
    r"|\b(?:errors?|uncertainty|uncertainties|error bars?)\b(?!['\"]| *+=)[a-z :;,±]{0,40}+[0-9]*+\.[0-9]++"
)
_FIGURE = r"\(?[0-9][-0-9./^e{}]*+"
_SCALE = re.compile(
    rf"(?im)\b(?:(?:divided?|multipl(?:y|ied)|scaled) by|in units of) *+{_FIGURE}"
    rf"|\b(?:entries|values) (?:times|[x×*]) *+{_FIGURE}"
    rf"|^[ \t#%]*+(?:{_FIGURE} *+[x×]|[x×] *+{_FIGURE}|(?:scale|prefactor)[ =:]++{_FIGURE})[ \t;,]*+$"
)


def _order_faults(source: str) -> dict[int, str]:
    """What is wrong with each basis that a remark lists out of Kronecker order, by its size."""
    faults = {}
    for remark in _ORDER.finditer(source):
        labels = re.findall(rf"\b{_LABEL}", remark["list"])
        try:
            check_order(labels)
        except InputError as error:
            faults[len(labels)] = str(error)
    return faults


def _basis_warnings(source: str) -> list[str]:
    """A warning if a remark speaks of a basis that is no product basis."""
    if not (basis := _ENTANGLED_BASIS.search(source)):
        return []
    return [
        f"{WARNING}the file says {quoted(basis[0])}, but the numbers were read in a product basis. "
        "If they are in another, this answer is not about your matrix."
    ]


def in_stated_order(variables: list[Variable], source: str) -> list[Variable]:
    """Refuse an array whose basis a remark lists out of Kronecker order."""
    faults = _order_faults(source)

    def checked(each: Variable) -> Variable:
        fault = next((faults[side] for side in each.sides[-2:] if side in faults), None)
        return replace(unusable(each.name, each.kind, fault), shape=each.shape) if fault else each

    return list(map(checked, variables))


def with_remarks(variables: list[Variable], source: str, is_state: bool) -> list[Variable]:
    """A scale does not matter to a state, which is divided by its trace."""
    if not is_state and (scale := _SCALE.search(source)):
        raise InputError(f"{quoted(scale[0].strip())} may scale the matrix; apply it, and remove the remark")
    if warnings := _basis_warnings(source):
        variables = [each.noted(*warnings) for each in variables]
    if error := _ERROR.search(source):
        unused = (
            f"{WARNING}{quoted(error[0].strip())} did not enter the radius; if it belongs to this matrix, "
            f"give {option('errors')} or {option('radius')}."
        )
        variables = [
            each.noted(unused) if parameters() else each.then(lambda e: e if e.bars.norm else e.noted(unused))
            for each in variables
        ]
    if SINGLE_PRECISION.search(source):
        variables = [each.then(in_single_precision) for each in variables]
    if len(variables) == 1 and not variables[0].doubt and (word := result_named_in(source[:_TITLES])):
        variables = [replace(variables[0], doubt=f"the file speaks of {word}")]
    if is_state and len(variables) == 1 and (other := _OTHER_MATRIX.search(source[:_TITLES])):
        warning = (
            f"{WARNING}the file says {quoted(other[0])}, but the numbers were read as a state. "
            "If they are something else, this answer is not about your system."
        )
        variables = [variables[0].noted(warning)]
    return in_stated_order(variables, source)
