"""A stock that is typed in, its reference points, and the options to try."""

import math
from typing import Any

from fishsheets.builder import Allowed, Axis, Format, sized_for
from fishsheets.evaluator.reference.forecast import Year
from fishsheets.evaluator.reference.per_recruit import LifeHistory
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import NOT_NEGATIVE, POSITIVE, Column, Given, Nudge, Number, forms
from fishsheets.templates.methods.forecast.inputs import (
    F_RANGE,
    POINTS,
    RATE,
    Assumptions,
    forecast_laws,
    typical_point,
    warn_of_points_out_of_order,
)
from fishsheets.templates.methods.life_history import LifeHistoryInputs


def _f_point(title: str) -> Number:
    return Number(title, F_RANGE, None, unit="per year", format=RATE, nudge=Nudge.within_limits)


def _biomass_point(title: str) -> Number:
    return Number(
        title,
        POSITIVE,
        None,
        unit=fields.unit_of_biomass,
        format=lambda points: points.root.biomass_format,
        nudge=Nudge.within_limits,
    )


class PointValues(fields.Inputs):
    f01 = _f_point(POINTS["f01"])
    fmsy = _f_point(POINTS["fmsy"])
    fmed = _f_point(POINTS["fmed"])
    flim = _f_point(POINTS["flim"])
    fpa = _f_point(POINTS["fpa"])
    blim = _biomass_point(POINTS["blim"])
    bpa = _biomass_point(POINTS["bpa"])
    bmsy = _biomass_point(POINTS["bmsy"])

    def cells(self) -> dict[str, Given[float]]:
        return {key: getattr(self, key) for key in POINTS}

    @fields.on_reading
    def points_are_in_order(self, source: fields.Source) -> None:
        warn_of_points_out_of_order(self, {key: cell.given for key, cell in self.cells().items()})

    def nudge(self, nudge: Nudge) -> None:
        """An empty cell stays empty one time in three."""
        super().nudge(nudge)
        for key, cell in self.cells().items():
            nudge.fill_empty(cell, typical_point(nudge, key) if nudge.number % 3 else math.nan)


class _TwoYears(fields.NumberList):
    """Its length is known even if the intermediate year is at fault."""

    def __init__(self, title: Any, allowed: Allowed, **options: Any) -> None:
        super().__init__(title, lambda inputs: inputs.later_years(), allowed, **options)
        self._form = forms.pair_of(forms.number_within(allowed))


class ForecastInputs(Assumptions, LifeHistoryInputs, fields.WithUnits, fields.StockInputs):
    numbers = Column(
        LifeHistoryInputs.at_age,
        "Numbers",
        NOT_NEGATIVE,
        unit=fields.unit_of_numbers,
        digits=4,
        help="On 1 January of the intermediate year.",
    )
    discard_weight = Column(
        LifeHistoryInputs.at_age,
        "Discard weight",
        NOT_NEGATIVE,
        lambda inputs: inputs.catch_weight.given,
        also=["discards_wt"],
        unit=fields.unit_of_weight,
        format=lambda inputs: inputs.catch_weight.format,
        help="The weight of a discarded fish; by default the catch weight.",
    )
    intermediate_year = fields.Setting(
        "Intermediate year", forms.whole(at_least=0, at_most=9997), help="The options are for the year after it."
    )
    recruits = _TwoYears(
        lambda inputs: f"Recruits at age {inputs.at_age.labels[0]}",
        NOT_NEGATIVE,
        unit=fields.unit_of_numbers,
        format=lambda inputs: inputs.numbers.format,
        help="At the first age, in the two years after the intermediate one.",
    )
    status_quo_f = Number("Status quo F", F_RANGE, unit="per year")
    f_top = Number(
        "Highest F",
        Allowed(above=0, at_most=5),
        2,
        unit="per year; a catch that needs more is one that the stock cannot give",
    )
    reference_points = fields.Section(PointValues, prefix="given_", help="Any may be left out.")
    law = forecast_laws()

    def later_years(self) -> Axis:
        year = self.intermediate_year.given
        return Axis("Year", [year + 1, year + 2])

    @property
    def biomass_format(self) -> Format:
        biomass = float(self.numbers.given @ self.stock_weight.given)
        return sized_for(biomass / 10, 4, 100 * biomass)

    def year_as_given(self) -> Year:
        """The intermediate year, as the reference takes it."""
        return Year(
            life=LifeHistory(**self.life_as_given()),
            numbers=self.numbers.given,
            discard_weight=self.discard_weight.given,
            tac_covers_discards=self.tac_covers.given == "catch",
        )

    @fields.on_reading
    def laws_have_their_points(self, source: fields.Source) -> None:
        points = {key: cell.given for key, cell in self.reference_points.cells().items()}
        for law in self.law:
            law.warn_of_missing_points(points)

    @fields.on_reading
    def stock_can_give_the_fixed_catch(self, source: fields.Source) -> None:
        """The model has the live check. This one can say by how much it fails, along with any other faults."""
        most = self.year_as_given().tac(self.f_top.given)
        if self.intermediate_catch.given > most and not math.isclose(self.intermediate_catch.given, most):
            raise source.refusal(
                "intermediate_catch",
                "the catch of the intermediate year must be one that the stock can give; "
                f"at the highest F, f_top, it gives {most:.6g}",
            )
