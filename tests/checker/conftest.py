"""Where the formal checker is built, it must agree with checker.py on every certificate checked here."""

import pytest
from provable import built, formally

from certsep import checker


@pytest.fixture(autouse=True)
def both_checkers(request):
    if not built() or request.node.get_closest_marker("python_only"):
        yield
        return
    check = checker.check

    def compared(certificate, *arguments, **options):
        try:
            check(certificate, *arguments, **options)
        except checker.LimitExceeded:
            raise
        except checker.InvalidCertificate as error:
            assert not formally(certificate).is_proved, f"only checker.py refuses it: {error}"
            raise
        is_proved, lines = formally(certificate)
        assert is_proved, f"only the formal checker refuses it: {lines}"

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "check", compared)
        yield
