"""A table means the same in every container, and `columns` says what its headings mean."""

import gzip
import json
import re
from fractions import Fraction
from pathlib import Path

import h5py
import numpy as np
import pandas
import pytest
import scipy.io
from read.samples import workbook

import certsep
from certsep import InputError
from certsep.read.containers.files.formats import stored_variables
from certsep.read.meaning.counts.tally import read_counts
from certsep.read.meaning.measured.table import read_rows
from certsep.read.operators import read_state

VALUES = {"observable": ["XX", "ZY"], "value": [0.95, -0.5], "error": [0.02, 0.1]}
LAB_VALUES = {"Fridge": [11.5, 12.5], "Axes": ["XX", "ZY"], "Spread": [0.02, 0.1], "Signal": [0.95, -0.5]}
COUNTS = {"setting": ["XX", "XX", "ZY"], "outcome": ["00", "11", "01"], "counts": [5, 7, 9]}
LAB_COUNTS = {
    "Alice": ["X", "X", "Z"],
    "Bob": ["X", "X", "Y"],
    "Ports": ["00", "11", "01"],
    "Hits": [5, 7, 9],
}


def sources(columns, folder):
    rows = [list(columns), *map(list, zip(*columns.values()))]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    files = {
        "plain.csv": text.encode(),
        "titled.txt": b"Run five\n" + text.replace(",", " ").encode(),
        "packed.csv.gz": gzip.compress(text.encode()),
        "columns.json.gz": gzip.compress(json.dumps(columns).encode()),
        "offset.xlsx": workbook(data=[[], *([None, None, *row] for row in rows)]),
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    np.savez(folder / "arrays.npz", **columns)
    scipy.io.savemat(folder / "characters.mat", columns)
    cells = {
        name: np.array(each, object) if isinstance(each[0], str) else each for name, each in columns.items()
    }
    scipy.io.savemat(folder / "cells.mat", {"run": cells})
    with h5py.File(folder / "arrays.h5", "w") as file:
        file.update(columns)
    return [*folder.iterdir(), columns, rows, pandas.DataFrame(columns)]


@pytest.mark.parametrize(
    ("table", "columns"), [(VALUES, None), (LAB_VALUES, "observable=Axes,value=Signal,error=Spread")]
)
def test_values_in_each_container(tmp_path, table, columns):
    for source in sources(table, tmp_path):
        rows = list(read_rows(source, columns=columns))
        assert [(row.name, row.value, row.error) for row in rows] == [
            ("XX", Fraction("0.95"), Fraction("0.02")),
            ("ZY", Fraction("-0.5"), Fraction("0.1")),
        ], source
        assert ("Ignored 'Fridge'." in rows[0].notes) == bool(columns)


@pytest.mark.parametrize(
    ("table", "columns"),
    [(COUNTS, None), (LAB_COUNTS, {"setting": "Alice+Bob", "outcome": "Ports", "counts": "Hits"})],
)
def test_counts_in_each_container(tmp_path, table, columns):
    for source in sources(table, tmp_path):
        tally = read_counts(source, columns=columns)
        assert [(each.label, each.counts) for each in tally.settings] == [
            ("XX", (5, 0, 0, 7)),
            ("ZY", (0, 9, 0, 0)),
        ]


@pytest.mark.parametrize(
    ("question", "table", "flag"),
    [
        (
            certsep.measured,
            {"Axes": ["XX"], "Signal": [0.9], "Spread": [0.1]},
            "observable=Axes,value=Signal,error=Spread",
        ),
        (certsep.counts, LAB_COUNTS, "setting=Alice+Bob,outcome=Ports,counts=Hits"),
        (
            certsep.counts,
            {"Axes": ["XX"], "a": [5], "b": [6], "c": [7], "d": [8]},
            "setting=Axes,00=a,01=b,10=c,11=d",
        ),
    ],
)
def test_a_refusal_shows_the_flag_with_the_files_own_headings(tmp_path, question, table, flag):
    frame = pandas.DataFrame(table)
    frame.to_csv(tmp_path / "lab.csv", index=False)
    for source in (tmp_path / "lab.csv", frame.to_dict("records")):
        with pytest.raises(InputError, match=re.escape(flag)):
            question(source)
        certsep.verify(question(source, columns=flag), source, columns=flag)


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ("value", "ROLE=NAME"),
        ("weight=Signal", "unknown role"),
        ("value=Signal,error=Signal", "repeat"),
        ("observable=Axes,value=signal", "no table has"),
        ("phase=angle (deg),parity=Signal", "has a unit"),
        (5, "ROLE=NAME"),
    ],
)
def test_bad_columns(columns, reason):
    with pytest.raises(InputError, match=reason):
        list(read_rows(LAB_VALUES, columns=columns))


def test_ignoring_a_column_does_not_hide_a_remark(tmp_path):
    (tmp_path / "net.csv").write_text("Accidentals subtracted\nPair,Hits\nHH,5\nHV,6\n")
    with pytest.raises(InputError, match="not raw"):
        read_counts(tmp_path / "net.csv", columns="projector=Pair,counts=Hits")


def test_dims_as_a_power():
    assert read_state(np.eye(24), dims="2^3x3").dims == (2, 2, 2, 3)


SAMPLES = sorted((Path(scipy.io.__file__).parent / "matlab" / "tests" / "data").glob("*.mat"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_scipys_samples_read_as_scipy_reads_them(path):
    try:
        expected = scipy.io.loadmat(path)
    except Exception:  # some samples are damaged on purpose
        expected = {}
    expected = {
        name: value.toarray() if hasattr(value, "toarray") else value for name, value in expected.items()
    }
    arrays = {
        n: v
        for n, v in expected.items()
        if isinstance(v, np.ndarray) and v.dtype.kind in "biufc" and n[0] != "_"
    }
    with open(path, "rb") as stream:
        found = {each.name: each for each in stored_variables(stream, None)} if arrays else {}
    for name, array in arrays.items():
        assert np.array_equal(found[name].stored(), array), name


def test_an_index_of_labels_serves_every_command():
    values = pandas.DataFrame(VALUES).set_index("observable")
    for frame in (values, values.rename_axis(None), values.rename_axis(None).T):
        assert [(row.name, row.value) for row in read_rows(frame)] == [
            ("XX", Fraction("0.95")),
            ("ZY", Fraction("-0.5")),
        ]


def test_a_header_may_name_no_column_twice():
    for read, header in (
        (read_rows, ["observable", "value", "note"]),
        (read_counts, ["setting", "00", "note"]),
    ):
        with pytest.raises(InputError, match="two columns have the same name"):
            list(read([[*header, "note"], ["XX", 1, "a", "b"]]))


def test_a_kets_name_loses_its_bracket(tmp_path):
    (path := tmp_path / "ket.tex").write_text(r"$|\chi\rangle_{AB} = |00\rangle + |11\rangle$")
    assert read_state(path).origin.variable == "chi_AB"
