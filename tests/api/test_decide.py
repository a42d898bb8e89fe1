import csv
import math
import shlex
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from certified import INPUTS, decide, proof_kinds, quick
from hypothesis import assume, given
from hypothesis import strategies as st
from labs import lab_file

import certsep
from benchmarks import cases
from certsep import states
from certsep.model.exact import Exact, Operator

SEEDS = st.integers(0, 10**6)
NOT_ENTANGLED = ("separable", "near-separable")


def both_bases(group):
    for label, matrix, dims in group:
        yield pytest.param(matrix, dims, id=label)
        yield pytest.param(cases.rotated(matrix, dims), dims, id=f"{label}, rotated")


def partial_transpose(matrix, dims):
    return matrix.reshape(dims * 2).swapaxes(1, 3).reshape(matrix.shape)


def integer_mixture(dims, count, seed):
    rng = np.random.default_rng(seed)
    kets = [[rng.integers(-5, 6, d) + 1j * rng.integers(-5, 6, d) for d in dims] for _ in range(count)]
    vectors = np.array([reduce(np.kron, each) for each in kets])
    return vectors.T @ vectors.conj()


@pytest.mark.parametrize(("matrix", "dims"), list(both_bases(cases.entangled_cases())))
def test_bound_entangled_states(matrix, dims):
    assert np.linalg.eigvalsh(partial_transpose(matrix, dims))[0] > -1e-14
    result = decide(matrix, dims)
    witness = result.witness
    assert result.verdict == "entangled" and result.lower > result.radius
    assert witness.exact.trace() == 0 and np.linalg.norm(witness.operator) <= 1
    assert np.trace(witness.operator @ matrix).real - witness.bound >= result.lower - 1e-14


@pytest.mark.parametrize("delta", [1e-6, 1e-10])
@pytest.mark.parametrize(("matrix", "dims"), list(both_bases(cases.separable_cases())))
def test_separable_states(matrix, dims, delta):
    result = decide(matrix, dims, delta=delta)
    assert result.verdict in NOT_ENTANGLED and result.lower == 0 and result.upper < delta + result.radius
    if result.verdict == "near-separable":
        parts = result.decomposition
        vectors = np.array([reduce(np.kron, kets) for kets in parts.vectors])
        assert parts.weights.min() >= 0 and math.isclose(parts.weights.sum(), 1)
        assert np.linalg.norm((vectors.T * parts.weights) @ vectors.conj() - matrix) <= result.upper + 1e-14


@pytest.mark.parametrize(
    ("state", "visibility"),
    [
        ("tiles", 0.86),
        ("tiles", 0.8),
        ("horodecki3x3:1/4", 0.93),
        ("alpha:2.9", 1),
        ("mixed:3x3", 1),
        (np.diag([1, 0, 0] * 3), 1),
        (np.kron([[2, 1j, 0], [-1j, 1, 0], [0, 0, 0]], [[1, 2, 3], [2, 4, 6], [3, 6, 9]]), 1),
        ("isotropic:3", "1/4"),
    ],
)
@pytest.mark.parametrize("shortcuts", [True, False])
def test_exact_separability(state, visibility, shortcuts):
    result = decide(state, (3, 3), visibility=visibility, shortcuts=shortcuts)
    assert (result.verdict, result.lower, result.upper) == ("separable", 0, 0)


def test_separability_needs_room_for_the_whole_radius():
    # The Werner state at 0.3 is (1/3 − 0.3)·√3/2 = 0.029 from the entangled one at 1/3.
    assert decide(cases.noisy("bell", 0.3), radius=0.005).verdict == "separable"
    assert decide(cases.noisy("bell", 0.3), radius=0.03).verdict == "near-separable"
    assert decide(cases.noisy("bell", 0.4), radius=0.05).verdict == "entangled"
    assert decide(cases.noisy("bell", 0.4), radius=0.06).verdict == "near-separable"


