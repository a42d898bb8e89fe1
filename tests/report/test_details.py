import re
from fractions import Fraction

import pytest
from report.specimens import NAMES, SHA, holds, implied, read_inequality, specimen, summed

import certsep
from certsep.model.exact import Exact
from certsep.report.text.details import details


def read_matrix(text, name):
    def part(title):
        block = re.search(rf"^{title} =\n((?:  <.*\n)+)", text, re.M)
        return block and [[Fraction(x) for x in line.split()[1:]] for line in block[1].splitlines()]

    return Exact.from_fractions(part(name) or part(f"Re {name}"), part(f"Im {name}"))


@pytest.mark.parametrize("name", NAMES)
def test_every_printed_witness_follows_from_the_certificate(name):
    certificate = specimen(name)
    text = details(certificate, SHA)
    assert SHA in text and "Decomposition" in text and text.replace("\n", "").isprintable()
    if "witness" not in certificate["proof"]:
        assert "Witness" not in text
        return
    operator, bound = read_matrix(text, "A"), Fraction(re.search(r"take b = (\S+),", text)[1])
    assert implied(operator, bound, certificate)
    assert read_matrix(text, "W") == (-operator).shifted(bound)
    terms, bound = read_inequality(
        text[text.index("Witness, as local" if name == "named" else "Witness, ") :]
    )
    assert holds(summed(terms, certificate["problem"]["dims"]), bound, certificate)


@pytest.mark.parametrize("name", ["bell", "tiles", "genuine", "noisy"])
def test_the_printed_witnesses_are_still_violated(name):
    certificate = specimen(name)
    problem, text = certificate["problem"], details(certificate, SHA)
    state = Exact.from_json(problem["matrix"])
    if problem["question"] == "threshold":
        visibility, white = Fraction(certificate["claim"]["upper"]), Exact.identity(8) * Fraction(1, 8)
        noise = Exact.from_json(problem["noise"]) if "noise" in problem else white
        state = state * visibility + noise * (1 - visibility)
    assert read_matrix(text, "W").inner(state) <= Fraction(re.search(r"<W> <= (\S+)\.\n", text)[1]) < 0
    terms, bound = read_inequality(text)
    least = Fraction(re.search(r"at least (\S+)\.\n", text)[1])
    assert summed(terms, problem["dims"]).inner(state) >= least > bound


def test_the_running_example():
    text = details(specimen("bell"), SHA)
    assert "XX + ZZ − YY ≤ 1\nOn rho, the left side is at least 3.\n" in text
    assert "the Bell state (the built-in bell)" in text
    assert "A|B: 8 boxes in 2 charts, on 2 real axes for A; a matrix test covers B" in text
    assert re.search(r"0\.5 +A: \(0, 1\)  B: \(0, 1\)", text)


def test_a_large_witness_is_listed_or_cut():
    assert "<00000|W|11111> = -" in details(certsep.decide("ghz:5", genuine=True).certificate, SHA)
    text = details(certsep.decide("cluster:7").certificate, SHA)
    assert "--export" in text and len(text.splitlines()) < 120
