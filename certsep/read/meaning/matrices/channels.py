"""A channel in any of its forms, as its Choi matrix Σ |j⟩⟨k| ⊗ Λ(|j⟩⟨k|), with the input first."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact
from certsep.model.rationals import sqrt_up
from certsep.model.rows import word_matrix
from certsep.model.wording import WARNING, option, quoted
from certsep.read.containers.variables import ChannelForm, Kind, Variable
from certsep.read.numbers.dims import Dims, spell_dims
from certsep.read.numbers.entries import Entries, Error, spell_shape

_MOST_OPERATORS = 1024
_LEAK = Fraction(1, 10**6)  # of the trace, which may be put down to a solver

Sides = tuple[int, int]  # the dimensions of the input and the output


def _stacked(parts: Sequence[Entries]) -> Entries:
    """The parts, each flattened, as the rows of one array."""
    common = math.lcm(*(part.values.denominator for part in parts))
    rows = [part.values * (common // part.values.denominator) for part in parts]
    values = Exact(
        np.array([row.re.ravel() for row in rows]), np.array([row.im.ravel() for row in rows]), common
    )

    def total(name: str) -> Error:
        return Error(sqrt_up(sum((getattr(part, name).norm ** 2 for part in parts), Fraction(0)), 6))

    finest = max(parts, key=lambda part: (part.rounded, part.digits))
    errors = {"rounding": total("rounding"), "enclosure": total("enclosure"), "bars": total("bars")}
    return replace(finest, values=values, **errors)  # type: ignore[arg-type]


def _whole(variable: Variable) -> Entries:
    """The entries of an array of any shape."""
    shape = variable.shape
    if len(shape) == 2 and shape[0] == shape[1]:
        return variable.entries()
    if variable.kind is not Kind.ARRAY or len(shape) < 2 or variable.size > MAX_DIMENSION**2:
        variable.entries()
        raise InputError(f"the channel is {spell_shape(shape)}; give a matrix")
    return _stacked([variable.entries((*index, slice(None))) for index in np.ndindex(shape[:-1])])


def _mapped(entries: Entries, values: Exact, growth: Callable[[Fraction], Fraction]) -> Entries:
    """Other values, of which `growth` bounds the error from that of the entries."""
    errors = (
        Error.of_norm(growth(each.norm), len(values))
        for each in (entries.rounding, entries.enclosure, entries.bars)
    )
    return replace(entries, values=values.reduced(), **dict(zip(("rounding", "enclosure", "bars"), errors)))  # type: ignore[arg-type]


def _of_choi(entries: Entries, sides: Sides) -> Entries:
    return entries


def _of_superoperator(entries: Entries, sides: Sides) -> Entries:
    """It acts on a matrix's columns, end to end."""
    (before, after), size = sides, math.prod(sides)
    shape = (after, after, before, before)
    values = entries.values.rearranged(
        lambda part: part.reshape(shape).transpose(3, 1, 2, 0).reshape(size, size)
    )
    return _mapped(entries, values, lambda error: error)


def _paulis(size: int) -> Exact:
    """The words in the order I, X, Y, Z, each as a column that holds its own columns end to end."""
    qubits = size.bit_length() - 1
    if size != 2**qubits:
        raise InputError(f"the Pauli basis needs qubits, not dimension {size}; give the Choi matrix")
    words = [word_matrix(word, (2,) * qubits) for word in itertools.product("IXYZ", repeat=qubits)]
    return Exact(np.array([w.re.T.ravel() for w in words]).T, np.array([w.im.T.ravel() for w in words]).T)


def _of_ptm(entries: Entries, sides: Sides) -> Entries:
    """The entries are tr(P·Λ(Q))/d."""
    if sides[0] != sides[1]:
        raise InputError("a Pauli transfer matrix must be square; give the Choi matrix")
    basis = _paulis(sides[0])
    values = basis @ entries.values @ basis.dagger() * Fraction(1, sides[0])
    return _of_superoperator(_mapped(entries, values, lambda error: error), sides)


def _of_chi(entries: Entries, sides: Sides, is_qutip: bool = False) -> Entries:
    """Λ(ρ) = Σ χ·PρQ/d. QuTiP's χ is d times as large, and its Y has the other sign."""
    basis, size = _paulis(sides[0]).conjugate() if is_qutip else _paulis(sides[0]), sides[0]
    scale = Fraction(1, size**2 if is_qutip else size)
    return _mapped(
        entries, basis @ entries.values @ basis.dagger() * scale, lambda error: error * size * scale
    )


