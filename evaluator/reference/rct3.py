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
    log_recruits = _logarithm(recruits, log_offset)
    log_indices = _logarithm(indices, log_offset)
    if log_indices.ndim != 2 or log_recruits.shape != log_indices.shape[:1] or not 0 <= row < len(log_recruits):
        raise ValueError("the indices need a row for each year class, the predicted one included")
    years_back = row - 1 - np.arange(row)
    year_weights = taper(years_back, taper_range, taper_power) if taper_power else np.ones(row)
    earlier = log_recruits[:row]
    surveys = [_calibrated(year_weights, survey[:row], earlier, survey[row]) for survey in log_indices.T]
    is_known = ~np.isnan(earlier)
    mean = _mean(year_weights[is_known], earlier[is_known])
    return _combined(surveys, mean, min_se, shrink)


def _combined(surveys: Sequence[Estimate], mean: Estimate, min_se: float, shrink: bool) -> Recruitment:
    """The predictions, weighted by their inverse variances. The mean is among them only with shrinkage."""
    predictions = np.array([estimate.prediction for estimate in (*surveys, mean)])
    errors = np.array([estimate.prediction_se for estimate in (*surveys, mean)])
    weights = np.nan_to_num(1 / np.maximum(errors, min_se) ** 2)
    if not shrink:
        weights[-1] = 0
    is_used = weights > 0
    count = is_used.sum()
    if not count:
        return Recruitment(math.nan, math.nan, math.nan, math.nan, surveys, mean, weights)
    log_recruits = float(np.average(predictions[is_used], weights=weights[is_used]))
    scatter = np.average((predictions[is_used] - log_recruits) ** 2, weights=weights[is_used])
    return Recruitment(
        recruits=math.exp(log_recruits),
        log_recruits=log_recruits,
        internal_se=weights.sum() ** -0.5,
        external_se=math.sqrt(scatter / (count - 1)) if count > 1 else math.nan,
        surveys=surveys,
        mean=mean,
        weights=weights / weights.sum(),
    )


def _logarithm(values: ArrayLike, offset: float) -> Numbers:
    numbers = np.asarray(values, float)
    return np.log(np.where((numbers >= 0) & (numbers + offset > 0), numbers + offset, np.nan))


def _calibrated(year_weights: Numbers, log_index: Numbers, log_recruits: Numbers, latest_index: float) -> Estimate:
    """One survey's prediction. The log index x is regressed on log recruits y, and the line is then inverted."""
    is_paired = ~np.isnan(log_index + log_recruits) & (year_weights > 0)
    weights = year_weights[is_paired]
    x = log_index[is_paired]
    y = log_recruits[is_paired]
    total = weights.sum()
    if math.isnan(latest_index) or len(weights) < 3 or total <= 2:
        return Estimate(points=len(weights))
    sums = np.cov(x, y, aweights=weights, ddof=0) * total
    x_squares, y_squares = sums.diagonal()
    products = sums[0, 1]
    slope = y_squares / products
    mean_x = weights @ x / total
    intercept = weights @ y / total - slope * mean_x
    error = math.sqrt(weights @ (intercept + slope * x - y) ** 2 / (total - 2))
    leverage = (latest_index - mean_x) ** 2 / x_squares
    return Estimate(
        points=len(weights),
        prediction=intercept + slope * latest_index,
        prediction_se=error * math.sqrt(total / (total - 2) * (1 + 1 / total + leverage)),
        slope=slope,
        intercept=intercept,
        standard_error=error,
        r_squared=products**2 / (x_squares * y_squares),
    )


def _mean(weights: Numbers, log_recruits: Numbers) -> Estimate:
    total = weights.sum()
    if total <= 1:
        return Estimate(points=len(weights))
    # The spread is about the unweighted mean, as in the package.
    variance = weights @ (log_recruits - log_recruits.mean()) ** 2 / (total - 1)
    return Estimate(points=len(weights), prediction=weights @ log_recruits / total, prediction_se=math.sqrt(variance))
