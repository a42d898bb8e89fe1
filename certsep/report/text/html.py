"""A result as Jupyter shows it."""

from collections.abc import Sequence
from html import escape

from certsep.model.exact import Json
from certsep.model.wording import printable
from certsep.report.text.statement import statement

# Text keeps the notebook's own colour, and the tints are translucent, so both themes stay readable.
_ACCENTS = {"entangled": "#d55e00", "separable": "#009e73", "bracketed": "#3d8fd1", "undecided": "#888888"}
_WEAKER = "#c99700"


def html(certificate: Json, notes: Sequence[str] = ()) -> str:
    """A self-contained fragment, with no script. The certificate must be valid."""
    first, *lines = statement(certificate).split("\n")
    verdict, headline = first.split(": ", 1)
    accent = _ACCENTS.get(verdict, _WEAKER)
    badge = f"background:{accent}40;border-radius:0.3em;padding:0.1em 0.5em;margin-right:0.3em"
    parts = [f'<div><strong style="{badge}">{escape(verdict)}</strong> {_prose(headline)}</div>']
    for line in lines:
        if line.startswith(" "):
            parts.append(f'<div style="font-family:monospace;margin-left:2em">{escape(line.strip())}</div>')
        else:
            parts.append(f"<div>{_prose(line)}</div>")
    parts += [f'<div style="opacity:0.75;font-size:0.9em">{escape(printable(note))}</div>' for note in notes]
    frame = f"border-left:4px solid {accent};background:#8881;padding:0.5em 1em;line-height:1.6"
    return (
        f'<div class="certsep tex2jax_ignore mathjax_ignore" style="{frame};overflow-wrap:anywhere">'
        f"{''.join(parts)}</div>"
    )


def _prose(line: str) -> str:
    """A sentence of the statement, which holds no text of the user's, with its symbols set properly."""
    for plain, symbol in (("rho", "ρ"), ("sigma", "σ"), ("delta", "δ"), ("<=", "≤"), ("<O>", "⟨O⟩")):
        line = line.replace(plain, symbol)
    return escape(line)
