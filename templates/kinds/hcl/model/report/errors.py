"""What chance does to each replicate. All the laws meet the same."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Format, Table, minimum, sqrt
from fishsheets.templates.framework import Calculation
from fishsheets.templates.framework.number_formats import RATE
from fishsheets.templates.kinds.hcl.inputs import ReportInputs
from fishsheets.templates.kinds.hcl.model.draws import lognormal

from .picks import PickedSet
from .stock import MASS, ModelStock, Points, Start


@dataclass(frozen=True)
class RandomErrors:
    replicates: Axis
    years: Axis
    perceived_fmsy: Table
    perceived_fcrash: Table
    perceived_bmsy: Table
    first_numbers: Table  # from age 1
    recruitment: Table  # recruits over the curve
    perception: Table  # the perceived stock over the true one


def random_errors(
    inputs: ReportInputs,
    calculation: Calculation,
    chosen: PickedSet,
    stock: ModelStock,
    points: Points,
    start: Start,
) -> RandomErrors:
    replicates = inputs.replicate_axis
    years = inputs.year_axis
    from_age_1 = stock.ages[1:]
    normal = inputs.random_draws
    calculation.step("draws").grid(replicates).take(*normal.values())

    grid = calculation.step("errors").grid(replicates)
    misjudged = lognormal(inputs.errors.reference_points, normal["f_points"])
    fmsy = minimum(inputs.f_top, inputs.fmsy_limit, points.fmsy * misjudged)
    fmsy = grid.working("perceived_fmsy", "Perceived Fmsy", fmsy, format=RATE)
    fcrash = minimum(inputs.f_top, points.fcrash * misjudged)
    fcrash = grid.working("perceived_fcrash", "Perceived Fcrash", fcrash, format=RATE)
    bmsy = points.bmsy * lognormal(inputs.errors.reference_points, normal["bmsy"])
    bmsy = grid.working("perceived_bmsy", "Perceived Bmsy", bmsy, format=MASS)

    at_age_1, at_age_2, older = inputs.errors.start
    numbers = grid.working("first_numbers", "Numbers in year 1, by age", columns=from_age_1, format=Format("0.00", 7))
    numbers[from_age_1] = start.numbers * lognormal(older, normal["start"])
    numbers[from_age_1[0]] = start.numbers * lognormal(at_age_1, normal["start"])
    numbers[from_age_1[1]] = start.numbers * lognormal(at_age_2, normal["start"])

    recruitment = lognormal(sqrt(chosen.variance), normal["recruitment"])
    recruitment = grid.working("recruitment_luck", "Recruits / the curve, by year", recruitment, format=RATE)
    perception = lognormal(inputs.errors.observation, normal["observation"])
    perception = grid.working("perception", "Perceived / true stock, by year", perception, format=RATE)
    return RandomErrors(replicates, years, fmsy, fcrash, bmsy, numbers, recruitment, perception)
