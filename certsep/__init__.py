"""Prove that a quantum state is entangled or separable, with a certificate that anyone can check."""

import importlib
from typing import TYPE_CHECKING

from certsep.model.version import VERSION

if TYPE_CHECKING:
    from certsep import states
    from certsep.api.batch import Batch, Refusal
    from certsep.api.bound import bound
    from certsep.api.bundle import bundle
    from certsep.api.counts import counts
    from certsep.api.decide import decide
    from certsep.api.experiment import Experiment, measured
    from certsep.api.plan import Plan, plan
    from certsep.api.results import Result
    from certsep.api.strangers import NotACertificate
    from certsep.api.sweep import sweep
    from certsep.api.threshold import threshold
    from certsep.api.verify import Claim, Claims, verify
    from certsep.checker import InvalidCertificate, LimitExceeded
    from certsep.formal.verify import NotFormal
    from certsep.model.certificates import Decomposition, Witness
    from certsep.model.errors import InputError
    from certsep.model.regions import Region

__version__ = VERSION
__all__ = [
    "Batch",
    "Claim",
    "Claims",
    "Decomposition",
    "Experiment",
    "InputError",
    "InvalidCertificate",
    "LimitExceeded",
    "NotFormal",
    "NotACertificate",
    "Plan",
    "Refusal",
    "Region",
    "Result",
    "Witness",
    "bound",
    "bundle",
    "counts",
    "decide",
    "measured",
    "plan",
    "states",
    "sweep",
    "threshold",
    "verify",
]

_HOMES = {
    "Batch": "api.batch",
    "Claim": "api.verify",
    "Claims": "api.verify",
    "Decomposition": "model.certificates",
    "Experiment": "api.experiment",
    "InputError": "model.errors",
    "InvalidCertificate": "checker",
    "LimitExceeded": "checker",
    "NotFormal": "formal.verify",
    "NotACertificate": "api.strangers",
    "Plan": "api.plan",
    "Refusal": "api.batch",
    "Region": "model.regions",
    "Result": "api.results",
    "Witness": "model.certificates",
    "bound": "api.bound",
    "bundle": "api.bundle",
    "counts": "api.counts",
    "decide": "api.decide",
    "measured": "api.experiment",
    "plan": "api.plan",
    "sweep": "api.sweep",
    "threshold": "api.threshold",
    "verify": "api.verify",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import on first use, so that `certsep --help` does not wait for NumPy."""
        if name == "states":
            return importlib.import_module("certsep.states")
        if name not in _HOMES:
            raise AttributeError(f"module 'certsep' has no attribute {name!r}")
        return getattr(importlib.import_module(f"certsep.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
