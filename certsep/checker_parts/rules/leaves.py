"""Boxes: the test matrices of a leaf ("Leaves", Lemma 3)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import cycle, product

from certsep.checker_parts.cost import TYPICAL_HALVINGS, multiplication_time
from certsep.checker_parts.matrices import Array, columns_of, minus, plus, weighted_sum
from certsep.checker_parts.parties import Factor, Layout, sparse_inner, word_entries
from certsep.checker_parts.rules.trees import Box

# The *real form* of a Hermitian matrix lists, row by row, the real part of the entry (j, k) where j <= k
# and its imaginary part where j > k. These are the matrix's coefficients on the factors Pj, Xj_k and Yk_j.
#
# W is held as a tensor with one index for each group, which runs over the group's real form. The lead's
# index varies fastest, and the free group's slowest. Contracting the fastest index with the real form of
# a control matrix removes that group. What is left at the end is the real form of a test matrix. The
# results for many controls are joined end to end, in a *chunk*, and go through the next step together.
#
# Control and test matrices are scaled by positive numbers to make them integers. That keeps their signs.
# A ket is the list re[0], im[0], re[1], im[1], ...

CHUNK = 2**12  # numbers; a chunk is passed on once it is this long
REMEMBERED_BOXES = 128  # neighbouring leaves often share the box of a group
REMEMBERED_STEPS = 64


def real_tensor(w: Array, ordered: Layout) -> list[int]:
    """List tr(W * word), for each word of the factors P, X and Y."""
    slowest_first = ordered[::-1]
    bases = [real_basis(len(places)) for places in slowest_first]
    size = w.order
    tensor = []
    for word in product(*bases):
        value = sparse_inner(word_entries(word, slowest_first, size), w)
        # On the free group, X and Y give twice the real form of the test matrix. So P is doubled too.
        free_letter = word[0][0]
        tensor.append(2 * value if free_letter == "P" else value)
    return tensor


def real_basis(size: int) -> list[Factor]:
    """The factors whose coefficients a real form lists."""
    basis = []
    for j, k in product(range(size), repeat=2):
        if j == k:
            basis.append(("P", j, j))
        elif j < k:
            basis.append(("X", j, k))
        else:
            basis.append(("Y", k, j))
    return basis


def centre_and_half_widths(pick: int, box: Box) -> tuple[list[int], dict[int, int]]:
    """Scale one group's box to integers.

    Return the ket at the centre, and each axis's half-width under the axis's position in that ket.
    """
    depth = max(k for _, k in box)
    centre = [c << (depth - k) for c, k in box]
    centre[2 * pick : 2 * pick] = [1 << depth, 0]  # insert the fixed coordinate, 1 + 0i
    positions = [position for position in range(len(centre)) if position // 2 != pick]
    half_widths = [1 << (depth - k) for _, k in box]
    return centre, dict(zip(positions, half_widths))


def symmetrised(v: list[int], c: list[int]) -> list[int]:
    """Return the real form of |v><c| + |c><v|, whose entry (j, k) is v[j] conj(c[k]) + c[j] conj(v[k])."""
    coordinates = list(enumerate(zip(v[0::2], v[1::2], c[0::2], c[1::2])))
    form = []
    for j, (vj_re, vj_im, cj_re, cj_im) in coordinates:
        for k, (vk_re, vk_im, ck_re, ck_im) in coordinates:
            if j <= k:
                form.append(vj_re * ck_re + vj_im * ck_im + cj_re * vk_re + cj_im * vk_im)
            else:
                form.append(vj_im * ck_re - vj_re * ck_im + cj_im * vk_re - cj_re * vk_im)
    return form


def lead_images(slices: list[list[int]], pick: int, box: Box) -> tuple[list[int], list[list[int]]]:
    """Contract with |v><c| + |c><v|, for v the centre c, and for v the half-width along each axis.

    This is linear in v, so the image of a vertex is that of the centre plus or minus that of each axis.
    """
    at_centre, *along_axes = [weighted_sum(control, slices) for control in lead_controls(pick, box)]
    return at_centre, along_axes


@lru_cache(maxsize=REMEMBERED_BOXES)
def lead_controls(pick: int, box: Box) -> list[list[int]]:
    centre, half_widths = centre_and_half_widths(pick, box)
    controls = [symmetrised(centre, centre)]
    for position, half_width in half_widths.items():
        controls.append(symmetrised_axis(position, half_width, centre))
    return controls


def symmetrised_axis(position: int, half_width: int, c: list[int]) -> list[int]:
    """Return `symmetrised(v, c)` for the v that is zero but for this position, so only in one v[j]."""
    size = len(c) // 2
    j, is_imaginary = divmod(position, 2)
    vj_re, vj_im = (0, half_width) if is_imaginary else (half_width, 0)
    form = [0] * size**2
    for k, (ck_re, ck_im) in enumerate(zip(c[0::2], c[1::2])):
        real = vj_re * ck_re + vj_im * ck_im  # of v[j] conj(c[k]), which is the entry (j, k) if k != j
        imag = vj_im * ck_re - vj_re * ck_im
        if k < j:
            form[k * size + j], form[j * size + k] = real, imag
        elif k > j:
            form[j * size + k], form[k * size + j] = real, -imag
        else:
            form[j * size + j] = 2 * real
    return form


def all_vertices(centre: list[int], edges: list[list[int]]) -> Iterator[list[int]]:
    """Give, in chunks, the centre plus or minus each edge, in every way."""
    lowest = centre
    for edge in edges:
        lowest = minus(lowest, edge)
    return subset_sums(lowest, [plus(edge, edge) for edge in edges])


def subset_sums(chunk: list[int], steps: list[list[int]]) -> Iterator[list[int]]:
    """Add each subset of the steps to each image in the chunk."""
    if not steps:
        yield chunk
        return
    step, *later_steps = steps
    moved = plus(chunk, cycle(step))
    if len(chunk) < CHUNK // 2:
        yield from subset_sums(chunk + moved, later_steps)
    else:
        yield from subset_sums(chunk, later_steps)
        yield from subset_sums(moved, later_steps)


def other_controls(pick: int, box: Box) -> Iterator[list[int]]:
    """Give twice each control matrix, |x><x| - sum h^2 |j><j|, of a group other than the lead."""
    centre, half_widths = centre_and_half_widths(pick, box)
    size = len(centre) // 2
    for sides in product((-1, 0, 1), repeat=len(half_widths)):
        x = centre.copy()
        for side, (position, half_width) in zip(sides, half_widths.items()):
            x[position] += side * half_width
        control = symmetrised(x, x)
        for side, (position, half_width) in zip(sides, half_widths.items()):
            if side == 0:
                j = position // 2
                control[j * size + j] -= 2 * half_width**2
        yield control


@lru_cache(maxsize=REMEMBERED_BOXES)
def control_steps(pick: int, box: Box) -> list[tuple[int, ...]]:
    """List the first of `other_controls`, then each less the one before. Steps are sparse, and recur."""
    controls = list(other_controls(pick, box))
    steps = [minus(after, before) for before, after in zip(controls, controls[1:])]
    return [tuple(step) for step in [controls[0], *steps]]


def other_images(chunks: Iterable[list[int]], size: int, pick: int, box: Box) -> Iterator[list[int]]:
    """Contract each chunk with each control matrix of a group other than the lead."""
    for chunk in chunks:
        slices = columns_of(chunk, size**2)
        step_images: dict[tuple[int, ...], list[int]] = {}
        first, *steps = control_steps(pick, box)
        image = weighted_sum(first, slices)
        images = image.copy()
        for step in steps:
            if len(images) >= CHUNK:
                yield images
                images = []
            if step not in step_images:
                if len(step_images) == REMEMBERED_STEPS:
                    step_images.clear()
                step_images[step] = weighted_sum(step, slices)
            image = plus(image, step_images[step])
            images += image
        yield images


def all_definite(entries: list[list[int]], size: int) -> bool:
    """Sylvester's criterion, by fraction-free elimination, on many Hermitian matrices at once.

    entries[j * size + k] lists the entry (j, k) of each matrix's real form. The last row and column are
    eliminated first. Each pivot is a positive multiple of a trailing principal minor.
    """
    m = [entries[j * size : (j + 1) * size] for j in range(size)]
    for n in reversed(range(size)):
        pivots = m[n][n]
        if min(pivots) <= 0:
            return False
        # Dividing by the previous pivot is exact (Bareiss). It pays only if several steps are to come.
        shorten = 2 < n < size - 1
        for j in range(n):
            for k in range(n):
                # T[j, k] becomes pivot * T[j, k] - conj(T[n, j]) * T[n, k],
                # where T[n, j] = a + ib and T[n, k] = c + id.
                operands = zip(pivots, m[j][k], m[j][n], m[n][j], m[k][n], m[n][k])
                if j == k:
                    on_diagonal = zip(pivots, m[j][j], m[j][n], m[n][j])
                    m[j][j] = [pivot * t - a * a - b * b for pivot, t, a, b in on_diagonal]
                elif j < k:
                    m[j][k] = [pivot * t - a * c - b * d for pivot, t, a, b, c, d in operands]
                else:
                    m[j][k] = [pivot * t - a * d + b * c for pivot, t, a, b, c, d in operands]
                if shorten:
                    m[j][k] = [t // previous for t, previous in zip(m[j][k], m[n + 1][n + 1])]
    return True


def leaf_bits(sizes: list[int], w_bits: int) -> int:
    return w_bits + 2 * TYPICAL_HALVINGS * (len(sizes) - 1)


def elimination_time(sizes: list[int], w_bits: int) -> int:
    """For one test matrix in `all_definite`. Its numbers grow with each row that is eliminated."""
    free, time = sizes[-1], 0
    for left in range(1, free):
        bits = (free - left) * leaf_bits(sizes, w_bits)
        operations = 3 if left <= 2 else 5  # with a division
        time += left**2 * operations * multiplication_time(bits, bits)
    return time
