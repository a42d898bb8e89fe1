import numpy as np
import pytest
from report.specimens import SHA, specimen

from certsep.model.certificates import Decomposition
from certsep.report.export import export
from certsep.report.manuscript.latex import latex
from certsep.report.text.decomposition import split_weights
from certsep.report.text.details import details


def with_terms(*kets):
    """The Bell certificate with an even mixture of these pairs of kets, each of squared length `norm`."""
    certificate = specimen("bell")
    certificate["proof"]["mixture"]["terms"] = [
        {"weight": f"1/{norm}", "partition": 0, "kets": [first, second]} for first, second, norm in kets
    ]
    return certificate


ZERO, ONE, TURNED = {"re": ["1", "0"]}, {"re": ["0", "1"]}, {"re": ["0", "0"], "im": ["-2", "0"]}


def test_a_state_that_recurs_with_another_phase_and_length_is_one_term(tmp_path):
    certificate = with_terms((ONE, ONE, 1), (ZERO, ZERO, 1), (TURNED, ZERO, 4), (ZERO, TURNED, 4))
    text = details(certificate, SHA)
    assert "a mixture of 2 product states" in text and "0.75         A: (1, 0)  B: (1, 0)" in text
    assert "a mixture of 2 product states" in latex(certificate, SHA, "c")
    export(certificate, tmp_path / "out.npz")
    with np.load(tmp_path / "out.npz") as arrays:
        assert arrays["weights"] == pytest.approx([0.25, 0.75])


@pytest.mark.parametrize(("phases", "count"), [([], 2), ([{"charges": [[0, 1], [0, -1]]}], 1)])
def test_plus_and_minus_are_one_term_only_when_averaged(phases, count):
    plus, minus = {"re": ["1", "1"]}, {"re": ["1", "-1"]}
    certificate = with_terms((plus, plus, 4), (minus, minus, 4))
    certificate["proof"]["mixture"]["phases"] = phases
    assert len(split_weights(Decomposition.of(certificate, turned=False))[0]) == count
