"""The author's statements about the input, which version 3 adds."""

import pytest
from checker import builders as b

from certsep import checker


def stating(build, statements, version=3):
    return build() | {"version": version, "input": statements}


@pytest.mark.parametrize("build", b.VALID)
def test_version_three_has_every_earlier_rule_and_may_warn(build):
    checker.check(build() | {"version": 3})
    warned = stating(build, {"last_digit": "0.01"})
    checker.check(warned)
    (line,) = [line for line in checker.describe(warned).splitlines() if line.startswith("Warning")]
    assert "0.01" in line and "the author's statement, not checked" in line
    assert "Warning" not in checker.describe(build())


@pytest.mark.parametrize("build", [b.example, b.threshold])
def test_a_channel_is_the_authors_word(build):
    channel = stating(build, {"channel": True})
    checker.check(channel)
    assert "The author's statement, not checked: the matrix is the normalised Choi" in checker.describe(
        channel
    )


@pytest.mark.parametrize(
    "build, statements, reason",
    [
        (b.example, {}, "the input is empty"),
        (b.example, ["channel"], "the input must be an object"),
        (b.example, None, "the input must be an object"),
        (b.example, {"name": "bell"}, "unexpected key 'name'"),
        *((b.example, {"last_digit": x}, "last_digit must be positive") for x in ["0", "-0.1"]),
        *((b.example, {"last_digit": x}, "must be a number string") for x in [1, True, "0.1\nVALID"]),
        *((b.example, {"channel": x}, "channel must be true") for x in [False, 1, "true", None]),
        *((x, {"channel": True}, "a channel needs") for x in [b.genuine, b.maximum, b.measured]),
    ],
)
def test_forged_statements(build, statements, reason):
    b.rejected(stating(build, statements), reason)


@pytest.mark.parametrize("version", [1, 2])
def test_statements_need_version_three(version):
    b.rejected(stating(b.example, {"channel": True}, version), "needs version 3")
