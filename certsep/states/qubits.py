"""Named states of qubits."""

from collections.abc import Callable

from certsep.model.exact import Operator
from certsep.states.matrices import projector, state, total
from certsep.states.parameters import Parameter, label, qubit_count, whole

BELL_KETS = ([1, 0, 0, 1], [1, 0, 0, -1], [0, 1, 1, 0], [0, 1, -1, 0])


def _pure(count: int, amplitude: Callable[[int], int], name: str) -> Operator:
    return Operator(projector([int(amplitude(bits)) for bits in range(2**count)]), (2,) * count, name=name)


def bell() -> Operator:
    """(|00⟩ + |11⟩)/√2."""
    return _pure(2, BELL_KETS[0].__getitem__, "bell")


def singlet() -> Operator:
    """(|01⟩ − |10⟩)/√2."""
    return _pure(2, BELL_KETS[3].__getitem__, "singlet")


def ghz(n: Parameter) -> Operator:
    """(|0…0⟩ + |1…1⟩)/√2 on n qubits."""
    count = qubit_count(n)
    return _pure(count, lambda bits: bits.bit_count() in (0, count), f"ghz{count}")


def w(n: Parameter) -> Operator:
    """The even superposition of the n-qubit basis states with one 1."""
    count = qubit_count(n)
    return _pure(count, lambda bits: bits.bit_count() == 1, f"w{count}")


def dicke(n: Parameter, k: Parameter) -> Operator:
    """The even superposition of the n-qubit basis states with k ones."""
    count = qubit_count(n)
    ones = whole(k, "k", 0, count)
    return _pure(count, lambda bits: bits.bit_count() == ones, label("dicke", count, ones))


def cluster(n: Parameter) -> Operator:
    """The linear cluster state: controlled-Z on each pair of neighbours of |+…+⟩."""
    count = qubit_count(n)
    return _pure(count, lambda bits: (-1) ** (bits & bits >> 1).bit_count(), f"cluster{count}")


def smolin() -> Operator:
    """The even mixture of the four states in which AB and CD hold the same Bell state."""
    return state(total(projector(ket, ket) for ket in BELL_KETS), (2, 2, 2, 2), "smolin")