@pytest.mark.parametrize(
    ("dims", "count"), [((3, 3), 2), ((3, 3), 6), ((2, 4), 5), ((2, 2), 3), ((2, 2, 2), 3)]
)
def test_thirty_digits_on_the_boundary(dims, count):
    result = decide(integer_mixture(dims, count, 1), dims, delta="1e-30")
    assert result.verdict in NOT_ENTANGLED and result.radius == 0 and result.upper < Fraction(1, 10**30)


def test_a_hair_outside_is_never_called_separable():
    result = decide("isotropic:2", visibility=Fraction(1, 3) + Fraction(1, 10**20), delta="1e-30")
    assert result.verdict in ("entangled", "undecided")


def test_a_hair_inside_is_separable():
    visibility = Fraction(1, 3) - Fraction(1, 10**20)
    filtered = Exact.from_floats(np.kron([[2, 1], [0, 3j]], np.eye(2)))
    matrix = filtered @ states.isotropic(2, visibility).matrix @ filtered.dagger()
    state = Operator(matrix * (1 / matrix.trace()), (2, 2))
    assert decide(state, delta="1e-30").verdict == "separable"


@pytest.mark.parametrize("shortcuts", [True, False])
def test_the_distance_of_a_bell_state(shortcuts):
    width = Fraction(1, 10**6 if shortcuts else 10**3)
    result = decide("bell", width=width, shortcuts=shortcuts)
    assert result.verdict == "entangled" and result.upper - result.lower <= width
    assert result.lower**2 <= Fraction(1, 3) <= result.upper**2


def test_a_narrow_distance_lies_inside_the_wide_one():
    wide, narrow = decide("tiles"), decide("tiles", width=1e-6, seed=1)
    assert narrow.upper - narrow.lower <= Fraction(1, 10**6)
    assert wide.lower <= narrow.upper and narrow.lower <= wide.upper


@pytest.mark.parametrize("rotate", [False, True])
def test_squares_choose_their_own_witness(rotate):
    # The nearest separable state to an isotropic one is that at V = 1/4, so the distance is (V − 1/4)·√8/3.
    matrix = cases.noisy("isotropic:3", 0.5)
    result = decide(
        cases.rotated(matrix, (3, 3)) if rotate else matrix, width=1e-6, shortcuts=False, prover="squares"
    )
    assert result.verdict == "entangled" and result.lower - 1e-15 <= math.sqrt(8) / 12 <= result.upper + 1e-15
    result = decide("horodecki3x3:1/4", visibility=0.94, prover="squares")
    assert result.certificate["proof"]["witness"]["proofs"][0]["degrees"] == [2, 1]


def test_the_log_shows_both_rules():
    lines = []
    assert proof_kinds(decide("tiles", visibility=0.88, prover="boxes", verbose=lines.append)) == {"boxes"}
    assert "iteration 1" in lines[0] and any("rule (i) fires" in line for line in lines)
    assert "rule (ii) fires" in lines[-1]


def test_the_shortcut_needs_no_search_and_can_be_turned_off():
    fast, slow = decide("werner:3"), decide("werner:3", no_shortcuts=True)
    assert (fast.oracle_calls, fast.boxes, proof_kinds(fast)) == (0, 0, {"squares"})
    assert slow.oracle_calls > 0 and proof_kinds(slow) == {"boxes"}


@quick(30)
@given(st.sampled_from([(2, 2), (2, 3), (3, 2)]), SEEDS, st.floats(0.3, 1))
def test_the_loop_agrees_with_the_exact_criterion(dims, seed, visibility):
    size = math.prod(dims)
    matrix = visibility * cases.random_state(dims, 3, seed) + (1 - visibility) * np.eye(size) / size
    least = np.linalg.eigvalsh(partial_transpose(matrix, dims))[0]
    assume(abs(least) > 1e-5)
    assert (decide(matrix, dims, shortcuts=False).verdict == "entangled") == (least < 0)


@quick(25)
@given(st.sampled_from([(2, 2), (2, 3), (3, 3), (2, 2, 2)]), st.integers(1, 12), SEEDS, st.booleans())
def test_a_mixture_of_products_is_never_entangled(dims, count, seed, shortcuts):
    assert (
        decide(cases.product_mixture(dims, count, seed), dims, shortcuts=shortcuts).verdict in NOT_ENTANGLED
    )


