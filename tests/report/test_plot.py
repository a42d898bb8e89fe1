import sys

import pytest
from report.specimens import specimen

from certsep import InputError
from certsep.report.plot import plot

matplotlib = pytest.importorskip("matplotlib")
pytestmark = pytest.mark.filterwarnings("error")


def titles(name):
    from certsep.report.figure.layout import figure

    return " ".join(axes.get_title("left") for axes in figure(specimen(name)).axes)


@pytest.mark.parametrize(
    ("name", "panels"),
    [
        ("long", ["distance", "Witness", "8 boxes"]),
        ("complex", ["Maximum", "Re", "Im"]),
        ("huge", ["10^{3989}", "Weights"]),
        ("tiny", ["10^{-3990}"]),
        ("zero", ["Witness"]),
        ("always", ["Largest", "Mixture", "Weights"]),
        ("smolin", ["AC|BD", "Mixture", "Weights"]),
        ("consistent", ["Data", "Weights"]),
    ],
)
def test_the_panels(name, panels):
    found = titles(name)
    assert all(panel in found for panel in panels)


@pytest.mark.parametrize(
    ("name", "suffix", "start"),
    [("named", "svg", b"<?xml"), ("genuine", "PNG", b"\x89PNG"), ("minimum", "pdf", b"%PDF")],
)
def test_formats_ignore_and_keep_the_users_settings(name, suffix, start, tmp_path):
    with matplotlib.rc_context({"text.usetex": True}):
        plot(specimen(name), tmp_path / f"out.{suffix}")
        assert matplotlib.rcParams["text.usetex"]
    content = (tmp_path / f"out.{suffix}").read_bytes()
    assert content.startswith(start) and b"/Type3" not in content and b"CreationDate" not in content


def test_a_name_is_not_mathematics(tmp_path):
    certificate = specimen("named")
    certificate["problem"]["rows"][0]["name"] = "$\\no{$量"
    plot(certificate, tmp_path / "out.svg")


def test_refusals(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"\.png or \.pdf or \.svg"):
        plot(specimen("bell"), tmp_path / "out.jpg")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"certsep\[plot\]"):
        plot(specimen("bell"), tmp_path / "out.png")
