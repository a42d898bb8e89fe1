"""The files that the formal checker is built from, and which of them proves each lemma."""

from pathlib import Path

HERE = Path(__file__).parent
_PATTERNS = ("*.v", "*/*.v", "Makefile", "assumptions.txt", "driver.ml")

# A certificate that rests on a lemma which is not here is left unchecked.
LEMMAS = {
    1: "Rules/Mixtures.v",
    2: "Rules/Ball.v",
    3: "Rules/Boxes.v",
    4: "Rules/Squares.v",
    5: "Questions/Decide.v",
    6: "Questions/Bound.v",
    7: "Questions/Threshold.v",
    8: "Questions/Measured.v",
    9: "Rules/Physical.v",
    13: "Exact/Cone.v",
    14: "Rules/Realignment.v",
    15: "Rules/Filters.v",
    16: "Rules/Phases.v",
    17: "Rules/Weights.v",
    18: "Rules/FittedWeights.v",
    19: "Rules/FixedWeights.v",
    20: "Rules/Logarithms.v",
    21: "Rules/Partitions.v",
    22: "Rules/Fidelity.v",
    23: "Rules/Planes.v",
    24: "Rules/Projector.v",
    26: "Rules/Corners.v",
    27: "Rules/Cells.v",
    28: "Rules/Intervals.v",
    29: "Rules/Wedge.v",
    30: "Rules/Codes.v",
    31: "Rules/RandomSettings.v",
    32: "Rules/Imprecision.v",
}


def sources() -> dict[str, bytes]:
    """By their paths from this folder."""
    paths = sorted(path for pattern in _PATTERNS for path in HERE.glob(pattern))
    return {path.relative_to(HERE).as_posix(): path.read_bytes() for path in paths}
