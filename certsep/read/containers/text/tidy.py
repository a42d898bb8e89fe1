"""Plain characters for the typography, comments and prompts around numbers. Line numbers are kept."""

import re
from typing import Any, NamedTuple

from certsep.model.errors import InputError
from certsep.read.notation.numerals import SPREADSHEET_ERROR

_CHARACTERS = {
    **{chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)},  # full-width forms
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\uff0d", "-"),
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u200e\u200f\u2060", ""),
    **dict.fromkeys("\u2148\u2149\uf74e\U0001d456", "i"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("⟩〉\u232a", ">"),
    **dict.fromkeys("⟨〈\u2329", "<"),
    **dict.fromkeys("∣❘", "|"),
    **dict.fromkeys("⎡⎢⎣", "["),
    **dict.fromkeys("⎤⎥⎦", "]"),
}
_COMMENT = r"(?:^|(?<![0-9.\\])(?<![0-9] ))%.*|(?<=[0-9] )% *[A-Za-z]{2}.*|#.*|^[ \t]*+//.*"
_COMMENTS: tuple[tuple[str, Any], ...] = (
    (
        rf"((?:(?<=[\t;,])|(?!##))(?:{SPREADSHEET_ERROR.pattern}))|{_COMMENT}",
        lambda match: match[1] or "",
    ),
    (r"\(\*(?:[^*]|\*(?!\))(?<!\(\*))*+\*\)", lambda match: " " + "\n" * match[0].count("\n")),
)
_SUBSTITUTIONS: tuple[tuple[str, Any], ...] = (
    (r'^"?sep=."?[ \t;,]*$', ""),
    (r"^Out ?\[[0-9]+\](?://\w+)?[=:]", ""),
    (r"^ *[0-9]+(?:(?:[×x][0-9]+)+|-element) [^\n]{0,200}[}\]a-z]:$", ""),  # Julia's summary line
    (r"^ *[0-9]+[×x][0-9]+ (?:\w+ ){0,3}(?:matrix|vector)$", ""),  # MATLAB's
    (r"^ *\[([0-9]+),\]|\[,([0-9]+)\]", r"x\1\2"),  # R's labels
    (r"^ *+((?i:re|real|im|imag))[(\[]([^\W\d]\w*+)[)\]](?= *+[=:])", r"\1_\2"),  # Re(rho) is a name
    (r"^\[ *\]$", ""),  # the spacers of a pretty print
    (r"\\\[(?:Imaginary(I)|Exponential(E)|(Pi))\]", r"\1\2\3"),
    (r"(?<=[0-9]) ?[×·⋅] ?10\^\(?\{?([-+]?[0-9]+)\}?\)?", r"e\1"),
    (r"(?<=[^\s])[·⋅](?=[^\s])", "*"),
)
_RULES: tuple[tuple[str, Any], ...] = (
    (r"^[ |:+=]*+---[-|:+= ]*+$", ""),
    (r"^ *+\|([^|\n]*+\|.*)\| *+$", lambda match: match[1].replace("|", ";")),  # Markdown
)
_PROMPT = re.compile(r">>>?|julia>|octave:[0-9]+>|In ?\[[0-9]+\]:=?")
_GIVEN = re.compile(r"(?<!\w)(\w++) *+=(?: *+$|[^\[{=]*+[\[{])")  # rho = array([, or rho = above a print
_TARGETS = re.compile(r"^ *+\[[\w, ~]*+\] *+=")  # [rho, cost] = fit(data)
_ELISION = re.compile(r"(?<![A-Za-z.])\.\.\.|(?<![A-Za-z])[…⋮⋯⋱]|<<[0-9]+>>|\\[cvdl]?dots")


def _substituted(text: str, substitutions: tuple[tuple[str, Any], ...]) -> str:
    for pattern, replacement in substitutions:
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    return text


def refuse_elision(text: str, first: int) -> None:
    """`first` numbers the first line."""
    if found := _ELISION.search(text):
        line = first + text.count("\n", 0, found.start())
        raise InputError(
            f"the print left entries out (line {line}); save the whole matrix to a file, as with numpy.save"
        )


def without_rules(text: str) -> str:
    """A table without the lines that are drawn in it and around it."""
    return _substituted(text, _RULES)


class Command(NamedTuple):
    """A line at a prompt."""

    line: int
    text: str
    is_silent: bool  # nothing was printed in answer


def _without_prompts(text: str, commands: list[Command]) -> str:
    """Move the commands that give no array to `commands`. One that computes with an array stays."""
    given: set[str] = set()
    lines = text.split("\n")
    is_answered = [bool(line.strip()) and not _PROMPT.match(line) for line in lines] + [False] * 2
    for place, line in enumerate(lines):
        if prompt := _PROMPT.match(line):
            line = line[prompt.end() :]
            computes = re.search(r"[=(]", line) and not given.isdisjoint(re.findall(r"\w+", line))
            if not (computes or re.search(r"[\[{]", _TARGETS.sub("", line))):
                commands.append(Command(place + 1, line.strip(), not any(is_answered[place + 1 : place + 3])))
                line = ""
        given.update(_GIVEN.findall(line))
        lines[place] = line
    return "\n".join(lines)


def tidied(text: str, commands: list[Command] | None = None) -> str:
    """The text with only names, titles, brackets and numbers left. `commands` gets the dropped ones."""
    text = text.translate(str.maketrans(_CHARACTERS))
    text = _substituted(re.sub(r"(?<=[0-9.`])\\\n *", "", text), _COMMENTS)  # Mathematica breaks numbers
    text = _substituted(_without_prompts(text, [] if commands is None else commands), _SUBSTITUTIONS)
    # MATLAB continues a line with three dots, where NumPy and Julia leave entries out.
    if "[" in text and not re.search(r"^ *+\.\.\.|\.\.\.,? +[-0-9]", text, re.MULTILINE):
        text = re.sub(r"(?<![A-Za-z])\.\.\.[ \t]*+\n", " ", text)
    return text
