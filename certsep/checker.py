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
from functools import lru_cache, partial
from itertools import chain, islice, product, repeat
from math import lcm, prod
from operator import add, mul, sub
from string import ascii_letters
from typing import Any, NamedTuple

MAX_BYTES, MAX_DENOMINATOR, PHYSICAL_SLACK = 2**28, 10**20000, Fraction(1, 10**8)
INTEGER = re.compile(r"-?[0-9]+")
NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?(e-?[0-9]{1,3})?)")
FACTOR = re.compile(r"I|P(0|[1-9][0-9]{0,2})|[XYZ](0|[1-9][0-9]{0,2})_([1-9][0-9]{0,2})")
QUESTIONS = {  # the problem's own keys, and the verdicts other than "undecided"
    "decide": ("matrix", "entangled separable near-separable"),
    "bound": ("matrix sense", "bracketed"),
    "threshold": ("matrix noise?", "bracketed separable"),
    "measured": ("rows", "entangled consistent"),
}
Mapper = Callable[[Any, Any], Iterable[Any]]
Partition = list[list[int]]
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
    except (OSError, EOFError, zlib.error, ValueError) as error:
        raise InvalidCertificate(f"the file is not JSON in UTF-8, plain or gzipped: {error}") from None
    require(type(certificate) is dict, "the certificate must be an object")
    level = [certificate]
    for _ in range(16):
        children = chain.from_iterable(x.values() if type(x) is dict else x for x in level)
        level = [x for x in children if type(x) in (dict, list)]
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


def items(value: Any, what: str, least: int = 0, most: int = MAX_BYTES) -> list[Any]:
    count = least if least == most else f"at least {least}" if most == MAX_BYTES else f"{least} to {most}"
    require(type(value) is list and least <= len(value) <= most, f"{what} must be a list of length {count}")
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
    parts: list[int] = []
    for key in ("re", "im"):
        if key in value:
            for row in [value[key]] if rows is None else items(value[key], what, rows, rows):
                parts += [integer(text, what) for text in items(row, what, columns, columns)]
    denominator = integer(value.get("denominator", "1"), what)
    require(denominator > 0, f"the denominator of {what} must be positive")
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


def inner(a: Array, b: Array) -> Fraction:
    """Return tr(AB) for Hermitian A and B."""
    return Fraction(sum(map(mul, a.parts, b.parts)), a.denominator * b.denominator)


def weighted_sum(weights: Iterable[int], vectors: Sequence[list[int]]) -> list[int]:
    terms = [map(mul, repeat(weight), vector) for weight, vector in zip(weights, vectors) if weight]
    total = terms.pop() if terms else repeat(0, len(vectors[0]))
    for term in terms:
        total = map(add, total, term)
    return list(total)


def combine(*terms: tuple[Fraction | int, Array]) -> Array:
    """Return the sum of coefficient * matrix."""
    scales = [Fraction(coefficient, matrix.denominator) for coefficient, matrix in terms]
    common = lcm(*(scale.denominator for scale in scales))
    return Array(weighted_sum([int(s * common) for s in scales], [m.parts for _, m in terms]), common)


def squared_distance(a: Array, b: Array) -> Fraction:
    difference = combine((1, a), (-1, b))
    return inner(difference, difference)


def gram(weights: list[int], vectors: list[list[int]], size: int) -> list[int]:
    """Return the parts of the sum of w |v><v|, given the parts of each v."""
    real, imag = [0] * size**2, [0] * size**2
    plain = [[v[i] for v in vectors] + [v[size + i] for v in vectors] for i in range(size)]
    times_i = [[-v[size + i] for v in vectors] + [v[i] for v in vectors] for i in range(size)]
    for i in range(size):
        left = list(map(mul, weights + weights, plain[i]))
        for j in range(i + 1):
            real[i * size + j] = real[j * size + i] = sum(map(mul, left, plain[j]))
            imag[i * size + j] = sum(map(mul, left, times_i[j]))
            imag[j * size + i] = -imag[i * size + j]
    return real + imag


def read_partitions(separability: Any, m: int) -> list[Partition]:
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


