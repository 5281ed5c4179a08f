"""One iteration: from survivors, through catchabilities and shrinkage, to new survivors.

Each index and each shrinkage estimates a cohort's log survivors. The new survivors are from their weighted mean.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ._cohorts import Population, population, summed_to_last_cell
from ._data import Flags, Fleet, Numbers
from ._problem import FleetSeries, Problem, Series

_INSTANT = 1e-5  # FLXSA's length of a survey that starts and ends at once


@dataclass(frozen=True)
class Terms:
    """Estimates of log survivors, with their weights. A weight of 0 means no estimate."""

    log_survivors: Numbers
    weight: Numbers


@dataclass(frozen=True)
class Calibration:
    """One series' fit, log N = intercept + slope × log index, and the survivors that it estimates.

    Arrays are by year, with NaN for no observation.
    """

    series: Series
    is_power: Flags
    log_index: Numbers  # moved to 1 January
    log_numbers: Numbers
    slope: Numbers
    intercept: Numbers  # minus log q, where the slope is 1
    variance: Numbers
    terms: Terms
    discount: Numbers  # exp(-F summed to the cohort's last cell)


@dataclass(frozen=True)
class FleetCalibration:
    """The calibrations of a fleet's ages, side by side."""

    series: FleetSeries
    is_power: Flags
    log_index: Numbers
    log_numbers: Numbers
    slope: Numbers
    intercept: Numbers
    variance: Numbers
    terms: Terms
    discount: Numbers

    def at(self, place: int) -> Calibration:
        return Calibration(
            series=self.series.at(place),
            is_power=self.is_power[place],
            log_index=self.log_index[:, place],
            log_numbers=self.log_numbers[:, place],
            slope=self.slope[place],
            intercept=self.intercept[place],
            variance=self.variance[place],
            terms=Terms(self.terms.log_survivors[:, place], self.terms.weight[:, place]),
            discount=self.discount[:, place],
        )


@dataclass(frozen=True)
class Iteration:
    population: Population
    fleets: list[FleetCalibration]
    f_shrinkage: Terms  # by cohort
    p_shrinkage: Terms
    survivors: Numbers  # the new ones

    @cached_property
    def calibrations(self) -> list[Calibration]:
        """For each fleet and age."""
        return [fit.at(place) for fit in self.fleets for place in range(len(fit.series.columns))]


def iterate(problem: Problem, survivors: Numbers, with_power: bool) -> Iteration:
    fish = population(problem, survivors)
    sum_f = summed_to_last_cell(fish.removal_rate)
    sum_z = summed_to_last_cell(fish.total_mortality)
    fleets = [_calibrate(problem, series, fish, with_power, sum_f, sum_z) for series in problem.fleets]

    by_mean_f = f_shrinkage(problem, fish)
    by_mean_numbers = _p_shrinkage(problem, fish)
    weight = by_mean_f.weight + by_mean_numbers.weight
    weighted_sum = by_mean_f.weight * by_mean_f.log_survivors + by_mean_numbers.weight * by_mean_numbers.log_survivors
    for fit in fleets:
        weighted = fit.terms.weight * fit.terms.log_survivors
        for place, column in enumerate(fit.series.columns):
            cohorts = slice(problem.cohort[0, column], problem.cohort[-1, column] + 1)
            weight[cohorts] += fit.terms.weight[:, place]
            weighted_sum[cohorts] += weighted[:, place]
    has_estimate = weight > 0
    mean_log = weighted_sum / np.where(has_estimate, weight, 1)
    return Iteration(
        population=fish,
        fleets=fleets,
        f_shrinkage=by_mean_f,
        p_shrinkage=by_mean_numbers,
        survivors=np.where(has_estimate, np.exp(mean_log), 0),
    )


