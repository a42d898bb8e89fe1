"""The description of each option that several questions take, and its way into their docstrings."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_DESCRIPTIONS = """\
state : array_like, str, path or object
    A density matrix or a ket: an array, a QuTiP or Qiskit object, a file, a built-in name such as
    ``"tiles"``, or a formula such as ``"|00>+|11>"``. It is divided by its trace.
dims : str or sequence of int, optional
    The parties' dimensions, from the leftmost Kronecker factor on, as ``(2, 4)`` or ``"2x4"``. Needed
    unless the input carries them or there is only one way to factorise.
partition : str or sequence of sequences of int, optional
    Take "separable" to mean separable across these groups, as ``"AB|C"`` or ``[[0, 1], [2]]``.
genuine : bool, default False
    Take it to mean biseparable, so that "entangled" means genuinely multipartite entangled.
k_separable : int, optional
    Take it to mean a mixture of products of at least this many groups.
depth : int, optional
    Take it to mean a mixture of products of groups of at most this many parties.
schmidt : int, optional
    Take it to mean a Schmidt number of at most this.
radius : number, optional
    Your error bar, in the Frobenius norm. The claim covers every matrix this close to the input. By
    default it covers the rounding of the input's digits.
imag : array_like or path, optional
    The imaginary part, if the input holds only the real part.
errors : array_like or path, optional
    The half-width of each entry, from which a radius is computed.
variable : str, optional
    Which variable or sheet to take from a file that holds several.
columns : str or dict, optional
    What the columns of the table, or the keys of its records, mean, as ``"value=Mean,error=SEM"``. The
    others are ignored.
channel : {"choi", "kraus", "superoperator", "ptm"}, optional
    The input is a channel in this form, and the question is about its Choi state. Qiskit's and QuTiP's
    channels, and their prints, need no form.
index : int, optional
    Which matrix of a stack to take, counted from 0.
each : bool, default False
    Answer for every matrix of a stack, and return a `Batch`.
keep : str or sequence of int, optional
    Keep these parties, as ``"BC"`` or ``[1, 2]``, and trace out the others first.
method : {"auto", "paper"}, default "auto"
    ``"paper"`` runs the algorithm of Ioannou, Travaglione, Cheung and Ekert, and nothing else.
time_limit : number or None, default 600
    Seconds, or None for no limit. A run that is cut short is ``undecided``; its bracket still holds.
workers : int, default 1
    The number of processes.
scheduler : str or distributed.Client, optional
    A Dask cluster to work on.
seed : int, default 0
    The seed of the numerical search.
prover : {"auto", "boxes", "squares"}, default "auto"
    Prove bounds on product states by branch and bound, by sums of squares, or by either.
shortcuts : bool, default True
    Whether to try quick criteria, such as the partial transpose, first.
no_shortcuts : bool, default False
    True means ``shortcuts=False``, as the command line spells it.
checkpoint : path, optional
    A file that saves the work, and from which the same call resumes.
verbose : bool or callable, default False
    True logs each step to standard error. A function receives each line instead.
progress : callable, optional
    Called up to ten times a second with an object that has ``stage``, ``lower``, ``upper``,
    ``oracle_calls``, ``boxes`` and ``seconds``.
"""
_ENTRY = re.compile(r"^(\w+) : .*\n(?: +\S.*\n)+", re.M)
_SECTION = re.compile(r"(?<=\nParameters\n----------\n)(?:.+\n)*")


def _entries(text: str) -> dict[str, str]:
    return {found[1]: found[0] for found in _ENTRY.finditer(text)}


def describes_shared_options(function: F) -> F:
    """Complete the docstring's section Parameters, in the signature's order. Its own entries prevail."""
    docstring = inspect.cleandoc(function.__doc__ or "") + "\n"
    if section := _SECTION.search(docstring):
        entries = _entries(_DESCRIPTIONS) | _entries(section[0])
        listed = "".join(entries.get(name, "") for name in inspect.signature(function).parameters)
        function.__doc__ = docstring[: section.start()] + listed + docstring[section.end() :]
    return function
