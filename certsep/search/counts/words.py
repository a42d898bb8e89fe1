"""Between a matrix on qubits and its Pauli words, in floats. The words are in the order of their places."""

import numpy as np

from certsep.model.codes import PAULIS
from certsep.model.exact import Complexes, Floats


def spectrum(matrix: Complexes) -> Floats:
    """tr(P·matrix) for each word P."""
    tensor, size = matrix[None], len(matrix)
    while size := size // 2:
        tensor = np.einsum("pkj,wjakb->wpab", PAULIS, tensor.reshape(-1, 2, size, 2, size), optimize=size > 8)
    return np.asarray(tensor.real.ravel())


def word_sum(coefficients: Floats) -> Complexes:
    tensor = coefficients.astype(complex).reshape(-1, 1, 1)
    while len(tensor) > 1:
        size = tensor.shape[1]
        tensor = np.einsum("pjk,wpab->wjakb", PAULIS, tensor.reshape(-1, 4, size, size), optimize=size > 8)
        tensor = tensor.reshape(-1, 2 * size, 2 * size)
    return np.asarray(tensor[0])
