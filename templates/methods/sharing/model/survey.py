"""The survey key: a weighted sum of the biomass, over the years of a period in which every zone was surveyed."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Format, Grid, Table, quotient, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.framework.number_formats import NONE
from fishsheets.templates.methods.sharing.inputs import SharingInputs, SurveyInputs

from .cases import Cases
from .years import UNSURVEYED, WEIGHT, add_shares_by_year, sum_each_row, weight_by_averaging, why_left_out


@dataclass(frozen=True)
class _Weighted:
    biomass: Table  # with 0 for an empty cell
    age_weight: Table | None  # by case, and 0 outside its ages
    gaps: Table  # by year: above 0 if it was surveyed in part
    total: Table  # by year
    year_weight: Table  # by case


def weighted_survey(inputs: SharingInputs, survey: SurveyInputs, calculation: Calculation, cases: Cases) -> Expression:
    """By case and zone."""
    calculation.step("sharing: survey data").grid(survey.biomass.rows).take(survey.biomass)
    step = calculation.step("sharing: survey by case")
    by_year = step.grid(survey.years)
    by_row = by_year if survey.ages is None else step.grid(survey.biomass.rows)
    found = sum_each_row(by_row, "survey_", survey.biomass)
    zones_surveyed = survey.biomass.count(inputs.zones)
    is_in_part = (zones_surveyed > 0) & (zones_surveyed < len(inputs.zones))
    gaps = by_row.working("survey_gaps", "1 if surveyed in part", where(is_in_part, 1, 0))

    total = found.total
    age_weight = None
    if survey.ages is not None and survey.survey_age_weights is not None:
        if_counted = where(cases.includes(inputs.ages, by_row.labels), survey.survey_age_weights, 0)
        age_weight = by_row.working("survey_counted", "Weight of the age", if_counted, columns=cases.axis)
        gaps = by_year.working("survey_year_gaps", "Ages surveyed in part", gaps.sum(survey.ages))
        all_ages = (age_weight * total).sum(survey.ages)
        total = by_year.working("survey_year_total", "All zones, in the ages that count", all_ages, format=total.format)

    counts = cases.includes(inputs.survey_period, by_year.labels) & (total > 0) & gaps.equals(0)
    weight = where(counts, weight_by_averaging(inputs, cases, total), 0)
    weight = by_year.working("survey_year_weight", "Weight of the year", weight, columns=cases.axis, format=WEIGHT)
    weighted = _Weighted(found.amounts, age_weight, gaps, total, weight)
    if age_weight is not None:
        weight = by_row.working("survey_row_weight", "Weight of the year and age", age_weight * weight, format=WEIGHT)

    _shares_by_year(survey, calculation, cases, weighted)
    if survey.ages is not None:
        _shares_by_age(inputs.zones, by_row, calculation, cases, weighted)
    return (weight * found.amounts).sum(*by_row.rows)


def _shares_by_year(survey: SurveyInputs, calculation: Calculation, cases: Cases, weighted: _Weighted) -> None:
    """In the ages of the basis."""
    biomass: Expression = weighted.biomass
    total: Expression = weighted.total
    is_empty = survey.biomass.equals("")
    if survey.ages is not None and weighted.age_weight is not None:
        biomass = (weighted.age_weight[cases.basis] * weighted.biomass).sum(survey.ages)
        total = weighted.total[cases.basis]
        is_empty = survey.biomass.count(survey.ages).equals(0)
    share = where(is_empty, UNSURVEYED, where(weighted.gaps > 0, NONE, quotient(biomass, total, NONE)))
    why_not = where(weighted.gaps > 0, "No: surveyed in part", why_left_out(total))
    grid = calculation.step("sharing: survey by year").grid(survey.years)
    add_shares_by_year(grid, "survey_", share, weighted.year_weight[cases.basis] > 0, why_not)


def _shares_by_age(zones: Axis, by_row: Grid, calculation: Calculation, cases: Cases, weighted: _Weighted) -> None:
    years, ages = by_row.rows
    is_used = where(weighted.year_weight[cases.basis] > 0, 1, 0)
    is_used = by_row.working("survey_year_is_used", "1 if the basis uses the year", is_used)
    grid = calculation.step("sharing: survey by age").grid(Axis("Age", ages.labels))
    amount = (by_row.labels.equals(grid.labels) * is_used * weighted.biomass).sum(years, ages)
    amount = grid.working(
        "survey_amount_by_age", "Sum over the years that count", amount, format=weighted.biomass.format
    )
    grid.result("survey_share_by_age", "Share", quotient(amount, amount.sum(zones), NONE), format=Format("0.0%"))
