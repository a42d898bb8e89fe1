"""certsep.plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsep.api.counts import read_imprecision, read_significance
from certsep.api.keywords import checks_keywords
from certsep.api.pilots import chosen_witness
from certsep.api.settings import Number
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.parties import PartitionLike
from certsep.model.rationals import decimal
from certsep.model.separability import Notion
from certsep.model.wording import command, option
from certsep.read.meaning.matrices.noisy import with_visibility
from certsep.read.meaning.matrices.operators import read_state
from certsep.strategies.counts.planning import covering_settings, shots_needed
from certsep.strategies.counts.witness_scores import signed


@dataclass(frozen=True)
class Plan:
    """What to measure, and an estimate of for how long. It proves nothing, and has no certificate.

    Attributes
    ----------
    settings : tuple of str
        Pauli settings, with party A first.
    shots : int
        In each setting, for about an even chance that `counts` with this witness says ``entangled``.
    ample_shots : int
        In each setting, for a chance of about nine in ten.
    significance : Fraction
        The p-value that the estimates aim at.

    Examples
    --------
    >>> import certsep
    >>> plan = certsep.plan("bell", witness="XX-YY+ZZ", visibility=0.8)
    >>> plan.shots < plan.ample_shots
    True
    """

    settings: tuple[str, ...]
    shots: int
    ample_shots: int
    significance: Fraction

    def to_json(self) -> Json:
        """The fields of `--json`."""
        shots = {"shots": self.shots, "ample_shots": self.ample_shots}
        return {
            "settings": list(self.settings),
            **shots,
            "significance": decimal(self.significance),
            "estimate": True,
        }

    def __str__(self) -> str:
        count = len(self.settings)
        even, ample = (f"{n:,} shots in each ({count * n:,} in all)" for n in (self.shots, self.ample_shots))
        return (
            f"Measure {count:,} setting{'s' * (count > 1)}, with party A first: {' '.join(self.settings)}\n"
            f"Estimate, not a proof: about {even} give an even chance of p <= {decimal(self.significance)},\n"
            f"and about {ample} give nine chances in ten.\n"
            f"Fix the totals before you start, and give {command('counts')} the same {option('witness')}."
        )


@checks_keywords
def plan(
    state: object,
    dims: str | Sequence[int] | None = None,
    *,
    witness: object,
    visibility: Number | None = None,
    significance: Number = "1e-3",
    imprecision: Number = 0,
    partition: PartitionLike | None = None,
    genuine: bool = False,
    k_separable: int | None = None,
    depth: int | None = None,
) -> Plan:
    """Say which settings measure a witness on qubits, and estimate the shots that `counts` will need.

    Parameters
    ----------
    state : array_like, str, path or object
        The state that you expect, in any form that `decide` takes.
    dims : str or sequence of int, optional
        The parties, which must be qubits.
    witness : array_like, str, path, object or Result
        An observable, or a certificate that holds a witness, as for `counts`.
    visibility : number, optional
        Mix the state with white noise first.
    significance, imprecision : number
        As `counts` will be given them.
    partition, genuine, k_separable, depth : optional
        The kind of separability, as for `decide`.

    Returns
    -------
    Plan
        The settings and the estimates.

    Raises
    ------
    InputError
        If an input cannot be read, or the witness would not detect the state.

    Examples
    --------
    >>> import certsep
    >>> certsep.plan("bell", witness=certsep.decide("bell")).settings
    ('XX', 'YY', 'ZZ')
    """
    level, allowed = read_significance(significance), read_imprecision(imprecision)
    source = with_visibility(read_state(state, dims=dims), visibility)
    if set(source.dims) != {2}:
        raise InputError(
            f"settings are planned only for qubits; give {option('dims')} as 2x2x..., if they are"
        )
    separability = Notion(partition, genuine, k_separable, depth, None).on(source.dims)
    operator, _ = signed(*chosen_witness(witness, source.dims), separability)
    settings = covering_settings(operator, len(source.dims))
    needs = shots_needed(source.matrix.to_complex(), operator, settings, separability, level, allowed)
    if needs is None:
        raise InputError(
            "this witness would not detect this state: it is violated too slightly, or not at all; "
            f"check its sign and {option('imprecision')}, "
            f"or take a certificate of {command('decide')} as {option('witness')}"
        )
    return Plan(tuple(settings), *needs, level)
