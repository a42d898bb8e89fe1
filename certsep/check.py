"""Check a bundle of certsep certificates. For usage, run: python check.py --help

This file needs only Python and the checker.py beside it. It does three things:

    1. It compares every file with its hash in SHA256SUMS.
    2. It has checker.py check each certificate's proof.
    3. It writes out each certificate's problem again, and compares that with the files in problems/,
       byte for byte. So what you read there is what was proved.

It confirms no label: not a file's name, not labels.txt, and not that a file in inputs/ was the source.
"""

# ruff: noqa: E402
import os
import sys


def give_up(reason: str) -> None:
    """End before the checker is loaded. Standard error serves if standard output does not."""
    for descriptor in (1, 2):
        try:
            os.write(descriptor, f"UNCHECKED: {reason}\n".encode())
            break
        except OSError:
            pass
    sys.exit(2)


HERE = os.path.dirname(os.path.realpath(__file__))
if __name__ == "__main__":  # no file of the bundle may stand in for a part of Python
    sys.path[:] = [place for place in sys.path if os.path.realpath(place) != HERE]
    if sys.version_info < (3, 11):  # noqa: UP036
        give_up("check.py needs Python 3.11 or later")

import hashlib
import io
import itertools
import re
import types
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from decimal import Context
from fractions import Fraction
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from certsep import checker
else:  # from its source, never from a compiled copy or an installed certsep
    checker = sys.modules["checker"] = types.ModuleType("checker")
    try:
        with open(os.path.join(HERE, "checker.py"), "rb") as source:
            exec(compile(source.read(), "checker.py", "exec"), vars(checker))
    except (OSError, SyntaxError):
        give_up("checker.py is missing or damaged; unpack the whole archive")

Json = dict[str, Any]
Lines = Iterable[str]
require = checker.require

# ======================================================================================================
# 1. A problem as readable files. Published bundles are compared with this text, so it must not change.
# ======================================================================================================

SHORT = 16  # characters of an entry; a matrix with a longer one also gets a rounded copy
WIDEST_COLUMN = 40  # characters; a longer entry does not widen its column
ROUNDED = Context(prec=6)
MEANINGS = {
    "decide": "Is the state in matrix.txt separable?",
    "bound": "What is the extreme value of the observable in matrix.txt on separable states?",
    "threshold": "Up to which V is V*rho + (1-V)*noise separable, for the state rho in matrix.txt?",
    "measured": "Does a separable state give the values in data.csv, within their error bars?",
    "counts": "Could a separable source have given the counts in counts.csv?",
    "sweep": "Where is the family in family.txt separable?",
}


def readable_files(problem: Json) -> dict[str, Lines]:
    """The lines of each file that shows a problem. Its certificate must be valid."""
    files: dict[str, Lines] = {"problem.txt": problem_lines(problem)}
    for name, matrix in matrices_of(problem).items():
        files[f"{name}.txt"] = matrix_lines(matrix, exactly)
        if any(len(entry) > SHORT for row in entries_of(matrix, exactly) for entry in row):
            heading = f"# Rounded to six digits, for reading only. The claim is about {name}.txt."
            files[f"{name}-rounded.txt"] = itertools.chain([heading], matrix_lines(matrix, rounded))
    if "rows" in problem:
        files["data.csv"] = data_lines(problem["rows"])
        if any("word" not in row for row in problem["rows"]):
            files["observables.txt"] = observable_lines(problem["rows"])
    if "settings" in problem:
        files["counts.csv"] = count_lines(problem["settings"])
        if any(type(each) is list for setting in problem["settings"] for each in setting["measurements"]):
            files["effects.txt"] = effect_lines(problem["settings"])
    if "components" in problem:
        files["family.txt"] = family_lines(problem)
    return files


def matrices_of(problem: Json) -> dict[str, Json]:
    """The matrices that get a file each."""
    matrices: dict[str, Json] = {key: problem[key] for key in ("matrix", "noise") if key in problem}
    if "target" in problem:
        matrices["target"] = problem["target"]["matrix"]
    if "witness" in problem:
        matrices["scores"] = problem["witness"]["scores"]
    for place, component in enumerate(problem.get("components", []), 1):
        if "matrix" in component:
            matrices[f"component-{place}"] = component["matrix"]
    return matrices


