"""Matrices and kets that Python holds. Other libraries' objects are recognised, never imported."""

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import Exact, Operator
from certsep.read.containers.text.bases import check_labels, labelled_vector
from certsep.read.containers.text.prints import QISKIT_FORMS, qutip_form
from certsep.read.containers.variables import LEAST_DIMENSION, ChannelForm, Variable, cut, of_array, of_lists
from certsep.read.notation.numerals import text_scalar
from certsep.read.numbers.dims import with_parties
from certsep.read.numbers.entries import Entries, Error, checked_shape
from certsep.read.numbers.floats import array_entries
from certsep.read.numbers.nested import flattened, nested_entries, nested_shape
from certsep.read.numbers.scalars import Scalar, ball, binary, dyadic, paired, rational, with_bar

_OWN_MATRICES = {"qutip", "qiskit", "scipy", "sympy"}  # which must not be taken as plain arrays


def libraries_of(value: object) -> set[str]:
    return {str(kind.__module__).partition(".")[0] for kind in type(value).__mro__}


def _multiprecision(number: Any, bits: int) -> Scalar:
    sign, mantissa, exponent, _ = number._mpf_
    if exponent and not mantissa:
        raise InputError(f"is {number}; give finite numbers")
    return binary(dyadic((-1) ** sign * int(mantissa), int(exponent)), bits)


