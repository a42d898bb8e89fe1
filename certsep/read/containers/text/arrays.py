"""The arrays in one section of a text: dictionaries, brackets, formulas and tables, tried in that order."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from certsep.model.errors import InputError
from certsep.read.containers.text.dictionaries import DICTIONARY, parse_dictionary, tree_variables
from certsep.read.containers.text.grids import grid_variables, lists_observables
from certsep.read.containers.text.listings import row_variables, sparse_variable
from certsep.read.containers.text.prints import as_printed, without_header
from certsep.read.containers.text.scripts import Script
from certsep.read.containers.text.sections import NUMBER, Section, has_numbers
from certsep.read.containers.text.separators import split_lines
from certsep.read.containers.text.tidy import refuse_elision, without_rules
from certsep.read.containers.variables import (
    LEAST_DIMENSION,
    Kind,
    Variable,
    measured_values,
    of_formula,
    of_lists,
    unusable,
)
from certsep.read.notation.brackets import OPENING, parse_literal, stray
from certsep.read.notation.kets import KET
from certsep.read.notation.operators import is_sum
from certsep.read.numbers.dims import Dims
from certsep.read.numbers.entries import Entries

_MAX_ARRAYS_IN_A_ROW = 300  # with no names between them
_SAMPLE = 2000  # characters that tell a title from numbers
_FIRST_TERM = 40  # characters after a bracket, within which a ket shows that the bracket opens a formula

_SCALE = re.compile(r"^ *+(?:([-+0-9(]\S{0,80}) *\*|Common scale factor is (\S+)) *+$", re.MULTILINE)
# A formula goes on past the end of a line if an operator stands on either side of the break.
_FORMULA = re.compile(r"\S(?:(?<=[-+*/(⊗])[ \t]*+\n|[^\n]|\n\s*+(?=[-+*/)⊗]))*+")
_WITH_BRACKETS = re.compile(r"\s*+(?:(?<=[-+*/(⊗@,\[{])[ \t]*+\n|[^\n]|\n\s*+(?=[-+*/)⊗@]))*+")
_KET_LINE = re.compile(rf"^.*(?:{KET.pattern}).*$", re.MULTILINE)
_LABELLED_ROW = re.compile(rf'^[ \t"]*+(?:{KET.pattern})[ \t;,"]++[-+(]?[.0-9][^|\n]*+$', re.MULTILINE)
_PROSE = re.compile(r"[^\w\\]*+(?!sqrt|exp|cos|sin)[A-Za-z]{3}", re.IGNORECASE)
_LIST_OF_WORDS = re.compile(r"""\s*+[\[({](?:\s*+(['"])[A-Za-z|][^'"\n(]*+\1\s*+,?)++\s*+[\])}][;\s]*+""")


@dataclass(frozen=True)
class Expected:
    """What the caller already knows. Some notations need it."""

    dims: Dims | None = None
    is_state: bool = True


def _has_enough_numbers(text: str) -> bool:
    return len(NUMBER.findall(text[:_SAMPLE])) >= LEAST_DIMENSION


def _is_title(text: str) -> bool:
    is_formula = KET.search(text) or is_sum(text) or lists_observables(text)
    return not (is_formula or has_numbers(text) or _has_enough_numbers(text) or OPENING.search(text))


def _as_typed(entries: Entries) -> Entries:
    """Julia's Hermitian and Symmetric mirror the upper triangle, and ignore the lower."""
    if len(entries.values.shape) != 2 or entries.values != entries.values.dagger():
        raise InputError("the call around the matrix changes its entries; give the resulting numbers")
    return entries


def _literal(section: Section, opening: re.Match[str]) -> tuple[Variable, Section]:
    """The array in brackets, and the lines after it."""
    above = section.text[: opening.start()].rstrip()
    if above.endswith(tuple("+*/(⊗")) or re.search(r"[\w)] ?-$", above):
        raise stray(above.rpartition("\n")[2])
    end = len(section.text)
    try:
        data, factors, conjugate, end = parse_literal(section.text, opening)
    finally:  # entries that were left out explain any other fault
        refuse_elision(section.text[opening.start() : end], section.after(opening.start()).line)
    variable = of_lists(section.name, data)
    if re.search(r"(?:Hermitian|Symmetric)\(", opening["calls"]):
        variable = variable.then(_as_typed)
    variable = variable.multiplied(factors)
    return variable.conjugated() if conjugate else variable, section.after(end)


def _dictionary(section: Section, start: int, expected: Expected) -> tuple[list[Variable], Section]:
    """The variables of a printed dictionary, and the text after it."""

    def leaf(path: str, value: str, siblings: object) -> Iterator[Variable]:
        member = Section(path, value, section.line)
        if (OPENING.match(value) or "\n" in value) and not re.match(r"[\[(]['\"][A-Za-z]", value):
            return arrays(member, expected)
        script = Script()
        script.state(member)
        return iter(script.variables)

    tree, rest = parse_dictionary(section.text[start:])
    end = len(section.text.rstrip()) - len(rest)
    return list(tree_variables(tree, leaf, path=section.name)), section.after(end)


def _formula(name: str, text: str, expected: Expected) -> Variable | None:
    """None for a text that has no kets, and is no sum of words."""
    try:
        if (KET.search(text) and not _PROSE.match(text)) or is_sum(text):
            return of_formula(name, text, expected.dims)
    except InputError as error:
        return unusable(name, Kind.BROKEN, error)
    return None


def _with_matrices(section: Section, expected: Expected) -> tuple[list[Variable], Section] | None:
    """A formula that opens the section, and has matrices in brackets among its terms."""
    with contextlib.suppress(InputError):
        if formula := _WITH_BRACKETS.match(section.text):
            return [of_formula(section.name, formula[0], expected.dims)], section.after(formula.end())
    return None


def _formulas(section: Section, expected: Expected) -> tuple[list[Variable], Section]:
    """The formulas, and the text without them. Beside a table, all but a sum of kets is a label."""
    variables: list[Variable] = []
    is_one_sum = section.is_statement or (
        bool(_FORMULA.fullmatch(section.text.strip())) and _adds(section.text)
    )
    is_table = not is_one_sum and (
        len(_LABELLED_ROW.findall(section.text)) > 1 or has_numbers(_KET_LINE.sub("", section.text))
    )

    def take(formula: re.Match[str]) -> str:
        text = formula[0].strip(' \t\n;,"')
        variable = _formula("" if variables else section.name, text, expected)
        if variable is None or (is_table and (variable.kind is Kind.BROKEN or not re.search("[-+]", text))):
            return formula[0]
        variables.append(variable)
        return "\n" * formula[0].count("\n")

    may_hold_sums = is_one_sum or not (is_table or lists_observables(section.text))
    if KET.search(section.text) or may_hold_sums:
        return variables, Section("", _FORMULA.sub(take, section.text), section.line)
    return variables, section


def _adds(text: str) -> bool:
    """Whether this is a sum of words, and no rows such as XX -0.9 in which a sign starts the value."""
    return is_sum(text.strip()) and not re.search(r"\s-[.0-9]++\s*+$", text)


def _grid(section: Section, dims: Dims | None) -> list[Variable]:
    text, factors = without_rules(section.text), []
    refuse_elision(text, section.line)
    if (scale := _SCALE.search(text)) and not has_numbers(text[: scale.start()]):
        factors, text = [scale[1] or scale[2]], text[: scale.start()] + text[scale.end() :]
    if sparse := sparse_variable(section.name, text, dims):
        return [sparse.multiplied(factors)]
    rows = split_lines(text, section.line)
    variable, *others = (not factors and row_variables(section.name, rows)) or grid_variables(
        section.name, rows
    )
    return [variable.multiplied(factors), *others]


def first_array(section: Section, expected: Expected) -> tuple[list[Variable], Section | None]:
    """The first array with what belongs to it, and the text that is left."""
    dictionary = DICTIONARY.search(section.text)
    if dictionary and not has_numbers(section.text[: dictionary.start()]):
        return _dictionary(section, dictionary.start(), expected)
    bare = section._replace(text=without_header(section.text))
    if words := _LIST_OF_WORDS.match(bare.text):
        return [], bare.after(words.end())
    try:
        return _array(section, bare, expected)
    except InputError:
        if found := _with_matrices(bare, expected):
            return found
        raise


def _array(section: Section, bare: Section, expected: Expected) -> tuple[list[Variable], Section | None]:
    """`bare` is the section without a library's header."""
    opening = OPENING.search(bare.text)
    if (
        opening
        and not has_numbers(bare.text[: opening.start()])
        and not KET.search(bare.text, opening.end(), opening.end() + _FIRST_TERM)
    ):
        variable, rest = _literal(bare, opening)
        return [as_printed(variable, section.text[: len(section.text) - len(rest.text)])], rest
    formulas, rest = _formulas(bare, expected)
    if formulas:
        return formulas, rest
    variable, *others = _grid(bare, expected.dims)
    return [as_printed(variable, section.text), *others], None


def _unreadable(section: Section, error: InputError) -> Iterator[Variable]:
    """What cannot be read is reported too, if it has numbers in it."""
    text = section.text
    if lists_observables(text):
        yield measured_values(section.name)
    elif has_numbers(text) or (_has_enough_numbers(text) and (section.name or OPENING.search(text))):
        yield unusable(section.name, Kind.BROKEN, error)


def arrays(section: Section, expected: Expected) -> Iterator[Variable]:
    rest: Section | None = section
    for _ in range(_MAX_ARRAYS_IN_A_ROW):
        if rest is None or _is_title(rest.text):
            return
        try:
            found, after = first_array(rest, expected)
        except InputError as error:
            yield from _unreadable(rest, error)
            return
        yield from (replace(each, series=each.series or rest.series) for each in found)
        rest = after
    raise InputError(f"the text has over {_MAX_ARRAYS_IN_A_ROW} arrays in a row; give each a name")
