import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from certsep.report.figure.slices import Tree

TREES = st.recursive(
    st.just("."), lambda sub: st.tuples(st.sampled_from("abcd"), sub, sub).map("".join), max_leaves=30
)


def leaves(letters, box, depth=0):
    """The boxes of a tree, by the recursion of docs/certificate-format.md."""
    letter = next(letters)
    if letter == ".":
        return [(box, depth)]
    axis = "abcd".index(letter)
    low, high = box[axis]
    halves = [
        [*box[:axis], half, *box[axis + 1 :]] for half in ((low, (low + high) / 2), ((low + high) / 2, high))
    ]
    return [leaf for half in halves for leaf in leaves(letters, half, depth + 1)]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(TREES, st.integers(0, 1), st.lists(st.integers(-8, 7), min_size=4, max_size=4))
def test_a_slice_holds_exactly_the_leaves_that_meet_its_plane(text, coordinate, eighths):
    plane = (2 * coordinate, 2 * coordinate + 1)
    expected = [
        (*box[plane[0]], *box[plane[1]], depth)
        for box, depth in leaves(iter(text), [(-1, 1)] * 4)
        if all(low <= eighths[axis] / 8 < high for axis, (low, high) in enumerate(box) if axis not in plane)
    ]
    found = Tree(text, 4).slice(coordinate, np.array(eighths) << 57)
    low, high = (found.centres - found.halves).T, (found.centres + found.halves).T
    assert sorted(zip(low[0], high[0], low[1], high[1], found.depths)) == sorted(expected)


def test_the_slice_goes_through_the_smallest_box():
    assert Tree("ab..c.d.a..", 4).richest_slice().depths.max() == 4


def test_a_million_boxes_are_drawn_at_a_fixed_resolution():
    text = "."
    for axis in "aaab" * 5:
        text = axis + 2 * text
    found = Tree(text, 2).richest_slice()
    assert len(found.depths) == 512 * 32 and set(found.depths) == {20}
    assert found.halves.prod(axis=1).sum() == 1
    assert abs(found.outside.mean() - (1 - np.pi / 4)) < 0.03
