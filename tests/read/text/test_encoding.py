import pytest

from certsep.model.errors import InputError
from certsep.read.containers.encoding import decode_text


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"],
)
def test_encodings_and_line_ends(encoding, end):
    assert decode_text(f"Größe{end}–0.5 1{end}".encode(encoding)) == "Größe\n–0.5 1\n"


def test_binary_data_is_refused():
    with pytest.raises(InputError, match="UTF-8"):
        decode_text(bytes(range(256)))
