"""Raw counts: time, calibration and power."""

import json
import tempfile
import time
from collections import Counter
from functools import reduce
from pathlib import Path

import numpy as np

import certsep
from benchmarks.cases import noisy, rotated
from benchmarks.experiments import (
    all_settings,
    drifting_and_stopped,
    on_the_boundary,
    shadows,
    simulated,
    tomography,
)
from benchmarks.targets import report
from benchmarks.timing import seconds, table
from certsep.read.meaning.counts.tally import read_counts

SIGNIFICANCE = 0.05
RUNS, NULL_RUNS = 2000, 200  # of each test, and of each source in NULLS
POWER_RUNS = 101
GROWTH = 1.04  # of the shots: the search for the median ends when it is known this well
STRIDE = 10**4  # between the seeds of two experiments

NINE, THREE = all_settings(2), ["XX", "YY", "ZZ"]
NULLS = [
    ("Werner at 1/3", noisy("bell", 1 / 3), NINE, 5),
    ("Werner at 1/3", noisy("bell", 1 / 3), THREE, 200),
    ("the product state 00", np.diag([1.0, 0, 0, 0]), THREE, 20),
    ("00 and 11, mixed", np.diag([0.5, 0, 0, 0.5]), ["XX", "ZZ"], 3),
]
WITNESS = "XX-YY+ZZ"
TESTS = {
    "fitted": {"test": "fitted"},
    "coded": {"test": "coded"},
    "the default": {},
    "target": {"target": "bell"},
    "witness": {"witness": WITNESS},
}


def verdict_of(data, options):
    try:
        result = certsep.counts(data, significance=SIGNIFICANCE, **options)
    except certsep.InputError:
        return "refused"
    return certsep.verify(result).verdict if result.verdict == "entangled" else result.verdict


def rejections(state, words, shots, target, runs):
    """How many simulated experiments on one source come out `entangled`."""
    rng = np.random.default_rng(0)
    verdicts = [verdict_of(simulated(state, words, shots, rng), {"target": target}) for _ in range(runs)]
    return verdicts.count("entangled")


def _rejections(experiment, options):
    verdicts = Counter(verdict_of(experiment(np.random.default_rng(seed)), options) for seed in range(RUNS))
    return verdicts["entangled"], verdicts["refused"]


def _fixed_totals(rng):
    words, shots = (NINE, THREE)[rng.integers(2)], rng.choice([5, 20, 200, 2000])
    return simulated(on_the_boundary(rng), words, shots, rng)


def calibration():
    def rows():
        for name, options in TESTS.items():
            yield name, "fixed totals", *_rejections(_fixed_totals, options)
        for name in ("coded", "target", "witness"):
            options = TESTS[name] | {"random_settings": True, "settings": "all"}
            yield name, "random, drifting, stopped at will", *_rejections(drifting_and_stopped, options)

    table(["test", "settings", f"entangled, of {RUNS:,}", "refused"], rows())
    thin = (
        (label, len(words), n, rejections(rho, words, n, None, NULL_RUNS)) for label, rho, words, n in NULLS
    )
    table(["separable source", "settings", "shots in each", f"entangled, of {NULL_RUNS}"], thin)


def _shots_needed(visibility, words, options, is_rotated=False):
    """The least total at which the median experiment, with that total fixed, is significant."""

    def suffices(shots):
        verdicts = Counter()
        while max(verdicts.values(), default=0) <= POWER_RUNS // 2:
            seed = verdicts.total()
            state = (
                rotated(noisy("bell", visibility), (2, 2), seed) if is_rotated else noisy("bell", visibility)
            )
            data = simulated(state, words, shots, np.random.default_rng(STRIDE * shots + seed))
            verdicts[certsep.counts(data, **options).verdict == "entangled"] += 1
        return verdicts[True] > verdicts[False]

    low, high = 8, 2048
    while high > max(GROWTH * low, low + 1):
        middle = round((low * high) ** 0.5)
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return f"{high * len(words):,}"


def power():
    cases = [
        ("fitted", NINE, TESTS["fitted"], False),
        ("the default", NINE, {}, False),
        ("the default, in a random local basis", NINE, {}, True),
        ("witness", NINE, TESTS["witness"], False),
        ("target", NINE, TESTS["target"], False),
        ("witness", THREE, TESTS["witness"], False),
    ]
    rows = (
        (name, len(words), *(_shots_needed(visibility, words, *rest) for visibility in (0.5, 0.8)))
        for name, words, *rest in cases
    )
    table(["test", "settings", "V = 0.5", "V = 0.8"], rows)


def counts():
    rng, requests = np.random.default_rng(0), []
    for name, words, shots, options in [
        ("bell", NINE, 1000, {}),
        ("w:3", all_settings(3), 500, {"genuine": True}),
        ("ghz:4", all_settings(4), 500, {"genuine": True}),
        ("ghz:6", ["X" * 6, "Z" * 6], 2000, {"genuine": True, "target": "ghz:6"}),
        ("ghz:8", ["X" * 8, "Z" * 8], 2000, {"genuine": True, "target": "ghz:8"}),
    ]:
        label = ", ".join([f"{name} at 0.8", f"{len(words)} settings", *options])
        requests.append((label, "counts", simulated(noisy(name, 0.8), words, shots, rng), options))
    with tempfile.TemporaryDirectory() as folder:
        record, table_of_w = Path(folder, "shadows.txt"), Path(folder, "w8.json")
        record.write_text(shadows(_three_singlets(), 20_000, rng))
        table_of_w.write_text(json.dumps(tomography(noisy("w:8", 0.8), 100, rng)))
        requests += [
            ("three singlets, 20,000 shadows", "counts", record, {"random_settings": True}),
            ("w:8 at 0.8, 6,561 settings of 100 shots, target", "counts", table_of_w, {"target": "w:8"}),
        ]
        report(requests)


def _three_singlets():
    return reduce(np.kron, [noisy("singlet")] * 3)


def shots():
    def rows():
        for number in (20_000, 200_000, 2_000_000):
            record.write_text(shadows(_three_singlets(), number, np.random.default_rng(0)))
            reports, start = [], time.perf_counter()
            read_counts(record, random_settings=True, progress=reports.append)
            yield f"{number:,}", seconds(time.perf_counter() - start), len(reports)

    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder, "shadows.txt")
        table(["shots of six qubits", "read, s", "reports of progress"], rows())
