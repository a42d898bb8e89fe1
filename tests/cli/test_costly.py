"""Small files that once cost minutes or gigabytes."""

import zipfile

import pytest

from certsep.cli import main


@pytest.mark.parametrize("question", ["decide", "measured", "counts"])
def test_long_runs_of_blanks(tmp_path, capsys, question):
    (tmp_path / "blanks.txt").write_text(f"x{' ' * 9000}x\n" * 20)
    assert main([question, str(tmp_path / "blanks.txt")]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_one_long_text_in_many_cells(tmp_path, capsys):
    book = pytest.importorskip("openpyxl").Workbook()
    for _ in range(40):
        book.active.append(["x " * 15_000] * 20)
    book.save(tmp_path / "long.xlsx")
    assert main(["decide", str(tmp_path / "long.xlsx")]) == 2
    assert "or as much text" in capsys.readouterr().err


def test_a_bundle_with_endless_sums(tmp_path, capsys):
    with zipfile.ZipFile(tmp_path / "sums.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("SHA256SUMS", "ab\n" * 10**6)
    assert main(["verify", str(tmp_path / "sums.zip")]) == 1
    assert "bad line 'ab'" in capsys.readouterr().out
