import pytest
from certified import ROOT, checked, decide

import certsep

DATA = ROOT / "benchmarks" / "data"


@pytest.mark.parametrize(
    ("name", "genuine"),
    [
        ("ghz6-stabilisers", True),
        ("ghz8-stabilisers", False),
        ("ghz8-two-rows", False),
        ("six-qubits-400-rows", False),
    ],
)
def test_large_tables(name, genuine):
    assert checked(certsep.measured(DATA / f"{name}.csv", genuine=genuine)).verdict == "entangled"


def test_two_noisy_copies_are_genuinely_entangled():
    assert decide(DATA / "two-noisy-ghz.txt", "4x4x4", genuine=True).verdict == "entangled"
