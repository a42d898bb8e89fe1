"""The formal checker beside checker.py."""

import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import certsep
from benchmarks.timing import method_of, seconds, table
from certsep import checker
from certsep.formal.program import program

GALLERY = sorted((Path(__file__).parents[1] / "proofs").glob("*.cert.json.gz"))


def _cost(command, path):
    """The seconds and the peak MB of a process that reads this file."""
    with open(path, "rb") as stream:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=stream, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, path
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def _row(label, files, formal_checker):
    python = [_cost([sys.executable, "-S", checker.__file__, file], file) for file in files]
    formal = [_cost([formal_checker], file) for file in files]
    totals = [sum(time for time, _ in each) for each in (python, formal)]
    return label, *map(seconds, totals), f"{totals[1] / totals[0]:.2f}", f"{max(mb for _, mb in formal):.0f}"


def formal():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"], start = folder, time.perf_counter()
        built = program()
        print(f"\nThe build takes {time.perf_counter() - start:.0f} s.")
        files = [Path(folder, path.stem) for path in GALLERY]
        for path, file in zip(GALLERY, files):
            file.write_bytes(gzip.decompress(path.read_bytes()))
        boxes = certsep.bound("isotropic:3", eps=0.001, prover="boxes")
        cases = {
            f"the gallery, {len(files)} certificates": files,
            method_of(boxes.certificate): [boxes.save(Path(folder, "boxes.json"))],
        }
        header = ["certificates", "checker.py, s", "formal, s", "ratio", "formal, MB"]
        table(header, (_row(label, each, built) for label, each in cases.items()))
