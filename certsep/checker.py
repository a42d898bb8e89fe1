"""Check a certsep certificate in exact arithmetic: python checker.py CERTIFICATE

This file stands alone. Quoted sections are in docs/certificate-format.md, lemmas in docs/soundness.md.
"""

import gzip
import hashlib
import io
import json
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import chain, islice, product, repeat
from math import isqrt, lcm, prod
from operator import add, mul, sub
from typing import Any, NamedTuple

MAX_BYTES, MAX_DENOMINATOR, MANY, PHYSICAL_SLACK = 2**28, 10**20000, sys.maxsize, Fraction(1, 10**8)
INTEGER = re.compile(r"-?[0-9]+")
NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?(e-?[0-9]{1,3})?)")
FACTOR = re.compile(r"I|P(0|[1-9][0-9]{0,2})|[XYZ](0|[1-9][0-9]{0,2})_([1-9][0-9]{0,2})")
PROBLEM_KEYS = {"decide": "matrix", "bound": "matrix sense", "threshold": "matrix noise?", "measured": "rows"}
CLAIM_KEYS = {"bracketed": "width", "near-separable": "delta width?", "consistent": "delta width?"}
VERDICTS = {  # besides "undecided"; {S} is the kind of separability
    ("decide", "entangled"): "No state within the radius of the given matrix is {S}.",
    ("decide", "separable"): "The given state, and every state within the radius of it, is {S}.",
    ("decide", "near-separable"): "An explicit {S} state is within {delta} + radius of the given matrix.",
    ("bound", "bracketed"): "The bracket is at most {width} wide.",
    ("threshold", "bracketed"): "The bracket is at most {width} wide.",
    ("threshold", "separable"): "The given state, and every state within the radius of it, is {S}.",
    ("measured", "entangled"): "No {S} state gives values within the error bars.",
    ("measured", "consistent"): "An explicit {S} state matches each value within its error bar + {delta}. "
    "This does not mean separable: the measured state may still be entangled.",
}
BRACKETS = {
    "decide": "the distance from the given matrix to the {S} states",
    "bound": "the {sense}imum over {S} states of the observable, or of any within the radius of it",
    "threshold": "the largest V <= 1 at which V*rho + (1-V)*{N} is {S}, for any state rho within the radius",
    "measured": "the least misfit to the data, beyond the error bars, of a {S} state",
}
Mapper = Callable[[Any, Any], Iterable[Any]]
Layout = list[list[int]]  # for each group of a partition, its `offsets`
Box = tuple[tuple[int, int], ...]  # for each axis, (c, k) is the interval [c - 1, c + 1] / 2^k
Row = tuple[dict[int, int], int, Fraction, Fraction]  # sparse numerators of O, their denominator, v, e


class InvalidCertificate(Exception):
    """The certificate does not prove its claim. The message is the reason, in one line."""


class Array(NamedTuple):
    """A complex vector or matrix: all real parts row by row, then all imaginary parts."""

    parts: list[int]
    denominator: int


def require(condition: object, reason: str) -> None:
    if not condition:
        raise InvalidCertificate(reason)


def quote(value: Any) -> str:
    """Make text from the file safe to print: short, in ASCII, and on one line."""
    return ascii(value[:60]) if type(value) is str else f"of type {type(value).__name__}"


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "an object has a duplicate key")
    return dict(pairs)


def json_number(text: str) -> int:
    require(len(text) <= 4000 and INTEGER.fullmatch(text), f"JSON number {quote(text)} is no plain integer")
    return int(text)


def parse(data: bytes) -> dict[str, Any]:
    """Decompress and read strict JSON ("Encoding and limits"). This does not check the proof."""
    try:
        if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        require(len(data) <= MAX_BYTES, "the file is larger than 256 MiB")
        hooks: dict[str, Any] = dict.fromkeys(["parse_int", "parse_float", "parse_constant"], json_number)
        certificate = json.loads(data.decode("utf-8"), object_pairs_hook=unique_keys, **hooks)
    except RecursionError:
        raise InvalidCertificate("nesting is deeper than 16") from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InvalidCertificate(f"the file is not JSON in UTF-8, plain or gzipped: {error}") from None
    require(type(certificate) is dict, "the certificate must be an object")
    level = [certificate]
    for _ in range(16):
        level = [y for x in level for y in (x.values() if type(x) is dict else x) if type(y) in (dict, list)]
    require(not level, "nesting is deeper than 16")
    return dict(certificate)


def fields(value: Any, what: str, keys: str) -> None:
    """Require an object with exactly these keys. Those that end in "?" are optional."""
    require(type(value) is dict, f"{what} must be an object")
    for key in keys.split():
        require(key.endswith("?") or key in value, f"{what} lacks the key {key!r}")
    for key in value:
        require(key in keys.replace("?", "").split(), f"{what} has the unexpected key {quote(key)}")


def choice(value: Any, what: str, key: str, options: Iterable[str]) -> str:
    require(type(value) is dict and key in value, f"{what} must be an object with the key {key!r}")
    require(value[key] in list(options), f"{what} has the unknown {key} {quote(value[key])}")
    return str(value[key])


