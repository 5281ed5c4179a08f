"""The tables [fishery] and [sharing]: what splits the TAC by season and area, and among the parties."""

from collections.abc import Sequence

from fishsheets.builder import Axis
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import KeyGroup, OptionalSection
from fishsheets.templates.framework.at_age import span
from fishsheets.templates.methods.attachment.inputs import DistributionInputs
from fishsheets.templates.methods.attachment.steps_file import YEAR_TOLERANCE, Durations, StepsFile
from fishsheets.templates.methods.forecast.inputs import F_RANGE, typical_point
from fishsheets.templates.methods.seasons.inputs import FisheryInputs
from fishsheets.templates.methods.sharing.inputs import QuotaInputs, ScaleInputs, SharingInputs

from .agreed import fill_once

_NOT_ZONES = {
    **dict.fromkeys(("weight", "natural_mortality", "M", "selection", "maturity"), "the assessment gives this"),
    **dict.fromkeys(("alternative_stage_weight", "alternative_K"), "only a zonal workbook shows this"),
}


class PastFishery(FisheryInputs):
    """Only the pattern of its F or its catches counts."""

    can_solve_catches = False

    @property
    def ages(self) -> Axis:
        ages: Axis = self.root.ages
        return ages

    @property
    def has_total_f(self) -> bool:
        return True


class AssessedDistribution(DistributionInputs):
    has_live_durations = False

    steps = StepsFile(
        "distribution_file",
        extracted_as="distribution.csv",
        refused=_NOT_ZONES,
        help="Where the stock is. Weights, maturity and mortality come from the assessment.",
    )
    duration = Durations(steps, "Years", name="step_duration")
    fishing_mortality = fields.Number(
        "Own F for the attachment",
        F_RANGE,
        None,
        name="own_attachment_f",
        unit="per year; empty for status quo F",
        help="For the attachment; by default status quo F.",
        nudge=fields.Nudge.within_limits,
    )

    @property
    def has_maturity(self) -> bool:
        return True

    @fields.on_reading
    def steps_are_of_the_assessed_ages(self, source: fields.Source) -> None:
        ages = self.root.age_run
        if sorted(set(self.ages)) != list(ages) or not self.plus_group_steps:
            raise self.steps.refusal(None, f"the ages must be those of the assessment, {span(ages)}+, with the +")
        if abs(self.duration.given.sum() - len(ages)) > YEAR_TOLERANCE * len(ages):
            raise self.steps.refusal(0, f"the steps of age {ages[0]} must span a whole year")

    def nudge(self, nudge: fields.Nudge) -> None:
        super().nudge(nudge)
        fill_once(nudge, self.fishing_mortality, typical_point(nudge, "status_quo_f"))


class AdvisedSharing(SharingInputs):
    """The forecast gives the TAC, and a sliding scale's spawning stock."""

    attachment_key = "distribution_file"

    distribution = KeyGroup(AssessedDistribution, led_by="distribution_file", shown_by=["distribution"])
    tonnes = KeyGroup(QuotaInputs, led_by=None, shown_by=["quota_unit"])
    sliding_scale = OptionalSection(
        ScaleInputs,
        prefix="scale_",
        shown_by="scale_shares",
        help="A key whose shares follow the SSB that the laws see.",
    )

    @classmethod
    def why_unknown(cls, key: str, known: Sequence[str]) -> str:
        if key == "tac":
            return "the forecast gives the TAC; to override it, put tac under [agreed]"
        return super().why_unknown(key, known)

    @property
    def attachment(self) -> AssessedDistribution | None:
        return self.distribution

    @property
    def quotas(self) -> QuotaInputs:
        assert self.tonnes is not None
        return self.tonnes