def read_mixture(value: Any, dims: list[int], partitions: list[Partition]) -> tuple[Array, Fraction, Array]:
    """Return a mixture's matrix M, its t, and its state ("Mixtures", Lemma 1)."""
    fields(value, "a mixture", "identity terms")
    t, size = number(value["identity"], "a mixture's identity", signed=False), prod(dims)
    layouts = [[offsets(dims, group) for group in partition] for partition in partitions]
    weights, vectors = [], []
    for term in items(value["terms"], "terms"):
        fields(term, "a term", "weight partition kets")
        weight = number(term["weight"], "a weight", signed=False)
        layout = layouts[index(term["partition"], "a term's partition", 0, len(layouts) - 1)]
        psi = [(0, 1, 0)]  # index, real part, imaginary part
        for entry, places in zip(items(term["kets"], "kets", len(layout), len(layout)), layout):
            ket = array(entry, "a ket", len(places))
            require(any(ket.parts), "a ket is zero")
            weight /= ket.denominator**2
            entries = list(zip(places, ket.parts, ket.parts[len(places) :]))
            psi = [(i + j, a * c - b * d, a * d + b * c) for i, a, b in psi for j, c, d in entries]
        psi.sort()
        weights.append(weight)
        vectors.append([a for _, a, _ in psi] + [b for _, _, b in psi])
    common = common_denominator((w.denominator for w in weights), "a mixture's terms")
    terms = Array(gram([int(w * common) for w in weights], vectors, size), common)
    matrix = combine((t, identity(size)), (1, terms))
    trace = inner(matrix, identity(size))
    require(trace > 0, "a mixture must have a positive trace")
    return matrix, t, combine((1 / trace, matrix))


def covers(mixture: tuple[Array, Fraction, Array], target: Array, radius: Fraction, groups: int) -> bool:
    """Decide "The ball rule" (Lemma 2)."""
    n = squared_distance(target, mixture[0])
    s: Fraction = mixture[1] ** 2 * 4 / 2**groups - n - radius**2
    return s >= 0 and s * s >= 4 * n * radius**2


def word_parts(word: Iterable[tuple[str, int, int]], layout: list[list[int]]) -> dict[int, int]:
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
    axes = {name: a for a, name in enumerate(ascii_letters[: 2 * sum(d - 1 for d in sizes)])}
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
            a = axes[symbol]
            c, k = box[a]
            require(k < 60, "a tree halves one axis more than 60 times")
            pending += [(*box[:a], (2 * c + side, k + 1), *box[a + 1 :]) for side in (1, -1)]
        require(not pending, "a tree is truncated")


def outside(box: Box) -> bool:
    """True if some coordinate has modulus above 1 on its whole rectangle."""
    gaps = [max(abs(c) - 1, 0) << (60 - k) for c, k in box]
    return any(x * x + y * y > 4**60 for x, y in zip(gaps[::2], gaps[1::2]))


def centre_and_axes(pick: int, box: Box) -> tuple[list[int], list[tuple[int, int]]]:
    """Scale one group's box to integers. Kets here are lists re[0], im[0], re[1], im[1], ...

    Return the ket at the centre and, for each axis, its position in that list and its half-width.
    """
    depth = max(k for _, k in box)
    centre = [c << (depth - k) for c, k in box]
    centre[2 * pick : 2 * pick] = [1 << depth, 0]
    return centre, [(a if a < 2 * pick else a + 2, 1 << (depth - k)) for a, (_, k) in enumerate(box)]


def symmetrised(v: list[int], c: list[int]) -> list[int]:
    """Return |v><c| + |c><v| in real form: at (j, k), the entry's real part if j <= k, else its imaginary."""
    rows = list(enumerate(zip(v[::2], v[1::2], c[::2], c[1::2])))
    return [
        a * y + b * z + e * w + f * x if j <= k else b * y - a * z + f * w - e * x
        for j, (a, b, e, f) in rows
        for k, (w, x, y, z) in rows
    ]


def subset_sums(start: list[int], edges: list[list[int]]) -> Iterator[list[int]]:
    yield start
    for n, edge in enumerate(edges):
        yield from subset_sums(list(map(add, start, edge)), edges[:n])


def lead_images(slices: list[list[int]], pick: int, box: Box) -> Iterator[list[int]]:
    """Contract with each control matrix of the lead. These are linear in the vertex, so add up edges."""
    centre, axes = centre_and_axes(pick, box)
    corner, edges = centre.copy(), []
    for position, half in axes:
        corner[position] -= half
        edge = [2 * half * (p == position) for p in range(len(centre))]
        edges.append(weighted_sum(symmetrised(edge, centre), slices))
    return subset_sums(weighted_sum(symmetrised(corner, centre), slices), edges)


