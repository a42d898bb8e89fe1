"""What a question returns."""

from __future__ import annotations

import gzip
import hashlib
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from certsep.model import certificates
from certsep.model.certificates import Decomposition, Witness
from certsep.model.exact import Json, Origin
from certsep.model.files import PathLike
from certsep.model.regions import Region, regions_of
from certsep.model.wording import WARNING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

REPORTED = (
    "question",
    "dims",
    "separability",
    "radius",
    "imprecision",
    "statistics",
    "tests",
    "readout",
    "parameters",
)  # of the problem


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A verdict and a bracket ``lower`` ≤ true value ≤ ``upper``, both proved by ``certificate``.

    Each question says which value is bracketed. The ends are exact fractions, rounded outward.
    ``print(result)`` gives the claim in words. ``bool(result)`` raises `TypeError`, because a verdict is
    not a boolean.

    Attributes
    ----------
    certificate : dict
        The problem, the claim and the proof.
    name : str
        The input's name, which starts the certificate's default file name.
    oracle_calls : int
        The number of searches for a product state, and of proofs of a bound.
    boxes : int
        The number of boxes that branch and bound examined.
    seconds : float
        The time of the search and the proof.
    notes : tuple of str
        How the input was understood, and why a run is undecided.
    interrupted : bool
        Whether Ctrl-C ended the run.
    origin : Origin or None
        The file, variable and shape that a matrix was read from.
    delta : Fraction or None
        The δ that was asked for, if the question has one.

    Examples
    --------
    A Bell state is at a distance of 1/√3 from the separable set.

    >>> import certsep
    >>> result = certsep.decide("bell", width=1e-6)
    >>> result.verdict, 3 * result.lower**2 <= 1 <= 3 * result.upper**2
    ('entangled', True)
    >>> certsep.verify(result.save("bell.cert.json")).verdict
    'entangled'
    """

    certificate: Json
    name: str
    oracle_calls: int
    boxes: int
    seconds: float
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    origin: Origin | None = None
    delta: Fraction | None = None
    _saved_as: str | None = field(default=None, init=False)

    @property
    def index(self) -> int | None:
        """The state's place, if it came from a stack."""
        return self.origin.index if self.origin else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes which say that the answer may not be about what was meant."""
        return tuple(note for note in self.notes if WARNING in note)

    @property
    def verdict(self) -> str:
        """One of entangled, separable, near-separable, consistent, bracketed and undecided."""
        return str(self.certificate["claim"]["verdict"])

    @property
    def lower(self) -> Fraction:
        """A proved lower bound: never above the true value."""
        return Fraction(self.certificate["claim"]["lower"])

    @property
    def upper(self) -> Fraction:
        """A proved upper bound: never below the true value."""
        return Fraction(self.certificate["claim"]["upper"])

    @property
    def p_value(self) -> Fraction | None:
        """For raw counts: never below the chance of evidence this strong from a separable source."""
        claim = self.certificate["claim"]
        return Fraction(claim["p_value"]) if "p_value" in claim else None

    @property
    def imprecision(self) -> Fraction | None:
        """For raw counts: how far the measurement may err, in total variation, if the claim is to hold."""
        problem = self.certificate["problem"]
        return Fraction(problem["imprecision"]) if "imprecision" in problem else None

    @property
    def radius(self) -> Fraction:
        """The radius of the ball around the input that the claim covers."""
        return Fraction(self.certificate["problem"]["radius"])

    @property
    def dims(self) -> tuple[int, ...]:
        """The parties' dimensions."""
        return tuple(self.certificate["problem"]["dims"])

    @property
    def rows(self) -> int | None:
        """The number of measured rows that the claim is about."""
        problem = self.certificate["problem"]
        return len(problem["rows"]) if "rows" in problem else None

    @cached_property
    def regions(self) -> tuple[Region, ...] | None:
        """For a sweep over one parameter: intervals that cover its range, in order."""
        return regions_of(self.certificate)

    @cached_property
    def witness(self) -> Witness | None:
        """The witness behind the bracket, if the proof has one."""
        return Witness.of(self.certificate)

    @cached_property
    def decomposition(self) -> Decomposition:
        """The explicit separable state behind the bracket. A sweep has none, and raises `InputError`."""
        from certsep.report.parts.nearer import decomposition_of

        return decomposition_of(self.certificate, self.delta)

    def save(self, path: PathLike | None = None) -> Path:
        """Write the certificate.

        Parameters
        ----------
        path : path, optional
            The file, gzipped if its name ends in .gz. By default, NAME-HASH.cert.json in the current
            folder.

        Returns
        -------
        pathlib.Path
            The file that was written.
        """
        if path is None:
            path = certificates.default_name(self.certificate, self.name)
        saved = certificates.save(self.certificate, path)
        object.__setattr__(self, "_saved_as", saved.name)
        return saved

    def _file(self) -> tuple[str, bytes]:
        """The name and the bytes of the file last saved, or else of the one that `save()` would write."""
        name = self._saved_as or certificates.default_name(self.certificate, self.name)
        data = certificates.encode(self.certificate)
        return name, gzip.compress(data, 6, mtime=0) if name.endswith(".gz") else data

    def latex(self) -> str:
        """State the claim as a proposition for a manuscript.

        The text identifies the certificate by the SHA-256 of its file: the one last saved, or else the one
        that `save` would write without gzip. So if you save a .gz file, save it first.

        Returns
        -------
        str
            A whole document for pdflatex, with the part to paste marked. Its numbers are rounded outward.

        Examples
        --------
        >>> import certsep
        >>> result = certsep.threshold("bell")
        >>> path = result.save("bell.cert.json")
        >>> certsep.verify(path).sha256[:12] in result.latex()
        True
        """
        from certsep.report.manuscript.latex import latex

        name, data = self._file()
        return latex(self.certificate, hashlib.sha256(data).hexdigest(), name)

    def plot(self, ax: Axes | None = None, panel: str | None = None) -> Axes:
        """Draw one panel of the certificate's figure. It needs the extra ``certsep[plot]``.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default, those of a new figure.
        panel : str, optional
            One of "bracket", "witness", "data", "boxes", "mixture", "weights", "outcomes" and "diagram".
            By default, the bracket, or a sweep's diagram.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        InputError
            If this certificate has no such panel, or Matplotlib is not installed.

        Examples
        --------
        >>> import certsep
        >>> ax = certsep.threshold("bell").plot(panel="bracket")
        >>> ax.figure.savefig("bell.pdf")
        """
        from certsep.report.plot import draw

        return draw(self.certificate, ax, panel=panel)

    def to_json(self) -> Json:
        """The fields of `--json`, apart from the certificate's file name."""
        problem = self.certificate["problem"]
        return {
            **self.certificate["claim"],
            **{key: problem[key] for key in REPORTED if key in problem},
            **({} if self.rows is None else {"rows": self.rows}),
            **({"regions": [region.to_json() for region in self.regions]} if self.regions else {}),
            "oracle_calls": self.oracle_calls,
            "boxes": self.boxes,
            "seconds": round(self.seconds, 3),
            "notes": list(self.notes),
            **({"input": asdict(self.origin) | {"shape": list(self.origin.shape)}} if self.origin else {}),
            **({} if self.index is None else {"index": self.index}),
        }

    def __bool__(self) -> bool:
        raise TypeError(
            "a verdict is not a boolean; compare result.verdict, as in result.verdict == 'entangled'"
        )

    def __repr__(self) -> str:
        claim = self.certificate["claim"]
        bracket = f"lower={claim['lower']}, upper={claim['upper']}"
        return f"Result(verdict={self.verdict!r}, {bracket}, dims={self.dims})"

    def __str__(self) -> str:
        from certsep.report.text.origin import origin_lines
        from certsep.report.text.statement import statement

        said = statement(self.certificate).split("\n")
        lines = [line for line in said if not any(warning.startswith(line) for warning in self.warnings)]
        return "\n".join([*lines, *origin_lines(self.certificate, self.origin), *self.warnings])

    def _repr_html_(self) -> str:
        from certsep.report.text.html import html
        from certsep.report.text.origin import origin_lines

        return html(self.certificate, (*origin_lines(self.certificate, self.origin)[:1], *self.notes))