def _symbolic(value: Any) -> Scalar:
    if value.free_symbols:
        raise InputError(f"has the symbol {min(map(str, value.free_symbols))}; substitute a number for it")
    if value.is_Rational:
        return Scalar(rational(int(value.p), int(value.q)))
    floats = [atom for atom in value.atoms() if atom.is_Float]
    if not floats:
        return text_scalar(str(value))
    bits = min(atom._prec for atom in floats)
    parts = (part.evalf(bits // 3 + 10) for part in value.as_real_imag())
    return paired(*(_multiprecision(part, bits) if part else Scalar(rational(0)) for part in parts))


def _scalar(value: Any) -> Scalar:
    if isinstance(value, int | Fraction | np.integer):
        return Scalar(rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, str | Decimal):
        return text_scalar(str(value))
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            raise InputError(f"is {value}; give finite numbers")
        return binary(Fraction(*value.as_integer_ratio()), np.finfo(type(value)).nmant + 1)
    kind = type(value).__name__
    if hasattr(value, "nominal_value") and hasattr(value, "std_dev"):  # of the package `uncertainties`
        return with_bar(_scalar(value.nominal_value), _scalar(value.std_dev))
    if "sympy" in libraries_of(value):
        return _symbolic(value)
    if isinstance(value, complex | np.complexfloating) or kind == "acb" or hasattr(value, "_mpc_"):
        return paired(_scalar(value.real), _scalar(value.imag))
    if kind == "arb":
        return ball(value)
    if hasattr(value, "_mpf_"):
        return _multiprecision(value, value.context.prec)
    if kind in ("fmpz", "fmpq", "mpz", "mpq"):
        return Scalar(rational(int(value.numerator), int(value.denominator)))
    raise InputError(f"is a {kind}, not a number; give integers, fractions or floats")


def _listed(data: Any) -> Entries:
    shape = nested_shape(data)
    if len(shape) <= 2 and math.prod(shape) <= 10**6:
        flat = flattened(data, shape)
        floats = {type(entry) for entry in flat if not (type(entry) is int and abs(entry) < 2**53)}
        if floats and floats <= {float, complex, np.float64, np.complex128}:
            return array_entries(np.array(data))
    return nested_entries(data, _scalar)


def _qutip(source: Any) -> Entries:
    if source.type not in ("ket", "bra", "oper") or (source.isoper and source.dims[0] != source.dims[1]):
        raise InputError(
            f"this QuTiP {source.type} is not a ket or an operator on one space; give one that is"
        )
    checked_shape(source.shape)
    source = source.dag() if source.isbra else source
    return with_parties(array_entries(source.full()), source.dims[0], "QuTiP")


def _qiskit(source: Any) -> Entries:
    kinds = {kind.__name__ for kind in type(source).__mro__}
    if kinds & {"DensityMatrix", "Statevector"}:
        return with_parties(array_entries(source.data), list(source.dims()), "Qiskit")
    if kinds & {"Operator", "SparsePauliOp", "Pauli"}:
        checked_shape(source.dim)
        if source.input_dims() != source.output_dims():
            raise InputError("this Qiskit operator is between two different spaces; give one on one space")
        return with_parties(array_entries(source.to_matrix()), list(source.input_dims()), "Qiskit")
    raise InputError(f"cannot read a Qiskit {type(source).__name__}; convert it with DensityMatrix(...)")


def object_entries(source: Any) -> Entries:
    """The entries of an array, a list of rows, or a matrix of another library."""
    libraries = libraries_of(source)
    if isinstance(source, Operator) and isinstance(own := getattr(source, "entries", None), Entries):
        return own  # a combination of built-ins keeps its errors apart
    if isinstance(source, Operator):
        return Entries(source.matrix, enclosure=Error(source.radius), dims=source.dims, notes=source.notes)
    if isinstance(source, Exact):
        shape = checked_shape(source.shape)
        return Entries(source.rearranged(lambda part: part.reshape(shape)))
    if isinstance(source, list | tuple):
        return _listed(source)
    if "pandas" in libraries and hasattr(source, "axes"):
        return _labelled("", source).entries()
    if "qutip" in libraries:
        return _qutip(source)
    if "qiskit" in libraries:
        return _qiskit(source)
    if "scipy" in libraries and hasattr(source, "toarray"):
        checked_shape(source.shape)
        return array_entries(source.toarray())
    if libraries & {"flint", "mpmath", "sympy"} and hasattr(source, "tolist"):
        if "flint" in libraries:
            checked_shape((source.nrows(), source.ncols()))
        else:
            checked_shape(source.shape if "sympy" in libraries else (source.rows, source.cols))
        return _listed(source.tolist())
    if hasattr(source, "__array__") and hasattr(source, "shape"):
        checked_shape(source.shape)
        if np.ma.is_masked(source):
            raise InputError("the array has masked entries; fill them in first")
        array = np.asarray(source)
        return _listed(array.tolist()) if array.dtype.kind in "OU" else array_entries(array)
    raise InputError(f"cannot read a {type(source).__name__}; give an array, a list of rows or a file name")


def _is_whole(member: object) -> bool:
    """Whether a member of a list is a state in its own right, and not a row."""
    if isinstance(member, Operator | Exact) or libraries_of(member) & {"qutip", "qiskit"}:
        return True
    shape: tuple[int, ...] = getattr(member, "shape", ())
    return len(shape) > 1 and shape[0] >= LEAST_DIMENSION and shape[1:] != (2,)


def _labels(axis: Any) -> list[str]:
    """None for an axis of pandas that only counts. A label of several levels becomes one word."""
    if type(axis).__name__ == "RangeIndex" and axis.step > 0:
        return []
    return ["".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in axis]


def _labelled(name: str, table: Any) -> Variable:
    """A Series or a DataFrame, whose labels mean what they do in a file."""
    variable = _variable(name, np.asarray(table))
    if len(variable.sides) != 1:
        check_labels(*map(_labels, table.axes))
    elif labels := _labels(max(table.axes, key=len)):
        check_labels(labels, [])
        return labelled_vector(variable, labels, list(map(str, np.ravel(table))))
    return variable


def _channel(name: str, source: Any) -> Variable | None:
    """A channel of Qiskit or QuTiP, as its own array."""
    libraries, kind = libraries_of(source), type(source).__name__
    if "qutip" in libraries and getattr(source, "issuper", False):
        return replace(of_array(name, source.full()), channel=qutip_form(source.superrep, source.dims))
    if "qiskit" in libraries and kind in QISKIT_FORMS:
        return replace(
            of_array(name, np.asarray(source.data)), channel=ChannelForm(QISKIT_FORMS[kind], source.dim)
        )
    return None


def _variable(name: str, source: Any) -> Variable:
    if channel := _channel(name, source):
        return channel
    is_symbolic = "sympy" in libraries_of(source) and hasattr(source, "tolist")
    if is_symbolic or (type(source) is np.ndarray and source.dtype.kind in "OU" and source.ndim < 3):
        checked_shape(source.shape)
        source = source.tolist()
    if isinstance(source, list | tuple) and source and isinstance(source[0], np.ndarray):
        source = [list(row) if np.ndim(row) and len(row) <= 1000 else row for row in source]
    if isinstance(source, list | tuple):
        listed = of_lists(name, source, _scalar)
        if not listed.shape or len(nested_shape(source)) > len(listed.shape):  # ragged, or in pairs
            return listed
        return replace(listed, load=lambda index: _listed(cut(source, index)))
    if "pandas" in libraries_of(source) and hasattr(source, "axes"):
        return _labelled(name, source)
    if hasattr(source, "__array__") and hasattr(source, "shape") and not libraries_of(source) & _OWN_MATRICES:
        return Variable(
            name, tuple(source.shape), lambda i: object_entries(np.asanyarray(source)[i] if i else source)
        )
    entries = object_entries(source)
    is_ket = len(entries.values.shape) == 1 and bool(libraries_of(source) & {"qutip", "qiskit"})
    return Variable(name, entries.values.shape, lambda index: entries, is_ket=is_ket)


def object_variables(source: Any, as_arrays: bool = False) -> list[Variable]:
    """One variable for an array, a list of rows or another library's matrix; several for a list of such.

    Kraus operators are taken `as_arrays`, since they may be small, and between two spaces.
    """
    if as_arrays and isinstance(source, list | tuple):
        arrays = [
            each.full()
            if "qutip" in libraries_of(each)
            else getattr(each, "data", each)
            if "qiskit" in libraries_of(each)
            else each
            for each in source
        ]
        if arrays and all(len(getattr(each, "shape", ())) == 2 for each in arrays):
            return [replace(_variable(f"[{place}]", each), series="") for place, each in enumerate(arrays)]
    if isinstance(source, list | tuple) and source and _is_whole(source[0]):
        return [replace(_member(f"[{place}]", member), series="") for place, member in enumerate(source)]
    return [_variable("", source)]


def _member(name: str, source: Any) -> Variable:
    """Nothing is converted before it is needed, so that a long list takes no memory."""
    if channel := _channel(name, source):
        return channel
    shape = source.matrix.shape if isinstance(source, Operator) else getattr(source, "shape", None)
    shape = shape or getattr(getattr(source, "data", None), "shape", None) or nested_shape(source)
    return Variable(name, tuple(shape), lambda index: _variable(name, source).entries(index))
