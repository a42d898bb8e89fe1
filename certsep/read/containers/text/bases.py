"""Row and column labels: telling them from numbers, and checking the order that they state."""

import itertools
import math
import re
import string
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import command, quoted
from certsep.read.containers.variables import Kind, Variable, unusable

_UNSIGNED = re.compile(r"[0-9.eE()± ]+(?:-[0-9]+)?")
_BELL_STATE = re.compile(r"(?i)\$?\\?(?:phi|psi|[φϕψ])[_^]?\{?(?:[-+⁺⁻]|plus|minus)\}?\$?")


def _padded(numbers: Sequence[str]) -> list[str]:
    width = max(map(len, numbers))
    return [number.zfill(width) for number in numbers]


def is_index(cells: Sequence[str]) -> bool:
    """Whether the cells count the basis: 0 1 2 3, 1 2 3 4, or 00 01 10 11 with or without leading zeros."""
    if not 4 <= len(cells) <= 1000 or not all(re.fullmatch("[0-9]{1,8}", cell) for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    if numbers in (list(range(len(cells))), list(range(1, len(cells) + 1))):
        return True
    words = _padded(cells)
    return len(words[0]) > 1 and not numbers[0] and set(words) == set(_product_order(words) or ())


def _product_order(words: Sequence[str]) -> list[str] | None:
    """The words with the last letter running fastest, if they are all the words over their letters."""
    if len(set(words)) < len(words) or len(set(map(len, words))) > 1:
        return None
    letters = [list(dict.fromkeys(column)) for column in zip(*words)]
    if math.prod(map(len, letters)) != len(words):
        return None
    return ["".join(word) for word in itertools.product(*letters)]


def check_order(labels: Sequence[str]) -> None:
    """Refuse the labels of a product basis that is not in the order of a Kronecker product."""
    labels = _padded(labels) if all(label.isdecimal() for label in labels) else list(labels)
    counted = _padded([str(number) for number in range(len(labels) + 1)]) if labels else []
    order = sorted(labels) if set(labels) in (set(counted[1:]), set(counted[:-1])) else _product_order(labels)
    if order and order != labels:
        raise InputError(
            f"the basis is labelled {quoted(' '.join(labels))}; reorder it as {quoted(' '.join(order))}"
        )


def _are_settings(labels: Sequence[str]) -> bool:
    """Whether the labels are Pauli words, or polarisations from more than one basis."""
    letters = set("".join(labels))
    is_overcomplete = any(len(set(column)) > 2 for column in zip(*labels))
    return len(letters) > 2 and (letters <= set("IXYZ") or (letters <= set("HVDARL") and is_overcomplete))


def check_labels(rows: Sequence[str], columns: Sequence[str]) -> None:
    """Refuse labels which say that the basis is not that of a Kronecker product."""
    rows, columns = ([re.sub(r"[|<>⟨⟩ ]", "", label) for label in labels] for labels in (rows, columns))
    if rows != columns and sorted(rows) == sorted(columns):
        raise InputError("the rows and the columns are labelled in different orders; put them in one order")
    for labels in filter(None, (rows, columns)):
        shown = quoted(" ".join(labels))
        if all(map(_BELL_STATE.fullmatch, labels)):
            raise InputError(f"the labels {shown} are Bell states; give the numbers in a product basis")
        if columns and _are_settings(labels):
            raise InputError(
                f"the labels {shown} are measurements, not a basis; list them for {command('measured')}"
            )
        check_order(labels)


def is_basis(labels: Sequence[str]) -> bool:
    """Whether the labels count the levels, or run through all the words over some letters."""
    words = [re.sub(r"[|<> ]", "", label) for label in labels]
    counted = [re.sub(r"^[^\W\d]*+[_\[(]?|[\])]$", "", word) for word in words]  # as in c0, c1, c2, c3
    is_alphabet = "".join(words) == string.ascii_lowercase[: len(words)]
    return is_index(counted) or is_alphabet or (_product_order(words) == words and len(words[0]) > 1)


def labelled_vector(variable: Variable, labels: list[str], entries: list[Any]) -> Variable:
    """The labels must be those of a basis. Unless they are kets, they may be outcomes."""
    if not is_basis(labels):
        reason = f"the labels {quoted(' '.join(labels))} are no product basis; for a ket, remove them"
        return unusable(variable.name, Kind.TABLE, f"{reason}. Measured values go to {command('measured')}")
    is_unsigned = all(isinstance(entry, str) and _UNSIGNED.fullmatch(entry) for entry in entries)
    if is_unsigned and labels[0] != "0" and not all(label.startswith("|") for label in labels):
        return replace(variable, doubt="the labelled numbers may be counts or probabilities")
    return variable
