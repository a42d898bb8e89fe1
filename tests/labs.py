"""Simulated files in the layouts that labs use. Each is worked out from a state, so its answer is known."""

import atexit
import functools
import itertools
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
import scipy.io

KETS = {"H": [1, 0], "V": [0, 1], "D": [1, 1], "A": [1, -1], "R": [1, 1j], "L": [1, -1j]}
BASES = {"Z": "HV", "X": "DA", "Y": "RL"}
SHOTS, VISIBILITY = 2000, 0.8


def projector(*kets):
    ket = functools.reduce(np.kron, kets)
    return np.outer(ket, np.conj(ket)) / np.vdot(ket, ket).real


def noisy(state, visibility):
    return visibility * state + (1 - visibility) * np.eye(len(state)) / len(state)


WERNER = noisy(projector([1, 0, 0, 1]), VISIBILITY)
PAIR_AND_ION = noisy(projector([1, 0, 0, 1], [1, 0]), VISIBILITY)


def count(state, letters):
    return round(SHOTS * np.vdot(projector(*map(KETS.get, letters)), state).real)


def outcomes(state, setting):
    return [count(state, letters) for letters in itertools.product(*map(BASES.get, setting))]


def amplitudes(letters):
    kets = (np.array(KETS[letter]) / np.linalg.norm(KETS[letter]) for letter in letters)
    return [f"{z.imag:.4f}j" if z.imag else f"{z.real:.4g}" for ket in kets for z in ket]


def kwiat(rows, detectors):
    listed = ", ".join(f"[{','.join(map(str, row))}]" for row in rows)
    return f"tomo_input = np.array([{listed}])\nconf['NQubits'] = 2\nconf['NDetectors'] = {detectors}\n"


def market(ket, field="real"):
    lower = [f"{entry:.17g}" for column, line in enumerate(projector(ket)) for entry in line[column:]]
    return f"%%MatrixMarket matrix array {field} symmetric\n%A remark\n{len(ket)} {len(ket)}\n" + "\n".join(
        lower
    )


def texts():
    sixteen, nine = (list(map("".join, itertools.product(each, repeat=2))) for each in ("HVDR", "ZXY"))
    plus = {setting: [BASES[letter][0] for letter in setting] for setting in nine}
    bits = [f"{n:03b}" for n in range(8)]
    records = [
        {"basis": list(pair), "integration_time": 1, "counts": [0, 0, count(WERNER, pair)]}
        for pair in itertools.product(KETS, repeat=2)
    ]
    states = {letter: [str(z) if z.imag else z for z in ket] for letter, ket in KETS.items()}
    header = {
        "n_qubits": 2,
        "n_detectors_per_qubit": 1,
        "coincidence_window": [0],
        "measurement_states": states,
    }
    values = {"XX": 0.8, "XY": 0, "XZ": 0, "YX": 0, "YY": -0.8, "YZ": 0, "ZX": 0, "ZY": 0, "ZZ": 0.8}
    return {
        "projectors.csv": "projector,counts\n"
        + "".join(f"{each},{count(WERNER, each)}\n" for each in sixteen),
        "kwiat-one-detector.txt": kwiat(
            [[1, 0, 0, count(WERNER, each), *amplitudes(each)] for each in sixteen], 1
        ),
        "kwiat-two-detectors.txt": kwiat(
            [[10, *[9000] * 4, *outcomes(WERNER, each), *amplitudes(plus[each])] for each in nine], 2
        ),
        "kwiat.json": json.dumps(header | {"data": records}),
        "ions-counts.json": json.dumps(
            {
                "".join(each): dict(zip(bits, outcomes(PAIR_AND_ION, each)))
                for each in itertools.product("XYZ", repeat=3)
            }
        ),
        "counts-as-expectations.csv": "observable,value,error\n"
        + "".join(f"{word},{value},0.05\n" for word, value in values.items()),
        "ghz3.mtx": market([1, 0, 0, 0, 0, 0, 0, 1]),
        "two-qutrits.mtx": market(np.eye(3).ravel()),
        "five-qubits.mtx": market([1, *[0] * 30, 1], "float"),
    }


@functools.cache
def folder():
    made = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, made, ignore_errors=True)
    for name, text in texts().items():
        (made / name).write_text(text)
    # A Bell pair on any two of three, and |0⟩ on the third: no cut has a positive partial transpose.
    pairs = [projector(np.eye(8)[0] + np.eye(8)[both]) for both in (0b011, 0b101, 0b110)]
    np.save(made / "ions-mixture.npy", noisy(sum(pairs) / 3, 0.95))
    others = {"dim": 4, "Nm": np.arange(36.0), "Emn": np.zeros((4, 4, 36))}
    scipy.io.savemat(made / "tomography.mat", others | {"rho_MLE": WERNER})
    return made


def lab_file(name):
    return folder() / name
