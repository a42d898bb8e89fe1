"""The error that bad input raises, and the import of optional parts."""

import importlib
from types import ModuleType
from typing import NamedTuple

from certsep.model.wording import printable


class InputError(ValueError):
    """Bad input or usage. The message is one line that names the cause and the way out.

    Examples
    --------
    >>> import certsep
    >>> try:
    ...     certsep.decide("bell", time_limit=-1)
    ... except certsep.InputError as error:
    ...     print(error)
    time_limit= must not be negative; give it in seconds
    """

    def __str__(self) -> str:
        return printable(super().__str__())  # it may quote a name that the user gave


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs the extra certsep[{extra}]: run pip install '.[{extra}]' in the certsep folder"
        ) from None


class at(NamedTuple):
    """Within this, a refusal starts with the place."""

    place: str
    joint: str = ": "  # a blank, if the refusal continues a sentence

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise type(error)(f"{self.place}{self.joint}{error}") from None


class UnknownColumns(InputError):
    """The option `columns` would settle this refusal."""
