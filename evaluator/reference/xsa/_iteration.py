"""One iteration: from survivors, through catchabilities and shrinkage, to new survivors."""

from dataclasses import dataclass

import numpy as np

from ._cohorts import Population, population, summed_to_last_cell
from ._data import Numbers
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
    is_power: bool
    log_index: Numbers  # moved to 1 January
    log_numbers: Numbers
    slope: float
    intercept: float  # minus log q, where the slope is 1
    variance: float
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
    sum_f, sum_z = summed_to_last_cell(fish.removal_rate), summed_to_last_cell(fish.total_mortality)
    shrinkages = f_shrinkage(problem, fish), _p_shrinkage(problem, fish)
    weight = shrinkages[0].weight + shrinkages[1].weight
    weighted = np.sum([terms.weight * terms.log_survivors for terms in shrinkages], axis=0)
    calibrations: list[Calibration] = []
    for series in problem.series:
        # A fleet's ages come in order, so above the plateau the one before has the plateau's value.
        plateau = calibrations[-1].intercept if series.column > problem.plateau_column else None
        fit = _calibrate(problem, series, fish, with_power and series.can_use_power, plateau, sum_f, sum_z)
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
    is_power: bool,
    plateau: float | None,
    sum_f: Numbers,
    sum_z: Numbers,
) -> Calibration:
    fleet, age = series.fleet, series.column
    z, numbers = fish.total_mortality[:, age], fish.numbers[:, age]
    if length := fleet.beta - fleet.alpha:
        mean_survival = np.exp(-fleet.alpha * z) * -np.expm1(-length * z) / (length * z)
    else:
        mean_survival = np.exp(-(fleet.alpha + _INSTANT / 2) * z * (fleet.beta > 0))
    all_n = np.log(np.where(numbers > 0, numbers, np.nan))
    all_u = np.log(series.index / mean_survival)
    used = series.taper > 0
    t, n, u = series.taper[used], all_n[used], all_u[used]
    total = t.sum()
    mean_n, mean_u = t @ n / total, t @ u / total
    slope = t @ (n - mean_n) ** 2 / (t @ ((n - mean_n) * (u - mean_u))) if is_power else 1.0
    intercept = mean_n - slope * mean_u if plateau is None else plateau
    estimate = intercept + slope * u
    freedom = total - (2 if is_power else 1)
    variance = t @ (estimate - n) ** 2 / freedom if freedom > 0 else 0.0
    leverage = (u - mean_u) ** 2 / (t @ (u - mean_u) ** 2) if is_power else 0.0
    floored = np.maximum(variance * (1 + 1 / total + leverage), problem.control.min_nse**2)
    discount = np.exp(-sum_f[:, age])
    terms = Terms(*np.zeros((2, len(z))))
    terms.log_survivors[used] = estimate - sum_z[used, age]
    terms.weight[used] = fleet.weight * t * discount[used] / floored
    return Calibration(series, is_power, all_u, all_n, float(slope), float(intercept), float(variance), terms, discount)


def f_shrinkage(problem: Problem, fish: Population) -> Terms:
    control, rate = problem.control, fish.removal_rate
    terms = Terms(*np.zeros((2, len(problem.year_classes))))
    if not control.shk_f or control.fse == 0:
        return terms
    for cohort, (year, age) in enumerate(zip(problem.last_row.tolist(), problem.last_column.tolist(), strict=True)):
        if year == len(rate) - 1 and control.shk_yrs == 0:
            continue
        is_oldest = age == problem.true_ages - 1
        near = rate[year, :age][-control.shk_ages :] if is_oldest else rate[:year, age][-control.shk_yrs :]
        removed, count = problem.catch[year, age] + fish.eaten[year, age], np.count_nonzero(near)
        if removed > 0 and count:
            f = near.sum() / count
            z = f + problem.natural[year, age]
            terms.log_survivors[cohort] = np.log(removed * z / (f * np.expm1(z)))
            terms.weight[cohort] = 1 / control.fse**2
    return terms


def _p_shrinkage(problem: Problem, fish: Population) -> Terms:
    terms = Terms(*np.zeros((2, len(problem.year_classes))))
    for age in range(problem.power_column + 1 if problem.control.shk_n else 0):
        used = (fish.numbers[:, age + 1] > 0) & (problem.taper > 0)
        t, n = problem.taper[used], np.log(fish.numbers[used, age + 1])
        if t.sum() > 1:
            mean = t @ n / t.sum()
            cohort, squares = problem.cohort[-1, age], t @ (n - mean) ** 2
            terms.log_survivors[cohort], terms.weight[cohort] = mean, (t.sum() - 1) / squares if squares else 0
    return terms
