"""What the columns of a table mean, and which of them can safely be ignored."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from certsep.model.errors import InputError, UnknownColumns
from certsep.model.wording import command, quoted
from certsep.read.containers.tables.cells import SEPARATORS, split_cells
from certsep.read.containers.text.separators import pointed
from certsep.read.containers.variable_names import names_errors
from certsep.read.notation.angles import UNITS, has_pi, split_unit
from certsep.read.notation.words import is_word, polarisations, signed

# Each role has its spellings from the surest to the weakest. Only the surest that is present counts.
_OBSERVABLE = (
    "observables?",
    "obs|op|operators?|word|paulis?|pauli(word|string|operator)|stabili[sz]ers?|correlators?|projectors?|matrix",
    "setting|basis|measurement|term|file|name|label",
)
_VALUE = (
    "values?",
    "val|ev|exp(ect(ation)?)?(val(ue)?s?)?|expectedvalue|(mean|measured)(value)?|avg|average|estimate",
    "result|correlation|prob(ability)?",
)
_PHASE = re.compile(r"(?:(?:analysis)?(?:phases?(?:phi|φ|ϕ)?|phi|φ|ϕ))(?:/|in)?(?:unitsof|[x×*])?(.*)")
_PARITY = ("(measured|mean)?parit(y|ies)",)
_ERROR = re.compile(
    r"(abs(olute)?|stat(istical)?|std|standard|total|value|parity)?(err(ors?)?|unc(ert(ainty|ainties)?)?)(bars?)?"
    r"|(std?|standard)dev(iation)?|std|sd|se|sem|[0-9]?(sigma|σ)|delta|δ|tol(erance)?|halfwidth|±|pm"
)
_ERROR_LIKE = re.compile(
    r"err|unc|sigma|σ|δ|delta|std|dev(?!ice)|±|width|conf|interval|margin|bound(?!ary)|^(sys|stat(?!e|us))"
    r"|^(var(iance)?|ci[0-9]*|lo|low|lower|hi|high|upper|min|max|plus|minus|sd|se|sem)$"
)
_MEANINGFUL = re.compile(r"sign|coef.*|(pre)?factor|scale|units?|qubits?|sites?|party|parties|imag.*|radius")
_RELATIVE = re.compile("^rel|rel(ative)?$|percent|pct|%|variance|squared")
_OUTCOME = re.compile("[-+0-9HVDARL, ]+")
_COUNT = re.compile(
    "n|no|nr|id|idx|index|row|run|(n|num|numberof|total)?(shots|counts?|samples|trials|events)"
)
_HARMLESS = re.compile(
    rf"{_COUNT.pattern}|unnamed0"
    r"|(date)?time(stamp)?|date|notes?|comments?|remarks?|description|theory|ideal|target|expected|name|label"
    r"|fidelity|purity|concurrence|negativity|tangle"  # which were derived from the values
)
_PHRASE = re.compile(r"\b(expectation|measured|mean|standard|std\.?) (value|error|dev|deviation)\b", re.I)
_PROSE = re.compile("and|at|each|for|from|in|is|its|of|on|per|the|with|expectation|measured|mean")


def _key(cell: str) -> str:
    """A column's name without case, punctuation, or a remark such as (1σ). A unit such as % stays."""
    name = re.sub(r"[(\[]\s*([0-9]\s*-?(σ|sigma)|a\.?u\.?|abs\.?|-|±)\s*[)\]]", "", cell.casefold())
    key = re.sub(r"[\s_.:()\[\]<>⟨⟩-]", "", re.sub(r"\+/?-", "±", name))
    return re.sub("(?<=[a-z])±(error|err|uncertainty|sigma)$", "", key)


@dataclass(frozen=True)
class Columns:
    """The positions that a header gives to the observable, the value and the error."""

    names: tuple[str, ...]
    separator: str
    observable: int
    value: int
    error: int | None
    unknown: tuple[int, ...] = ()  # ignored, unless they might hold a missing error
    phase_unit: str | None = None  # in a parity scan: a key of UNITS, or empty if the header gives none

    @property
    def is_scan(self) -> bool:
        """Whether the observable's column holds the phases of a parity scan."""
        return self.phase_unit is not None

    def observable_of(self, cell: object) -> object:
        """The observable that a cell stands for: in a scan, 22.5 may become parity(22.5 deg)."""
        if not self.is_scan:
            return cell
        phase = pointed(str(cell).strip())
        own = split_unit(phase)[1] or ("rad" if has_pi(phase) else None)
        if own is None:
            is_fraction = self.phase_unit == "pi" and "/" in phase
            return (
                f"parity(({phase})*pi)" if is_fraction else f"parity({f'{phase} {self.phase_unit}'.strip()})"
            )
        if self.phase_unit not in ("", "rad" if own == "pi" else own):
            raise InputError(f"the phase {quoted(phase)} is not in the header's unit; keep one unit")
        return f"parity({phase})"

    @property
    def counts(self) -> list[int]:
        """The columns in which whole numbers are expected."""
        return [n for n, name in enumerate(self.names) if _COUNT.fullmatch(name)]

    def require_expectation(self, cells: Sequence[object]) -> None:
        """Refuse a row whose value, by the names of the columns, is not the observable's expectation."""
        for name, cell in zip(self.names, cells):
            if name in ("outcome", "bitstring") and _OUTCOME.fullmatch(str(cell)):
                raise InputError(
                    f"this row is about the outcome {quoted(str(cell))}; give expectation values, "
                    f"or give raw counts to {command('counts')}"
                )
        observable = cells[self.observable]
        if not isinstance(observable, str) or not is_word(observable):
            return
        column, bare = self.names[self.value], signed(observable)[1]
        if column.startswith("prob") and not set(bare).isdisjoint("XYZ"):
            raise InputError(f"{quoted(observable)} has no probability; give its expectation, as the value")
        if column == "correlation" and polarisations(bare):
            raise InputError(
                f"{quoted(observable)} is a projector; for a correlation, write a word such as ZZ"
            )


