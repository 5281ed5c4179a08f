"""The catch key: a weighted sum of the catches in a period."""

from fishsheets.builder import Expression, quotient, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.framework.number_formats import NONE
from fishsheets.templates.methods.sharing.inputs import CatchInputs, SharingInputs

from .cases import Cases
from .years import WEIGHT, add_shares_by_year, sum_each_row, weight_by_averaging, why_left_out


def weighted_catch(inputs: SharingInputs, catch: CatchInputs, calculation: Calculation, cases: Cases) -> Expression:
    """By case, and zone or party."""
    calculation.step("sharing: catch data").grid(catch.years).take(catch.catches, catch.catch_year_weights)
    grid = calculation.step("sharing: catch by case").grid(catch.years)
    caught = sum_each_row(grid, "catch_", catch.catches)

    counts = cases.includes(inputs.catch_period, grid.labels) & (caught.total > 0)
    weight = where(counts, weight_by_averaging(inputs, cases, caught.total) * catch.catch_year_weights, 0)
    weight = grid.working("catch_year_weight", "Weight of the year", weight, columns=cases.axis, format=WEIGHT)

    shown = calculation.step("sharing: catch by year").grid(catch.years)
    share = quotient(caught.amounts, caught.total, NONE)
    add_shares_by_year(shown, "catch_", share, weight[cases.basis] > 0, why_left_out(caught.total))
    return (weight * caught.amounts).sum(catch.years)