def items(value: Any, what: str, least: int, most: int | None = None) -> list[Any]:
    """Require a list with `least` to `most` entries, or with exactly `least`."""
    count = f"a list of length {least}" + {None: "", MANY: " or more"}.get(most, f" to {most}")
    require(type(value) is list and least <= len(value) <= (most or least), f"{what} must be {count}")
    return list(value)


def index(value: Any, what: str, least: int, most: int) -> int:
    require(type(value) is int and least <= value <= most, f"{what} must be an integer, {least} to {most}")
    return int(value)


def integer(text: Any, what: str) -> int:
    valid = type(text) is str and len(text) <= 4000 and INTEGER.fullmatch(text)
    require(valid, f"{what} must hold integer strings of at most 4000 characters")
    return int(text)


def number(text: Any, what: str, signed: bool = True) -> Fraction:
    valid = type(text) is str and len(text) <= 4000 and NUMBER.fullmatch(text)
    require(valid, f"{what} must be a number string (at most 4000 characters, 3 in the exponent)")
    require(signed or Fraction(text) >= 0, f"{what} is negative")
    return Fraction(text)


def common_denominator(denominators: Iterable[int], what: str) -> int:
    common = 1
    for denominator in denominators:
        common = lcm(common, denominator)
        require(common < MAX_DENOMINATOR, f"the common denominator of {what} has over 20000 digits")
    return common


def array(value: Any, what: str, columns: int, rows: int | None = None) -> Array:
    """Read a vector, or a matrix if `rows` is given."""
    fields(value, what, "re im? denominator?")
    halves = [value[key] for key in ("re", "im") if key in value]
    lines = halves if rows is None else [line for half in halves for line in items(half, what, rows)]
    parts = [integer(text, what) for line in lines for text in items(line, what, columns)]
    require((denominator := integer(value.get("denominator", "1"), what)) > 0, f"{what} has denominator <= 0")
    return Array(parts if "im" in value else parts + [0] * len(parts), denominator)


def hermitian(value: Any, what: str, size: int, trace: int | None = None) -> Array:
    matrix = array(value, what, size, size)
    x, n = matrix.parts, size * size
    mirrored = [(i * size + j, j * size + i) for i in range(size) for j in range(i + 1)]
    require(all(x[p] == x[q] and x[n + p] == -x[n + q] for p, q in mirrored), f"{what} is not Hermitian")
    require(trace is None or inner(matrix, identity(size)) == trace, f"{what} must have trace {trace}")
    return matrix


def identity(size: int) -> Array:
    return Array([int(i == j) for i in range(size) for j in range(size)] + [0] * size**2, 1)


def dot(a: Iterable[int], b: Iterable[int]) -> int:
    return sum(map(mul, a, b))


def inner(a: Array, b: Array) -> Fraction:
    """Return tr(AB) for Hermitian A and B."""
    return Fraction(dot(a.parts, b.parts), a.denominator * b.denominator)


def weighted_sum(weights: Iterable[int], vectors: Sequence[list[int]]) -> list[int]:
    terms = [map(mul, repeat(weight), vector) for weight, vector in zip(weights, vectors) if weight]
    return list(reduce(partial(map, add), terms)) if terms else [0] * len(vectors[0])


def combine(*terms: tuple[Fraction | int, Array]) -> Array:
    """Return the sum of coefficient * matrix."""
    scales = [Fraction(coefficient, matrix.denominator) for coefficient, matrix in terms]
    common = lcm(*(scale.denominator for scale in scales))
    return Array(weighted_sum([int(s * common) for s in scales], [m.parts for _, m in terms]), common)


def squared_distance(a: Array, b: Array) -> Fraction:
    return inner(difference := combine((1, a), (-1, b)), difference)


def gram(weights: list[int], vectors: list[list[int]], size: int) -> list[int]:
    """Return the parts of the sum of w |v><v|, given the parts of each v = a + ib, in three products each."""
    real, imag = [0] * size**2, [0] * size**2
    columns = [([v[i] for v in vectors], [v[size + i] for v in vectors]) for i in range(size)]
    right = [(a, b, list(map(sub, a, b))) for a, b in columns]
    for i, (a, b) in enumerate(columns):
        left = [list(map(mul, weights, x)) for x in (a, b, list(map(add, a, b)))]
        for j in range(i + 1):
            aa, bb, mixed = (sum(map(mul, x, y)) for x, y in zip(left, right[j]))
            real[i * size + j] = real[j * size + i] = aa + bb
            imag[i * size + j], imag[j * size + i] = mixed - aa + bb, aa - bb - mixed
    return real + imag


def read_partitions(separability: Any, m: int) -> list[list[list[int]]]:
    """List the partitions of m parties ("Parties and partitions")."""
    kind = choice(separability, "separability", "kind", ["full", "partition", "genuine"])
    fields(separability, "separability", "kind groups" if kind == "partition" else "kind")
    if kind == "full":
        return [[[p] for p in range(m)]]
    if kind == "genuine":
        seconds = [[p for p in range(1, m) if n >> (p - 1) & 1] for n in range(1, 2 ** (m - 1))]
        return [[[p for p in range(m) if p not in second], second] for second in seconds]
    listed = items(separability["groups"], "groups", 2, m)
    groups = [[index(p, "a party", 0, m - 1) for p in items(group, "a group", 1, m)] for group in listed]
    require(all(group == sorted(group) for group in groups), "a group is not ascending")
    require(sorted(chain(*groups)) == list(range(m)), "the groups must hold each party once")
    return [groups]