def problem_lines(problem: Json) -> Iterator[str]:
    separability, names = problem["separability"], "ABCDEFGH"
    yield MEANINGS[problem["question"]]
    yield ""
    yield f"question: {problem['question']}"
    yield "dims: " + "x".join(map(str, problem["dims"])) + " (party A is the leftmost Kronecker factor)"
    yield f"separability: {separability['kind']}"
    if "k" in separability:
        yield f"k: {separability['k']}"
    if "groups" in separability:
        yield "groups: " + "|".join(
            "".join(names[party] for party in group) for group in separability["groups"]
        )
    for key in ("radius", "sense", "statistics", "imprecision"):
        if key in problem:
            yield f"{key}: {problem[key]}"
    if problem["question"] == "threshold":
        yield "noise: " + ("in noise.txt" if "noise" in problem else "white, I/D")
    if "target" in problem:
        yield f"target: in target.txt, with the author's label {problem['target']['name']!a}"
    if "witness" in problem:
        yield f"witness: its scores are in scores.txt, with the author's label {problem['witness']['name']!a}"
    if "tests" in problem:
        yield "tests: " + " and ".join(problem["tests"])
    for party, (up, down) in zip(names, problem.get("readout", [])):
        yield f"readout of {party}: p(1|0) = {up}, p(0|1) = {down}"
    if "settings" in problem:
        yield "outcomes: one for each measurement of the setting; for X, Y and Z, 0 is +1 and 1 is -1"
    yield ""
    yield "docs/certificate-format.md defines these terms."


def exactly(numerator: int, denominator: int) -> str:
    return str(Fraction(numerator, denominator))


def rounded(numerator: int, denominator: int) -> str:
    return format(ROUNDED.divide(numerator, denominator), "g")


def entries_of(matrix: Json, spelled: Callable[[int, int], str]) -> Iterator[list[str]]:
    """Row by row, with entries such as 1/2 and 1/2-1/3*i."""
    size = len(matrix["re"])
    array = checker.read_array(matrix, "a matrix", size, size)
    for reals, imags in zip(checker.rows_of(array.real, size), checker.rows_of(array.imag, size)):
        row = []
        for real, imag in zip(reals, imags):
            entry = spelled(real, array.denominator)
            if imag:
                entry += ("+" if imag > 0 else "-") + spelled(abs(imag), array.denominator) + "*i"
            row.append(entry)
        yield row


def matrix_lines(matrix: Json, spelled: Callable[[int, int], str]) -> Iterator[str]:
    widths = [0] * len(matrix["re"])
    for row in entries_of(matrix, spelled):
        widths = [max(width, min(len(entry), WIDEST_COLUMN)) for width, entry in zip(widths, row)]
    for row in entries_of(matrix, spelled):
        yield "  ".join(map(str.rjust, row, widths))


def data_lines(rows: list[Json]) -> Iterator[str]:
    yield "observable,value,error"
    for place, row in enumerate(rows, 1):
        if "word" in row:
            joint = "" if all(len(factor) == 1 for factor in row["word"]) else "*"
            yield f"{joint.join(row['word'])},{row['value']},{row['error']}"
        else:
            yield f"observable {place} in observables.txt,{row['value']},{row['error']}"


def observable_lines(rows: list[Json]) -> Iterator[str]:
    yield "# The error bar of each of these observables is widened by the radius in problem.txt."
    for place, row in enumerate(rows, 1):
        if "word" not in row:
            yield ""
            yield f"# Observable {place}, with the author's label {row['name']!a}"
        if "matrix" in row:
            yield from matrix_lines(row["matrix"], exactly)
        for party, factor in zip("ABCDEFGH", row.get("factors", [])):
            yield f"# its Kronecker factor on party {party}"
            yield from matrix_lines(factor, exactly)


def count_lines(settings: list[Json]) -> Iterator[str]:
    """Where a setting lists only the outcomes that were seen, so does this. One with none shows its first."""
    extras = [key for key in ("time", "chance") if any(key in setting for setting in settings)]
    yield ",".join(["setting,measurements,outcome,count", *extras])
    for place, setting in enumerate(settings, 1):
        measurements = setting["measurements"]
        names = " ".join(each if type(each) is str else "(effects.txt)" for each in measurements)
        sizes = [len(each) if type(each) is list else 2 if each in "XYZ" else 1 for each in measurements]
        counts = dict(zip(setting.get("outcomes", itertools.count()), setting["counts"])) or {0: "0"}
        for number, outcome in enumerate(itertools.product(*map(range, sizes))):
            if number in counts:
                row = [str(place), names, " ".join(map(str, outcome)), counts[number]]
                yield ",".join(row + [setting.get(key, "1") for key in extras])


