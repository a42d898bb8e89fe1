"""Bytes to text, in the encodings that editors and spreadsheets write."""

import codecs
import re

from certsep.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is a prefix of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    zeros = [data[offset:4096:4].count(0) > min(len(data), 4096) // 8 for offset in range(4)]
    if any(zeros):  # the high bytes of mostly ASCII text
        width = 32 if sum(zeros) == 3 else 16
        return (f"utf-{width}-{'be' if zeros[0] else 'le'}",)
    return ("utf-8", "cp1252", "latin-1")  # legacy code pages agree on every character of a number


def decode_text(data: bytes) -> str:
    """The text without its byte-order mark, and with every line end as a line feed."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding).replace("\ufeff", "").rstrip("\x1a\0")
        except UnicodeDecodeError:
            continue
        text = re.sub(r"\x1b\[[0-9;]*m", "", text)  # a terminal's colours
        if not re.search(r"[\x00-\x08\x0e-\x1f]", text):
            return re.sub(r"\r{0,2}\n|[\r\f\v\x85\u2028\u2029]", "\n", text)
    raise InputError("the file is neither text nor a known binary format; save it as UTF-8 text")
