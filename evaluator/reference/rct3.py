"""Recruitment from survey indices, calibrated on earlier year classes (Shepherd 1997), as in ICES's rct3 package."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .per_recruit import Numbers
from .xsa import taper

__all__ = ["Estimate", "Recruitment", "rct3"]


@dataclass(frozen=True)
class Estimate:
    """Of log recruitment, from one survey or from the mean. NaN where it is left out, or has no such statistic."""

    points: int
    prediction: float = math.nan
    prediction_se: float = math.nan
    slope: float = math.nan
    intercept: float = math.nan
    standard_error: float = math.nan
    r_squared: float = math.nan


@dataclass(frozen=True)
class Recruitment:
    """NaN where nothing predicts the year class."""

    recruits: float  # with no correction for bias, and the offset not taken off
    log_recruits: float
    internal_se: float
    external_se: float
    surveys: Sequence[Estimate]
    mean: Estimate
    weights: Numbers  # of each survey and then the mean; they add to 1


def rct3(
    recruits: ArrayLike,
    indices: ArrayLike,
    row: int,
    *,
    log_offset: float = 1.0,
    taper_power: int = 3,
    taper_range: int = 20,
    min_se: float = 0.2,
    shrink: bool = False,
) -> Recruitment:
    """Predict the year class in one row from those above it.

    Rows are consecutive year classes, `indices` has a column for each survey, and NaN is a gap.
    """
    y = _logarithm(recruits, log_offset)
    x = _logarithm(indices, log_offset)
    if x.ndim != 2 or y.shape != x.shape[:1] or not 0 <= row < len(y):
        raise ValueError("the indices need a row for each year class, the predicted one included")
    t = taper(row - 1 - np.arange(row), taper_range, taper_power) if taper_power else np.ones(row)
    y = y[:row]
    surveys = [_calibrated(t, survey[:row], y, survey[row]) for survey in x.T]
    mean = _mean(t[~np.isnan(y)], y[~np.isnan(y)])
    values, errors = np.array([(one.prediction, one.prediction_se) for one in (*surveys, mean)]).T
    weights = np.nan_to_num(1 / np.maximum(errors, min_se) ** 2)
    weights[-1] *= shrink
    used = weights > 0
    total = weights.sum()
    if not used.any():
        return Recruitment(math.nan, math.nan, math.nan, math.nan, surveys, mean, weights)
    level = float(np.average(values[used], weights=weights[used]))
    spread = np.average((values[used] - level) ** 2, weights=weights[used])
    external = math.sqrt(spread / (used.sum() - 1)) if used.sum() > 1 else math.nan
    return Recruitment(math.exp(level), level, total**-0.5, external, surveys, mean, weights / total)


def _logarithm(values: ArrayLike, offset: float) -> Numbers:
    numbers = np.asarray(values, float)
    return np.log(np.where((numbers >= 0) & (numbers + offset > 0), numbers + offset, np.nan))


def _calibrated(t: Numbers, x: Numbers, y: Numbers, latest: float) -> Estimate:
    paired = ~np.isnan(x + y) & (t > 0)
    t = t[paired]
    x = x[paired]
    y = y[paired]
    total = t.sum()
    if math.isnan(latest) or len(t) < 3 or total <= 2:
        return Estimate(len(t))
    (xx, xy), (_, yy) = np.cov(x, y, aweights=t, ddof=0) * total
    slope = yy / xy
    mean_x = t @ x / total
    intercept = t @ y / total - slope * mean_x
    error = math.sqrt(t @ (intercept + slope * x - y) ** 2 / (total - 2))
    wider = math.sqrt(total / (total - 2) * (1 + 1 / total + (latest - mean_x) ** 2 / xx))
    return Estimate(len(t), intercept + slope * latest, error * wider, slope, intercept, error, xy**2 / (xx * yy))


def _mean(t: Numbers, y: Numbers) -> Estimate:
    if t.sum() <= 1:
        return Estimate(len(t))
    # The spread is about the unweighted mean, as in the package.
    return Estimate(len(t), t @ y / t.sum(), math.sqrt(t @ (y - y.mean()) ** 2 / (t.sum() - 1)))
