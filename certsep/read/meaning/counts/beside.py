"""Whatever stands beside the counts in a tree. Nothing that may change their meaning is passed over."""

from collections.abc import Mapping
from typing import Any

from certsep.model.errors import InputError, at
from certsep.model.wording import quoted
from certsep.read.containers.tables.documents import is_text
from certsep.read.containers.tables.trees import members
from certsep.read.meaning.counts.headings import (
    qualifies_counts,
    require_raw_name,
    require_unprocessed_name,
    role_of,
    speaks_of_bit_order,
    unknown,
)
from certsep.read.meaning.counts.numbers import read_count
from certsep.read.meaning.counts.runs import Log
from certsep.read.numbers.entries import MAX_NESTING
from certsep.read.numbers.nested import is_list


def take_in(key: Any, value: Any, log: Log, is_named: bool = False, depth: int = 0) -> None:
    """Unknown numbers are refused, unless the user has named the counts and they look like bookkeeping."""
    role = None if key is None else role_of(key)
    if value is None or value is False:
        return
    if key is not None and role in (None, "frequencies"):
        (require_unprocessed_name if is_named else require_raw_name)(key)
        if speaks_of_bit_order(str(key)):
            log.qiskit = log.qiskit or f"the input has the key {quoted(str(key))}"
            return
    is_named = is_named and not qualifies_counts(key or "")
    if isinstance(value, Mapping | list | tuple) and depth < MAX_NESTING and role not in ("time", "clock"):
        for _, inner, member in members(value, ""):
            take_in(key if inner is None else inner, member, log, is_named, depth + 1)
    elif role == "shots":
        with at(quoted(str(key))):
            if log.shots not in (None, read_count(value)):
                raise InputError("it is given twice, with different values; put it in each setting's record")
            log.shots = read_count(value)
    elif is_text(value) or role == "ignored":
        log.remark(str(value))
    elif is_named:
        log.note("Did not use the other numbers beside the counts that were named.")
    elif role not in ("time", "clock") or isinstance(value, Mapping) or is_list(value):
        raise unknown(key)
