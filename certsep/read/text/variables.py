"""The variables in a text. LaTeX is taken out first; the rest is cut into sections, and read as a script."""

import re

from certsep.read.contents import Kind, Variable
from certsep.read.tables.sums import is_sum
from certsep.read.text.arrays import Expected, arrays, first_array
from certsep.read.text.latex import latex_variables, without_delimiters
from certsep.read.text.remarks import with_remarks
from certsep.read.text.scripts import Script
from certsep.read.text.sections import sections
from certsep.read.text.tidy import Command, tidied

_IS_LATEX = re.compile(r"\\begin\{|\\rangle|\\[kK]et")


def text_variables(source: str, expected: Expected) -> list[Variable]:
    commands: list[Command] = []
    text, script = tidied(source, commands), Script()
    if _IS_LATEX.search(source):
        matrices, text = latex_variables(text)
        script.add(matrices)
        text = without_delimiters(text)
    parts = sections(text)
    commands.reverse()
    for section in parts:
        while commands and commands[-1].line <= section.first_line:
            script.obey(commands.pop())
        if script.is_changed_by(section):
            script.change(section.series or section.name, section.line, section.changes)
        elif section.is_statement and (expected.is_state or not is_sum(section.text)):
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
