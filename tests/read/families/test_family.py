import io
from fractions import Fraction

import numpy as np
import pytest
from read.families.symbolic import member, refusal

from certsep import states
from certsep.read.meaning.families.family import read_family
from certsep.read.operators import read_state

KET = "cos(t)|00> + sin(t)|11>"


def test_a_typed_ket():
    family = read_family(KET, "2x3", over="t=0:1", visibility=0.5, radius="1e-6")
    assert family.components[0].ket == ((0, "cos(t)", "0"), (4, "sin(t)", "0"))
    assert (family.dims, family.visibility, family.radius) == ((2, 3), "1/2", Fraction(1, 10**6))


def test_long_decimals_get_a_note():
    assert any("radius=" in note for note in read_family("0.707|00> + t|11>", over="t=0:1").notes)
    assert not any("radius=" in note for note in read_family("0.25|00> + t|11>", over="t=0:1").notes)


def test_a_fixed_state_under_a_visibility(tmp_path):
    np.save(tmp_path / "bell.npy", np.array(states.bell()))
    for source in ("bell", "isotropic:2", "|00>+|11>", [1, 0, 0, 1], tmp_path / "bell.npy", states.bell()):
        family = read_family(source, over="V=0:1", visibility="V")
        assert np.allclose(member(family, V="1/3"), states.isotropic(2, "1/3"))


def test_a_numeric_file_keeps_its_radius(tmp_path):
    path = tmp_path / "lab.csv"
    path.write_text(
        "Measured state\n0.412(2),0,0,0.213(1)\n0,0.101,0,0\n0,0,0.094,0\n0.213(1),0,0,0.393(2)\n"
    )
    assert read_family(path, over="V=0:1", visibility="V").radius == read_state(path).radius > 0


@pytest.mark.parametrize("text", ["V,0,0,1", "1,0,0,1"])
def test_standard_input(monkeypatch, text):
    monkeypatch.setattr("sys.stdin", io.StringIO(text))
    assert read_family("-", over="V=0:1", visibility="V").name == "stdin"


@pytest.mark.parametrize(
    ("source", "options", "reason"),
    [
        (None, {}, "either"),
        (KET, {"mix": ["bell", "bell"]}, "not both"),
        (KET, {}, "'t', which has no range"),
        ("bell", {}, "no parameter"),
        (KET, {"over": ["t=0:1", "q=0:1"]}, "never uses 'q'"),
        (KET, {"over": "t=0:1", "visibility": "V"}, "'V', which has no range"),
        (KET, {"over": "t=0:1", "visibility": 2}, "from 0 to 1"),
        (KET, {"over": "t=0:2", "visibility": "t"}, "at t = 2"),
        (KET, {"over": "t=0:1", "radius": -1}, "at least 0"),
        (["t"] * 8, {"over": "t=0:1"}, "choose one with dims="),
        (["t"] * 128, {"over": "t=0:1"}, "limit of 64"),
        (["0*t"] * 4, {"over": "t=0:1"}, "every entry is zero"),
        (["sin(" * 40 + "t" + ")" * 40] * 4, {"over": "t=0:1"}, "32 brackets"),
        ("missing.csv", {"over": "t=0:1"}, "cannot read missing.csv"),
        (object(), {"over": "t=0:1", "visibility": "t"}, "object"),
    ],
)
def test_refusals(source, options, reason):
    assert reason in refusal(source, **options)


def test_a_typed_literal_with_a_factor():
    assert read_family("1/2*[t, 0, 0, 1]", over="t=0:1").components[0].ket == (
        (0, "t/2", "0"),
        (3, "1/2", "0"),
    )


def test_a_binary_file_holds_no_formulas(tmp_path):
    np.save(tmp_path / "state.npy", np.eye(4))
    assert "never uses 't'" in refusal(tmp_path / "state.npy", over="t=0:1")


def test_too_many_operations():
    entries = ["+".join(f"sin({100 * row + k}t)" for k in range(100)) for row in range(64)]
    assert "operations" in refusal(entries, "8x8", over="t=0:1")
