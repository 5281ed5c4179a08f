"""The tuning report's statistics. NaN marks one that has too few observations."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._cohorts import back_step
from ._data import Numbers
from ._iteration import Calibration, Iteration
from ._problem import FEWEST_POINTS, Problem

F_SHRINKAGE = "F shrinkage"
P_SHRINKAGE = "P shrinkage"
TOTAL = "Weighted prediction"
# Below these a statistic would be one rounding error divided by another.
_NO_CONTRAST = 1e-6
_EXACT_FIT = 1e-4


@dataclass(frozen=True)
class Regression:
    """Log index on log numbers, inverted: log N = intercept + slope × log index."""

    slope: float = math.nan
    intercept: float = math.nan
    r_squared: float = math.nan
    standard_error: float = math.nan
    t_value: float = math.nan  # for a slope of 1


@dataclass(frozen=True)
class Catchability:
    """One fleet at one age. Arrays are by year."""

    fleet: str
    age: int
    is_power: bool
    points: int
    log_q: float  # of a power model, the mean
    standard_error: float  # about the model in use
    regression: Regression  # the model itself where is_power, and else a test of it
    residuals: Numbers  # estimated log N less log N; FLXSA multiplies a power model's by its slope
    weights: Numbers
    log_survivors: Numbers  # where the weight is above 0


@dataclass(frozen=True)
class SurvivorEstimate:
    """What one fleet, one shrinkage, or all together say of a cohort that is alive in the last year."""

    age: int
    source: str
    survivors: float
    internal_se: float
    external_se: float
    variance_ratio: float
    terms: int
    scaled_weight: float
    fishing_mortality: float  # with any cannibalism


class _Term(NamedTuple):
    """One estimate of a cohort's survivors."""

    weight: float
    log_survivors: float
    discount: float = 1.0


def catchability(problem: Problem, fit: Calibration) -> Catchability:
    is_used = fit.series.taper > 0
    taper = fit.series.taper[is_used]
    log_index = fit.log_index[is_used]
    log_numbers = fit.log_numbers[is_used]
    mean_log_q = taper @ (log_index - log_numbers) / taper.sum()
    return Catchability(
        fleet=fit.series.fleet.name,
        age=int(problem.ages[fit.series.column]),
        is_power=bool(fit.is_power),
        points=len(taper),
        log_q=float(mean_log_q if fit.is_power else -fit.intercept),
        standard_error=math.sqrt(fit.variance),
        regression=_regression(taper, log_index, log_numbers),
        residuals=fit.intercept + fit.slope * fit.log_index - fit.log_numbers,
        weights=fit.terms.weight,
        log_survivors=fit.terms.log_survivors,
    )


def _regression(taper: Numbers, log_index: Numbers, log_numbers: Numbers) -> Regression:
    if len(taper) <= FEWEST_POINTS or taper.sum() <= 2:
        return Regression()
    sums = np.cov(log_numbers, log_index, aweights=taper, ddof=0) * taper.sum()
    numbers_squares, index_squares = sums.diagonal()
    products = sums[0, 1]
    if min(numbers_squares, abs(products)) <= _NO_CONTRAST:
        return Regression()
    slope = numbers_squares / products
    intercept = np.average(log_numbers - slope * log_index, weights=taper)
    residuals = intercept + slope * log_index - log_numbers
    error = np.sqrt(taper @ residuals**2 / (taper.sum() - 2))
    t_value = (1 - slope) * np.sqrt(numbers_squares) / error if error > _EXACT_FIT else math.nan
    return Regression(
        slope=float(slope),
        intercept=float(intercept),
        r_squared=float(products**2 / (numbers_squares * index_squares)),
        standard_error=float(error),
        t_value=float(t_value),
    )


def survivor_estimates(problem: Problem, last: Iteration) -> list[SurvivorEstimate]:
    """For each age of the last year: a line for each fleet and shrinkage that bears on it, and one for them all."""
    estimates = []
    for column in range(problem.true_ages):
        # Pairs, not one dictionary, since a fleet may be named as a shrinkage is.
        sources = [*_fleet_terms(problem, last, column).items(), *_shrinkage_terms(problem, last, column).items()]
        if not sources:
            continue
        all_terms = [term for _, terms in sources for term in terms]
        total_weight = sum(term.weight for term in all_terms)
        for source, terms in [*sources, (TOTAL, all_terms)]:
            estimates.append(_estimate(problem, last, column, source, terms, total_weight))
    return estimates


def _fleet_terms(problem: Problem, last: Iteration, column: int) -> dict[str, list[_Term]]:
    """By fleet: a term for each age at which it saw the cohort that is in this column in the last year."""
    by_fleet: dict[str, list[_Term]] = {}
    last_row = len(problem.years) - 1
    for fit in last.calibrations:
        row = last_row - (column - fit.series.column)
        if 0 <= row <= last_row and fit.terms.weight[row] > 0:
            term = _Term(fit.terms.weight[row], fit.terms.log_survivors[row], fit.discount[row])
            by_fleet.setdefault(fit.series.fleet.name, []).append(term)
    return by_fleet


def _shrinkage_terms(problem: Problem, last: Iteration, column: int) -> dict[str, list[_Term]]:
    cohort = problem.cohort[-1, column]
    by_source = {}
    for source, terms in ((P_SHRINKAGE, last.p_shrinkage), (F_SHRINKAGE, last.f_shrinkage)):
        if terms.weight[cohort] > 0:
            by_source[source] = [_Term(terms.weight[cohort], terms.log_survivors[cohort])]
    return by_source


def _estimate(
    problem: Problem, last: Iteration, column: int, source: str, terms: list[_Term], total_weight: float
) -> SurvivorEstimate:
    """The internal standard error follows from the terms' weights, and the external one from their scatter."""
    weight, log_survivors, discount = np.array(terms).T
    mean = np.average(log_survivors, weights=weight)
    internal_se = math.sqrt(weight @ discount) / weight.sum()
    scatter = np.average((log_survivors - mean) ** 2, weights=weight)
    external_se = math.sqrt(scatter / (len(terms) - 1)) if len(terms) > 1 else math.nan
    removed = problem.catch[-1:, column] + last.population.eaten[-1:, column]
    _, f = back_step(np.exp([mean]), removed, problem.natural[-1:, column], problem.control.vpa)
    return SurvivorEstimate(
        age=int(problem.ages[column]),
        source=source,
        survivors=math.exp(mean),
        internal_se=internal_se,
        external_se=external_se,
        variance_ratio=external_se / internal_se,
        terms=len(terms),
        scaled_weight=weight.sum() / total_weight,
        fishing_mortality=float(f[0]),
    )
