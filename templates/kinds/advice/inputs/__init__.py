"""The keys of an XSA, and a table for each further link of the chain."""

import math
from functools import cached_property
from typing import Any

from fishsheets.builder import Axis, maximum
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import OptionalSection, Section
from fishsheets.templates.framework.source import plain
from fishsheets.templates.methods.forecast.inputs import forecast_laws
from fishsheets.templates.methods.xsa.inputs import AssessmentInputs, PlannedRounds

from .agreed import AgreedInputs
from .links import AssessedForecast, AssessedPoints, StartingPoint
from .splits import AdvisedSharing, PastFishery

_WORDS_FOR_TONNES = ("t", "tonne", "tonnes", "mt", "metric_tons")


class _Tonnes(fields.Unit):
    def read(self, source: fields.Source, inputs: Any) -> str:
        unit = super().read(source, inputs) or "tonnes"
        if plain(unit) not in _WORDS_FOR_TONNES:
            raise source.refusal(
                self.key, "quotas are in tonnes, so numbers times weights must be, as thousands times kg"
            )
        return unit


class AdviceInputs(AssessmentInputs):
    biomass_unit = _Tonnes("tonnes", help="Numbers times weights must be tonnes.")
    prediction = Section(StartingPoint, help="What the forecast assumes of the stock.")
    reference_points = Section(AssessedPoints, help="How the reference points are found.")
    forecast = Section(AssessedForecast, help="The catch options, and the one that the advice follows.")
    law = forecast_laws()
    agreed = Section(AgreedInputs, prefix="agreed_", help="Values that replace the computed ones.")
    fishery = OptionalSection(PastFishery, shown_by="f_source", help="Splits the TAC by season and area.")
    sharing = OptionalSection(AdvisedSharing, shown_by="key_weights", help="Splits the TAC among the parties.")
    plan = PlannedRounds()

    @cached_property
    def coming_years(self) -> Axis:
        """The intermediate year, that of the advice, and the one after."""
        return Axis("Year", range(self.year_run.stop, self.year_run.stop + self.years_ahead))

    @fields.on_reading
    def agreed_tac_can_be_shared(self, source: fields.Source) -> None:
        """By the formula of the live check, which reads the TAC only after the whole assessment."""
        (tac,) = self.agreed.tac.given
        if self.sharing is None or math.isnan(tac):
            return
        quotas = self.sharing.quotas
        to_share = maximum(0, quotas.less_set_asides(self.agreed.tac))
        if fields.computed(quotas.breaks_a_unit(to_share)).any():
            cause = f"less any set-asides, it must be a whole number of quota units of {quotas.quota_unit.given:g}"
            raise source.refusal("agreed.tac", cause)

    def nudge(self, nudge: fields.Nudge) -> None:
        super().nudge(nudge)
        # A mean over ages that are hardly fished would put every reference point beyond the highest F.
        first, last = self.fbar_ages.given
        nudge[self.fbar_ages.first] = first
        nudge[self.fbar_ages.last] = max(first, last - nudge.number % 2)
        unit = 1 if self.sharing is None else nudge[self.sharing.quotas.quota_unit]
        nudge[self.agreed.tac] = (nudge[self.agreed.tac] / unit).round() * unit
