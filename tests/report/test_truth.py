"""The sentences are true. Up to 2x3, a state is separable exactly if its partial transpose is positive."""

import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from certified import ROOT, SEEDS, quick
from hypothesis import given
from hypothesis import strategies as st
from report.specimens import SHA

import certsep
from certsep import checker, states
from certsep.cli import main
from certsep.model.exact import Exact
from certsep.read.meaning.families.family import read_family
from certsep.read.meaning.matrices.noisy import with_visibility
from certsep.read.operators import read_observable
from certsep.report.claims import stated
from certsep.report.claims.subjects import Matrix
from certsep.report.manuscript.latex import latex
from certsep.report.spelling.known import known_family
from certsep.states.lookup import FAMILY_NAMES, NAMES, OBSERVABLE_NAMES

NUMBER = r"(-?[\d.]+(?:e-?\d+)?(?:/\d+)?)(?<!\.)"
DIMS = st.sampled_from([(2, 2), (2, 3)])


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def said(result):
    return " ".join(sentence.text for sentence in stated(result.certificate).findings())


def proposition(certificate, name="c"):
    return re.search(r"begin{proposition}(.*)end{proposition}", latex(certificate, SHA, name), re.S)[1]


def random_state(dims, seed):
    random, size = np.random.default_rng(seed), dims[0] * dims[1]
    root = sympy.Matrix(random.integers(-3, 4, (size, random.integers(1, 2 * size))))
    gram = root * root.T + sympy.eye(size)
    return gram / gram.trace()


def is_separable(state, dims):
    size = len(state.row(0))
    flipped = np.array(state).reshape(dims + dims).transpose(0, 3, 2, 1).reshape(size, size)
    return sympy.Matrix(flipped).is_positive_semidefinite


def noisy(state, share):
    share = sympy.Rational(Fraction(share))
    return share * state + (1 - share) * sympy.eye(state.rows) / state.rows


@given(DIMS, SEEDS)
@quick(12)
def test_decide(dims, seed):
    state = random_state(dims, seed)
    result = certsep.decide(state, dims)
    truth = "separable" if is_separable(state, dims) else "entangled"
    assert said(result).startswith(f"this {dims[0]}x{dims[1]} state is {truth}")
    assert rf"Then $\rho$ is {truth}." in proposition(result.certificate)
    assert stated(result.certificate).title().endswith(truth)


@given(DIMS, SEEDS)
@quick(8)
def test_threshold(dims, seed):
    state = random_state(dims, seed)
    text = said(certsep.threshold(state, dims, width=1e-4))
    if is_separable(state, dims):
        assert "entangled" not in text and "not separable" not in text
        return
    assert is_separable(noisy(state, re.search(f"separable for 0 <= V <= {NUMBER}", text)[1]), dims)
    assert not is_separable(noisy(state, re.search(f"entangled for {NUMBER} <= V", text)[1]), dims)


@given(SEEDS, st.sampled_from(["1", "0.8", "0.2"]))
@quick(5)
def test_sweep(seed, visibility):
    ends = random_state((2, 2), seed), sympy.Matrix([1, 0, 0, 1]) * sympy.Matrix([[1, 0, 0, 1]]) / 2
    t = sympy.Symbol("t")
    family = (1 - t) * ends[0] + t * ends[1]
    text = said(certsep.sweep(family, (2, 2), over="t=0:1", visibility=visibility, width=0.1))
    claims = re.findall(f"{NUMBER} <= t <= {NUMBER}: (separable|entangled)", text)
    assert claims
    for *interval, word in claims:
        for value in interval:
            member = noisy(family.subs(t, sympy.Rational(Fraction(value))), visibility)
            assert is_separable(member, (2, 2)) == (word == "separable")


