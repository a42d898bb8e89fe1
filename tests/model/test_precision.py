import multiprocessing
import re
import threading

import pytest
from certified import ROOT
from flint import ctx

from certsep.model.precision import working_precision
from certsep.read.notation.numerals import text_scalar


def test_the_callers_precision_is_restored(monkeypatch):
    monkeypatch.setattr(ctx, "prec", 77)
    with pytest.raises(ZeroDivisionError), working_precision(ctx, 200):
        with working_precision(ctx, 300):
            assert ctx.prec == 300
        assert ctx.prec == 200
        raise ZeroDivisionError
    assert ctx.prec == 77


def read_a_formula():
    assert 0 < text_scalar("sqrt(2)").enclosure < 2**-200


def test_a_thread_waits_for_its_turn():
    before, reader = ctx.prec, threading.Thread(target=read_a_formula)
    with working_precision(ctx, 10):
        reader.start()
        reader.join(0.2)
        assert reader.is_alive() and ctx.prec == 10
    reader.join()
    assert ctx.prec == before


def test_a_forked_process_does_not_wait_for_a_thread_that_it_lacks():
    child = multiprocessing.get_context("fork").Process(target=read_a_formula, daemon=True)
    starter = threading.Thread(target=child.start)
    with working_precision(ctx, 10):
        starter.start()
        starter.join()
    child.join(60)
    assert child.exitcode == 0


def test_nothing_else_sets_flints_precision():
    for path in (ROOT / "certsep").rglob("*.py"):
        assert not re.search(r"\bctx\.(prec|dps|work|extra)", path.read_text(encoding="utf-8")), path
