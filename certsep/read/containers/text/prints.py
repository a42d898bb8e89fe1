"""What a library's print says besides its numbers: the parties, their order, and whether it is a bra."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.variables import ChannelForm, Variable
from certsep.read.numbers.dims import with_parties
from certsep.read.numbers.entries import Entries
from certsep.read.numbers.floats import float_rounding

SINGLE_PRECISION = re.compile(
    r"\b(?:[fF]loat32|complex64|ComplexF32|single (?:\w+ )?(?:matrix|vector))\b|[0-9]f-?[0-9]"
)
HEADER = re.compile(
    r"^[ \t]*+(?:(?P<qutip>Quantum [oO]bject:.*)(?:\s*+Qobj data =)?"
    r"|(?P<optics>Ket|Bra|\w*Operator)\(dim=[0-9x]+\)"
    r"[ \t]*+\n\s*+basis(?P<basis>.*)(?P<second>\n *+basis.*)?)",
    re.MULTILINE,
)
_QUTIP = re.compile(r"(?:Quantum object: |Qobj\()dims ?= ?\[\[([0-9, ]+)\], \[([0-9, ]+)\]\]")
_TOOLBOX = re.compile(r"Quantum Object: +type=(Ket|Bra|Operator)(?:\(\))? +dims=\[([0-9, ]+)\] ")
_ARRAY = r"(?:[^=(]|(?<![A-Za-z])\(|(?<=array)\()*?"  # up to the next call, so that a search stays linear
_QISKIT = re.compile(rf"(DensityMatrix|Statevector|Operator)\({_ARRAY}dims=\(([0-9, ]+)\)")
_OUTPUT_DIMS = re.compile(r"output_dims=\(([0-9, ]+)\)")
QISKIT_FORMS = {"SuperOp": "superoperator"} | {
    name: name.lower() for name in ("Choi", "Kraus", "PTM", "Chi", "Stinespring")
}
_QISKIT_CHANNEL = re.compile(rf"\b({'|'.join(QISKIT_FORMS)})\({_ARRAY}input_dims=\(([0-9, ]+)\)")
_QUTIP_CHANNEL = re.compile(r"dims ?= ?(\[\[\[[0-9,\[\] ]{1,200}\]\]\])(?:.*superrep ?= ?'?(\w+))?")
_SINGLE_BITS = 24


def in_single_precision(entries: Entries) -> Entries:
    return replace(
        entries,
        rounding=entries.rounding + float_rounding(entries.values, _SINGLE_BITS),
        rounded=entries.rounded or entries.digits > 5,
        precision="the digits of float32",
    )


def _integers(text: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]{1,9}", text)]


def _optics_dimension(basis: str) -> int:
    """The dimension of one of the bases of QuantumOptics.jl."""
    if fock := re.fullmatch(r"Fock\(cutoff=([0-9]{1,9})(?:, ?offset=([0-9]{1,9}))?\)", basis):
        return int(fock[1]) - int(fock[2] or 0) + 1
    if spin := re.fullmatch(r"Spin\(([0-9]{1,9}(?:/[12])?)\)", basis):
        return int(2 * Fraction(spin[1])) + 1
    if sized := re.fullmatch(r"(?:NLevel|Basis|Position|Momentum)\([^()]*?\b(?:N|dim)=([0-9]{1,9})\)", basis):
        return int(sized[1])
    raise InputError(f"cannot tell the dimension of the basis {quoted(basis)}; save the array in a file")


def qutip_form(superrep: str | None, dims: Any) -> ChannelForm:
    """A Choi matrix has the dims [[input, output]] * 2, and any other form [[output] * 2, [input] * 2]."""
    forms = {None: "superoperator", "super": "superoperator", "choi": "choi", "chi": "QuTiP's chi"}
    (first, second), (third, fourth) = ([math.prod(each) for each in side] for side in dims)
    if superrep not in forms or (first, third) != (
        (third, first) if superrep == "choi" else (second, fourth)
    ):
        raise InputError("this QuTiP superoperator is no map between states; convert it with to_choi")
    return ChannelForm(forms[superrep], (first, second) if superrep == "choi" else (third, first))


def _channel_form(text: str) -> ChannelForm | None:
    if qutip := _QUTIP_CHANNEL.search(text):
        sides = [_integers(side) for side in re.findall(r"\[[0-9, ]+\]", qutip[1])]
        return qutip_form(qutip[2], [sides[:2], sides[2:]]) if len(sides) == 4 else None
    qiskit, output = _QISKIT_CHANNEL.search(text), _OUTPUT_DIMS.search(text)
    if qiskit and output:
        return ChannelForm(
            QISKIT_FORMS[qiskit[1]], (math.prod(_integers(qiskit[2])), math.prod(_integers(output[1])))
        )
    return None


def _stated(text: str) -> tuple[str, str, list[int]] | None:
    """The library, whether it is a ket, a bra or an operator, and its dims in that library's order."""
    header = HEADER.search(text)
    if header and header["optics"]:
        if header["second"]:
            raise InputError("this operator is between two different bases; print a state")
        bases = header["basis"].strip(": []").split("⊗")
        return "QuantumOptics.jl", header["optics"].lower(), [_optics_dimension(b.strip()) for b in bases]
    if qutip := _QUTIP.search(text):
        left, right = _integers(qutip[1]), _integers(qutip[2])
        if left != right and max(left) > 1 and max(right) > 1:
            raise InputError("this QuTiP print is not of a ket or an operator; print one that is")
        kind = "operator" if left == right else "ket" if max(left) > 1 else "bra"
        return "QuTiP", kind, right if kind == "bra" else left
    if toolbox := _TOOLBOX.search(text):
        return "QuantumToolbox.jl", toolbox[1].lower(), _integers(toolbox[2])
    if header:
        raise InputError("this print is not of a ket or an operator on one space; print one that is")
    if qiskit := _QISKIT.search(text):
        if (output := _OUTPUT_DIMS.search(text)) and _integers(output[1]) != _integers(qiskit[2]):
            raise InputError("this Qiskit operator is between two different spaces; print one on one space")
        return "Qiskit", "ket" if qiskit[1] == "Statevector" else "operator", _integers(qiskit[2])
    return None


def without_header(text: str) -> str:
    return HEADER.sub(lambda header: "\n" * header[0].count("\n"), text)


def as_printed(variable: Variable, text: str) -> Variable:
    """The variable, with what the print that it came from says about it."""
    if form := _channel_form(text):
        return replace(variable, channel=form)
    stated = _stated(text)
    if stated is None:
        return variable
    library, kind, dims = stated
    if kind == "bra":
        variable = variable.conjugated().noted("Read a bra, and took its ket.")
    variable = variable.then(lambda entries: with_parties(entries, dims, library))
    return replace(variable, is_ket=kind in ("ket", "bra"))
