"""The options of `read_counts`, for a tally that was not read from Pauli settings."""

from dataclasses import replace

import numpy as np

from certsep.model.counts import Setting, Tally
from certsep.model.errors import InputError
from certsep.model.wording import option
from certsep.read.meaning.counts.assembly import Placed, assembled
from certsep.read.meaning.counts.calibration import with_readout
from certsep.read.meaning.counts.request import Request


def _marginal(setting: Setting, kept: tuple[int, ...], poisson: bool) -> Setting:
    """Summing over a party's outcomes is right if its measurement is complete."""
    dropped = tuple(party for party in range(len(setting.dims)) if party not in kept)
    if len(setting.measurements) == 1 or (poisson and any(setting.label[party] != "I" for party in dropped)):
        raise InputError(
            "the other parties are not measured completely and on their own, so they cannot be summed over; "
            f"leave out {option('keep')}, and group them with {option('partition')}"
        )
    counts = np.array(setting.counts, dtype=object).reshape([len(table) for table in setting.tables])
    return Setting(
        tuple(setting.dims[party] for party in kept),
        tuple(setting.measurements[party] for party in kept),
        tuple(counts.sum(axis=dropped).ravel()),
        setting.time,
    )


def with_options(tally: Tally, request: Request, is_swapped: bool = False) -> Tally:
    if request.random_settings:
        kind = "Poisson counts have no shots" if tally.poisson else "these counts have no Pauli settings"
        raise InputError(f"{kind} that could be drawn at random; leave out {option('random_settings', True)}")
    if request.efficiencies is not None:
        raise InputError(
            f"{option('efficiencies')} is for settings such as XZ; give projectors a column named "
            "efficiency, and other counts the efficiencies of their own format"
        )
    width = len(tally.dims)
    if len(kept := request.kept(width)) < width:
        placed = [Placed(each.label, _marginal(each, kept, tally.poisson)) for each in tally.settings]
        merged = assembled(placed, tally.poisson, [], tally.radius, may_repeat=True)
        tally = replace(merged, notes=(*tally.notes, *request.keep_notes(width)))
    return with_readout(tally, request, width, is_swapped)
