import re
import shutil
import subprocess
from fractions import Fraction

import pytest
from report.specimens import HOSTILE, NAMES, SHA, implied, specimen

from certsep.model.exact import Exact
from certsep.report.latex import latex


def test_the_running_example():
    source = latex(specimen("ball"), SHA, "bell.cert.json")
    for expected in (SHA, r"python\ checker.py\ bell.cert.json", r"0.35 \le", r"\le 0.71", "$0.01$"):
        assert expected in source
    assert r"0.25\,\langle XX\rangle - 0.25\,\langle YY\rangle + 0.25\,\langle ZZ\rangle" in source


def test_consistent_is_not_separable():
    assert "does not mean that the measured state is separable" in latex(specimen("consistent"), SHA, "c")


def test_the_printed_matrix_is_a_witness():
    certificate = specimen("tiles")
    found = re.search(r"W = \\frac\{1\}\{(\S+)\} .*?\n(.*?)\n\\end", latex(certificate, SHA, "c"), re.S)
    base, _, power = found[1].partition("^")
    rows = [[int(entry) for entry in row.split("&")] for row in found[2].split("\\\\")]
    usual = Exact.from_fractions(rows) * Fraction(1, int(base) ** int(power.strip("{}") or 1))
    bound = Fraction(certificate["proof"]["witness"]["bound"])
    assert implied((-usual).shifted(bound), bound, certificate)
    assert usual.inner(Exact.from_json(certificate["problem"]["matrix"])) < 0


def test_a_users_text_is_no_command():
    source = latex(specimen("named"), SHA, HOSTILE)
    assert source.isascii() and source.count(r"\end{proof}") == 1 and source.count("%") == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_proposition_compiles_and_fits_the_page(tmp_path):
    sources = [latex(specimen(name), SHA, HOSTILE if name == "named" else "a_b.cert.json") for name in NAMES]
    pasted = [source[source.index("% Paste from") : source.index("% Paste to")] for source in sources[1:]]
    (tmp_path / "all.tex").write_text(sources[0].replace("% Paste to", "".join(pasted) + "% Paste to"))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    assert all(float(excess) < 30 for excess in re.findall(r"Overfull \\hbox \(([0-9.]+)pt", run.stdout))
