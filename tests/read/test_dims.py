import numpy as np
import pytest

from certsep.model.errors import InputError
from certsep.read.numbers.dims import choose_dims, parse_dims


@pytest.mark.parametrize("dims", ["2x3", "2,3", "2×3", " 2 X 3", "(2, 3)", [2, 3], np.array([2, 3])])
def test_spellings(dims):
    assert parse_dims(dims) == (2, 3)


@pytest.mark.parametrize(
    "dims", ["", "4", "1x4", "2x", "-2x-2", "16x17", 4, [2.5, 2], [True, 4], {2, 3}, b"22"]
)
def test_refusals(dims):
    with pytest.raises(InputError, match="dims"):
        parse_dims(dims)


def test_only_the_square_of_a_prime_is_inferred():
    inferred = {}
    for size in range(1, 257):
        try:
            inferred[size] = choose_dims(size, None)
        except InputError:
            continue
    assert inferred == {p * p: (p, p) for p in (2, 3, 5, 7, 11, 13)}


def test_the_choices_are_listed():
    with pytest.raises(InputError, match="2x4, 4x2, 2x2x2"):
        choose_dims(8, None)


def test_own_parties_may_be_merged_or_split_but_not_crossed():
    assert choose_dims(12, (4, 3), own=(2, 2, 3)) == (4, 3)
    assert choose_dims(12, (2, 2, 3), own=(4, 3)) == (2, 2, 3)
    with pytest.raises(InputError, match="contradict"):
        choose_dims(12, (3, 4), own=(4, 3))
