"""Python objects."""

import numpy as np

from certsep.read.entries import Entries
from certsep.read.floats import array_entries


def object_entries(source: object) -> Entries:
    return array_entries(np.asarray(source))
