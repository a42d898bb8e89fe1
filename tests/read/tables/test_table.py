import io
import os
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from labs import lab_file

from certsep.model.errors import InputError
from certsep.read.meaning.measured.table import read_rows

seeded = settings(derandomize=True, deadline=None, max_examples=150)
ROOT = Path(__file__).parents[3]
BOTH = [("XX", Fraction(19, 20), Fraction(1, 50)), ("ZY", Fraction(-1, 2), Fraction(1, 10))]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def summary(rows):
    return [(row.name, row.value, row.error) for row in rows]


def read(text, dims=None):
    return summary(read_rows(io.BytesIO(text.encode()), dims))


class Trickle(io.BytesIO):
    """A pipe that gives one byte at a time."""

    def read1(self, size):
        return super().read1(1)


@pytest.mark.parametrize(
    "text",
    [
        "observable,value,error\nXX,0.95,0.02\nZY,-0.5,0.1\n",
        "XX,0.95,0.02\nzy,−0.5,0.1",
        "XX 0.95 0.02\n  Z Y   -0.5  0.1  # late\n",
        "XX 0,95 0,02\nZY -0,5 ± 0,1",
        "XX\t0.95\t\t0.02\nZY\t-0.5\t0.1\t\n",
        "XX, 0.95(2)\nZ Y, -0.5 +/- 0.1",
        "XX 0.95 (2)\n-Z * Y 0.5(1)",
        "sep=;\nRun 5; 3 May;;\n;;\nError;Pauli;Expectation value\n0,02;XX;0,95\n;;\n0,1;ZY;-0,5\n",
        "Pauli expectation values\nShots,1000\nOBSERVABLE VALUE STD\nXX .95 .02\nZY -1/2 1e-1",
        'XX and ZY, 5" lens\n"observable","value","error (1σ)"\n"XX","0,95","0,02"\n"ZY", "-0.5", "0.1"',
        "# columns: observable error value\nXX, 0.02, 0.95\n% a remark\nZY 0.1 -0.5",
        "# shots,observable,error,value\n10,XX,0.02,0.95\n10,ZY,0.1,-0.5",
        "# Pauli expectation values\nXX,0.95,0.02\nZY,-0.5,0.1",
        "# observable,error,value\nA title\nobservable,value,error\nXX,0.95,0.02\nZY,-0.5,0.1",
        ',observable,value,error,angle,note\n0,XX,0.95,0.02,45,"a, b"\n1,ZY,-0.5,0.1',
        "observable,value,error,note\nXX,0.95,0.02,bad pauli value\nZY,-0.5,0.1,",
        "observable,value,error\nXX,0.95(2),\nobservable,value,error\nZY,-0.5(1),0.10",
        "observable value ± error\nXX 0.95 ± 0.02\nZY -0.5 ± 0.1",
        "| observable | value | ± |\n|---|---|---|\n| XX | 0.95 | ±0.02 |\n| ZY | -0.5 | 0.1 |",
        "```csv\nXX,0.95,0.02\nZY,-0.5,0.1\n```",
        "# Pauli  std dev  expectation value\nXX 0.02 0.95\nZY 0.1 -0.5",
        "Pauli values errors corrected\nobservable,value,error\nXX,0.95,0.02\nZY,-0.5,0.1",
        "name,observable,value,error\nZZ,XX,0.95,0.02\nsecond,ZY,-0.5,0.1",
    ],
)
def test_the_same_table_in_many_forms(text):
    assert read(text) == BOTH


