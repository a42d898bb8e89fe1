import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from report.specimens import HOSTILE, NAMES, OTHER_NAMES, SHA, holds, specimen

import certsep
from certsep.model.exact import Exact
from certsep.report.manuscript import witnesses
from certsep.report.manuscript.latex import latex
from certsep.report.spelling import tex


def test_the_running_example():
    source = " ".join(latex(specimen("ball"), SHA, "b.cert.json").split())
    for expected in (r"\texttt{python check.py 0123456789ab}", r"0.35 \le", r"\le 0.71", "$0.01$"):
        assert expected in source
    assert SHA in source.replace(r"\allowbreak ", "") and f"certsep {certsep.__version__}" in source
    assert "the Bell state" in source and r"\propto \lvert 00\rangle + \lvert 11\rangle" in source
    assert r"\langle XX + ZZ - YY\rangle \le 1," in source and "gives at least $3$" in source


@pytest.mark.parametrize("file_name", ["lab.cert.json", "lab.json.gz", "lab-012345.cert.json"])
def test_the_name_of_a_file_never_names_the_subject(file_name):
    proposition = latex(specimen("complex"), SHA, file_name).split(r"\begin{proposition}")[1]
    assert "lab" not in proposition.split(r"\end{proposition}")[0].replace(r"\label", "")


def test_a_family_is_written_out():
    source = latex(specimen("ket"), SHA, "c")
    assert r"\cos ( \theta )\,\lvert 00\rangle + i \cdot \sin ( \theta )\,\lvert 11\rangle" in source
    assert r"the Horodecki $\alpha$ family" in latex(specimen("line"), SHA, "c")


def test_a_long_witness_goes_to_an_appendix_or_the_bundle(monkeypatch):
    body, appendix = latex(specimen("appendix"), SHA, "c").split(r"\appendix")
    assert "The appendix gives" in body and "XXXXXX" in appendix and "XXXXXX" not in body
    monkeypatch.setattr(witnesses, "_TERMS", 3)
    source = latex(specimen("appendix"), SHA, "c")
    assert "left to the supplementary material" in source and "appendix" not in source


def test_consistent_is_not_separable():
    assert "does not mean that the measured state is separable" in latex(specimen("consistent"), SHA, "c")


def test_the_printed_matrix_is_a_witness():
    certificate = specimen("tiles")
    found = re.search(r"W = +\\left.*?\n(.*?)\n\\end", latex(certificate, SHA, "c"), re.S)
    usual = Exact.from_fractions([[int(entry) for entry in row.split("&")] for row in found[1].split("\\\\")])
    assert holds(-usual, Fraction(0), certificate)
    assert usual.inner(Exact.from_json(certificate["problem"]["matrix"])) < 0


def test_a_users_text_is_no_command():
    source = latex(specimen("named"), SHA, HOSTILE)
    assert source.isascii() and source.count(r"\end{proof}") == 1 and source.count("%") == 2


def widest_matrices():
    """For each size and sign, the displays with the longest entries that are still set."""
    for size in (4, 6, 9, 16):
        for entry, denominator in ((1, 1), (-1, 1), (-1 - 1j, 10**6), (1 + 1j, 99991)):
            parts = (np.full((size, size), int(x), dtype=object) for x in (entry.real, entry.imag))
            unit = Exact(*parts, denominator)
            displays = [tex.matrix("W", unit * (10**digits - 3)) for digits in range(1, 15)]
            yield from [each for each in displays if each][-1:]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("document", ["{article}", "[aps,prl,reprint]{revtex4-2}"])
def test_every_proposition_compiles_with_no_overfull_box(document, tmp_path):
    if (
        "revtex" in document
        and subprocess.run(["kpsewhich", "revtex4-2.cls"], capture_output=True).returncode
    ):
        pytest.skip("REVTeX is not installed")
    names = [*NAMES, *OTHER_NAMES]
    sources = [latex(specimen(name), SHA, HOSTILE if name == "named" else "W" * 80) for name in names]
    pasted = [part for each in sources for part in re.findall(r"% Paste from.*?% Paste to", each, re.S)]
    pasted += ["\n".join(["A matrix:", *lines, ""]) for lines in widest_matrices()]
    whole = sources[names.index("appendix")].replace("{article}", document)
    (tmp_path / "all.tex").write_text(whole.replace("% Paste to", "\n".join([*pasted, "% Paste to"]), 1))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    assert re.findall("Overfull.*", run.stdout) == []