@given(st.lists(st.integers(-90, 0), min_size=3, max_size=3))
@quick(8)
def test_measured(percents):
    """With only these three known, the Bell-diagonal state stands for all, since twirling keeps them."""
    experiment = certsep.Experiment((2, 2))
    paulis = [
        sympy.Matrix(each) for each in ([[0, 1], [1, 0]], [[0, -sympy.I], [sympy.I, 0]], [[1, 0], [0, -1]])
    ]
    state = sympy.eye(4) / 4
    for word, pauli, percent in zip(("XX", "YY", "ZZ"), paulis, percents, strict=True):
        experiment.add(word, Fraction(percent, 101), error=0)
        state += sympy.Rational(percent, 404) * sympy.kronecker_product(pauli, pauli)
    if state.is_positive_semidefinite:
        assert ("is entangled" in said(experiment.decide())) != is_separable(state, (2, 2))


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=3).filter(any))
@quick(5)
def test_bound(weights):
    """On product states, a·XX + b·YY + c·ZZ reaches the largest of |a|, |b| and |c|."""
    words = "".join(f"{each:+}*{word}" for each, word in zip(weights, ("XX", "YY", "ZZ"), strict=True))
    lower, upper = re.search(rf"\[{NUMBER}, {NUMBER}\]", said(certsep.bound(words))).groups()
    assert Fraction(lower) <= max(map(abs, weights)) <= Fraction(upper)


