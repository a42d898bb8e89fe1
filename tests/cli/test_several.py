"""`verify` on several files, and on the folder that --each writes."""

import json

import numpy as np
import pytest

import certsep
from certsep.cli import main


@pytest.fixture
def folder(tmp_path):
    np.save(tmp_path / "stack.npy", [np.asarray(certsep.states.isotropic(2, v)) for v in ("1/4", "1/2", "1")])
    assert main(["decide", str(tmp_path / "stack.npy"), "--each", "-o", str(tmp_path / "all")]) == 0
    return tmp_path / "all"


def test_a_folder_and_a_list(folder, capsys):
    paths = sorted(map(str, folder.iterdir()))
    for given in ([str(folder)], paths):
        assert main(["verify", *given]) == 0
        assert capsys.readouterr().out.endswith("VALID: entangled\n\nVALID: 3 of 3 files\n")
    for given in (folder, paths):
        assert [claim.verdict for claim in certsep.verify(given).values()] == [
            "separable",
            *["entangled"] * 2,
        ]


def test_one_bad_file_spoils_the_answer(folder, capsys):
    path = sorted(folder.iterdir())[0]
    path.write_text(path.read_text().replace('"separable"', '"entangled"'))
    capsys.readouterr()
    assert main(["verify", str(folder)]) == 1
    assert capsys.readouterr().out.endswith("INVALID: 1 of 3 files\n")
    assert main(["verify", str(folder), "--json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    assert not answer["valid"] and [each["valid"] for each in answer["certificates"]] == [False, True, True]
    with pytest.raises(certsep.InvalidCertificate, match=path.name):
        certsep.verify(folder)
