"""What one statement of a script may do to the names around it. Where in doubt, it may do the worst."""

import re
from typing import NamedTuple

NAME = r"(?<![\w.])([^\W\d]\w*+(?:\.\w++)*+)"

_SIGN = r"(?:=(?![=>])|<<?-)"
_REPLACED = re.compile(
    rf"(?:^|[:,]|\b(?:if|while) \S++) *+{NAME} *+{_SIGN}"  # if noisy: rho = rho + 1
    rf"|(?:^ *+[\[(]?|[:,]) *+{NAME}(?=(?: *+, *+[\w~*]++)*+ *+[\])]? *+{_SIGN})(?![^(]*+\)[^=]*+$)"  # a, b =
    rf"|\b(?:for|as|del|def|function) {NAME}(?= *+(?:$|[=:,(]|in\b))"
    rf"|(?={NAME}\([^=]{{0,80}}\) *+\.?[-+*/^]?{_SIGN})"  # rho(1, end) = 0
)
_ALTERED = re.compile(
    rf"(?={NAME}\[[^=]{{0,80}}\] *+\.?[-+*/@^]?{_SIGN})"  # rho[0, 3] = 0
    rf"|{NAME} *+(?:\.?[-+*/@^]|\.)="  # rho .+= 1
    rf"|\bout *+= *+{NAME}|\w!\({NAME}"  # as NumPy and Julia write into an argument
)
_CALL = re.compile(r"(?:.*?[:,] ++|\s*+)([\w.]++)!?\((\w*+).*\)\s*+")  # rho.sort(), or fill_diagonal(rho, 0)
_ONLY_LOOKS = re.compile(
    r"\s*+(?:\w++\.)*+(?:p?print|println|f?printf|disp|display|show|imshow|save\w*|eig\w*|trace|tr|size|rank"
    r"|det|format|clc|whos?|help|exit|quit|figure|close|plot|title|[xyz]label|legend|colorbar|hold)\b"
)
_RUNS_OTHER_CODE = re.compile(
    r"(?:^|[:,])\s*+(?:(?:load|@load|%?run|%load|source)(?: *+\(| ++\S*+ *+$| ++\S*\.\w)|Get\[|<< *+[\"\w])"
    r"|(?<![\w.])(?:eval|evalin|assignin|exec|include|globals|locals)\("
    r"|^\s*+from (?!(?:numpy|scipy|sympy|c?math|mpmath|pylab|qutip|qiskit)\b)\S++ import \*"
)
_IMPORTED = re.compile(r"\s*+from (?!(?:numpy|scipy|sympy|c?math|mpmath|pylab)\b)\S++ import (.*)")
_SILENT_COMMAND = re.compile(r"\s*+(?!import|using|from|end\b|clear)[^\W\d]\w*+(?: \S++)?\s*+")


class Effects(NamedTuple):
    replaced: tuple[str, ...] = ()  # the names get other values
    altered: tuple[str, ...] = ()  # in place, and so under their other names too
    is_unseen: bool = False  # it runs code that the text does not show


def is_command(statement: str) -> bool:
    """Whether a word or two, typed at a prompt, may run a script."""
    return bool(_SILENT_COMMAND.fullmatch(statement)) and not _ONLY_LOOKS.match(statement)


def effects(statement: str) -> Effects:
    if _ONLY_LOOKS.match(statement):
        return Effects()
    replaced, altered = (tuple(map("".join, rule.findall(statement))) for rule in (_REPLACED, _ALTERED))
    if imported := _IMPORTED.match(statement):
        replaced += tuple(re.findall(NAME, imported[1]))
    is_unseen = bool(_RUNS_OTHER_CODE.search(statement))
    if (call := _CALL.fullmatch(statement)) and not _ONLY_LOOKS.match(call[1]):
        owner, dot, _ = call[1].partition(".")
        altered += (owner, call[2])
        is_unseen |= not dot and statement.rstrip().endswith("()")
    return Effects(replaced, altered, is_unseen)