def offsets(dims: list[int], group: Iterable[int]) -> list[int]:
    """For each basis vector of these parties, what it adds to an index of the whole space."""
    return [sum(x) for x in product(*([j * prod(dims[p + 1 :]) for j in range(dims[p])] for p in group))]


def read_mixture(value: Any, layouts: list[Layout]) -> tuple[Array, Fraction, Array]:
    """Return a mixture's matrix M, its t, and its state ("Mixtures", Lemma 1)."""
    fields(value, "a mixture", "identity terms")
    t, size = number(value["identity"], "a mixture's identity", signed=False), prod(map(len, layouts[0]))
    weights, vectors = [], []
    for term in items(value["terms"], "terms", 0, MANY):
        fields(term, "a term", "weight partition kets")
        weight = number(term["weight"], "a weight", signed=False)
        layout = layouts[index(term["partition"], "a term's partition", 0, len(layouts) - 1)]
        psi = [(0, 1, 0)]  # index, real part, imaginary part
        for entry, places in zip(items(term["kets"], "kets", len(layout)), layout):
            ket = array(entry, "a ket", len(places))
            require(any(ket.parts), "a ket is zero")
            weight /= ket.denominator**2
            entries = list(zip(places, ket.parts, ket.parts[len(places) :]))
            psi = sorted((i + j, a * c - b * d, a * d + b * c) for i, a, b in psi for j, c, d in entries)
        weights.append(weight)
        vectors.append([a for _, a, _ in psi] + [b for _, _, b in psi])
    common = common_denominator((w.denominator for w in weights), "a mixture's terms")
    terms = Array(gram([int(w * common) for w in weights], vectors, size), common)
    matrix = combine((t, identity(size)), (1, terms))
    require((trace := inner(matrix, identity(size))) > 0, "a mixture must have a positive trace")
    return matrix, t, combine((1 / trace, matrix))


def covers(mixture: Any, layouts: list[Layout], target: Array, radius: Fraction) -> bool:
    """Decide "The ball rule" (Lemma 2)."""
    matrix, t, _ = read_mixture(mixture, layouts)
    n = squared_distance(target, matrix)
    s = t**2 * Fraction(4, 1 << len(layouts[0])) - n - radius**2
    return s >= 0 and s * s >= 4 * n * radius**2


def word_parts(word: Iterable[tuple[str, int, int]], layout: Layout) -> dict[int, int]:
    """Return the non-zero parts of a product of factors (letter, j, k), as in the table of "measured"."""
    size, entries = prod(map(len, layout)), [(0, 0)]  # position, power of i
    for (letter, j, k), places in zip(word, layout):
        a, b = places[j], places[k]
        table = {"P": [(a, a, 0)], "X": [(a, b, 0), (b, a, 0)], "Y": [(a, b, 3), (b, a, 1)]}
        table |= {"Z": [(a, a, 0), (b, b, 2)], "I": [(c, c, 0) for c in places]}
        entries = [(p + row * size + column, s + t) for p, s in entries for row, column, t in table[letter]]
    return {p + s % 2 * size**2: 1 if s % 4 < 2 else -1 for p, s in entries}


def sparse_inner(parts: dict[int, int], matrix: Array) -> int:
    return sum(x * matrix.parts[p] for p, x in parts.items())


def leaves(trees: list[Any], sizes: list[int]) -> Iterator[tuple[tuple[int, ...], Box]]:
    """Derive the chart and the box of every leaf, given the branched groups' dimensions ("Boxes")."""
    axes = {chr(ord("a") + a): a for a in range(2 * sum(d - 1 for d in sizes))}
    for chart, tree in zip(product(*map(range, sizes)), trees):
        require(type(tree) is str, "a tree must be a string")
        pending: list[Box] = [((0, 0),) * len(axes)]
        for symbol in tree:
            require(pending, "a tree goes on after its end")
            box = pending.pop()
            if symbol == ".":
                yield chart, box
                continue
            require(symbol in axes, "a tree names an unknown axis")
            c, k = box[a := axes[symbol]]
            require(k < 60, "a tree halves one axis more than 60 times")
            pending += [(*box[:a], (2 * c + side, k + 1), *box[a + 1 :]) for side in (1, -1)]
        require(not pending, "a tree is truncated")


def outside(box: Box) -> bool:
    """True if some coordinate has modulus above 1 on its whole rectangle."""
    gaps = [max(abs(c) - 1, 0) << (60 - k) for c, k in box]
    return any(x * x + y * y > 4**60 for x, y in zip(gaps[::2], gaps[1::2]))


def centre_and_axes(pick: int, box: Box) -> tuple[list[int], dict[int, int]]:
    """Scale one group's box to integers. Kets here are lists re[0], im[0], re[1], im[1], ...

    Return the ket at the centre, and each axis's half-width by its position in that list.
    """
    depth = max(k for _, k in box)
    centre = [c << (depth - k) for c, k in box]
    centre[2 * pick : 2 * pick] = [1 << depth, 0]
    return centre, {a if a < 2 * pick else a + 2: 1 << (depth - k) for a, (_, k) in enumerate(box)}