def _of_kraus(entries: Entries, sides: Sides, axes: tuple[int, int, int] = (2, 1, 0)) -> Entries:
    """`axes` are those of the input, the output and the operators. ‖KK† − LL†‖ ≤ (‖K‖ + ‖L‖)·‖K − L‖."""
    shape = [each for _, each in sorted(zip(axes, (*sides, -1)))]
    columns = entries.values.rearranged(
        lambda part: part.reshape(shape).transpose(axes).reshape(math.prod(sides), -1)
    )
    reach = (
        2 * sqrt_up(columns.norm_squared(), 6) + (entries.rounding + entries.enclosure + entries.bars).norm
    )
    return _mapped(entries, columns @ columns.dagger(), lambda error: reach * error)


FORMS: dict[str, Callable[[Entries, Sides], Entries]] = {
    "choi": _of_choi,
    "superoperator": _of_superoperator,
    "ptm": _of_ptm,
    "chi": _of_chi,
    "QuTiP's chi": partial(_of_chi, is_qutip=True),
    "kraus": _of_kraus,
    "stinespring": partial(_of_kraus, axes=(2, 0, 1)),
}


def _operators(variables: Sequence[Variable]) -> tuple[Entries, tuple[int, ...]]:
    """Kraus operators, from one array or from several; and the shape of each."""
    first = variables[0]
    if len(variables) > _MOST_OPERATORS or len({each.shape for each in variables}) > 1:
        listed = ", ".join(f"{quoted(each.name)} ({each.outline})" for each in variables[:6])
        raise InputError(
            f"the input holds {listed}; keep Kraus operators of one shape, or give {option('variable')}"
        )
    entries = _stacked(list(map(_whole, variables)))
    if len(first.shape) > 3 or (len(first.shape) == 3 and variables[1:]):
        raise InputError(
            "these are Kraus operators for each side of ρ; give a completely positive map, as one list"
        )
    if len(first.shape) == 3 and first.by_columns:
        values = entries.values.rearranged(lambda part: np.moveaxis(part.reshape(first.shape), -1, 0))
        return replace(entries, values=values), first.shape[:2]
    return entries, first.shape[-2:]


def _sides(form: ChannelForm, shape: tuple[int, ...], given: Dims | None) -> Sides:
    rows, columns = shape
    roots = math.isqrt(columns), math.isqrt(rows)
    before, after = sides = (
        form.dims
        or (given if given and len(given) == 2 else None)
        or ((columns, rows) if form.name == "kraus" else roots)
    )
    expected = {
        "kraus": (after, before),
        "choi": (before * after,) * 2,
        "stinespring": (rows - rows % after, before),
    }
    if (
        shape != expected.get(form.name, (after**2, before**2))
        or given not in (None, sides)
        or min(sides) < 2
    ):
        raise InputError(
            f"a {spell_shape(shape)} array is no channel of dims {spell_dims(given or sides)} in the form "
            f"{form.name}; give {option('dims')} as input x output"
        )
    if before * after > MAX_DIMENSION:
        raise InputError(
            f"the Choi state is past the limit of dimension {MAX_DIMENSION}; use a smaller channel"
        )
    return before, after


def _leak_warning(choi: Entries, sides: Sides, has_any_scale: bool) -> list[str]:
    """The partial trace over the output is I if the map keeps the trace."""
    marginal = choi.values.rearranged(lambda part: part.reshape(sides * 2).trace(axis1=1, axis2=3))
    scale = marginal.trace() / sides[0] if has_any_scale else Fraction(1)
    blur = _LEAK * abs(scale) + (choi.rounding + choi.enclosure + choi.bars).norm * sides[1]
    warning = f"{WARNING}the map does not keep the trace. The answer is about its normalised Choi matrix."
    return [warning] * (marginal.shifted(-scale).norm_squared() > blur**2)


def choi_variable(variables: Sequence[Variable], asked: str | None, given: Dims | None) -> Variable:
    """`asked` is the user's form, which must agree with any that the source states."""
    own = variables[0].channel
    if own and asked not in (None, own.name):
        raise InputError(f"this channel says that its form is {own.name}; leave out {option('channel')}")
    form = own or ChannelForm(str(asked))
    entries, shape = (
        _operators(variables) if form.name == "kraus" else (_whole(variables[0]), variables[0].shape)
    )
    if len(shape) != 2:
        raise InputError(f"the channel is {spell_shape(shape)}; give one matrix")
    sides = _sides(form, shape, given)
    choi = FORMS[form.name](entries, sides)
    stacking = ", acting on columns end to end" * (form.name == "superoperator")
    notes = [f"Read a channel in the form {form.name}{stacking}. Party A is its input, and B its output."]
    notes += _leak_warning(choi, sides, form == ChannelForm("choi"))
    choi = replace(choi, dims=sides, library="", notes=(*choi.notes, *notes))
    name = variables[0].series or variables[0].name if variables[1:] else variables[0].name
    return Variable(name, choi.values.shape, lambda index: choi, channel=form)
