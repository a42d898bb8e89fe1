"""Excel workbooks. Each sheet becomes the text that its CSV would hold, with every digit."""

import re
import warnings
import zipfile
from typing import IO, Any

from certsep.model.errors import InputError, import_extra
from certsep.read.notation.numerals import SPREADSHEET_ERROR
from certsep.read.numbers.entries import MAX_BYTES

MAX_CELLS = 1_000_000  # counting the empty ones before and between the others
_CHARACTERS_PER_CELL = 20  # a longer text counts as several cells, since one text may stand in many


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def _cell(value: object, formula: object) -> str:
    """A formula that no spreadsheet has evaluated stays as it is, and so is refused."""
    if value is None:
        return "" if formula is None else "#N/A"
    text = " ".join(str(value).replace('"', "'").split())
    return f'"{text}"' if ";" in text else text


def _line(values: tuple[object, ...], formulas: tuple[object, ...]) -> str:
    """Only a row's first cell can make a comment of the numbers to its right."""
    cells = list(map(_cell, values, formulas))
    filled = [place for place, cell in enumerate(cells) if cell]
    for place in filled[1:-1]:
        if not SPREADSHEET_ERROR.fullmatch(cells[place]):
            cells[place] = re.sub(r"(?<![0-9])%", "percent", cells[place].replace("#", "No."))
    return ";".join(cells)


def _text(values: Any, formulas: Any, room: int) -> tuple[str, int]:
    """The sheet as text, and the room that it leaves."""
    lines = []
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # the stated ones may be too small, and would cut the sheet short
    for row, written in zip(values.iter_rows(values_only=True), formulas.iter_rows(values_only=True)):
        room -= 1 + sum(1 + len(cell) // _CHARACTERS_PER_CELL if isinstance(cell, str) else 1 for cell in row)
        if room < 0:
            raise InputError(
                f"the workbook has over {MAX_CELLS:,} cells, or as much text; save the one sheet as CSV"
            )
        lines.append(_line(row, written))
    indent = min((len(line) - len(line.lstrip(";")) for line in lines if line.strip(";")), default=0)
    return "\n".join(line[indent:] for line in lines), room


def sheets(archive: zipfile.ZipFile, stream: IO[bytes]) -> dict[str, str]:
    """The sheets that are not empty, hidden ones too, by name."""
    openpyxl = import_extra("openpyxl", "xlsx", "reading a workbook that is not saved as CSV")
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise InputError(
            f"the workbook is past the limit of {MAX_BYTES >> 20} MiB; save the one sheet as CSV"
        )
    texts, room = {}, MAX_CELLS
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            books = [openpyxl.load_workbook(stream, read_only=True, data_only=flag) for flag in (True, False)]
            for values, formulas in zip(*(book.worksheets for book in books)):
                texts[values.title], room = _text(values, formulas, room)
    except InputError:
        raise
    except Exception:  # openpyxl raises errors of every kind
        raise InputError("the workbook is damaged; save it again, or save the sheet as CSV") from None
    return {name: text for name, text in texts.items() if text.strip("; \n")}