def expected_rows():
    with open(INPUTS / "expected.tsv", newline="") as table:
        return [
            pytest.param(*row[:3], id=f"{row[0]} {row[1]}")
            for row in list(csv.reader(table, delimiter="\t"))[1:]
        ]


@pytest.mark.parametrize(("name", "flags", "answer"), expected_rows())
def test_files_as_people_save_them(name, flags, answer):
    words = shlex.split(flags)
    options = {
        flag[2:]: INPUTS / value if flag == "--imag" else value
        for flag, value in zip(words[::2], words[1::2])
    }
    if answer == "refused":
        with pytest.raises(certsep.InputError):
            certsep.decide(INPUTS / name, **options)
        return
    result = decide(INPUTS / name, **options)
    assert result.verdict in answer.split(" or ")
    assert result.lower > 0.01 or name not in ("save-ascii.txt", "format-short.txt")


@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize("dims", ["2x4", "4x2"])
def test_trapped_ions(dims, shortcuts):
    assert decide(lab_file("ions-mixture.npy"), dims, shortcuts=shortcuts).verdict == "entangled"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("tomography.mat", {"variable": "rho_MLE"}),
        ("ghz3.mtx", {"dims": "2x2x2", "genuine": True}),
        ("two-qutrits.mtx", {}),
        ("five-qubits.mtx", {"dims": "2x2x2x2x2"}),
    ],
)
def test_a_labs_files(name, options):
    assert decide(lab_file(name), **options).verdict == "entangled"


def test_a_large_problem_gets_the_cheap_proofs():
    assert decide("isotropic:16", visibility=0.06).verdict == "entangled"
    assert decide("isotropic:16", visibility=0.003).verdict == "separable"
    assert (
        decide(cases.product_vector((16, 16), np.random.default_rng(0)), (16, 16)).verdict == "near-separable"
    )


def test_no_time_gives_undecided_with_a_bracket():
    result = decide("tiles", time_limit=0)
    assert result.verdict == "undecided" and result.lower == 0 < result.upper


@pytest.mark.parametrize(
    "options",
    [
        {"delta": 0},
        {"delta": "nan"},
        {"width": -1},
        {"visibility": 1.5},
        {"seed": -1},
        {"workers": 0},
        {"prover": "magic"},
        {"time_limit": -1},
        {"partition": "A|A"},
        {"partition": "A|B", "depth": 1},
        {"scheduler": 3},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(certsep.InputError) as refusal:
        certsep.decide("bell", **options)
    assert "\n" not in str(refusal.value)


def test_the_library_is_silent_and_a_verdict_is_no_boolean(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    result = certsep.decide("horodecki3x3:1/4", prover="squares")
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())
    with pytest.raises(TypeError, match="not a boolean"):
        bool(result)
    assert certsep.verify(result.save("h.cert.json.gz")).verdict == "entangled"
    assert (tmp_path / "h.cert.json.gz").read_bytes()[:2] == b"\x1f\x8b"


@quick(25)
@given(st.sampled_from([(2, 2), (2, 3), (3, 3)]), SEEDS, st.integers(4, 10))
def test_a_rounded_product_ket_is_not_entangled(dims, seed, places):
    ket = cases.product_vector(dims, np.random.default_rng(seed))
    assert decide(np.round(ket, places), dims).verdict in NOT_ENTANGLED


def test_a_ket_that_misses_unit_length_has_that_defect():
    ket = np.kron([0.6, 0.8], [np.cos(1), np.sin(1)]).astype(np.float16).astype(float)
    result = decide(ket)
    assert result.verdict == "near-separable" and result.radius >= 10 * abs(ket @ ket - 1) > 0


def test_a_gap_within_the_last_digit_gets_a_warning(tmp_path):
    (path := tmp_path / "rounded.txt").write_text(
        "0.291667 0 0 0.166667\n0 0.083333 0 0\n0 0 0.333333 0\n0.166667 0 0 0.291667"
    )
    result = decide(path)
    assert result.radius == 0 and "Warning" in result.notes[-1]
    assert decide(path, radius=2e-6).verdict == "near-separable"
