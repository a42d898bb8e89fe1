"""What the files of the Kwiat lab's Quantum-Tomography package mean, in either of its formats."""

import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from certsep.model.counts import BASES, KETS, Measurement, Setting, Tally
from certsep.model.errors import InputError, at
from certsep.model.exact import Exact
from certsep.model.wording import option, quoted
from certsep.read.meaning.counts.assembly import Placed, assembled, require_size
from certsep.read.meaning.counts.effects import MAX_EFFECT_ENTRIES
from certsep.read.meaning.counts.letters import qubit_dims
from certsep.read.meaning.counts.parties import with_options
from certsep.read.meaning.counts.request import Request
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
    efficiencies: tuple[Fraction, ...] = ()  # of each count, if the row has its own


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


_WAY_OUT = "give the true effects as matrices, or remove it and cover it with "


def _kron(first: Exact, second: Exact) -> Exact:
    return first.combined(second, np.kron)


@dataclass
class Optics:
    """What the options of a file say about the apparatus."""

    qubits: int
    detectors: int
    notes: list[str] = field(default_factory=list)
    drift_is_off: bool = False
    efficiencies: tuple[Fraction, ...] = ()  # of each coincidence in a row, if they differ
    crosstalk: Any = None  # row k gives the count k as a mixture of the ideal outcomes

    def _take_crosstalk(self, value: Any) -> None:
        """The package's code mixes by rows, and its comments by columns. Only if symmetric do they agree."""
        shape = np.asarray(value, dtype=object).shape
        matrix: Any = np.array(_numbers(value), dtype=object).reshape(shape)
        if matrix.shape == (self.qubits, 2, 2):
            matrix = functools.reduce(np.kron, matrix)
        if (
            matrix.shape != (2**self.qubits,) * 2
            or (matrix != matrix.T).any()
            or (matrix < 0).any()
            or not all(map(any, matrix))
        ):
            raise InputError(
                f"the crosstalk is read only as a symmetric matrix of chances on all {2**self.qubits} "
                f"outcomes; {_WAY_OUT}{option('imprecision')}"
            )
        self.crosstalk = matrix
        self.notes.append("Mixed the effects by the crosstalk, taken as exactly known.")

    def take(self, name: str, value: Any) -> None:
        """Honour or refuse one option."""
        key = option_key(name)
        self.drift_is_off |= key == "dodriftcorrection" and str(value).lower() in _OFF
        if key == "crosstalk":
            if not _is_identity(value):
                self._take_crosstalk(value)
        elif key in ("efficiency", "relativeefficiency"):
            if len(set(numbers := _numbers(value))) > 1:
                if key != "efficiency" or len(numbers) != self.detectors**self.qubits or min(numbers) <= 0:
                    raise InputError(
                        "the detectors' efficiencies differ, but are not one for each coincidence; "
                        f"{_WAY_OUT}{option('imprecision')}"
                    )
                self.efficiencies = tuple(numbers)
        elif key in ("window", "coincidencewindow"):
            if len(set(_numbers(value))) > 1:
                raise InputError(
                    "the coincidence windows differ, and so may the efficiencies; use one window"
                )
            kept = "Subtracted no accidental coincidences: the answer is about the light with them in it."
            self.notes += [kept] * any(_numbers(value))
        elif not _ABOUT_THE_FIT.fullmatch(key):
            raise InputError(
                f"the option {quoted(name)} is unknown, and may change what the counts mean; remove it"
            )


def complement(projector: Exact) -> Exact:
    return (-projector).shifted(Fraction(1))


def _letter(projector: Exact) -> str | None:
    return next((letter for letter, known in _LETTERS.items() if known == projector), None)


def _ports(row: KwiatRow) -> list[tuple[Exact, ...]]:
    """Each photon's projector for each of the 2ⁿ outcomes."""
    return list(itertools.product(*((each, complement(each)) for each in row.projectors)))


def _mixed(row: KwiatRow, crosstalk: Any) -> tuple[Exact, ...]:
    ideal = [functools.reduce(_kron, ports) for ports in _ports(row)]
    mixtures = (
        [effect * share for effect, share in zip(ideal, shares)] for shares in crosstalk[: len(row.counts)]
    )
    return tuple(sum(rest, first).reduced() for first, *rest in mixtures)


def _one_by_one(row: KwiatRow, dims: Dims, optics: Optics) -> list[Setting]:
    """A setting for each count, at one Poisson rate."""
    effects: list[tuple[Measurement, ...]]
    if optics.crosstalk is None:
        ports = _ports(row) if len(row.counts) > 1 else [row.projectors]
        effects = [tuple(_letter(each) or (each,) for each in port) for port in ports]
    else:
        effects = [((effect,),) for effect in _mixed(row, optics.crosstalk)]
    efficiencies = row.efficiencies or optics.efficiencies or (Fraction(1),) * len(row.counts)
    return [
        Setting(dims, each, (count,), row.time * row.intensity * efficiency)
        for each, count, efficiency in zip(effects, row.counts, efficiencies)
    ]


def _two_detectors(row: KwiatRow, dims: Dims) -> Setting:
    """Where the + ket is V, A or L, the letter's outcomes come in the other order."""
    counts, measurements = np.array(row.counts, dtype=object).reshape(dims), list[Measurement]()
    for party, projector in enumerate(row.projectors):
        letter = _letter(projector)
        basis = next((name for name, kets in BASES.items() if letter and letter in kets), None)
        measurements.append(basis or (projector, complement(projector)))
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


def kwiat_tally(rows: Sequence[KwiatRow], optics: Optics, request: Request) -> Tally:
    """Two detectors form a complete measurement, unless they lose different shares of the light."""
    parties, crosstalk = qubit_dims(optics.qubits, request.dims), optics.crosstalk
    is_uneven = bool(optics.efficiencies) or any(len(set(row.efficiencies)) > 1 for row in rows)
    poisson = (
        optics.detectors == 1 or is_uneven or (crosstalk is not None and set(crosstalk.sum(axis=0)) != {1})
    )
    require_size(len(rows) * (len(rows[0].counts) if poisson else 1))
    if crosstalk is not None and len(rows) * len(rows[0].counts) * 8**optics.qubits > 4 * MAX_EFFECT_ENTRIES:
        raise InputError(f"the crosstalk makes too many matrices; remove it, and use {option('imprecision')}")
    detectors = ["one detector", "two detectors" if is_uneven else "two equally efficient detectors"]
    notes = [
        f"Read the Kwiat lab's format, with {detectors[optics.detectors - 1]} for each photon. "
        "Did not use the singles.",
        *optics.notes,
        *["Scaled each coincidence by its efficiency, taken as exactly known."] * is_uneven,
        *_scale_notes(rows, poisson, optics.drift_is_off),
    ]
    if poisson:
        placed = [Placed(row.place, each) for row in rows for each in _one_by_one(row, parties, optics)]
    elif crosstalk is None:
        placed = [Placed(row.place, _two_detectors(row, parties)) for row in rows]
    else:
        placed = [Placed(row.place, Setting(parties, (_mixed(row, crosstalk),), row.counts)) for row in rows]
    letters = {_letter(projector) for row in rows for projector in row.projectors}
    if None in letters:
        notes.append(f"Took the kets exactly as written; {option('imprecision')} must cover their rounding.")
    return with_options(assembled(placed, poisson, notes), request, not letters.isdisjoint("VAL"))