def effect_lines(settings: list[Json]) -> Iterator[str]:
    for place, setting in enumerate(settings, 1):
        for part, effects in enumerate(setting["measurements"], 1):
            for outcome, effect in enumerate(effects if type(effects) is list else []):
                yield f"# Setting {place}, measurement {part}, outcome {outcome}"
                yield from matrix_lines(effect, exactly)
                yield ""


def family_lines(problem: Json) -> Iterator[str]:
    for parameter in problem["parameters"]:
        yield f"{parameter['from']} <= {parameter['name']} <= {parameter['to']}"
    if problem["domain"] == "triangle":
        yield "The sum of the parameters is at most 1."
    yield f"The state is V*M/tr(M) + (1-V)*I/D, where V = {problem['visibility']} and M is the sum of these."
    for place, component in enumerate(problem["components"], 1):
        yield ""
        if "matrix" in component:
            yield f"({component['weight']}) times the matrix in component-{place}.txt"
            continue
        letter, what = ("v", "|v><v|") if "ket" in component else ("H", "the Hermitian matrix H")
        yield f"({component['weight']}) times {what}, with these non-zero entries, counted from 0:"
        for *where, real, imag in component["ket"] if "ket" in component else component["entries"]:
            yield f"  {letter}{where} = {real}" + f" + i*({imag})" * (imag != "0")


def encoded(lines: Lines) -> Iterator[bytes]:
    return (line.encode("ascii") + b"\n" for line in lines)


# ======================================================================================================
# 2. The files of a bundle
# ======================================================================================================

SUMS = "SHA256SUMS"
LABELS = "labels.txt"
ENDING = re.compile(r"(\.cert)?(\.json(\.gz)?|\.gz)$")  # of a certificate's name
FOLDERS = ("problems", "inputs", "docs")
LITTER = re.compile(r"(^|/)(\.DS_Store|Thumbs\.db|desktop\.ini|\._[^/]*)$")  # what file managers leave
MOST_NAMED = 10  # of the files that are not listed

# A few kilobytes of a zip can unpack to millions of lines, so files are read in pieces.
PIECE = 2**20  # bytes
LONGEST_LINE = 2**12  # bytes, in SHA256SUMS or labels.txt
SPARE_LABELS = 1000  # lines of a labels.txt, besides one for each file in inputs/
Opener = Callable[[str], AbstractContextManager[IO[bytes]]]


def folder_of(certificate_name: str) -> str:
    return f"problems/{ENDING.sub('', certificate_name)}/"


def is_plain(name: str) -> bool:
    """Whether the name is safe to print, and stays inside the bundle on every system."""
    parts = name.split("/")
    return name.isprintable() and not set(name) & set("\\:") and not set(parts) & {"", ".", ".."}


def lines_of(stream: IO[bytes], name: str) -> Iterator[str]:
    while line := stream.readline(LONGEST_LINE + 1):
        require(len(line) <= LONGEST_LINE, f"{name} has a line of over {LONGEST_LINE:,} bytes")
        yield line.rstrip(b"\r\n").decode(errors="replace")


