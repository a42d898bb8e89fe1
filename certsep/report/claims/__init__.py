"""The one statement of a certificate's claim, which every report renders. A file for each question."""

from certsep.model.catalogue import home
from certsep.model.exact import Json
from certsep.report.claims.statement import Statement


def stated(certificate: Json) -> Statement:
    """The certificate must be valid."""
    statement: Statement = home(__name__, certificate["problem"]["question"]).Stated(certificate)
    return statement