def test_tables_without_errors():
    assert read("observable,value,shots\nXX,0.5,100\nZZ,1,100") == [("XX", 0.5, 0), ("ZZ", 1, 0)]
    assert read("XX,1\nZZ,-1,0") == [("XX", 1, 0), ("ZZ", -1, 0)]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("XX,0,95", 1, "decimal comma"),
        ("XX,9,5e-1", 1, "decimal comma"),
        ("observable,value,error\nZZ,0.5,0.1\nXX,0,95", 3, "decimal comma"),
        ("observable,value,error\nXX,0,95,0,02", 2, "decimal comma"),
        ("observable,value,error\nXX,0.95,0,02", 2, "decimal comma"),
        ("observable,value,shots\nXX,0,95", 2, "decimal comma"),
        ("observable,value,note\nXX,0.95 ± 0,02", 2, "decimal comma"),
        ("observable,value,error,note\nXX,0.95,0,02", 2, "decimal comma"),
        ("XQ,0.95\nZZ,0.9", 1, "neither a row"),
        ("XX,O.95\nZZ,0.9", 1, "finite number"),
        ("XX\nZZ,0.9", 1, "neither a row"),
        ("#N/A,0.95\nZZ,0.9", 1, "neither a row"),
        ("Operator Fehler Wert\nXX 0.02 0.95", 1, "neither a row"),
        ("observable,value (%)\nXX,0.5", 1, "neither a row"),
        ("# observable,value\nXQ,0.95\nZZ,0.9", 2, "neither a row"),
        ("XX,0.9\nobservable,error,value\nZZ,0.1,0.9", 2, "one header"),
        ("observable,value\nXQ,0.9", 2, "no word"),
        ("observable,value\n-,0.9", 2, "no word"),
        ("missing.npy,0.9\nZZ,0.9", 1, "existing file"),
        ("observable,value\nXX,0.9,0.02", 2, "3 cells"),
        ("observable,value,eror\nXX,0.9,0.02", 2, "may be the error"),
        ("observable,value,error,syst\nXX,0.9,0.02,0.1", 1, "looks like an error"),
        ("observable,value,error (%)\nXX,0.9,2", 1, "looks like an error"),
        ("# observable,value,variance\nXX,0.9,0.01", 1, "looks like an error"),
        ("observable,value,std,error\nXX,0.9,0.3,0.02", 1, "both give the error"),
        ("# observable,error,signal\nXX,0.02,0.9", 1, "no column named value"),
        ("observable,value,sign\nXX,0.9,-", 1, "may change"),
        ("observable value error shots\nXX 0.9 1", 2, "3 cells"),
        ("observable,value,error\nXX,0.9,", 2, "error is missing"),
        ("XX,0.9,0.02\nZZ,0.9", 2, "error is missing"),
        ("observable,value,error\nXX,,0.02", 2, "value is missing"),
        ("observable,value\n,0.9", 2, "observable is missing"),
        ("XX,0.9,1000", 1, "above 2"),
        ("XX,0.9,-0.02", 1, "negative"),
        ("XX,0.95(2),0.03", 1, "disagrees"),
        ("XX,0.9\n\nXXX,0.9", 3, "3 factor"),
        ("XX,0.9\nTotal,0.9", 2, "no word"),
        ("X01*P2,0.9", 1, "dims="),
        ('XX,"0.9\nZZ,0.9', 1, "never closed"),
        ('bell,"1,234"', 1, "thousands"),
        ("XX,1e999999999", 1, "exponent"),
        ("XX,0.9\0\n", 1, "not text"),
        pytest.param("XX,0." + "1" * 2000, 1, "digits", id="digits"),
        pytest.param("XX,0\n" * 4097, 4097, "4,096", id="rows"),
        pytest.param("title\n" * 200, 1, "neither a row", id="titles"),
    ],
)
def test_refusals_name_the_line_and_the_cause(text, line, cause):
    with pytest.raises(InputError, match=f"^line {line}: .*{cause}"):
        read(text)


@pytest.mark.parametrize("text", ["", "\n\n", "observable,value\n", "# XX,0.9"])
def test_a_table_needs_a_row(text):
    with pytest.raises(InputError, match="no rows"):
        read(text)


def test_sources_that_are_no_table(tmp_path):
    closed = io.StringIO()
    closed.close()
    undecodable = io.TextIOWrapper(io.BytesIO(b"\xff\xfe"), "utf-8")
    for source in (
        tmp_path,
        tmp_path / "absent.csv",
        "a\0b",
        None,
        closed,
        undecodable,
        io.BytesIO(b"PK\3\4"),
    ):
        with pytest.raises(InputError):
            list(read_rows(source))


