"""What the files of the Kwiat lab's Quantum-Tomography package mean, in either of its formats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certsep.model.counts import BASES, KETS, Measurement, Setting, Tally
from certsep.model.errors import InputError, at
from certsep.model.exact import Exact
from certsep.model.wording import option, quoted
from certsep.read.meaning.counts.assembly import Placed, assembled, require_size
from certsep.read.meaning.counts.letters import qubit_dims
from certsep.read.notation.numerals import text_scalar
from certsep.read.numbers.dims import Dims
from certsep.read.numbers.nested import is_list
from certsep.read.numbers.reals import read_number

# Options of the package's own fit, which say nothing about the experiment.
_ABOUT_THE_FIT = re.compile(
    "usederivative|bellstate|getbellsettings|doerrorestimation|rhostart|method|beta|[fgx]tol|maxfev"
    "|nmeasurementsperqubit|dodriftcorrection|doaccidentalcorrection"
)
_OFF = ("0", "no", "false", "n", "f")


@dataclass(frozen=True)
class KwiatRow:
    """One count for one detector a photon, or 2ⁿ for two. The projectors are those of the + outcomes."""

    place: str
    projectors: tuple[Exact, ...]
    counts: tuple[int, ...]
    time: Fraction
    intensity: Fraction


def option_key(name: object) -> str:
    return str(name).lower().replace("_", "")


def _projector(ket: Exact) -> Exact:
    return (ket.outer() * (1 / ket.norm_squared())).reduced()


_LETTERS = {letter: _projector(Exact.rounded(ket, 0)) for letter, ket in KETS.items()}


def read_projector(amplitudes: Any) -> Exact:
    """The projector on a qubit's ket, exactly as it is written."""
    if not is_list(amplitudes) or len(amplitudes) != 2 or any(map(is_list, amplitudes)):
        raise InputError("a ket needs two amplitudes, as in [1, 0]; give other effects from Python")
    with at("an amplitude", " "):
        scalars = [text_scalar(str(amplitude)) for amplitude in amplitudes]
    real, imaginary = np.array([(each.re.value, each.im.value) for each in scalars], dtype=object).T
    ket = Exact.from_fractions(real, imaginary)
    if ket.is_zero() or any(each.bar for each in scalars):
        raise InputError("a ket is zero or has an error bar; give two plain amplitudes")
    return _projector(ket)


def _numbers(value: Any) -> list[Fraction]:
    return [read_number(entry, "each entry") for entry in np.asarray(value, dtype=object).ravel()]


def _is_identity(value: Any) -> bool:
    """Whether this is an identity matrix, a list of them, or the package's -1 or 1 for none."""
    shape, numbers = np.asarray(value, dtype=object).shape, _numbers(value)
    if len(shape) < 2:
        return numbers in ([], [-1], [1])
    identities = np.broadcast_to(np.eye(shape[-2], shape[-1]), shape)
    return shape[-2] == shape[-1] and numbers == list(map(int, identities.flat))


def option_notes(name: str, value: Any) -> list[str]:
    """Honour or refuse one option of a file."""
    key = option_key(name)
    way_out = "give the true effects as matrices from Python, or remove it and cover it with "
    if key == "crosstalk" and not _is_identity(value):
        raise InputError(f"the crosstalk changes the effects; {way_out}{option('imprecision')}")
    if key in ("efficiency", "relativeefficiency") and len(set(_numbers(value))) > 1:
        raise InputError(f"the detectors' efficiencies differ; {way_out}{option('imprecision')}")
    if key in ("window", "coincidencewindow"):
        if len(set(_numbers(value))) > 1:
            raise InputError("the coincidence windows differ, and so may the efficiencies; use one window")
        kept = "Subtracted no accidental coincidences: the answer is about the light with them in it."
        return [kept] * any(_numbers(value))
    if key not in ("crosstalk", "efficiency", "relativeefficiency") and not _ABOUT_THE_FIT.fullmatch(key):
        raise InputError(
            f"the option {quoted(name)} is unknown, and may change what the counts mean; remove it"
        )
    return []


def is_off(value: object) -> bool:
    return str(value).lower() in _OFF


def _letter(projector: Exact) -> str | None:
    return next((letter for letter, known in _LETTERS.items() if known == projector), None)


def _one_detector(row: KwiatRow, dims: Dims) -> Setting:
    measurements = tuple(_letter(projector) or (projector,) for projector in row.projectors)
    return Setting(dims, measurements, row.counts, row.time * row.intensity)


def _two_detectors(row: KwiatRow, dims: Dims) -> Setting:
    """Where the + ket is V, A or L, the letter's outcomes come in the other order."""
    counts, measurements = np.array(row.counts, dtype=object).reshape(dims), list[Measurement]()
    for party, projector in enumerate(row.projectors):
        letter = _letter(projector)
        basis = next((name for name, kets in BASES.items() if letter and letter in kets), None)
        measurements.append(basis or (projector, (-projector).shifted(Fraction(1))))
        if basis and letter == BASES[basis][1]:
            counts = np.flip(counts, party)
    return Setting(dims, tuple(measurements), tuple(counts.ravel()))


def _scale_notes(rows: Sequence[KwiatRow], poisson: bool, drift_is_off: bool) -> list[str]:
    times_vary, drifts = len({row.time for row in rows}) > 1, len({row.intensity for row in rows}) > 1
    if not poisson:
        unused = "Did not use the times and intensities: each complete setting is judged by its own total."
        return [unused] * (times_vary or drifts)
    with at("intensity"):
        if drifts and drift_is_off:
            raise InputError(
                "it varies, but drift correction is off; switch that on, or remove the intensities"
            )
        if drifts and times_vary:
            raise InputError(
                "it varies and so do the times, which it may already include; "
                "put the whole factor in the times, and remove the intensities"
            )
    scaled = ["Scaled each projector by its time."] * times_vary
    return scaled + ["Scaled each projector by its intensity, taken as exactly known."] * drifts


def kwiat_tally(rows: Sequence[KwiatRow], dims: Dims | None, notes: list[str], drift_is_off: bool) -> Tally:
    parties, poisson = qubit_dims(len(rows[0].projectors), dims), len(rows[0].counts) == 1
    require_size(len(rows), parties)
    detectors = "one detector" if poisson else "two equally efficient detectors"
    notes = [
        f"Read the Kwiat lab's format, with {detectors} for each photon. Did not use the singles.",
        *notes,
    ]
    notes += _scale_notes(rows, poisson, drift_is_off)
    placed = [Placed(row.place, (_one_detector if poisson else _two_detectors)(row, parties)) for row in rows]
    if any("*" in each.setting.label for each in placed):
        notes.append(f"Took the kets exactly as written; {option('imprecision')} must cover their rounding.")
    return assembled(placed, poisson, notes)