@lru_cache(maxsize=64)
def control_steps(pick: int, box: Box) -> list[tuple[int, ...]]:
    """List twice the control matrices of a group other than the lead, each less the one before it."""
    centre, axes = centre_and_axes(pick, box)
    size = len(centre) // 2
    controls = [[0] * size**2]
    for sides in product((-1, 0, 1), repeat=len(axes)):
        x, shift = centre.copy(), [0] * size**2
        for side, (position, half) in zip(sides, axes):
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

    entries[j * size + k] lists the (j, k) entry of each real form, with the diagonal halved.
    """
    m = [entries[j * size : (j + 1) * size] for j in range(size)]
    previous: list[int] = []
    for j in range(size):
        m[j][j] = list(map(add, m[j][j], m[j][j]))
    for n in reversed(range(size)):
        pivots = m[n][n]
        if min(pivots) <= 0:
            return False
        for j, k in product(range(n), repeat=2):  # m[j][k] = pivot * m[j][k] - conj(m[n][j]) * m[n][k]
            terms = zip(pivots, m[j][k], m[j][n], m[n][j], m[k][n], m[n][k])
            if j <= k:
                m[j][k] = [p * t - a * c - b * d for p, t, a, b, c, d in terms]
            else:
                m[j][k] = [p * t - a * d + b * c for p, t, a, b, c, d in terms]
            if previous and n > 2:  # Bareiss's exact division keeps the numbers short
                m[j][k] = [t // q for t, q in zip(m[j][k], previous)]
        previous = pivots
    return True


def positive(tensor: list[int], sizes: list[int], chart: Sequence[int], box: Box, lead: bool = True) -> bool:
    """The positive test of a leaf (Lemma 3): contract the fastest index with each of its controls, recur."""
    slices = [tensor[p :: sizes[0] ** 2] for p in range(sizes[0] ** 2)]
    if not chart:
        return all_definite(slices, sizes[0])
    axes = 2 * (sizes[0] - 1)
    images = (lead_images if lead else other_images)(slices, chart[0], box[:axes])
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


def check_boxes(proof: Any, w: Array, layout: list[list[int]], mapper: Mapper) -> None:
    """Require that W is non-negative on product vectors ("Boxes", Lemma 3)."""
    fields(proof, "a boxes proof", "kind order trees")
    order = [index(g, "an entry of order", 0, len(layout) - 1) for g in items(proof["order"], "order")]
    require(sorted(order) == list(range(len(layout))), "order must be a permutation of the groups")
    layout = [layout[g] for g in order]
    sizes = [len(places) for places in layout]
    tests = 4 ** (sizes[0] - 1) * prod(9 ** (d - 1) for d in sizes[1:-1])
    require(tests <= 2**20, "a leaf has more than 2^20 test matrices")  # so there are under 52 axes
    trees = items(proof["trees"], "trees (one for each chart)", prod(sizes[:-1]), prod(sizes[:-1]))
    remaining = sum(1 for _ in leaves(trees, sizes[:-1]))
    # A real form lists a matrix's coefficients on the factors P, X and Y. So tabulate tr(W * word).
    pairs = [product(range(d), repeat=2) for d in reversed(sizes)]
    bases = [[("P" if j == k else "X" if j < k else "Y", min(j, k), max(j, k)) for j, k in p] for p in pairs]
    tensor = [sparse_inner(word_parts(word, layout[::-1]), w) for word in product(*bases)]
    stream, count = leaves(trees, sizes[:-1]), 1 + 2**18 // (tests * sizes[-1] ** 2 + 256)
    batches = ((tensor, sizes, boxes) for boxes in iter(lambda: list(islice(stream, count)), []))
    for checked, failure in mapper(check_batch, batches):
        require(not failure, f"a leaf is neither outside nor positive: {failure}")
        remaining -= checked
    require(remaining == 0, "not every leaf was checked exactly once")


def read_block(block: Any, degrees: list[int], codes: list[list[int]]) -> tuple[list[tuple[int, int]], Array]:
    """Return the codes of each monomial's conjugated and plain parts, and the factor ("Squares")."""
    fields(block, "a block", "conjugated monomials factor")
    g, monomials = len(degrees), []
    cuts = [
        index(j, "conjugated", 0, k) for j, k in zip(items(block["conjugated"], "conjugated", g, g), degrees)
    ]
    for monomial in items(block["monomials"], "monomials", 1, 1024):
        conjugated = plain = 0
        for indices, k, j, code in zip(items(monomial, "a monomial", g, g), degrees, cuts, codes):
            x = [code[index(i, "a coordinate", 0, len(code) - 1)] for i in items(indices, "a monomial", k, k)]
            conjugated, plain = conjugated + sum(x[:j]), plain + sum(x[j:])
        monomials.append((conjugated, plain))
    fields(block["factor"], "a factor", "re im? denominator?")
    return monomials, array(
        block["factor"], "a factor", len(monomials), len(items(block["factor"]["re"], "a factor", 1))
    )


