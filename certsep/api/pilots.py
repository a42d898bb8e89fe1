"""The witness that a lab chose before its counts: an observable, or the certificate of an earlier run."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

from certsep.api.results import Result
from certsep.model.certificates import FORMAT, operator_of
from certsep.model.counts import Tally
from certsep.model.errors import InputError
from certsep.model.exact import Operator
from certsep.model.files import holds_certificate
from certsep.model.wording import option
from certsep.read.meaning.matrices.noisy import read_beside_counts
from certsep.read.numbers.dims import Dims, spell_dims

WELL_FILLED = 50  # counts beside a setting's largest, from which two runs seldom agree by chance
LONGEST_NAME = 60  # of a typed witness that stands as its own label


def chosen_witness(source: object, dims: Dims, tally: Tally | None = None) -> tuple[Operator, int | None]:
    """With 1 if its high values are known to be the entangled ones."""
    is_path = isinstance(source, str | os.PathLike) and os.path.isfile(source)
    is_object = isinstance(source, Result) or isinstance(source, dict) and source.get("format") == FORMAT
    if not (is_object or is_path and holds_certificate(str(source))):
        given = read_beside_counts(source, dims, "witness", bool(tally and tally.from_the_right))
        is_typed = isinstance(source, str) and not is_path and len(source) <= LONGEST_NAME
        return replace(given, name=str(source).strip()) if is_typed else given, None

    from certsep import InvalidCertificate, LimitExceeded, verify

    flag = option("witness")
    try:
        certificate = verify(source).certificate
    except (InvalidCertificate, LimitExceeded) as error:
        raise InputError(f"{flag}: the certificate does not verify ({error}); give one that does") from None
    problem = certificate["problem"]
    if "witness" not in certificate["proof"]:
        raise InputError(f"{flag}: the certificate holds no witness; give one whose verdict is entangled")
    if tuple(problem["dims"]) != dims:
        other, own = spell_dims(problem["dims"]), spell_dims(dims)
        raise InputError(
            f"{flag}: the certificate is about {other}, and the input is {own}; give a {own} one"
        )
    if tally and "settings" in problem and _share_shots(Tally.of_problem(problem), tally):
        raise InputError(
            f"{flag}: the certificate is about these very counts, or most of them, so its witness was not "
            f"chosen before them; take new counts, or leave {flag} out"
        )
    name = Path(str(source)).name if is_path else "the witness of an earlier run"
    return Operator(operator_of(certificate), dims, name=name), 1


def _share_shots(pilot: Tally, tally: Tally) -> bool:
    """If all their counts are the same, in any order; or those of most settings that are well filled."""
    if sorted(filter(None, pilot.counts)) == sorted(filter(None, tally.counts)):
        return True
    theirs, ours = (
        Counter(
            tuple(sorted(s.counts)) for s in each.settings if sum(s.counts) - max(s.counts) >= WELL_FILLED
        )
        for each in (pilot, tally)
    )
    return (theirs & ours).total() > max(1, min(theirs.total(), ours.total()) / 2)