def _calibrate(
    problem: Problem, series: FleetSeries, fish: Population, with_power: bool, sum_f: Numbers, sum_z: Numbers
) -> FleetCalibration:
    """The slope is 1 but for the ages with a power model. Those above `qage` take its intercept."""
    ages = series.columns
    is_power = with_power & series.can_use_power
    numbers = fish.numbers.take(ages, axis=1)
    log_numbers = np.log(np.where(numbers > 0, numbers, np.nan))
    log_index = np.log(series.index / _survival_to_survey(series.fleet, fish.total_mortality.take(ages, axis=1)))

    # The regression, with N for numbers and U for the index. A year without weight must not bring in NaN.
    taper = series.taper
    is_used = taper > 0
    log_n = np.where(is_used, log_numbers, 0)
    log_u = np.where(is_used, log_index, 0)
    total_weight = taper.sum(axis=0)
    mean_n = _weighted_sum(taper, log_n) / total_weight
    mean_u = _weighted_sum(taper, log_u) / total_weight
    slope = np.ones(total_weight.shape)
    leverage = np.zeros(total_weight.shape)
    if is_power.any():
        n_deviation = log_n - mean_n
        u_deviation = log_u - mean_u
        inverse_slope = _weighted_sum(taper, n_deviation**2) / _weighted_sum(taper, n_deviation * u_deviation)
        slope = np.where(is_power, inverse_slope, 1)
        leverage = np.where(is_power, u_deviation**2 / _weighted_sum(taper, u_deviation**2), 0)
    intercept = mean_n - slope * mean_u
    with_own_q = np.count_nonzero(ages <= problem.plateau_column)
    intercept[with_own_q:] = intercept[with_own_q - 1]
    estimated_log_n = intercept + slope * log_u
    degrees_of_freedom = total_weight - 1 - is_power  # a power model has one more parameter
    squares = _weighted_sum(taper, (estimated_log_n - log_n) ** 2)
    variance = np.where(degrees_of_freedom > 0, squares / degrees_of_freedom, 0)

    # Each estimate is carried to the cohort's end. The more fishing lies between, the less weight it has.
    prediction_variance = np.maximum(variance * (1 + 1 / total_weight + leverage), problem.control.min_nse**2)
    discount = np.exp(-sum_f.take(ages, axis=1))
    weight = taper * discount * (series.fleet.weight / prediction_variance)
    return FleetCalibration(
        series=series,
        is_power=is_power,
        log_index=log_index,
        log_numbers=log_numbers,
        slope=slope,
        intercept=intercept,
        variance=variance,
        terms=_terms_where(is_used, estimated_log_n - sum_z.take(ages, axis=1), weight),
        discount=discount,
    )


def _survival_to_survey(fleet: Fleet, z: Numbers) -> Numbers:
    """The mean fraction of the fish of 1 January that is alive while the fleet fishes."""
    duration = fleet.beta - fleet.alpha
    survival: Numbers
    if duration:
        survival = np.exp(-fleet.alpha * z) * -np.expm1(-duration * z) / (duration * z)
    else:
        time = fleet.alpha + _INSTANT / 2 if fleet.beta > 0 else 0.0
        survival = np.exp(-time * z)
    return survival


def _weighted_sum(weights: Numbers, values: Numbers) -> Numbers:
    """Over the years."""
    total: Numbers = (weights * values).sum(axis=0)
    return total


def _terms_where(is_estimated: Flags, log_survivors: Numbers, weight: Numbers | float) -> Terms:
    return Terms(np.where(is_estimated, log_survivors, 0), np.where(is_estimated, weight, 0))


def _no_terms(problem: Problem) -> Terms:
    shape = (len(problem.year_classes), *problem.catch.shape[2:])
    return Terms(log_survivors=np.zeros(shape), weight=np.zeros(shape))


def f_shrinkage(problem: Problem, fish: Population) -> Terms:
    """By cohort: the survivors if its last catch was taken at the mean F of the ages, or the years, before it."""
    control = problem.control
    if not control.shk_f or control.fse == 0:
        return _no_terms(problem)
    rate = fish.removal_rate
    oldest = problem.true_ages - 1
    # Both have a column for each cohort: those that end at the oldest age, and those that end younger in the last year.
    of_younger_ages = rate[:, :oldest][:, -control.shk_ages :].swapaxes(0, 1)
    of_earlier_years = rate[:-1, oldest - 1 :: -1][-control.shk_yrs :]
    count = np.concatenate([(of_younger_ages != 0).sum(axis=0), (of_earlier_years != 0).sum(axis=0)])
    mean_f = np.concatenate([of_younger_ages.sum(axis=0), of_earlier_years.sum(axis=0)]) / count
    if control.shk_yrs == 0:
        count[len(rate) - 1 :] = 0  # no cohort of the last year is shrunk
    last_cell = problem.last_row, problem.last_column
    removed = problem.catch[last_cell] + fish.eaten[last_cell]
    z = mean_f + problem.natural[last_cell]
    log_survivors = np.log(removed * z / (mean_f * np.expm1(z)))
    return _terms_where((removed > 0) & (count > 0), log_survivors, 1 / control.fse**2)


def _p_shrinkage(problem: Problem, fish: Population) -> Terms:
    """For the last year's ages up to `rage`: the mean log numbers at the next age, weighted by 1 / their variance."""
    terms = _no_terms(problem)
    if not problem.control.shk_n:
        return terms
    for age in range(problem.power_column + 1):
        is_alive = fish.numbers[:, age + 1] > 0
        taper = problem.for_all(problem.taper) * is_alive
        log_n = np.log(np.where(is_alive, fish.numbers[:, age + 1], 1))
        total_weight = taper.sum(axis=0)
        mean = _weighted_sum(taper, log_n) / total_weight
        squares = _weighted_sum(taper, (log_n - mean) ** 2)
        shrinkage = _terms_where((total_weight > 1) & (squares != 0), mean, (total_weight - 1) / squares)
        cohort = problem.cohort[-1, age]
        terms.log_survivors[cohort] = shrinkage.log_survivors
        terms.weight[cohort] = shrinkage.weight
    return terms