@pytest.mark.parametrize(("same", "entangled"), [(700, False), (950, True)])
def test_counts(same, entangled):
    """The frequencies of a Bell-diagonal state with XX = ZZ, which is separable up to a value of 1/2."""
    table = {"00": same // 2, "11": same // 2, "01": 500 - same // 2, "10": 500 - same // 2}
    assert ("is entangled" in said(certsep.counts({"XX": table, "ZZ": table}))) == entangled


BUILT_INS = [
    "bell",
    "singlet",
    "isotropic:3",
    "isotropic:2,0.7",
    "werner:3",
    "werner:2,0.6",
    "tiles",
    "pyramid",
    "chessboard",
    "chessboard:1,2,3,4,5,7",
    "horodecki3x3:0.3",
    "horodecki2x4:0.5",
    "alpha:3.5",
    "piani",
    "gentiles:4",
    "gentiles:3,4",
    "gentiles1:4",
    "ghz:3",
    "w:3",
    "dicke:4,2",
    "cluster:4",
    "smolin",
    "shifts",
    "mixed:2x3",
    "tiles-projector",
    "pyramid-projector",
    "shifts-projector",
    "tile:2",
]
FAMILIES = [
    "isotropic:3,p",
    "werner:2,p",
    "alpha:p",
    "horodecki3x3:p",
    "horodecki2x4:p",
    "chessboard:1,2,3,4,5,p",
]


def test_the_lists_have_every_built_in():
    def stems(names):
        return {re.split(r"[:\[]", name)[0] for name in names}

    assert stems(BUILT_INS) == stems(NAMES + OBSERVABLE_NAMES) and stems(FAMILIES) == stems(FAMILY_NAMES)


@given(st.sampled_from(BUILT_INS), st.sampled_from(BUILT_INS), st.fractions(0, 1, max_denominator=20), SEEDS)
@quick(200)
def test_a_name_with_what_stands_beside_it_rebuilds_the_matrix(name, other, visibility, seed):
    """The file may bear any built-in's name, and the parties may be regrouped."""
    built = states.named_observable(name)
    matrix = with_visibility(built, visibility).matrix if built.matrix.trace() == 1 else built.matrix
    dims = (built.dims, (built.dims[0], len(matrix) // built.dims[0]), built.dims[::-1])[seed % 3]
    hint = states.named_observable((name, other)[seed % 2]).name
    subject = Matrix.of_observable(matrix.to_json(), dims)
    if (known := subject.known(hint)) is None:
        assert "whose" in (words := " ".join(subject.introduced("A", hint))) or "be the observable" in words
        return
    printed = re.search(rf"at visibility {NUMBER}$", known.phrase)
    rebuilt = read_observable(known.name)
    rebuilt = with_visibility(rebuilt, printed[1]) if printed else rebuilt
    assert (rebuilt.matrix, rebuilt.dims) == (matrix, dims)
    assert ("at visibility" in subject.introduced("A", hint)[0]) == bool(printed)


@pytest.mark.parametrize(
    "options", [{"keep": "AB"}, {"visibility": "0.3"}, {"partition": "A|BC"}, {"radius": "0.01"}]
)
def test_no_option_leaves_the_bare_name_as_the_whole_story(options):
    bare = proposition(certsep.decide("w:3", time_limit=2).certificate, "w-3").split("Then")
    words = proposition(certsep.decide("w:3", time_limit=2, **options).certificate, "w-3")
    beside = {"keep": "the state on", "visibility": "visibility $0.3$", "partition": "BC", "radius": "0.01"}
    assert "the W state" in bare[0] and beside[next(iter(options))] in words
    assert ("the W state" in words) == ("keep" not in options)


@pytest.mark.parametrize("visibility", ["1", "0.2", "p"])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_name_of_a_family_rebuilds_it(name, visibility):
    family = read_family(name, over="p=0.1:0.9", visibility=visibility)
    if (known := known_family(family)) is None:
        assert name.startswith("chessboard")
        return
    printed = known.phrase.partition(" at visibility ")[2] or "1"
    assert read_family(known.name, over="p=0.1:0.9", visibility=printed).to_json() == family.to_json()


def test_a_noisy_family_is_never_the_bare_built_in():
    """The isotropic family of two qutrits is entangled above v = 1/4."""
    result = certsep.sweep("isotropic:3,v", over="v=0:1", visibility="0.2")
    assert "the isotropic family at visibility $1 / 5$" in proposition(result.certificate)
    certsep.bundle([result], "paper.zip")
    assert re.search(
        "Confirmed: family.txt is .*isotropic:3,v, at visibility", str(certsep.verify("paper.zip"))
    )


def test_a_noisy_chessboard_is_not_named_by_its_file():
    result = certsep.decide("chessboard:1,2,3,4,5,7", visibility="0.3")
    assert "5 and 7 at visibility $0.3$" in proposition(result.certificate, "chessboard-1-2-3-4-5-7-a46b19")
    assert "chessboard" not in proposition(result.certificate, "chessboard-1-2-3-4-5-8-a46b19")


def shown(name, capsys):
    path = ROOT / "tests" / "faults" / f"{name}.cert.json"
    certificate = json.loads(path.read_text())
    assert main(["show", str(path)]) == 0
    return capsys.readouterr().out, proposition(certificate), checker.describe(certificate)


def test_a_diagonal_matrix_is_not_called_entangled(capsys):
    texts = shown("diagonal-entangled", capsys)
    assert not any(re.search("is entangled|entangled for|the state", text) for text in texts[:2])
    assert all("negative eigenvalue" in text for text in texts[:2])


def test_a_target_is_not_called_by_its_label_or_a_state(capsys):
    texts = shown("target-no-state", capsys)
    assert "so it is no state" in texts[0] and "the singlet" not in "".join(texts)
    assert "fidelity" not in "".join(texts).lower()


def test_a_matrix_with_a_negative_eigenvalue_is_not_the_state():
    matrix = Exact.from_floats(np.diag([0.5, 0, 0, 0.5]) + 0.515625 * np.fliplr(np.diag([1, 0, 0, 1])))
    result = certsep.decide(matrix.to_complex(), radius="0.05")
    assert result.verdict == "entangled" and "be the matrix on" in proposition(result.certificate)
    assert "this 2x2 state" not in str(result)


def test_the_sense_of_separable_stands_above_the_last_line(capsys):
    certsep.decide("isotropic:3,0.4", schmidt=2).save("c.json")
    for run in (lambda: main(["verify", "c.json"]), lambda: checker.main(["c.json"])):
        assert run() == 0
        *_, above, last = capsys.readouterr().out.splitlines()
        assert last == "VALID: separable" and above.startswith(
            'Here "separable" means of Schmidt number at most 2'
        )


def test_each_says_the_sense_of_separable(capsys):
    np.save(Path("stack.npy"), [np.eye(9) / 9] * 2)
    assert main(["decide", "stack.npy", "--each", "--schmidt", "2"]) == 0
    assert capsys.readouterr().out.count("Schmidt number at most 2") == 2