def _positions(keys: list[str], spellings: tuple[str, ...]) -> list[int]:
    tiers = ([n for n, key in enumerate(keys) if re.fullmatch(pattern, key)] for pattern in spellings)
    return next(filter(None, tiers), [])


def is_harmless(name: str) -> bool:
    """Whether numbers under this name cannot bear on what a row means."""
    return bool(_HARMLESS.fullmatch(_key(name)) or re.fullmatch("(n|num)?qubits|seed", _key(name)))


def is_error_name(name: str) -> bool:
    """Whether this name is one that an error column may have, or its plural."""
    return any(map(_ERROR.fullmatch, (_key(name), _key(name).removesuffix("s"))))


def names_half_widths(name: str) -> bool:
    """Whether this names absolute errors, as `sigma` and `value_errors` do."""
    return is_error_name(name) or (names_errors(name) and not _RELATIVE.search(_key(name)))


def changes_meaning(name: str) -> bool:
    """Whether numbers under this name, beside a whole table, may be its errors or its scale."""
    key = _key(name)
    is_error = _ERROR.fullmatch(key) or _ERROR_LIKE.search(key)
    return bool(is_error or (_MEANINGFUL.fullmatch(key) and not re.match("qubit|site|part", key)))


def _phase_unit(key: str) -> str | None:
    """The unit in the name of a column of phases; empty if it has none, and None for any other name."""
    found = _PHASE.fullmatch(key)
    spellings = {"": "", **UNITS, "pi": f"(?:{UNITS['pi']})(?:{UNITS['rad']})?"}
    return next((unit for unit, text in spellings.items() if found and re.fullmatch(text, found[1])), None)


def _scan_columns(cells: list[str], separator: str) -> Columns | None:
    """The columns of a parity scan. Any other column may tell two scans apart, so none may be unknown."""
    keys = [_key(cell) for cell in cells]
    phases = [n for n, key in enumerate(keys) if _phase_unit(key) is not None]
    parities, errors = _positions(keys, _PARITY), [n for n, key in enumerate(keys) if _ERROR.fullmatch(key)]
    if not phases or not parities or (_positions(keys, _OBSERVABLE) and _positions(keys, _VALUE)):
        return None
    for n, key in enumerate(keys):
        if n not in (phases[0], parities[0], *errors[:1]) and not _HARMLESS.fullmatch(key) and (n or key):
            if separator == " ":  # a title
                return None
            raise InputError(
                f"the column {quoted(cells[n])} may change what a parity scan means; "
                "keep one column each for the phase, the parity and its error"
            )
    unit = _phase_unit(keys[phases[0]])
    return Columns(tuple(keys), separator, phases[0], parities[0], next(iter(errors), None), (), unit)


def named_columns(cells: list[str], separator: str) -> Columns | None:
    """The columns if these are the cells of a header, and None otherwise."""
    keys = [_key(cell) for cell in cells]
    observables, values = _positions(keys, _OBSERVABLE), _positions(keys, _VALUE)
    errors = [n for n, key in enumerate(keys) if _ERROR.fullmatch(key)]
    if any(re.search(r"\d[.,]\d", cell) for cell in cells):
        return None
    if scan := _scan_columns(cells, separator):
        return scan
    if not observables or not values:
        if errors and (observables or values) and separator != " ":
            missing = "value" if observables else "observable"
            raise UnknownColumns(f"the header has no column named {missing}; add or rename one")
        return None
    others = [n for n in range(len(keys)) if n not in observables + values + errors]
    unknown = [n for n in others if not _HARMLESS.fullmatch(keys[n]) and (n or keys[n] not in ("", "#"))]
    if separator == " " and (
        2 * len(unknown) >= len(keys) or any(_PROSE.fullmatch(keys[n]) for n in unknown)
    ):
        return None
    for role, found in [("observable", observables), ("value", values), ("error", errors)]:
        if len(found) > 1:
            both = " and ".join(quoted(cells[n]) for n in found[:2])
            raise UnknownColumns(f"the columns {both} both give the {role}; keep one {role} column")
    for n in unknown:
        if _ERROR_LIKE.search(keys[n]):
            raise InputError(
                f"the column {quoted(cells[n])} looks like an error bar; "
                "put the whole absolute half-width in one column named error"
            )
        if _MEANINGFUL.fullmatch(keys[n]):
            raise InputError(
                f"the column {quoted(cells[n])} may change what a row means; "
                "fold it into the observable or the value, and remove it"
            )
    return Columns(
        tuple(keys), separator, observables[0], values[0], next(iter(errors), None), tuple(unknown)
    )


def read_header(line: str) -> Columns | None:
    """The columns if the line is a header, and None otherwise. An unsafe header raises InputError."""
    if line.count('"') % 2:
        return None
    line = _PHRASE.sub(r"\1_\2", line)
    for separator in SEPARATORS:
        if columns := named_columns(split_cells(line, separator), separator):
            return columns
    return None
