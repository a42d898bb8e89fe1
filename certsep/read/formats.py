"""Files."""

import os

import numpy as np

from certsep.read.entries import Entries
from certsep.read.floats import array_entries


def file_entries(path: str | os.PathLike[str], variable: str | None, insist: bool) -> Entries:
    if os.fspath(path).endswith(".npy"):
        return array_entries(np.load(path, allow_pickle=False))
    return array_entries(np.loadtxt(path, dtype=complex))
