"""The variables in a text. LaTeX is taken out first; the rest is cut into sections, and read as a script."""

import re

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.text.arrays import Expected, arrays, first_array
from certsep.read.containers.text.latex import latex_variables, without_delimiters
from certsep.read.containers.text.remarks import with_remarks
from certsep.read.containers.text.scripts import Script
from certsep.read.containers.text.sections import Section, has_numbers, sections
from certsep.read.containers.text.tidy import Command, tidied
from certsep.read.containers.variable_names import names_a_state
from certsep.read.containers.variables import Kind, Variable
from certsep.read.notation.greek import ascii_name, with_greek_letters
from certsep.read.notation.operators import is_sum
from certsep.read.notation.scope import parameters

_IS_LATEX = re.compile(r"\\begin\{|\\rangle|\\[kK]et")
_DECLARATION = re.compile(
    r"^[ \t]*+(?:(?:@?syms|@variables) [\w., ]++|(?P<names>[\w, ]++)= *+(?:\w++\.)?(?:symbols|Symbol|sym)"
    r"\( *+['\"](?P<symbols>[\w, ]++)['\"][\w=, ]*+\))[ \t;]*+$",
    re.MULTILINE,
)
_ARGUMENTS = re.compile(r"(?<=[\w}])(?:\\left)?[(\[]([\w\\, ]++)[)\]](?=(?:>|\\rangle)?\s*+&?:?=)")


def _is_the_operator(section: Section, expected: Expected, parts: list[Section]) -> bool:
    """A sum of words beside a state, as in H = XX + ZZ, is only a remark."""
    is_wanted = not expected.is_state or names_a_state(section.name)
    rivals = (part for part in parts if part is not section and (part.name or has_numbers(part.text)))
    return is_sum(section.text) and (is_wanted or not any(rivals))


def _without_parameters(text: str) -> str:
    """The text without `syms p`, `p = symbols("p")` and the (p) of rho(p) =, which change nothing."""

    def blank(line: re.Match[str]) -> str:
        names, symbols = (re.findall(r"\w+", line[key] or "") for key in ("names", "symbols"))
        if list(map(ascii_name, names)) != list(map(ascii_name, symbols)):
            raise InputError(f"{quoted(line[0].strip())} renames a symbol; use one name for it")
        return ""

    def bare(arguments: re.Match[str]) -> str:
        names = re.findall(r"\\?[^\W_]\w*", arguments[1].replace("\\right", ""))
        return "" if all(ascii_name(name.rstrip("_")) in parameters() for name in names) else arguments[0]

    return _ARGUMENTS.sub(bare, _DECLARATION.sub(blank, with_greek_letters(text)))


def text_variables(source: str, expected: Expected) -> list[Variable]:
    commands: list[Command] = []
    text, script = tidied(source, commands), Script()
    text = _without_parameters(text) if parameters() else text
    if _IS_LATEX.search(source):
        matrices, text = latex_variables(text, expected.dims)
        script.add(matrices)
        text = without_delimiters(text)
    parts = sections(text)
    commands.reverse()
    for section in parts:
        while commands and commands[-1].line <= section.first_line:
            script.obey(commands.pop())
        if script.is_changed_by(section):
            script.change(section.series or section.name, section.line, section.changes)
        elif section.is_statement and not _is_the_operator(section, expected, parts):
            script.state(section)
        elif found := list(arrays(section, expected)):
            script.add(found, section.text)
        else:
            script.compute(section)
        script.run(section)
    for command in reversed(commands):
        script.obey(command)
    if all(each.kind is Kind.ARRAY and not each.shape for each in script.variables):
        first_array(max(parts, key=lambda part: len(part.text)), expected)  # raises why nothing was found
    return with_remarks(script.variables, source, expected.is_state)
