"""What the name of a column or a key says. A name that is not known here is never passed over in silence."""

import functools
import re

from certsep.model.errors import InputError, UnknownColumns
from certsep.model.wording import command, quoted
from certsep.read.meaning.counts.numbers import RAW

_UNIT = "(in)?(s|secs?|seconds|ms|us|μs|ns|min)"
_ROLES = {
    "label": "(measurement|meas|pauli)?(settings?|basis|bases)|measurements?|paulis?(word|string)?"
    "|projectors?|projections?|polari[sz]ations?|observable|operator|word|label",
    "outcome": "outcomes?|bitstrings?|bits|results?",
    "counts": "(raw|coincidence|coinc)?counts?|(raw)?coincidences?|coinc|cc|n|events|clicks|occurrences",
    "frequencies": "(relative)?freq(s|uency|uencies)?|prob(s|ability|abilities)?",
    "efficiency": "(relative|detector|detection)?efficiency",
    "time": f"((integration|int|acquisition|acq|exposure|counting|measurement)time|duration|exposure)"
    f"(?:{_UNIT})?|{_UNIT}",
    "clock": f"(times?|t)(?:{_UNIT})?",  # an integration time, unless it runs on like a clock
    "shots": "(n|num|total)?shots|total(counts)?",
    "ignored": "|#|no|nr|id|idx|index|row|run|shot|trial|unnamed0|date|datetime|timestamp"
    "|notes?|comments?|remarks?|description|name|title|author|backend(name)?|device|jobid|seed|version"
    "|(n|num)qubits|singles?(counts?)?[a-h0-9]?",
}
_NAMES = {"alice": 0, "bob": 1, "charlie": 2, "signal": 0, "idler": 1} | dict(zip("abcdefgh", range(8)))
_PARTY = f"(?:q|qubit|photon|party|arm)?({'|'.join(_NAMES)}|[0-9]{{1,3}})"
_BY_PARTY = {"label": _ROLES["label"], "outcome": _ROLES["outcome"] + "|bit"}
_LABEL = re.compile("setting|bas[ie]s|measurement|pauli|project|polari|observable|operator|word|label")
_MARKS = re.compile(r"[\s_.:()\[\]-]")
_PROCESSED = re.compile(
    r"backg|bkg|^bg|bg$|accid|^acc$|dark|(?<!un)correct|(?<!un)subtr|(?<!un)mitigat|^net(?!work)|net$|normali[sz]"
)
_NO_COUNTS = re.compile(
    r"prob|freq|^rate|rates?$|cps|hz|/s|persec|percent|%|quasi|expect|ideal|theor|^values?$"
)
_QUALIFIES = re.compile(r"backg|bkg|accid|dark|effic|intens|power|weight|scale|factor|time|duration")
_SAYS_PROCESSED = re.compile(
    r"(?i)\b(?:subtract|corrected|mitigated|normali[sz]ed|net (?:counts|coinc)"
    r"|cps\b|counts ?(?:/ ?s\b|per s)|(?:count|coincidence) rates)"
)
_DENIAL = re.compile(r"(?i)\b(?:no|not|without|before)\b")
_SAYS_ORDER = re.compile(r"(?i)qiskit|\bibm|\baer(?![a-z])|endian|bit.?order|right.to.left|reversed")


def _key(name: object) -> str:
    return _MARKS.sub("", str(name).casefold())


@functools.lru_cache(2**12)
def _role(key: str) -> str | None:
    return next((role for role, spellings in _ROLES.items() if re.fullmatch(spellings, key)), None)


def role_of(name: object) -> str | None:
    """One of the keys of _ROLES, or None for an unknown name."""
    return _role(_key(name))


def party_of(name: object) -> tuple[str, int] | None:
    """The role and the party's number, for a column such as basis_A, `Bob outcome` or Alice."""
    key = _key(name)
    if key in _NAMES:
        return "label", _NAMES[key]
    for role, spellings in _BY_PARTY.items():
        found = re.fullmatch(f"(?:{spellings}){_PARTY}", key) or re.fullmatch(f"{_PARTY}(?:{spellings})", key)
        if found:
            party = found[1] if found.re.pattern.startswith(_PARTY) else found.groups()[-1]
            return role, _NAMES[party] if party in _NAMES else int(party)
    return None


def mentions_labels(line: str) -> bool:
    """Whether one of a line's cells may name the column of labels."""
    return bool(_LABEL.search(_key(line)))


def require_unprocessed_name(name: object) -> None:
    """Refuse a name such as `background` or `net_counts`."""
    if _PROCESSED.search(_key(name)):
        raise InputError(
            f"{quoted(str(name))} suggests that the counts are corrected, or are meant to be; "
            f"{RAW}, and remove it"
        )


def require_raw_name(name: object) -> None:
    """Refuse those, and a name such as `rate`."""
    require_unprocessed_name(name)
    if _NO_COUNTS.search(_key(name)):
        raise InputError(
            f"{quoted(str(name))} names something other than counts; give the raw counts alone "
            f"(expectation values go to {command('measured')})"
        )


def qualifies_counts(name: object) -> bool:
    """Whether a table of this name is about the counts beside it, as one of times is."""
    return role_of(name) in ("time", "clock", "shots") or bool(_QUALIFIES.search(_key(name)))


def require_raw_remark(text: str) -> None:
    """Refuse a title or a comment such as "accidentals subtracted"."""
    for clause in re.split(r"[,;.]", text):
        if _SAYS_PROCESSED.search(clause) and not _DENIAL.search(clause):
            raise InputError(f"{quoted(clause.strip())} says that the counts are not raw; {RAW}")


def speaks_of_bit_order(text: str) -> bool:
    """Whether a remark shows that the bits may run from the right."""
    return bool(_SAYS_ORDER.search(text))


def unknown(name: object) -> InputError:
    return UnknownColumns(
        f"{quoted(str(name))} may change what the counts mean; name it setting, outcome, counts, "
        "integration_time or shots if it is one of those, and otherwise remove it"
    )
