import pytest

from certsep import InputError
from certsep.model.files import write_atomically


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "old").write_text("kept")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, b"new")
    assert path.read_text() == "kept" and list(tmp_path.iterdir()) == [path]
