"""What the columns of a table of counts are for, taken together."""

import string
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from certsep.model.counts import KETS
from certsep.model.errors import InputError, UnknownColumns
from certsep.model.wording import quoted
from certsep.read.meaning.counts.headings import party_of, require_raw_name, role_of, unknown
from certsep.read.meaning.counts.letters import letters_of
from certsep.read.meaning.counts.outcomes import heads_an_outcome


def _by_party(names: Iterable[Any]) -> dict[str, list[Any]]:
    """The columns of labels and of outcomes that hold one party each, from party A on."""
    found: dict[str, list[tuple[int, Any]]] = {}
    for name in names:
        if role_of(name) is None and (party := party_of(name)):
            found.setdefault(party[0], []).append((party[1], name))
    return {
        role: [name for _, name in sorted(columns, key=lambda column: column[0])]
        for role, columns in found.items()
        if len(columns) > 1
        and sorted(number for number, _ in columns)
        in ([*range(first, first + len(columns))] for first in (0, 1))
    }


def label_columns(names: Iterable[Any]) -> list[Any]:
    """Those that hold the labels, though none is named like `setting`: one for each party, or `state`."""
    names = list(names)
    if "label" in map(role_of, names):
        return []
    states = [name for name in names if str(name).strip().lower() in ("state", "states")]
    return _by_party(names).get("label", states[:1])


def names_a_setting(record: Mapping[Any, Any]) -> bool:
    """Whether a record, or a dictionary of columns, has labels."""
    cells = [record[name] for name in label_columns(record)]
    firsts = (cell[0] if isinstance(cell, list | tuple) and cell else cell for cell in cells)
    return "label" in map(role_of, record) or (bool(cells) and all(letters_of(str(c)) for c in firsts))


def is_grid(names: Iterable[Any]) -> bool:
    """Whether these are polarisations of party B."""
    letters = [str(name).strip() for name in names]
    return len(letters) > 1 and KETS.keys() >= set(letters)


class Columns(NamedTuple):
    """Most records have the columns of the one before."""

    names: tuple[Any, ...]
    by_role: dict[str, Any]
    by_party: dict[str, list[Any]]
    outcomes: list[Any]  # of a wide table
    grid: list[Any]
    ignored: list[Any]

    @staticmethod
    def of(names: tuple[Any, ...]) -> "Columns":
        """Unknown names are refused."""
        outcomes, labels = list(filter(heads_an_outcome, names)), label_columns(names)
        by_role = {"label": labels[0]} if len(labels) == 1 else {}
        by_party = {"label": labels} if len(labels) > 1 else {}
        if "outcome" not in map(role_of, names) and (parts := _by_party(names).get("outcome")):
            by_party["outcome"] = parts
        taken = {*outcomes, *labels, *by_party.get("outcome", ())}
        rest = [name for name in names if name not in taken]
        grid = [name for name in rest if role_of(name) is None]
        grid = grid if is_grid(grid) else []
        for name in rest:
            role = "ignored" if name in grid else role_of(name)
            if role is None:
                require_raw_name(name)
                raise unknown(name)
            if role in by_role and role != "ignored":
                raise UnknownColumns(
                    f"{quoted(str(by_role[role]))} and {quoted(str(name))} have one role; keep one"
                )
            by_role[role] = name
        if "frequencies" in by_role and ("counts" in by_role or outcomes):
            require_raw_name(by_role["frequencies"])
        by_role.pop("ignored", None)
        if "time" in by_role:
            by_role.pop("clock", None)
        ignored = [name for name in rest if role_of(name) == "ignored"]
        return Columns(names, by_role, by_party, outcomes, grid, ignored)

    def cells(self, record: Mapping[Any, Any], from_the_right: bool) -> dict[str, Any]:
        """By role. Columns of single parties are joined, so that party A stands where the bit order says."""
        cells = {role: record[name] for role, name in self.by_role.items()}
        for role, names in self.by_party.items():
            parts = [str(record[name]).strip() for name in (names[::-1] if from_the_right else names)]
            if role == "label" and any(parts) and any(len(letters_of(part)) != 1 for part in parts):
                raise InputError(f"{quoted(','.join(parts))} has not one letter for each party; correct it")
            cells[role] = "".join(map(letters_of, parts)) if role == "label" else ",".join(parts)
        return cells

    @property
    def notes(self) -> list[str]:
        notes = [
            f"Did not use {quoted(str(name))}." if name != "" else "Did not use the unnamed column."
            for name in self.ignored
        ]
        for names in self.by_party.values():
            if len(names) <= len(string.ascii_uppercase):
                notes.append(f"Took the parties in the order {', '.join(quoted(str(n)) for n in names)}.")
        return notes + ["Read the grid with party A in the rows, and B in the columns."] * bool(self.grid)
