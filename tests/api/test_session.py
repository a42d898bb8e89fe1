import pytest

import certsep
from certsep.api.session import Session


def decided_with(monkeypatch, remarks):
    answer = Session.answer
    monkeypatch.setattr(Session, "answer", lambda *given, **named: answer(*given, **named | remarks))
    return certsep.decide("bell")


@pytest.mark.parametrize("statements, version", [({}, 1), ({"last_digit": "0.01"}, 3)])
def test_remarks_add_notes_and_only_statements_need_version_three(monkeypatch, statements, version):
    def remarks():
        return statements, ["It is entangled."]

    result = decided_with(monkeypatch, {"remarks": remarks})
    assert result.certificate["version"] == version and result.notes[-1] == "It is entangled."
    assert result.certificate.get("input") == (statements or None)
