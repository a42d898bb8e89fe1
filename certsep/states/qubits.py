"""Named states of qubits."""

from collections.abc import Callable

from certsep.states.combinations import Combinable
from certsep.states.matrices import projector, state, total
from certsep.states.parameters import Parameter, label, qubit_count, whole

BELL_KETS = ([1, 0, 0, 1], [1, 0, 0, -1], [0, 1, 1, 0], [0, 1, -1, 0])


def _pure(count: int, amplitude: Callable[[int], int], name: str) -> Combinable:
    return Combinable(projector([int(amplitude(bits)) for bits in range(2**count)]), (2,) * count, name=name)


def bell() -> Combinable:
    """(|00⟩ + |11⟩)/√2.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2, 2).

    Examples
    --------
    >>> from certsep import states
    >>> rho = 0.3 * states.bell() + 0.7 * states.mixed(2, 2)
    >>> rho.matrix == states.isotropic(2, 0.3).matrix
    True
    """
    return _pure(2, BELL_KETS[0].__getitem__, "bell")


def singlet() -> Combinable:
    """(|01⟩ − |10⟩)/√2.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2, 2).

    Examples
    --------
    >>> from certsep import states
    >>> print(states.singlet().matrix.to_complex()[1, 2].real)
    -0.5
    """
    return _pure(2, BELL_KETS[3].__getitem__, "singlet")


def ghz(n: Parameter) -> Combinable:
    """(|0…0⟩ + |1…1⟩)/√2 on n qubits.

    Parameters
    ----------
    n : int
        The number of qubits, from 2 to 8.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2,) * n.

    Examples
    --------
    >>> from certsep import states
    >>> print(states.ghz(3).matrix.to_complex()[0, 7].real)
    0.5
    """
    count = qubit_count(n)
    return _pure(count, lambda bits: bits.bit_count() in (0, count), f"ghz{count}")


def w(n: Parameter) -> Combinable:
    """The even superposition of the n-qubit basis states with one 1.

    Parameters
    ----------
    n : int
        The number of qubits, from 2 to 8.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2,) * n.

    Examples
    --------
    >>> from certsep import states
    >>> print(states.w(4).matrix.to_complex()[1, 2].real)
    0.25
    """
    count = qubit_count(n)
    return _pure(count, lambda bits: bits.bit_count() == 1, f"w{count}")


def dicke(n: Parameter, k: Parameter) -> Combinable:
    """The even superposition of the n-qubit basis states with k ones.

    Parameters
    ----------
    n : int
        The number of qubits, from 2 to 8.
    k : int
        The number of ones, from 0 to n.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2,) * n.

    Examples
    --------
    >>> from certsep import states
    >>> states.dicke(3, 1).matrix == states.w(3).matrix
    True
    """
    count = qubit_count(n)
    ones = whole(k, "k", 0, count)
    return _pure(count, lambda bits: bits.bit_count() == ones, label("dicke", count, ones))


def cluster(n: Parameter) -> Combinable:
    """The linear cluster state: controlled-Z on each pair of neighbours of |+…+⟩.

    Parameters
    ----------
    n : int
        The number of qubits, from 2 to 8.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2,) * n.

    Examples
    --------
    >>> from certsep import states
    >>> print(states.cluster(2).matrix.to_complex()[0, 3].real)
    -0.25
    """
    count = qubit_count(n)
    return _pure(count, lambda bits: (-1) ** (bits & bits >> 1).bit_count(), f"cluster{count}")


def smolin() -> Combinable:
    """The even mixture of the four states in which AB and CD hold the same Bell state.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2, 2, 2, 2).

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.smolin()))
    4
    """
    return state(total(projector(ket, ket) for ket in BELL_KETS), (2, 2, 2, 2), "smolin")
