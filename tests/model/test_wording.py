import sys
import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from certsep.model.wording import printable

REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def test_control_characters_are_spelled_as_escapes():
    assert printable("a\nVALID\x1b[2K\x9b\u202e\u2028\udc9b") == r"a\nVALID\x1b[2K\x9b\u202e\u2028\udc9b"


def test_all_that_unicode_lists_as_a_control_is_spelled():
    controls = [
        character
        for character in map(chr, range(sys.maxunicode + 1))
        if unicodedata.category(character) in ("Cc", "Zl", "Zp")
        or unicodedata.bidirectional(character) in REORDERING
    ]
    spelled = printable("".join(controls))
    assert spelled.isascii() and spelled.isprintable()


@given(st.text(st.characters(categories=["L", "M", "N", "P", "S", "Zs"])))
def test_other_text_is_unchanged(text):
    assert printable(text) == text
