"""Named states and observables, exactly. docs/states.md gives their formulas.

They mix with plain arithmetic, as in ``0.3 * bell() + 0.7 * mixed(2, 2)``, and ``numpy.asarray`` gives their
nearest doubles. A parameter may be an int, a Fraction, a string, or a float (its shortest decimal).
"""

from certsep.states.lookup import NAMES, OBSERVABLE_NAMES, named, named_observable
from certsep.states.product_bases import (
    gentiles,
    gentiles1,
    pyramid,
    pyramid_projector,
    shifts,
    shifts_projector,
    tiles,
    tiles_basis,
    tiles_projector,
)
from certsep.states.qubits import bell, cluster, dicke, ghz, singlet, smolin, w
from certsep.states.qudits import (
    alpha,
    chessboard,
    horodecki2x4,
    horodecki3x3,
    isotropic,
    maximally_mixed,
    mixed,
    piani,
    werner,
)

__all__ = [
    "NAMES", "OBSERVABLE_NAMES", "alpha", "bell", "chessboard", "cluster", "dicke", "gentiles", "gentiles1",
    "ghz", "horodecki2x4", "horodecki3x3", "isotropic", "maximally_mixed", "mixed", "named",
    "named_observable", "piani", "pyramid", "pyramid_projector", "shifts", "shifts_projector", "singlet",
    "smolin", "tiles", "tiles_basis", "tiles_projector", "w", "werner",
]  # fmt: skip
