import datetime
import sys
from fractions import Fraction

import pytest
from read.samples import COMPLEX, REAL, TENTHS, refusal, workbook, written

from certsep.model.errors import InputError
from certsep.read.meaning.measured.table import read_rows
from certsep.read.operators import read_state

ROWS = [[0.4, 0, 0, -0.2], [0, 0.1, 0, 0], [0, 0, 0.2, 0], [-0.2, 0, 0, 0.3]]
NAMES = ["HH", "HV", "VH", "VV"]


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Run 5; final", datetime.date(2024, 1, 5)], [], *([None, None, *row] for row in ROWS)],
        [[None, *NAMES], *([name, *row] for name, row in zip(NAMES, ROWS))],
    ],
)
def test_a_sheet_is_read_like_its_csv(tmp_path, rows):
    found = read_state(written(tmp_path, workbook(Sheet1=rows, Empty=[], About=[["By tomography"]])))
    assert (found.matrix, found.radius) == (REAL, 0)


def test_parts_on_two_sheets_or_in_two_blocks(tmp_path):
    real, imag = TENTHS.real.tolist(), TENTHS.imag.tolist()
    for content in (
        workbook(Re=real, Im=imag),
        workbook(Sheet1=[["Real part"], *real, [], ["Imaginary part"], *imag]),
    ):
        assert read_state(written(tmp_path, content)).matrix == COMPLEX


def test_two_sheets_need_a_choice(tmp_path):
    path = written(tmp_path, workbook(before=ROWS, after=TENTHS.real.tolist()))
    assert "before (4x4), after (4x4)" in refusal(path)
    assert read_state(path, variable="before").matrix == REAL


@pytest.mark.parametrize("cell", [None, "=A1/4", "#DIV/0!", datetime.date(2024, 1, 4), True])
def test_a_cell_that_holds_no_number(tmp_path, cell):
    assert "row 2, column 2" in refusal(
        written(tmp_path, workbook(Sheet1=[ROWS[0], [0, cell, 0, 0], *ROWS[2:]]))
    )


def test_measured_values_on_a_sheet(tmp_path):
    table = [["Run 5"], ["observable", "value", "error"], ["XX", 0.95, 0.02], ["ZZ", 1, 0]]
    path = written(tmp_path, workbook(data=table, notes=[["YY", 0.5]]))
    rows = [(row.name, row.value, row.error, row.line) for row in read_rows(path, variable="data")]
    assert rows == [("XX", Fraction(19, 20), Fraction(1, 50), 3), ("ZZ", 1, 0, 4)]
    with pytest.raises(InputError, match="'data', 'notes'; choose one"):
        next(read_rows(path))


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    path = written(tmp_path, workbook(Sheet1=ROWS))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "certsep[xlsx]" in refusal(path)
