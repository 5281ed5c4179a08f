"""The tuning report's statistics. NaN marks one that has too few observations."""

import math
from dataclasses import dataclass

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


def catchability(problem: Problem, fit: Calibration) -> Catchability:
    used = fit.series.taper > 0
    t = fit.series.taper[used]
    u = fit.log_index[used]
    n = fit.log_numbers[used]
    return Catchability(
        fit.series.fleet.name,
        int(problem.ages[fit.series.column]),
        bool(fit.is_power),
        len(t),
        float(t @ (u - n) / t.sum()) if fit.is_power else -float(fit.intercept),
        math.sqrt(fit.variance),
        _regression(t, u, n),
        fit.intercept + fit.slope * fit.log_index - fit.log_numbers,
        fit.terms.weight,
        fit.terms.log_survivors,
    )


def _regression(t: Numbers, u: Numbers, n: Numbers) -> Regression:
    if len(t) <= FEWEST_POINTS or t.sum() <= 2:
        return Regression()
    (nn, nu), (_, uu) = np.cov(n, u, aweights=t, ddof=0) * t.sum()
    if min(nn, abs(nu)) <= _NO_CONTRAST:
        return Regression()
    slope = nn / nu
    intercept = np.average(n - slope * u, weights=t)
    error = np.sqrt(t @ (intercept + slope * u - n) ** 2 / (t.sum() - 2))
    t_value = (1 - slope) * np.sqrt(nn) / error if error > _EXACT_FIT else math.nan
    return Regression(*map(float, (slope, intercept, nu**2 / (nn * uu), error, t_value)))


def survivor_estimates(problem: Problem, last: Iteration) -> list[SurvivorEstimate]:
    found = []
    for age, cohort in enumerate(problem.cohort[-1].tolist()):
        lines: dict[tuple[bool, str], list[tuple[float, float, float]]] = {}  # a fleet may have any name
        for fit in last.calibrations:
            year = len(problem.years) - 1 - age + fit.series.column
            if 0 <= year < len(problem.years) and fit.terms.weight[year] > 0:
                term = fit.terms.weight[year], fit.terms.log_survivors[year], fit.discount[year]
                lines.setdefault((True, fit.series.fleet.name), []).append(term)
        for source, terms in ((P_SHRINKAGE, last.p_shrinkage), (F_SHRINKAGE, last.f_shrinkage)):
            if terms.weight[cohort] > 0:
                lines[False, source] = [(terms.weight[cohort], terms.log_survivors[cohort], 1.0)]
        if lines:
            lines[False, TOTAL] = everything = [term for line in lines.values() for term in line]
            whole = sum(term[0] for term in everything)
            found += [_estimate(problem, last, age, name, np.array(line), whole) for (_, name), line in lines.items()]
    return found


def _estimate(
    problem: Problem, last: Iteration, age: int, source: str, terms: Numbers, whole: float
) -> SurvivorEstimate:
    weight, log_survivors, discount = terms.T
    mean = np.average(log_survivors, weights=weight)
    count = len(terms)
    internal = math.sqrt(weight @ discount) / weight.sum()
    spread = np.average((log_survivors - mean) ** 2, weights=weight)
    external = math.sqrt(spread / (count - 1)) if count > 1 else math.nan
    removed = problem.catch[-1:, age] + last.population.eaten[-1:, age]
    _, rate = back_step(np.exp([mean]), removed, problem.natural[-1:, age], problem.control.vpa)
    numbers = math.exp(mean), internal, external, external / internal
    return SurvivorEstimate(int(problem.ages[age]), source, *numbers, count, weight.sum() / whole, float(rate[0]))
