"""One iteration: from survivors, through catchabilities and shrinkage, to new survivors."""

from dataclasses import dataclass

import numpy as np

from ._cohorts import Population, population, summed_to_last_cell
from ._data import Flags, Numbers
from ._problem import Problem, Series

_INSTANT = 1e-5  # FLXSA's length of a survey that starts and ends at once


@dataclass(frozen=True)
class Terms:
    """Estimates of log survivors, with their weights. A weight of 0 means no estimate."""

    log_survivors: Numbers
    weight: Numbers


@dataclass(frozen=True)
class Calibration:
    """One series. Arrays are by year, with NaN for no observation."""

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
class Iteration:
    population: Population
    calibrations: list[Calibration]
    f_shrinkage: Terms  # by cohort
    p_shrinkage: Terms
    survivors: Numbers  # the new ones


def iterate(problem: Problem, survivors: Numbers, with_power: bool) -> Iteration:
    fish = population(problem, survivors)
    sum_f = summed_to_last_cell(fish.removal_rate)
    sum_z = summed_to_last_cell(fish.total_mortality)
    shrinkages = f_shrinkage(problem, fish), _p_shrinkage(problem, fish)
    weight = shrinkages[0].weight + shrinkages[1].weight
    weighted = np.sum([terms.weight * terms.log_survivors for terms in shrinkages], axis=0)
    calibrations: list[Calibration] = []
    for series in problem.series:
        # A fleet's ages come in order, so above the plateau the one before has the plateau's value.
        plateau = calibrations[-1].intercept if series.column > problem.plateau_column else None
        fit = _calibrate(problem, series, fish, with_power & series.can_use_power, plateau, sum_f, sum_z)
        calibrations.append(fit)
        cohorts = problem.cohort[:, series.column]
        weight[cohorts] += fit.terms.weight
        weighted[cohorts] += fit.terms.weight * fit.terms.log_survivors
    improved = np.where(weight > 0, np.exp(weighted / np.where(weight > 0, weight, 1)), 0)
    return Iteration(fish, calibrations, *shrinkages, improved)


def _calibrate(
    problem: Problem,
    series: Series,
    fish: Population,
    is_power: Flags,
    plateau: Numbers | None,
    sum_f: Numbers,
    sum_z: Numbers,
) -> Calibration:
    fleet = series.fleet
    age = series.column
    z = fish.total_mortality[:, age]
    numbers = fish.numbers[:, age]
    if length := fleet.beta - fleet.alpha:
        mean_survival = np.exp(-fleet.alpha * z) * -np.expm1(-length * z) / (length * z)
    else:
        mean_survival = np.exp(-(fleet.alpha + _INSTANT / 2) * z * (fleet.beta > 0))
    all_n = np.log(np.where(numbers > 0, numbers, np.nan))
    all_u = np.log(series.index / mean_survival)
    t = series.taper
    used = series.taper > 0
    n = np.where(used, all_n, 0)
    u = np.where(used, all_u, 0)
    total = t.sum(axis=0)
    mean_n = _summed(t, n) / total
    mean_u = _summed(t, u) / total
    slope = np.ones(total.shape)
    leverage = np.zeros(total.shape)
    if is_power.any():
        slope = np.where(is_power, _summed(t, (n - mean_n) ** 2) / _summed(t, (n - mean_n) * (u - mean_u)), 1)
        leverage = np.where(is_power, (u - mean_u) ** 2 / _summed(t, (u - mean_u) ** 2), 0)
    intercept = mean_n - slope * mean_u if plateau is None else plateau
    estimate = intercept + slope * u
    freedom = total - 1 - is_power
    variance = np.where(freedom > 0, _summed(t, (estimate - n) ** 2) / freedom, 0)
    floored = np.maximum(variance * (1 + 1 / total + leverage), problem.control.min_nse**2)
    discount = np.exp(-sum_f[:, age])
    terms = _terms_where(used, estimate - sum_z[:, age], t * discount * (fleet.weight / floored))
    return Calibration(series, is_power, all_u, all_n, slope, intercept, variance, terms, discount)


def _summed(weights: Numbers, values: Numbers) -> Numbers:
    """Over the years."""
    total: Numbers = (weights * values).sum(axis=0)
    return total


def _terms_where(holds: Flags, log_survivors: Numbers, weight: Numbers | float) -> Terms:
    return Terms(np.where(holds, log_survivors, 0), np.where(holds, weight, 0))


def _no_terms(problem: Problem) -> Terms:
    return Terms(*np.zeros((2, len(problem.year_classes), *problem.catch.shape[2:])))


def f_shrinkage(problem: Problem, fish: Population) -> Terms:
    control = problem.control
    rate = fish.removal_rate
    oldest = problem.true_ages - 1
    if not control.shk_f or control.fse == 0:
        return _no_terms(problem)
    # For the cohorts that end at the oldest age, and then for those that end younger, in the last year.
    near = rate[:, :oldest][:, -control.shk_ages :].swapaxes(0, 1), rate[:-1, oldest - 1 :: -1][-control.shk_yrs :]
    count = np.concatenate([(rates != 0).sum(axis=0) for rates in near])
    f = np.concatenate([rates.sum(axis=0) for rates in near]) / count
    if control.shk_yrs == 0:
        count[len(rate) - 1 :] = 0
    last = problem.last_row, problem.last_column
    removed = problem.catch[last] + fish.eaten[last]
    z = f + problem.natural[last]
    return _terms_where((removed > 0) & (count > 0), np.log(removed * z / (f * np.expm1(z))), 1 / control.fse**2)


def _p_shrinkage(problem: Problem, fish: Population) -> Terms:
    terms = _no_terms(problem)
    for age in range(problem.power_column + 1 if problem.control.shk_n else 0):
        is_alive = fish.numbers[:, age + 1] > 0
        t = problem.for_all(problem.taper) * is_alive
        n = np.log(np.where(is_alive, fish.numbers[:, age + 1], 1))
        total = t.sum(axis=0)
        mean = _summed(t, n) / total
        cohort = problem.cohort[-1, age]
        squares = _summed(t, (n - mean) ** 2)
        found = _terms_where((total > 1) & (squares != 0), mean, (total - 1) / squares)
        terms.log_survivors[cohort] = found.log_survivors
        terms.weight[cohort] = found.weight
    return terms
