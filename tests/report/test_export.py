from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from report.specimens import NAMES, implied, specimen, summed
from scipy.io import loadmat

from certsep import InputError, states
from certsep.model.exact import Exact
from certsep.report.export import export

TOO_LARGE = ["huge", "named"]


def exported(name, folder):
    export(specimen(name), folder / "out.npz")
    with np.load(folder / "out.npz", allow_pickle=False) as arrays:
        return dict(arrays)


@pytest.mark.parametrize("name", [name for name in NAMES if name not in TOO_LARGE])
def test_the_doubles_obey_their_bounds(name, tmp_path):
    certificate, out = specimen(name), exported(name, tmp_path)
    claim, dims = certificate["claim"], certificate["problem"]["dims"]
    assert float(out["lower"]) <= Fraction(claim["lower"]) and Fraction(claim["upper"]) <= float(out["upper"])
    assert np.allclose((out["vectors"].T * out["weights"]) @ out["vectors"].conj(), out["sigma"])
    assert ("A" in out) == ("witness" in certificate["proof"])
    if "A" in out:
        bound = Fraction(float(out["b"]))
        assert implied(Exact.from_floats(out["A"]), bound, certificate)
        assert implied((-Exact.from_floats(out["W"])).shifted(bound), bound, certificate)
        for numbers, words in (("word_coefficients", "words"), ("coefficients", "labels")):
            if numbers in out:
                assert implied(summed(zip(map(Fraction, out[numbers]), out[words]), dims), bound, certificate)


def test_the_kets_rebuild_the_state(tmp_path):
    out = exported("smolin", tmp_path)
    assert np.allclose(out["sigma"], states.smolin().matrix.to_complex())
    assert (out["groups"] == [0, 1, 0, 1]).all()
    for kets, vector in zip(out["kets"], out["vectors"]):
        assert np.allclose(reduce(np.kron, kets).reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).ravel(), vector)


def test_matlab(tmp_path):
    export(specimen("bell"), tmp_path / "out.MAT")
    out = loadmat(tmp_path / "out.MAT", squeeze_me=True)
    assert list(out["words"]) == ["XX", "YY", "ZZ"] and list(out["word_coefficients"]) == [0.25, -0.25, 0.25]
    assert out["A"][0, 3] == 0.5 and out["b"] == 0.4 and out["verdict"] == "entangled"


@pytest.mark.parametrize(
    ("name", "path", "message"),
    [("bell", "out.csv", r"\.npz or \.mat"), ("bell", "no/out.npz", "no folder"), ("huge", "o.npz", "large")],
)
def test_refusals_write_nothing(name, path, message, tmp_path):
    with pytest.raises(InputError, match=message):
        export(specimen(name), tmp_path / path)
    assert not list(tmp_path.iterdir())
