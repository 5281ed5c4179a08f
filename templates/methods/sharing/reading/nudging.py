"""After `check` has moved the inputs at random, they are put back within the rules across them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fishsheets.templates.framework import Nudge

if TYPE_CHECKING:
    from fishsheets.templates.methods.sharing.inputs import QuotaInputs, SharingInputs

_UNITS_TO_TRY = (1, 10, 0.5)


def restore_rules(inputs: SharingInputs, nudge: Nudge) -> None:
    if inputs.survey is not None and nudge.number % 2:
        biomass = nudge[inputs.survey.biomass]
        biomass.flat[nudge.random.integers(biomass.size)] = np.nan
    if inputs.tonnes is not None:
        _to_whole_units(inputs.tonnes, nudge)
    if inputs.sliding_scale is not None and "scale_spawning_stock" in nudge:
        nudge["scale_spawning_stock"] = nudge.random.uniform(0, 1.2) * nudge[inputs.sliding_scale.breakpoints].max()
    phase_in = inputs.phase_in
    if phase_in is not None:
        nudge[phase_in.year] = nudge[phase_in.start] + nudge.random.uniform(-0.2, 1.2) * nudge[phase_in.years]


def _to_whole_units(tonnes: QuotaInputs, nudge: Nudge) -> None:
    unit = _UNITS_TO_TRY[nudge.number % len(_UNITS_TO_TRY)]
    nudge[tonnes.quota_unit] = unit
    set_aside = 0.0
    if tonnes.set_asides is not None:
        nudge[tonnes.set_asides] = (nudge[tonnes.set_asides] / unit).round() * unit
        set_aside = nudge[tonnes.set_asides].sum()
    if "tac" in nudge:
        nudge["tac"] = (nudge["tac"] / unit).round() * unit + set_aside