class Bundle:
    """The files that SHA256SUMS lists. `names` are those that exist, and `opener` opens one."""

    def __init__(self, names: Iterable[str], opener: Opener) -> None:
        self._opener = opener
        self.sums: dict[str, str] = {}
        present = set(names)
        with opener(SUMS) as stream:
            for line in lines_of(stream, SUMS):  # at most one for each file that exists
                digest, _, name = line.partition("  ")
                is_new = is_plain(name) and name not in self.sums
                well_formed = re.fullmatch("[0-9a-f]{64}", digest) and is_new
                require(well_formed, f"{SUMS} has the bad line {checker.quote(line)}")
                require(name in present, f"{name} is missing")
                self.sums[name] = digest
        self.names = {name for name in present if name in self.sums or not LITTER.search(name)}
        self.certificates = [name for name in self.sums if "/" not in name and ENDING.search(name)]
        self.inputs = [name for name in self.sums if name.startswith("inputs/")]
        self.unlisted = sorted(self.names - set(self.sums) - {SUMS})
        self.shown: dict[str, set[str]] = {folder_of(name): set() for name in self.certificates}
        require(self.certificates, f"{SUMS} lists no certificate")

    def opened(self, name: str) -> AbstractContextManager[IO[bytes]]:
        require(name in self.names, f"{name} is missing")
        require(name in self.sums, f"{name} is not listed in {SUMS}")
        return self._opener(name)

    def pieces(self, name: str) -> Iterator[bytes]:
        """The content of a file. Its hash is checked after the last piece."""
        digest = hashlib.sha256()
        with self.opened(name) as stream:
            while piece := stream.read(PIECE):
                digest.update(piece)
                yield piece
        same = digest.hexdigest() == self.sums[name]
        require(same, f"{name} has changed: its hash is not the one in {SUMS}")

    def read(self, name: str) -> bytes:
        content = io.BytesIO()
        content.writelines(self.pieces(name))
        return content.getvalue()

    def check_files(self) -> None:
        """Every hash is right, and problems/ has no folder that belongs to no certificate."""
        for name in self.sums:
            for _ in self.pieces(name):
                pass
        for name in sorted(self.names):
            if name.casefold().startswith("problems/"):
                folder = name[: name.rindex("/") + 1]
                require(folder in self.shown, f"{name!a} belongs to no certificate")
                self.shown[folder].add(name)

    def compare(self, name: str, problem: Json) -> None:
        """The certificate's folder shows exactly its problem. `check_files` must have passed."""
        folder = folder_of(name)
        expected = {folder + file: lines for file, lines in readable_files(problem).items()}
        for file in sorted(self.shown[folder] - {folder + LABELS}):
            require(file in expected, f"{file!a} is no part of the certificate's problem")
        for file, lines in expected.items():
            with self.opened(file) as stream:
                for place, stated in enumerate(itertools.chain(encoded(lines), [b""]), 1):  # then its end
                    same = stream.read(len(stated) or 1) == stated
                    require(same, f"{file} differs from the certificate, in line {place}")

    def labels(self, name: str) -> list[str]:
        """What the author says of a certificate, made safe to print. `check_files` must have passed."""
        file, most = folder_of(name) + LABELS, SPARE_LABELS + len(self.inputs)
        if file not in self.names:
            return []
        with self.opened(file) as stream:
            lines = list(itertools.islice(lines_of(stream, file), most + 1))
        require(len(lines) <= most, f"{file} has over {most:,} lines")
        said = [line for line in lines if line and not line.startswith("#")]
        return [line if line.isprintable() else ascii(line) for line in said]

    def left_out(self) -> str:
        named = ", ".join(map(ascii, self.unlisted[:MOST_NAMED])) + ", ..." * (
            len(self.unlisted) > MOST_NAMED
        )
        return f"Not listed in {SUMS}, and not checked: {named}"

    def forecast(self, names: Sequence[str], no_limit: bool) -> str:
        """How long the check will take, from the checker's own estimate."""
        nanoseconds = too_costly = 0
        for name in names:
            try:
                certificate = checker.parse(self.read(name), no_limit=no_limit)
                nanoseconds += checker.estimate(certificate, no_limit=no_limit).time
            except checker.LimitExceeded:
                too_costly += 1
            except checker.InvalidCertificate:
                pass  # the check itself gives the reason, at once
        duration = checker.duration(nanoseconds // checker.SECOND + 1)
        sentence = f"Checking {counted(len(names), 'certificate')} will take about {duration} on one core."
        return sentence + f" That leaves out {too_costly} past the limits on cost." * bool(too_costly)


def in_folder(folder: str) -> Bundle:
    @contextmanager
    def opener(name: str) -> Iterator[IO[bytes]]:
        path = os.path.join(folder, name)
        require(os.path.isfile(path) and not os.path.islink(path), f"{name} is not an ordinary file")
        require(os.path.getsize(path) <= checker.MAX_BYTES, f"{name} is larger than 256 MiB")
        try:
            with open(path, "rb") as file:
                yield file
        except OSError as error:
            raise OSError(error.errno, error.strerror, path) from None

    places = [next(os.walk(folder), (folder, [], []))]
    places += [place for inner in FOLDERS for place in os.walk(os.path.join(folder, inner))]
    paths = (os.path.join(place, file) for place, _, files in places for file in files)
    return Bundle((os.path.relpath(path, folder).replace(os.sep, "/") for path in paths), opener)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


# ======================================================================================================
# 3. The command
# ======================================================================================================

VALID, INVALID, BAD_USAGE, UNCHECKED = 0, 1, 2, 3
USAGE = "usage: python check.py [--no-limit] [PREFIX]"
HELP = f"""\
{USAGE}

Check the bundle that this file is in: the hashes, the proofs, and the files in problems/.

  PREFIX      check only the certificate whose file's SHA-256 starts with these digits
  --no-limit  check even a certificate that would take very long or need much memory
  -h, --help  print this

The last line starts with one of these words, and the exit status agrees:

  VALID      0  every claim is proved, about the problem that problems/ shows
  INVALID    1  a proof fails, or a file is not what it should be
  UNCHECKED  3  a check was too costly or was interrupted (2: wrong usage, or no such certificate)

If the answer cannot be written, standard error says so, and the exit status is 2."""


def main(argv: Sequence[str]) -> int:
    return checker.delivered(lambda: ended(argv))


def ended(argv: Sequence[str]) -> int:
    """Run, and end with a last line whatever happens."""
    try:
        return run(argv)
    except OSError as error:
        if error.filename is None:  # it is the output that failed
            raise
        return ending(BAD_USAGE, f"cannot read {error.filename!a}: {error.strerror}")
    except MemoryError:
        return ending(UNCHECKED, "out of memory")
    except checker.InvalidCertificate as error:
        return ending(INVALID, str(error))


def ending(status: int, reason: str) -> int:
    print({VALID: "VALID", INVALID: "INVALID"}.get(status, "UNCHECKED") + f": {reason}")
    return status


def run(argv: Sequence[str]) -> int:
    if "-h" in argv or "--help" in argv:
        print(HELP)
        return VALID
    words, no_limit = [word.lower() for word in argv if word != "--no-limit"], "--no-limit" in argv
    if len(words) > 1 or not all(re.fullmatch("[0-9a-f]{1,64}", word) for word in words):
        return ending(BAD_USAGE, f"{USAGE}, where PREFIX is the start of a certificate's SHA-256")
    if not os.path.exists(os.path.join(HERE, SUMS)):
        return ending(BAD_USAGE, f"there is no {SUMS} beside check.py; unpack the whole archive")
    bundle = in_folder(HERE)
    names = bundle.certificates
    if words:
        names = [name for name in names if bundle.sums[name].startswith(words[0])]
        if not names:
            return ending(
                BAD_USAGE, f"no certificate here has a SHA-256 that starts with {words[0]}; see {SUMS}"
            )
        if len({bundle.sums[name] for name in names}) > 1:
            return ending(
                BAD_USAGE, f"the SHA-256 of several certificates starts with {words[0]}; give more digits"
            )

    bundle.check_files()
    print(f"All {len(bundle.sums):,} files have the hashes in {SUMS}.")
    print(bundle.forecast(names, no_limit), end="\n\n", flush=True)
    statuses = [answer(bundle, name, no_limit) for name in names]
    for name in bundle.inputs:
        print(f"The author's file, with only its hash checked: {name}")
    if bundle.unlisted:
        print(bundle.left_out())
    for status in (INVALID, UNCHECKED):
        if status in statuses:
            share = f"{statuses.count(status):,} of {counted(len(names), 'certificate')}"
            return ending(status, f"{share} {'failed' if status == INVALID else 'not checked'}")
    if others := len(bundle.certificates) - len(names):
        return ending(VALID, f"the certificate asked for; {counted(others, 'other')} not checked")
    return ending(VALID, f"{len(names):,} of {counted(len(names), 'certificate')} checked")


def answer(bundle: Bundle, name: str, no_limit: bool) -> int:
    """Check one certificate and its readable files, print the answer, and return its status."""
    print(f"Certificate: {name}", flush=True)
    try:
        certificate = checker.checked(bundle.read(name), no_limit)
        bundle.compare(name, certificate["problem"])
        labels = bundle.labels(name)
    except checker.LimitExceeded as error:
        return ending(UNCHECKED, f"{error}\n")
    except checker.InvalidCertificate as error:
        return ending(INVALID, f"{error}\n")
    print(checker.describe(certificate))
    print(f"SHA-256 of the file: {bundle.sums[name]}")
    print(f"The files in {folder_of(name)} show exactly this problem.")
    for label in labels:
        print(f"The author's label, not checked: {label}")
    for line in checker.meaning_of(certificate):
        print(line)
    return ending(VALID, f"{certificate['claim']['verdict']}\n")


if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):  # a file's name may have letters that the terminal lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(main(sys.argv[1:]))
