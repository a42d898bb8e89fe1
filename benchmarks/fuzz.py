"""Fuzz the readers with Atheris. A traceback, or a text that is slow for its length, is a finding.

    python -m benchmarks.fuzz grammar|files|growth FOLDER [libFuzzer's flags, such as -max_total_time=300]

FOLDER is the corpus, and gets the tests' files first. `growth` needs no fuzzer: it repeats a piece of
each text in the corpus, and lists those on which the time grows much faster than the length.
"""

import contextlib
import random
import shutil
import signal
import sys
import tempfile
import time
import traceback
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["certsep"] if sys.argv[1] != "growth" else ["nothing"]):
    from certsep.model.errors import InputError
    from certsep.read.meaning.counts.tally import read_counts
    from certsep.read.meaning.families.family import read_family
    from certsep.read.meaning.measured.table import read_rows
    from certsep.read.notation.numerals import text_scalar
    from certsep.read.notation.operators import expanded
    from certsep.read.operators import read_state

TESTS = Path(__file__).parents[1] / "tests"
SCRATCH = Path(tempfile.mkdtemp()) / "input"
FORMULAS = (
    "1/2|Φ+><Φ+| + (1-1/2) I/4",
    r"\frac{1}{\sqrt2}(\ket{00} + e^{i\pi/4}\ket{11})",
    "kron([[1,0],[0,1]], Z) + Jx^2 - 0.5*X0*Z1",
    r"\sigma_x \otimes \begin{pmatrix} 1 & 0 \\ 0 & \cos^2 1 \end{pmatrix}",
    "0.60(1)|HV>_AB - (0.80±0.01)|VH>_AB",
)
READERS = (
    read_state,
    partial(read_state, dims="2x2", channel="kraus"),
    partial(read_family, over="p=0:1"),
    lambda path: list(read_rows(path)),
    lambda path: list(read_rows(path, columns="observable=a,value=b")),
    read_counts,
)
PIECES = [
    b" ",
    b"\n",
    b"\t",
    *rb"( [ { | < \\ $ _ ^ = , ; : - + . 1 a X I Chi( A( a= |0> +XX X* 1, a, (1,1) \sigma_ p".split(),
]
SHORT, LONG, FLOOR = 2000, 16000, 0.3  # characters that are added; and seconds, below which nothing counts
PATIENCE = 3


def grammar(data):
    text = data.decode(errors="replace")
    with contextlib.suppress(InputError):
        text_scalar(text)
    with contextlib.suppress(InputError):
        found = expanded(text, None if len(data) % 2 else (2, 2))
        found.exactly() if found.is_of_words else found.cells()


def files(data, readers=READERS):
    """On text, the readers' last resort must not be what refuses it."""
    SCRATCH.write_bytes(data)
    for read in readers:
        try:
            read(SCRATCH)
        except InputError as error:
            if (
                data.isascii()
                and b"\0" not in data
                and error.__cause__
                and not data.startswith((b"PK", b"MATLAB"))
            ):
                raise


def seconds(data, read):
    """At most about PATIENCE, after which the place that it had reached is printed."""
    start = time.process_time()
    signal.signal(signal.SIGVTALRM, impatient)
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    with contextlib.suppress(KeyboardInterrupt):
        files(data, [read])
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return time.process_time() - start


def impatient(_, frame):
    print(*(f"{Path(each.filename).stem}:{each.lineno}" for each in traceback.extract_stack(frame)[-6:]))
    raise KeyboardInterrupt


def growth(corpus, limit):
    rng, end = random.Random(), time.monotonic() + limit
    texts = [data for path in sorted(corpus.iterdir()) if (data := path.read_bytes()).isascii() and data]
    trials = 0
    while time.monotonic() < end:
        data, trials = rng.choice(texts), trials + 1
        start = rng.randrange(len(data))
        piece = data[start : start + rng.choice((1, 1, 2, 3, 5, 9, 20))]
        piece, read = rng.choice((piece, rng.choice(PIECES))), rng.choice(READERS)
        short, long = (data[:start] + piece * (size // len(piece)) + data[start:] for size in (SHORT, LONG))
        if (taken := seconds(long, read)) > FLOOR and taken > 3 * LONG / SHORT * seconds(short, read):
            print(f"{taken:.1f} s:", data[max(0, start - 20) : start], piece, data[start : start + 20])
    print(f"{trials} trials")


def main(target, folder, *flags):
    corpus = Path(folder)
    corpus.mkdir(exist_ok=True)
    for number, formula in enumerate(FORMULAS):
        (corpus / f"formula-{number}").write_text(formula, encoding="utf-8")
    for path in [*TESTS.glob("faults/*"), *TESTS.glob("inputs/*")] if target != "grammar" else ():
        if path.is_file() and path.stat().st_size < 4000:
            shutil.copy(path, corpus)
    if target == "growth":
        growth(corpus, float(flags[0].partition("=")[2]) if flags else 300)
        return
    atheris.Setup([sys.argv[0], folder, "-timeout=10", *flags], {"grammar": grammar, "files": files}[target])
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
