"""What a script does to the arrays that it gives. Nothing is run: a changed or computed array is refused."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterable

from certsep.model.errors import InputError
from certsep.model.parametric.complexes import FUNCTIONS
from certsep.model.wording import WARNING, quoted
from certsep.read.containers.text.sections import DATE, Section
from certsep.read.containers.text.statements import NAME, effects, is_command
from certsep.read.containers.text.tidy import Command
from certsep.read.containers.variables import MAX_VARIABLES, Kind, Variable, of_lists, too_many, unusable
from certsep.read.notation.grammar import CONSTANTS
from certsep.read.notation.greek import ascii_name
from certsep.read.notation.numerals import looks_numeric, text_scalar
from certsep.read.notation.scope import parameters

_LONGEST_STATEMENT = 500  # characters that are searched on a line; a longer one holds numbers

_KNOWN_NAMES = {*CONSTANTS, *FUNCTIONS}
# 2i and 1e-3 are numbers in every language, whatever i and e stand for.
_WORD = re.compile(r"(?<=[0-9.])(?:[ij]\b|[eE][-+]?[0-9])|([^\W\d]\w*+)")
_LOSSY = re.compile(r"(?i)\b(?:real|imag|re|im|abs2?|angle|diag|eig\w*+)[(\[]|\.(?:real|imag)\b")
_LETTERS = re.compile(r"(?<![\w.])[^\W\d]")
_OBJECT = re.compile(r"(?!datetime|Timestamp)<?[\w.]+(?:[(\[]| object)")
_ARITHMETIC = re.compile(r"[+*/@^]| - |\w\(")
_FUNCTION = re.compile(r"[A-Za-z]\(")


def _is_number(text: str) -> bool:
    """Whether this is a number, perhaps with a unit, and no computation such as 0.25*eye(4)."""
    if not _FUNCTION.search(text):
        return looks_numeric(text)
    with contextlib.suppress(InputError):
        text_scalar(text)
        return True
    return False


def _computed(section: Section, kind: Kind) -> Variable:
    reason = f"line {section.line} computes it, as {quoted(section.text.strip())}; give the resulting numbers"
    return unusable(section.name, kind, reason)


def _keeps_its_meaning(name: str, value: str) -> bool:
    """Whether an assignment only says what the name means anyway, as i = sqrt(-1) does."""
    with contextlib.suppress(InputError):
        given, meant = text_scalar(re.sub(r"\b(?:np|numpy|c?math|sp|sympy)\.", "", value)), text_scalar(name)
        return (given.re.value, given.im.value) == (meant.re.value, meant.im.value)
    return False


class Script:
    """The variables of a text, from its first line down to the current one."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self._arrays: dict[str, list[int]] = defaultdict(list)  # their places in `variables`, by name
        self._views: dict[str, list[str]] = {}  # the arrays whose entries each name may share
        self._redefined: dict[str, int] = {}  # constants and functions, with the line that may set each
        self._functions: set[str] = set()  # that the script defines
        self._lossy = ""  # the last command, if it prints only a part of a matrix

    def add(self, found: Iterable[Variable], text: str = "") -> None:
        """`text` is what they were read from."""
        used = self._redefined.keys() & _WORD.findall(text) if self._redefined else ()
        for variable in found:
            if used and variable.size > 1:
                name = min(used)
                reason = f"line {self._redefined[name]} may set {quoted(name)}; put numbers in the matrix"
                variable = unusable(variable.name, Kind.BROKEN, reason)
            if self._lossy and variable.name in ("", "ans"):
                variable = variable.noted(
                    f"{WARNING}the numbers were printed by {quoted(self._lossy)}, and may be only a part of "
                    "the matrix. If so, this answer is not about the whole."
                )
            if variable.name and variable.size > 1:
                owner = variable.name.partition(".")[0] + "."
                for name in {variable.name, variable.series or variable.name, owner}:
                    self._arrays[name].append(len(self.variables))
            self.variables.append(variable)
        if len(self.variables) > MAX_VARIABLES:
            raise too_many()

    def is_changed_by(self, section: Section) -> bool:
        name = section.series or section.name
        return section.changes or (
            section.is_statement and bool(self._arrays_in(name) or f"{name}." in self._arrays)
        )

    def change(self, name: str, line: int, in_place: bool = False, verb: str = "changes") -> None:
        """A script that alters a matrix after giving it does not hold the matrix that it means."""
        shared = self._views.get(name.partition(".")[0], ()) if in_place else ()
        for changed in (name, f"{name}.", name.partition(".")[0], *shared):
            for place in self._arrays.pop(changed, ()):
                shown = self.variables[place].name
                reason = f"line {line} {verb} {quoted(shown)} after it is given; give the resulting numbers"
                self.variables[place] = unusable(shown, Kind.BROKEN, reason)

    def _run_unseen(self, line: int) -> None:
        for name in list(self._arrays):
            self.change(name, line, verb="may change")
        self._redefined |= dict.fromkeys(("E", "I", "J", "i", "j"), line)

    def _bind(self, name: str, line: int, value: str = "") -> None:
        if ascii_name(name) in parameters():
            raise InputError(f"line {line} gives the parameter {quoted(name)} a value; remove that")
        if name in _KNOWN_NAMES and not _keeps_its_meaning(name, value):
            self._redefined[name] = line

    def _execute(self, text: str, line: int) -> None:
        for statement in text[:_LONGEST_STATEMENT].split(";"):
            replaced, altered, is_unseen = effects(statement)
            if is_unseen or self._functions.intersection(altered):
                self._run_unseen(line)
            if re.match(r"\s*+(?:def|function|from)\b", statement):
                self._functions.update(replaced)
            for name in replaced:
                self.change(name, line)
                self._bind(name, line, statement.partition("=")[2].strip())
            for name in altered:
                self.change(name, line, in_place=True)

    def run(self, section: Section) -> None:
        """Look for changes in loops, in conditions and in calls, where no section starts."""
        lines = section.text.split("\n")
        if section.name:
            self._bind(section.name, section.line, section.text)
            value, _, lines[0] = lines[0].partition(";")
            self._execute(f"_ = {value}", section.line)  # no call on its own, as in F = fidelity(rho)
        for line, text in enumerate(lines, section.line):
            if _LETTERS.search(text[:_LONGEST_STATEMENT]):
                self._execute(text, line)

    def obey(self, command: Command) -> None:
        """What was typed at a prompt, and gives no array itself."""
        self._lossy = command.text if _LOSSY.search(command.text) else ""
        word = command.text.rstrip("; ")
        if command.is_silent and is_command(word) and word not in self._arrays:
            self._run_unseen(command.line)
        self._execute(command.text, command.line)

    def _arrays_in(self, text: str) -> list[str]:
        paths = re.findall(NAME, text)
        names = (name for path in paths for name in (path, path.partition(".")[0]))
        return [name for name in names if name in self._arrays]

    def compute(self, section: Section) -> None:
        """A section that holds no array may still make one from the others."""
        if section.name and _ARITHMETIC.search(section.text) and self._arrays_in(section.text):
            self.add([_computed(section, Kind.BROKEN)])

    def state(self, section: Section) -> None:
        """One line such as p = 0.3, date = 'today' or sigma = (rho + tau)/2."""
        text = section.text
        viewed = (name for path in re.findall(NAME, text) for name in self._views.get(path, ()))
        self._views[section.name] = list({*self._arrays_in(text), *viewed})
        if self._arrays_in(text):
            self.add([_computed(section, Kind.BROKEN)])
        elif _is_number(text):
            if not DATE.match(text):
                self.add([of_lists(section.name, text)])
        elif _OBJECT.match(text) or looks_numeric(text):
            self.add([_computed(section, Kind.OPAQUE)])
