"""The formal checker, for tests. They never build it: `python -m certsep.formal` does."""

import functools
import json
import os

import pytest

from certsep.formal.program import ask, kept_program


@functools.cache
def built():
    path = kept_program()
    assert path.exists() or not os.environ.get("CERTSEP_REQUIRE_FORMAL"), "run: python -m certsep.formal"
    return path if path.exists() else None


needs_formal = pytest.mark.skipif(not built(), reason="the formal checker is not built")


def formally(certificate):
    return ask(built(), certificate if isinstance(certificate, bytes) else json.dumps(certificate).encode())
