"""What may be asked of a report, known without heavy imports: kinds of file, and panels of a plot."""

from pathlib import Path

from certsep.model.errors import InputError
from certsep.model.files import PathLike

PANELS = ("bracket", "witness", "data", "boxes", "mixture", "weights", "outcomes", "diagram")


def suffix_among(path: PathLike, kinds: tuple[str, ...], what: str) -> str:
    """The path's suffix, in lower case and without its dot. Refuse another kind."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        choices = " or ".join(f".{choice}" for choice in kinds)
        raise InputError(f"cannot write {what} to {path}; end the file's name in {choices}")
    return kind