def symmetrised(v: list[int], c: list[int]) -> list[int]:
    """Return |v><c| + |c><v| in real form: at (j, k), the entry's real part if j <= k, else its imaginary."""
    rows = list(enumerate(zip(v[::2], v[1::2], c[::2], c[1::2])))
    return [
        a * y + b * z + e * w + f * x if j <= k else b * y - a * z + f * w - e * x
        for (j, (a, b, e, f)), (k, (w, x, y, z)) in product(rows, rows)
    ]


def subset_sums(start: list[int], edges: list[list[int]]) -> Iterator[list[int]]:
    yield start
    for n, edge in enumerate(edges):
        yield from subset_sums(list(map(add, start, edge)), edges[:n])


def whitened(pencil: list[list[int]], n: int) -> tuple[list[list[int]], list[list[int]]]:
    """Return <r_j|T|r_k> for each T of the pencil: for j = k, then both parts for j < k.

    Any kets r would be sound. Gram-Schmidt, rounded, makes them nearly orthonormal for pencil[0].
    """
    m, unit, cells = len(pencil), isqrt(max(map(abs, pencil[0]))) << 28, list(product(range(n), pencil))
    real = [[t[min(j, k) * n + max(j, k)] for j, t in cells] for k in range(n)]
    imag = [[t[max(j, k) * n + min(j, k)] * ((j > k) - (j < k)) for j, t in cells] for k in range(n)]
    columns = [*map(add, real, imag), *map(times_i, map(add, real, imag))]
    found: list[list[list[int]]] = [[], [], [], []]
    kets, duals, diagonal, others = found
    for k in range(n):
        ket = weighted_sum([unit**2, *(-y[k] for y in duals)], [[int(p == k) for p in range(2 * n)], *kets])
        norm = isqrt(max(dot(ket, weighted_sum(ket, [x[::m] for x in columns])), 0))
        image = weighted_sum(ket := [norm and x * unit // norm for x in ket], columns)
        rows = [image[p : p + m] for p in range(0, len(image), m)]
        diagonal.append(weighted_sum(ket, rows))
        others += [weighted_sum(earlier, rows) for earlier in kets]
        kets, duals = [*kets, ket, times_i(ket)], [*duals, image[::m], times_i(image[::m])]
    return diagonal, others


def times_i(parts: list[int]) -> list[int]:
    return [-x for x in parts[len(parts) // 2 :]] + parts[: len(parts) // 2]


def doubtful(pencil: list[list[int]], n: int) -> Iterator[tuple[int, ...]]:
    """List each s = (1, +-1, ...) unless Lemma 13 shows that sum s[a] * pencil[a] is definite."""
    diagonal, others = (list(zip(*x)) for x in whitened(pencil, n))
    terms = list(zip(map(sum, diagonal), diagonal, others))
    form = [
        [t * u - (n - 1) * (dot(d, e) + 2 * dot(o, p)) for u, e, p in terms[: a + 1]]
        for a, (t, d, o) in enumerate(terms)
    ]
    values = [sum(row[-1] for row in form)]  # becomes (tr G)^2 - (n - 1) tr G^2 at each vertex
    for first, *rest, _ in form[1:]:
        slopes = map(sum, product([2 * first], *((2 * x, -2 * x) for x in rest)))
        values = [v + y for v, x in zip(values, slopes) for y in (x, -x)]
    usable = terms[0][0] > sum(abs(t) for t, _, _ in terms[1:])  # so tr G > 0 at every vertex
    return (s for s, v in zip(product([1], *[(1, -1)] * (len(pencil) - 1)), values) if not (usable and v > 0))


def lead_images(slices: list[list[int]], pick: int, box: Box, free: int) -> Iterator[list[int]]:
    """Contract with each control matrix of the lead. These are linear in the vertex, so add up edges."""
    centre, axes = centre_and_axes(pick, box)
    corner = [x - axes.get(p, 0) for p, x in enumerate(centre)]
    edges = [[2 * half * (p == axis) for p in range(len(centre))] for axis, half in axes.items()]
    start, *steps = (weighted_sum(symmetrised(v, centre), slices) for v in [corner, *edges])
    if len(steps) < 8 or len(start) > free**2:
        return subset_sums(start, steps)
    pencil = [weighted_sum([2] + [1] * len(steps), [start, *steps]), *steps]  # few vertices need elimination
    return (weighted_sum(signs, pencil) for signs in doubtful(pencil, free))


@lru_cache(maxsize=16)
def control_steps(pick: int, box: Box) -> list[tuple[int, ...]]:
    """List twice the control matrices of a group other than the lead, each less the one before it."""
    centre, axes = centre_and_axes(pick, box)
    size = len(centre) // 2
    controls = [[0] * size**2]
    for sides in product((-1, 0, 1), repeat=len(axes)):
        x, shift = centre.copy(), [0] * size**2
        for side, (position, half) in zip(sides, axes.items()):
            x[position] += side * half
            shift[position // 2 * (size + 1)] += 2 * half**2 * (side == 0)
        controls.append(list(map(sub, symmetrised(x, x), shift)))
    return [tuple(map(sub, after, before)) for before, after in zip(controls, controls[1:])]


def other_images(slices: list[list[int]], pick: int, box: Box) -> Iterator[list[int]]:
    """Contract with each control matrix of a group other than the lead. Most steps recur."""
    image, step_image = [0] * len(slices[0]), lru_cache(maxsize=64)(partial(weighted_sum, vectors=slices))
    for step in control_steps(pick, box):
        yield (image := list(map(add, image, step_image(step))))


def all_definite(entries: list[list[int]], size: int) -> bool:
    """Sylvester's criterion, by fraction-free elimination, on many Hermitian matrices at once.

    entries[j * size + k] lists the (j, k) entry of each matrix's real form.
    """
    m = [entries[j * size : (j + 1) * size] for j in range(size)]
    for n in reversed(range(size)):
        if min(pivots := m[n][n]) <= 0:
            return False
        for j, k in product(range(n), repeat=2):  # m[j][k] = pivot * m[j][k] - conj(m[n][j]) * m[n][k]
            terms = zip(pivots, m[j][k], m[j][n], m[n][j], m[k][n], m[n][k])
            if j <= k:
                m[j][k] = [p * t - a * c - b * d for p, t, a, b, c, d in terms]
            else:
                m[j][k] = [p * t - a * d + b * c for p, t, a, b, c, d in terms]
            if 2 < n < size - 1:  # Bareiss's exact division by the last pivot keeps the numbers short
                m[j][k] = [t // q for t, q in zip(m[j][k], m[n + 1][n + 1])]
    return True


def positive(tensor: list[int], sizes: list[int], chart: Sequence[int], box: Box, lead: bool = True) -> bool:
    """The positive test of a leaf (Lemma 3): contract the fastest index with each of its controls, recur."""
    slices = [tensor[p :: sizes[0] ** 2] for p in range(sizes[0] ** 2)]
    if not chart:
        return all_definite(slices, sizes[0])
    axes = 2 * (sizes[0] - 1)
    group = slices, chart[0], box[:axes]
    images = lead_images(*group, sizes[-1]) if lead else other_images(*group)
    while chunk := list(chain.from_iterable(islice(images, 1 + 2**14 // len(slices[0])))):
        if not positive(chunk, sizes[1:], chart[1:], box[axes:], lead=False):
            return False
    return True


def check_batch(batch: tuple[list[int], list[int], list[tuple[tuple[int, ...], Box]]]) -> tuple[int, str]:
    """Return how many leaves the batch has, and which fails first, if any. Workers run this."""
    tensor, sizes, boxes = batch
    for chart, box in boxes:
        if not (outside(box) or positive(tensor, sizes, chart, box)):
            return len(boxes), f"chart {list(chart)}, centre {', '.join(f'{c}/{2**k}' for c, k in box)}"
    return len(boxes), ""


def check_boxes(proof: Any, w: Array, layout: Layout, mapper: Mapper) -> None:
    """Require that W is non-negative on product vectors ("Boxes", Lemma 3)."""
    fields(proof, "a boxes proof", "kind order trees")
    order = [index(g, "a group", 0, len(layout) - 1) for g in items(proof["order"], "order", len(layout))]
    require(len(set(order)) == len(order), "order must be a permutation of the groups")
    sizes, backwards = [len(layout[g]) for g in order], [layout[g] for g in reversed(order)]
    tests = 4 ** (sizes[0] - 1) * prod(9 ** (d - 1) for d in sizes[1:-1])
    require(tests <= 2**20, "a leaf has more than 2^20 test matrices")  # so there are at most 20 axes
    trees = items(proof["trees"], "trees (one a chart)", prod(sizes[:-1]))
    remaining = sum(1 for _ in leaves(trees, sizes[:-1]))
    # A real form lists the coefficients on the factors P, X and Y, so tr(W * word) pairs W with real forms.
    # On the free group, X and Y give twice the real form of a test matrix, so P is doubled to match.
    pairs = [product(range(d), repeat=2) for d in reversed(sizes)]
    bases = [[("P" if j == k else "X" if j < k else "Y", min(j, k), max(j, k)) for j, k in p] for p in pairs]
    tensor = [sparse_inner(word_parts(x, backwards), w) * (1 + (x[0][0] == "P")) for x in product(*bases)]
    stream, count = leaves(trees, sizes[:-1]), 1 + 2**18 // (tests * sizes[-1] ** 2 + 256)
    batches = ((tensor, sizes, boxes) for boxes in iter(lambda: list(islice(stream, count)), []))
    for checked, failure in mapper(check_batch, batches):
        require(not failure, f"a leaf is neither outside nor positive: {failure}")
        remaining -= checked
    require(remaining == 0, "not every leaf was checked exactly once")


def read_block(block: Any, degrees: list[int], codes: list[list[int]]) -> tuple[list[tuple[int, int]], Array]:
    """Return the codes of each monomial's conjugated and plain parts, and the factor ("Squares")."""
    fields(block, "a block", "conjugated monomials factor")
    counts, monomials = items(block["conjugated"], "conjugated", len(degrees)), []
    for monomial in items(block["monomials"], "monomials", 1, 1024):
        conjugated = plain = 0
        for indices, k, j, code in zip(items(monomial, "a monomial", len(degrees)), degrees, counts, codes):
            x = [code[index(i, "a coordinate", 0, len(code) - 1)] for i in items(indices, "a monomial", k)]
            conjugated, plain = conjugated + sum(x[: index(j, "conjugated", 0, k)]), plain + sum(x[j:])
        monomials.append((conjugated, plain))
    fields(block["factor"], "a factor", "re im? denominator?")
    height = len(items(block["factor"]["re"], "a factor", 1, MANY))
    return monomials, array(block["factor"], "a factor", len(monomials), height)


def check_squares(proof: Any, w: Array, layout: Layout) -> None:
    """Require that W is non-negative on product vectors ("Squares", Lemma 4).

    A monomial's code has its exponents as digits in base 9, so multiplying monomials adds their codes.
    residual[a][b, 0] and residual[a][b, 1] are the two parts of R[a, b], times common^2 * w.denominator.
    """
    fields(proof, "a squares proof", "kind degrees blocks")
    sizes = [len(places) for places in layout]
    degrees = [index(k, "a degree", 1, 8) for k in items(proof["degrees"], "degrees", len(sizes))]
    require(
        (terms := prod(d ** (k + 1) for d, k in zip(sizes, degrees))) <= 2**20, "the degrees are too high"
    )
    codes = [[9 ** (sum(sizes[:g]) + i) for i in range(d)] for g, d in enumerate(sizes)]
    blocks = [read_block(block, degrees, codes) for block in items(proof["blocks"], "blocks", 0, MANY)]
    common = common_denominator((f.denominator for _, f in blocks), "a squares proof's factors")
    terms += sum(len(monomials) ** 2 for monomials, _ in blocks)
    require(terms * (common * common * w.denominator).bit_length() <= 2**31, "a squares proof is too large")
    residual: defaultdict[int, defaultdict[tuple[int, int], int]] = defaultdict(lambda: defaultdict(int))
    basis = [code for _, code in sorted(zip(map(sum, product(*layout)), map(sum, product(*codes))))]
    scaled = list(map(mul, repeat(common**2), w.parts))
    for norm in map(sum, product(*(code for code, k in zip(codes, degrees) for _ in range(k - 1)))):
        for x, (part, a, b) in zip(scaled, product((0, 1), basis, basis)):
            residual[norm + a][norm + b, part] += x
    for monomials, (f, denominator) in blocks:
        width, half = len(monomials), len(f) // 2
        rows = [f[p : p + width] + f[half + p : half + p + width] for p in range(0, half, width)]
        scale = (common // denominator) ** 2 * w.denominator
        scaled = [scale * x for x in gram([1] * len(rows), rows, width)]
        for x, (part, m, n) in zip(scaled, product((0, 1), monomials, monomials)):  # x * m * conj(n)
            residual[m[0] + n[1]][m[1] + n[0], part] -= x
    for a, row in residual.items():
        others = sum(abs(x) for (b, _), x in row.items() if b != a)
        require(row[a, 0] >= others, "the residual of a squares proof is not diagonally dominant")


def proved_bound(witness: Any, a: Array, layouts: list[Layout], mapper: Mapper) -> Fraction:
    """Return the witness's b, once tr(A sigma) <= b is shown on the separable set ("Bound proofs")."""
    b = number(witness["bound"], "the witness's bound")
    w = combine((b, identity(prod(map(len, layouts[0])))), (-1, a))
    for proof, layout in zip(items(witness["proofs"], "proofs (one a partition)", len(layouts)), layouts):
        if choice(proof, "a proof", "kind", ["boxes", "squares"]) == "boxes":
            check_boxes(proof, w, layout, mapper)
        else:
            check_squares(proof, w, layout)
    return b


def read_factor(text: Any, size: int) -> tuple[str, int, int]:
    text = text + "0_1" if size == 2 and text in ("X", "Y", "Z") else text
    require(type(text) is str and FACTOR.fullmatch(text), f"a word has the unknown factor {quote(text)}")
    levels = [int(level) for level in text[1:].split("_") if level] or [0]
    require(levels == sorted(set(levels)) and levels[-1] < size, f"the factor {text} has wrong levels")
    return text[0], levels[0], levels[-1]


def read_rows(value: Any, dims: list[int], radius: Fraction) -> list[Row]:
    """Read the data of "measured". The error of a matrix row grows by the radius."""
    rows, layout = [], [offsets(dims, [p]) for p in range(len(dims))]
    for row in items(value, "rows", 1, 4096):
        is_word = type(row) is dict and "word" in row
        fields(row, "a row", "value error word" if is_word else "value error matrix name")
        v, e = number(row["value"], "a row's value"), number(row["error"], "a row's error", signed=False)
        if is_word:
            word = map(read_factor, items(row["word"], "a word", len(dims)), dims)
            rows.append((word_parts(word, layout), 1, v, e))
        else:
            require(type(row["name"]) is str, "a row's name must be a string")
            parts, denominator = hermitian(row["matrix"], "a row's matrix", prod(dims))
            rows.append(({p: x for p, x in enumerate(parts) if x}, denominator, v, e + radius))
    common_denominator((lcm(d, v.denominator, e.denominator) for _, d, v, e in rows), "the rows")
    return rows


def squared_misfit(rows: list[Row], state: Array) -> Fraction:
    gaps = (abs(Fraction(sparse_inner(o, state), d * state.denominator) - v) - e for o, d, v, e in rows)
    return sum((gap * gap for gap in gaps if gap > 0), Fraction(0))


def allowance(gap: Fraction) -> Fraction:
    """Return how far the state of "Physical input" may miss the input (Lemma 9)."""
    return min(PHYSICAL_SLACK, gap / 1000) if gap > 0 else PHYSICAL_SLACK


class Setting(NamedTuple):
    """What all "Questions" share, once read."""

    problem: dict[str, Any]
    proof: dict[str, Any]
    layouts: list[Layout]
    size: int
    r: Fraction
    delta: Fraction
    mapper: Mapper

    def state(self) -> Array:
        """Return the separable state sigma of the proof's mixture."""
        return read_mixture(self.proof["mixture"], self.layouts)[2]

    def physical(self) -> Array:
        """Return the state tau of "Physical input" (Lemma 9)."""
        return read_mixture(self.proof["physical"], [[list(range(self.size))]])[2]

    def witness(self, rho: Array, gap: Fraction) -> tuple[Array, Fraction]:
        """Return A and its proved bound b, for `decide` and `threshold`."""
        witness, reach = self.proof["witness"], self.r + allowance(gap)
        require(squared_distance(rho, self.physical()) <= reach**2, "the physical state is too far away")
        fields(witness, "the witness", "operator bound proofs")
        a = hermitian(witness["operator"], "the witness", self.size, trace=0)
        require(inner(a, a) <= 1, "the witness's norm exceeds 1")
        return a, proved_bound(witness, a, self.layouts, self.mapper)


def check_decide(s: Setting, verdict: str, lower: Fraction, upper: Fraction) -> None:
    """The rules of "decide" (Lemma 5)."""
    rho = hermitian(s.problem["matrix"], "the state", s.size, trace=1)
    require(verdict != "entangled" or lower > s.r, "entangled needs lower > radius")
    require(verdict != "near-separable" or upper < s.delta + s.r, "near-separable needs upper < delta + r")
    if verdict == "separable":
        require(upper == 0, "separable needs upper = 0")
        require(covers(s.proof["mixture"], s.layouts, rho, s.r), "the mixture does not cover the state")
    else:
        require(squared_distance(rho, s.state()) <= upper**2, "the mixture's distance exceeds upper")
    if "witness" in s.proof:
        a, b = s.witness(rho, lower - s.r)
        require(lower <= inner(a, rho) - b, "lower exceeds the witness's gap")


def check_bound(s: Setting, verdict: str, lower: Fraction, upper: Fraction) -> None:
    """The rules of "bound" (Lemma 6). The minimum of O is minus the maximum of -O."""
    a, witness = hermitian(s.problem["matrix"], "the observable", s.size), s.proof["witness"]
    if choice(s.problem, "the problem", "sense", ["max", "min"]) == "min":
        a, lower, upper = combine((-1, a)), -upper, -lower
    require(lower <= inner(a, s.state()) - s.r, "the mixture does not attain its end of the bracket")
    fields(witness, "the witness", "bound proofs")
    require(proved_bound(witness, a, s.layouts, s.mapper) + s.r <= upper, "the bound is outside the bracket")


def check_threshold(s: Setting, verdict: str, lower: Fraction, upper: Fraction) -> None:
    """The rules of "threshold" (Lemma 7)."""
    rho, noise = hermitian(s.problem["matrix"], "the state", s.size, 1), Array(identity(s.size).parts, s.size)
    require(upper <= 1, "upper exceeds 1")
    require(verdict != "separable" or lower == 1, "separable needs lower = 1")
    if "noise" in s.problem:
        noise = hermitian(s.problem["noise"], "the noise", s.size, trace=1)
        require(covers(s.proof["noise"], s.layouts, noise, Fraction(0)), "the noise is not shown separable")
    low, high = (combine((v, rho), (1 - v, noise)) for v in (lower, upper))
    require(covers(s.proof["mixture"], s.layouts, low, lower * s.r), "the mixture does not cover rho(lower)")
    require("witness" in s.proof or upper == 1, "without a witness, upper must be 1")
    if "witness" in s.proof:
        a, b = s.witness(rho, Fraction(0))
        require(inner(a, high) - upper * s.r > b, "the witness has no gap at upper")


def check_measured(s: Setting, verdict: str, lower: Fraction, upper: Fraction) -> None:
    """The rules of "measured" (Lemma 8)."""
    rows = read_rows(s.problem["rows"], s.problem["dims"], s.r)
    require(verdict != "entangled" or lower > 0, "entangled needs lower > 0")
    require(verdict != "consistent" or upper < s.delta, "consistent needs upper < delta")
    require(squared_misfit(rows, s.state()) <= upper**2, "the mixture's misfit exceeds upper")
    if "witness" not in s.proof:
        return
    require(
        squared_misfit(rows, s.physical()) <= allowance(lower) ** 2, "the physical state misfits the data"
    )
    fields(witness := s.proof["witness"], "the witness", "operator coefficients bound proofs")
    a, total = hermitian(witness["operator"], "the witness", s.size), [0] * (2 * s.size**2)
    cs = [number(c, "a coefficient") for c in items(witness["coefficients"], "coefficients", len(rows))]
    common = common_denominator((c.denominator * row[1] for c, row in zip(cs, rows)), "a witness's rows")
    require(sum(c * c for c in cs) <= 1, "the coefficients' norm exceeds 1")
    for c, (parts, denominator, _, _) in zip(cs, rows):
        scale = int(c * common / denominator)
        for p, x in parts.items():
            total[p] += scale * x
    require(squared_distance(a, Array(total, common)) == 0, "the witness is not the stated sum of the rows")
    least = sum(c * v - abs(c) * e for c, (_, _, v, e) in zip(cs, rows))
    require(lower <= least - proved_bound(witness, a, s.layouts, s.mapper), "lower exceeds the witness's gap")


RULES = dict(zip(PROBLEM_KEYS, [check_decide, check_bound, check_threshold, check_measured]))


def check(certificate: dict[str, Any], mapper: Mapper = map) -> None:
    """Raise InvalidCertificate unless the proof establishes the claim ("Questions").

    `mapper(function, batches)` may run the leaves elsewhere, and return their results in any order.
    """
    choice(certificate, "the certificate", "format", ["certsep-certificate"])
    require(type(version := certificate.get("version")) is int and version == 1, "the version must be 1")
    fields(certificate, "the certificate", "format version problem claim proof")
    problem, claim, proof = certificate["problem"], certificate["claim"], certificate["proof"]
    question = choice(problem, "the problem", "question", PROBLEM_KEYS)
    fields(problem, "the problem", "question dims separability radius " + PROBLEM_KEYS[question])
    dims = [index(d, "a dimension", 2, 128) for d in items(problem["dims"], "dims", 2, 8)]
    require(prod(dims) <= 256, "the total dimension exceeds 256")
    layouts = [[offsets(dims, g) for g in cut] for cut in read_partitions(problem["separability"], len(dims))]
    verdict = choice(claim, "the claim", "verdict", ["undecided", *(v for q, v in VERDICTS if q == question)])
    fields(claim, "the claim", "verdict lower upper " + CLAIM_KEYS.get(verdict, "width?"))
    lower, upper = number(claim["lower"], "lower", question == "bound"), number(claim["upper"], "upper")
    require(lower <= upper, "lower exceeds upper")
    require("width" not in claim or upper - lower <= number(claim["width"], "width"), "width is exceeded")
    require((delta := number(claim.get("delta", "1"), "delta")) > 0, "delta must be positive")
    witnessed = type(proof) is dict and "witness" in proof
    extra = "witness" if question == "bound" else "witness physical" if witnessed else ""
    fields(proof, "the proof", f"mixture {extra}" + " noise" * ("noise" in problem))
    require(witnessed or question == "threshold" or lower == 0, "without a witness, lower must be 0")
    r = number(problem["radius"], "radius", signed=False)
    RULES[question](Setting(problem, proof, layouts, prod(dims), r, delta, mapper), verdict, lower, upper)


def describe(certificate: dict[str, Any]) -> str:
    """Put the claim in words. The certificate must have passed `check`."""
    problem, claim = certificate["problem"], certificate["claim"]
    question, verdict, kind = problem["question"], claim["verdict"], problem["separability"]["kind"]
    cut = "|".join("".join("ABCDEFGH"[p] for p in g) for g in problem["separability"].get("groups", []))
    name = {"full": "fully separable", "partition": f"{cut}-separable", "genuine": "biseparable"}[kind]
    parts = {"full": "of all parties", "partition": f"across {cut}", "genuine": "across any bipartitions"}
    words = {**problem, **claim, "S": name, "N": "(the given noise)" if "noise" in problem else "I/D"}
    lines = [f"Question: {question}, for parties of dimensions {' x '.join(map(str, problem['dims']))}"]
    lines += [f"Separability: {kind} ({name} states are mixtures of products {parts[kind]})"]
    lines += [f"Radius: {problem['radius']} (Frobenius norm)"]
    for row in problem.get("rows", []):
        label = " ".join(row["word"]) if "word" in row else f"the matrix labelled {quote(row['name'])}"
        lines += [f"Data: {label} = {row['value']}, error bar {row['error']}" + " + radius" * ("name" in row)]
    meaning = VERDICTS.get((question, verdict), "Only the bracket is claimed.")
    bracket = f"Bracket: [{claim['lower']}, {claim['upper']}] holds {BRACKETS[question].format(**words)}."
    return "\n".join([*lines, f"Verdict: {verdict}. {meaning.format(**words)}", bracket])


def main(argv: Sequence[str]) -> int:
    """Give "The checker's answer". `argv` holds the arguments, without the program's name."""
    try:
        (path,) = argv
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        print("INVALID:", f"cannot read: {error!a}" if len(argv) == 1 else "usage: checker.py CERTIFICATE")
        return 2
    try:
        check(certificate := parse(data))
    except Exception as error:  # anything else, such as lack of memory, is no proof either
        print(f"INVALID: {error if isinstance(error, InvalidCertificate) else ascii(error)}")
        return 1
    print(f"{describe(certificate)}\nSHA-256 of the file: {hashlib.sha256(data).hexdigest()}")
    print(f"VALID: {certificate['claim']['verdict']}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