def check_squares(proof: Any, w: Array, layout: list[list[int]]) -> None:
    """Require that W is non-negative on product vectors ("Squares", Lemma 4).

    A monomial's code has its exponents as digits in base 9, so multiplying monomials adds their codes.
    """
    fields(proof, "a squares proof", "kind degrees blocks")
    sizes, size = [len(places) for places in layout], prod(map(len, layout))
    degrees = [index(k, "a degree", 1, 8) for k in items(proof["degrees"], "degrees", len(sizes), len(sizes))]
    require(size**2 * prod(d ** (k - 1) for d, k in zip(sizes, degrees)) <= 2**24, "the degrees are too high")
    codes = [[9 ** (sum(sizes[:g]) + i) for i in range(d)] for g, d in enumerate(sizes)]
    blocks = [read_block(block, degrees, codes) for block in items(proof["blocks"], "blocks")]
    common = common_denominator((factor.denominator for _, factor in blocks), "a squares proof's factors")
    real: defaultdict[int, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    imag: defaultdict[int, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    basis = list(zip(map(sum, product(*layout)), map(sum, product(*codes))))
    scaled = weighted_sum([common**2], [w.parts])  # the residual is scaled by common^2 * w.denominator
    for norm in map(sum, product(*(code for code, k in zip(codes, degrees) for _ in range(k - 1)))):
        for (i, a), (j, b) in product(basis, repeat=2):
            real[norm + a][norm + b] += scaled[i * size + j]
            imag[norm + a][norm + b] += scaled[size**2 + i * size + j]
    for monomials, (f, denominator) in blocks:
        n, half = len(monomials), len(f) // 2
        rows = [f[p : p + n] + f[half + p : half + p + n] for p in range(0, half, n)]
        parts = weighted_sum([(common // denominator) ** 2 * w.denominator], [gram([1] * len(rows), rows, n)])
        for p, ((conjugated, plain), (conjugated_bar, plain_bar)) in enumerate(product(monomials, repeat=2)):
            real[conjugated + plain_bar][plain + conjugated_bar] -= parts[p]
            imag[conjugated + plain_bar][plain + conjugated_bar] -= parts[n * n + p]
    for a, row in real.items():
        others = sum(abs(x) + abs(imag[a][b]) for b, x in row.items() if b != a)
        require(row.get(a, 0) >= others, "the residual of a squares proof is not diagonally dominant")


def check_bound(witness: Any, a: Array, dims: list[int], cuts: list[Partition], mapper: Mapper) -> Fraction:
    """Return the witness's b, once tr(A sigma) <= b is shown on the separable set ("Bound proofs")."""
    b = number(witness["bound"], "the witness's bound")
    w = combine((b, identity(prod(dims))), (-1, a))
    for proof, cut in zip(
        items(witness["proofs"], "proofs (one for each partition)", len(cuts), len(cuts)), cuts
    ):
        layout = [offsets(dims, group) for group in cut]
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
        fields(
            row, "a row", "value error " + ("word" if type(row) is dict and "word" in row else "matrix name")
        )
        v, e = number(row["value"], "a row's value"), number(row["error"], "a row's error", signed=False)
        if "word" in row:
            word = map(read_factor, items(row["word"], "a word", len(dims), len(dims)), dims)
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


def read_claim(claim: Any, question: str) -> tuple[str, Fraction, Fraction]:
    """Check the rules of "Questions" that involve the claim alone."""
    verdict = choice(claim, "the claim", "verdict", [*QUESTIONS[question][1].split(), "undecided"])
    extra = {"bracketed": "width", "near-separable": "delta width?", "consistent": "delta width?"}
    fields(claim, "the claim", "verdict lower upper " + extra.get(verdict, "width?"))
    lower, upper = number(claim["lower"], "lower"), number(claim["upper"], "upper")
    require(lower <= upper, "lower exceeds upper")
    require(question == "bound" or lower >= 0, "lower is negative")
    require(
        "width" not in claim or upper - lower <= number(claim["width"], "width"), "the bracket exceeds width"
    )
    require("delta" not in claim or number(claim["delta"], "delta") > 0, "delta must be positive")
    return verdict, lower, upper


def check(certificate: dict[str, Any], mapper: Mapper = map) -> None:
    """Raise InvalidCertificate unless the proof establishes the claim.

    `mapper(function, batches)` may run the leaves elsewhere, and return their results in any order.
    """
    choice(certificate, "the certificate", "format", ["certsep-certificate"])
    require(type(version := certificate.get("version")) is int and version == 1, "the version must be 1")
    fields(certificate, "the certificate", "format version problem claim proof")
    problem, claim, proof = certificate["problem"], certificate["claim"], certificate["proof"]
    question = choice(problem, "the problem", "question", QUESTIONS)
    fields(problem, "the problem", "question dims separability radius " + QUESTIONS[question][0])
    dims = [index(d, "a dimension", 2, 128) for d in items(problem["dims"], "dims", 2, 8)]
    require((size := prod(dims)) <= 256, "the total dimension exceeds 256")
    cuts, r = read_partitions(problem["separability"], len(dims)), number(problem["radius"], "radius", False)
    verdict, lower, upper = read_claim(claim, question)
    has_witness = question == "bound" or type(proof) is dict and "witness" in proof
    keys = " witness" * has_witness + " physical" * (has_witness and question != "bound")
    fields(proof, "the proof", "mixture" + keys + " noise" * ("noise" in problem))
    mixture, witness = read_mixture(proof["mixture"], dims, cuts), proof.get("witness")
    sigma, g = mixture[2], len(cuts[0])
    bound = partial(check_bound, witness, dims=dims, cuts=cuts, mapper=mapper)

    if question == "bound":  # Lemma 6, with the minimum of O as minus the maximum of -O
        fields(witness, "the witness", "bound proofs")
        sign = 1 if choice(problem, "the problem", "sense", ["max", "min"]) == "max" else -1
        a = combine((sign, hermitian(problem["matrix"], "the observable", size)))
        attained, limit = (lower, upper) if sign == 1 else (-upper, -lower)
        require(attained <= inner(a, sigma) - r, "the mixture does not attain its end of the bracket")
        require(bound(a) + r <= limit, "the witness's bound does not give its end of the bracket")
        return

    tau = read_mixture(proof["physical"], dims, [[list(range(len(dims)))]])[2] if has_witness else None
    if question == "measured":  # Lemma 8
        rows = read_rows(problem["rows"], dims, r)
        require(verdict != "entangled" or lower > 0, "entangled needs lower > 0")
        require(verdict != "consistent" or upper < Fraction(claim["delta"]), "consistent needs upper < delta")
        require(squared_misfit(rows, sigma) <= upper**2, "the mixture's misfit exceeds upper")
        if tau is None:
            require(lower == 0, "without a witness, lower must be 0")
            return
        require(squared_misfit(rows, tau) <= PHYSICAL_SLACK**2, "the physical state does not fit the data")
        a, least = read_data_witness(witness, rows, size)
        require(lower <= least - bound(a), "lower exceeds the witness's gap over the error bars")
        return

    rho = hermitian(problem["matrix"], "the state", size, trace=1)
    if tau is not None:  # Lemma 9
        require(squared_distance(rho, tau) <= (r + PHYSICAL_SLACK) ** 2, "the physical state is too far away")
        fields(witness, "the witness", "operator bound proofs")
        a = hermitian(witness["operator"], "the witness", size, trace=0)
        require(inner(a, a) <= 1, "the witness's norm exceeds 1")
    if question == "decide":  # Lemma 5
        require(verdict != "entangled" or lower > r, "entangled needs lower > radius")
        if verdict == "separable":
            require(upper == 0, "separable needs upper = 0")
            require(covers(mixture, rho, r, g), "the mixture does not cover the state")
        else:
            require(squared_distance(rho, sigma) <= upper**2, "the mixture's distance exceeds upper")
        if verdict == "near-separable":
            require(upper < Fraction(claim["delta"]) + r, "near-separable needs upper < delta + radius")
        require(has_witness or lower == 0, "without a witness, lower must be 0")
        require(not has_witness or lower <= inner(a, rho) - bound(a), "lower exceeds the witness's gap")
    else:  # Lemma 7
        require(upper <= 1, "upper exceeds 1")
        require(verdict != "separable" or lower == 1, "separable needs lower = 1")
        noise = Array(identity(size).parts, size)
        if "noise" in problem:
            noise = hermitian(problem["noise"], "the noise", size, trace=1)
            covered = covers(read_mixture(proof["noise"], dims, cuts), noise, Fraction(0), g)
            require(covered, "the noise is not shown to be separable")
        low, high = (combine((v, rho), (1 - v, noise)) for v in (lower, upper))
        require(covers(mixture, low, lower * r, g), "the mixture does not cover the state at lower")
        require(has_witness or upper == 1, "without a witness, upper must be 1")
        require(not has_witness or inner(a, high) - upper * r > bound(a), "the witness has no gap at upper")


def read_data_witness(witness: Any, rows: list[Row], size: int) -> tuple[Array, Fraction]:
    """Return A, and the least value of tr(A rho) that the error bars allow ("measured")."""
    fields(witness, "the witness", "operator coefficients bound proofs")
    a = hermitian(witness["operator"], "the witness", size)
    cs = [
        number(c, "a coefficient")
        for c in items(witness["coefficients"], "coefficients", len(rows), len(rows))
    ]
    common = common_denominator((c.denominator * row[1] for c, row in zip(cs, rows)), "a witness's rows")
    require(sum(c * c for c in cs) <= 1, "the coefficients' norm exceeds 1")
    total = [0] * len(a.parts)
    for c, (parts, denominator, _, _) in zip(cs, rows):
        scale = int(c * common / denominator)
        for p, x in parts.items():
            total[p] += scale * x
    require(squared_distance(a, Array(total, common)) == 0, "the witness is not the stated sum of the rows")
    return a, sum((c * v - abs(c) * e for c, (_, _, v, e) in zip(cs, rows)), Fraction(0))


MEANINGS = {
    "entangled": "No state within the radius of the given matrix is {S}.",
    "separable": "The given state, and every state within the radius of it, is {S}.",
    "near-separable": "An explicit {S} state is within {delta} plus the radius of the given matrix.",
    "measured entangled": "No {S} state gives values within the error bars.",
    "consistent": "An explicit {S} state matches each value within its error bar plus {delta}. "
    "This does not mean separable: the measured state may still be entangled.",
    "bracketed": "The bracket is at most {width} wide.",
    "undecided": "Only the bracket is claimed.",
    "decide": "the distance from the given matrix to the {S} states",
    "bound": "the {sense}imum over {S} states of the observable, or of any within the radius of it",
    "threshold": "the largest V <= 1 at which V*rho + (1-V)*{N} is {S}, for any state rho within the radius",
    "measured": "the least misfit of a {S} state to the data (the radius widens the errors of matrix rows)",
}


def describe(certificate: dict[str, Any]) -> str:
    """Put the claim in words. The certificate must have passed `check`."""
    problem, claim = certificate["problem"], certificate["claim"]
    question, verdict, kind = problem["question"], claim["verdict"], problem["separability"]["kind"]
    cut = "|".join("".join("ABCDEFGH"[p] for p in g) for g in problem["separability"].get("groups", []))
    name = {"full": "fully separable", "partition": f"{cut}-separable", "genuine": "biseparable"}[kind]
    parts = {"full": "of all parties", "partition": f"across {cut}", "genuine": "across any bipartitions"}
    words = {**problem, **claim, "S": name, "N": "(the given noise)" if "noise" in problem else "I/D"}
    lines = [
        f"Question: {question}, for parties of dimensions {' x '.join(map(str, problem['dims']))}",
        f"Separability: {kind} ({name} states are mixtures of products {parts[kind]})",
        f"Radius: {problem['radius']} (Frobenius norm)",
    ]
    for row in problem.get("rows", []):
        label = " ".join(row["word"]) if "word" in row else f"the matrix labelled {quote(row['name'])}"
        lines.append(f"Data: {label} = {row['value']} +/- {row['error']}")
    lines.append(
        f"Verdict: {verdict}. {MEANINGS.get(f'{question} {verdict}', MEANINGS[verdict]).format(**words)}"
    )
    lines.append(f"Bracket: [{claim['lower']}, {claim['upper']}] holds {MEANINGS[question].format(**words)}.")
    return "\n".join(lines)


def main(argv: Sequence[str]) -> int:
    """Give "The checker's answer". `argv` holds the arguments, without the program's name."""
    try:
        (path,) = argv
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = f"cannot read the file: {error!a}" if len(argv) == 1 else "usage: checker.py CERTIFICATE"
        print(f"INVALID: {reason}")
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