def test_an_endless_line_is_refused_early():
    stream = io.BytesIO(b"1" * 10**6)
    with pytest.raises(InputError, match="line 1: .*longer"):
        next(read_rows(stream))
    assert stream.tell() < 50_000


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_encodings_and_line_ends(encoding, end, stream):
    text = end.join(["Mesures d'été", "observable;value", "XX;0,95 ± 0,02", "", "ZY;–0,5(1)"])
    rows = list(read_rows(stream(text.encode(encoding))))
    assert summary(rows) == BOTH and [row.line for row in rows] == [3, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize("end", ["\n", "\r"])
def test_each_row_comes_while_the_pipe_is_open(monkeypatch, encoding, end):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)  # a read past what has arrived ends the table, and cannot hang the test
    with open(reading) as stdin, open(writing, "wb", buffering=0) as lab:
        monkeypatch.setattr("sys.stdin", stdin)
        rows = read_rows("-")
        for word in ("XX", "YY", "ZZ"):
            lab.write(f"{word},0{end}".encode(encoding))
            assert next(rows).name == word


def test_text_streams_stay_open():
    stream = io.StringIO("\ufeffXX,0.95(2)\r\nZY,-0.5(1)")
    assert summary(read_rows(stream)) == BOTH and not stream.closed


def test_matrix_files_beside_the_table(tmp_path):
    matrix = np.diag(range(6))
    (tmp_path / "ops").mkdir()
    np.savetxt(tmp_path / "ops" / "a.txt", matrix, fmt="%d")
    np.savez(tmp_path / "both.npz", A=matrix, B=-matrix)
    table = tmp_path / "table.csv"
    table.write_text("ops/a.txt,2.5,3\nboth.npz:B,-2.5,0.1\nZ*P2,0.1,0\nboth.npz,1,0\n")
    rows = read_rows(table, "2x3")
    for expected in (matrix, -matrix, np.diag([0, 0, 1, 0, 0, -1])):
        assert np.array_equal(next(rows).to_complex(), expected)
    with pytest.raises(InputError, match="line 4: .*both.npz:NAME"):
        next(rows)
    with pytest.raises(InputError, match="line 1: .*dims="):
        next(read_rows(table))


def test_the_tables_in_the_manual():
    tables = re.findall(r"```csv\n(.*?)```", (ROOT / "docs" / "tables.md").read_text("utf-8"), re.DOTALL)
    assert read(tables[0]) == read(tables[3]) == BOTH
    assert len(read(tables[2], "2x2x2x2")) == 6
    assert [name for name, _, _ in read(tables[1], (3, 3))] == ["X0_1*X0_1", "P2*I", "tile:5"]


def test_a_labs_table():
    path = lab_file("counts-as-expectations.csv")
    cells = [line.split(",") for line in path.read_text().split()[1:]]
    assert summary(read_rows(path)) == [
        (word, Fraction(value), Fraction(error)) for word, value, error in cells
    ]


@seeded
@given(
    st.lists(
        st.tuples(st.text("IXYZ", min_size=3, max_size=3), st.integers(-999, 999), st.integers(0, 999)),
        min_size=1,
        max_size=4,
    ),
    st.permutations(range(3)),
    st.sampled_from([(",", "."), (";", ","), ("; ", "."), ("\t", ","), (" ", ","), ("  ", "."), (", ", ".")]),
    st.sampled_from(ENCODINGS),
    st.sampled_from(["", "Run 7\n\n", "# "]),
)
def test_written_tables_are_read_back(data, order, marks, encoding, start):
    separator, point = marks
    lines = [("Observable", "Value", "Error")]
    lines += [(word, *(f"{n / 1000:.3f}".replace(".", point) for n in pair)) for word, *pair in data]
    text = start + "\n".join(separator.join(line[n] for n in order) for line in lines)
    expected = [(word, Fraction(value, 1000), Fraction(error, 1000)) for word, value, error in data]
    assert summary(read_rows(io.BytesIO(text.encode(encoding)))) == expected


PIECES = ["XX", "P0", "0", "95", "observable", "value", "error", "ghz:", "a.npy", *',;\t "\n\r.-±()#e/|']


@seeded
@given(
    st.one_of(
        st.binary(max_size=30), st.lists(st.sampled_from(PIECES), max_size=20).map("".join).map(str.encode)
    )
)
def test_any_input_gives_rows_or_one_line(data):
    try:
        assert all(row.error >= 0 for row in read_rows(io.BytesIO(data)))
    except InputError as error:
        assert len(str(error).splitlines()) == 1
