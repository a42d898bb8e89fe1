"""Read counts, and insist on what every tally promises."""

import io
from fractions import Fraction

import pytest

from certsep.model.errors import InputError
from certsep.model.exact import Exact
from certsep.model.positivity import certainly_semidefinite
from certsep.read.meaning.counts.tally import read_counts


def read(source, *arguments, **options):
    """A string is the text of a file."""
    tally = read_counts(io.StringIO(source) if isinstance(source, str) else source, *arguments, **options)
    assert tally.freedom >= 1 and sum(tally.counts) >= 1
    assert {s.chance for s in tally.settings} == {None} or sum(s.chance for s in tally.settings) == 1
    for setting in tally.settings:
        explicit = [effect for each in setting.measurements if not isinstance(each, str) for effect in each]
        assert all(e == e.dagger() and not e.is_zero() and certainly_semidefinite(e) for e in explicit)
        if not tally.poisson:
            total = setting.operator([Fraction(1)] * len(setting.counts))
            assert total == Exact.identity(len(total)) and (any(setting.counts) or setting.chance)
    return tally


def by_label(tally):
    return {setting.label: setting.counts for setting in tally.settings}


def refusal(source, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(source, *arguments, **options)
    message = str(caught.value)
    assert "\n" not in message and ";" in message
    return message
