"""Total mortality from a survey's indices at age (ICES CM 1997/Assess:15, sections 8.14 and 9.4).

Tables are years by ages, with NaN or 0 for no index.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .means import mean_of_known

__all__ = ["CatchCurve", "by_cell", "catch_curve"]

_Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class CatchCurve:
    z: float
    standard_error: float
    degrees_of_freedom: int


def by_cell(index: ArrayLike) -> NDArray[np.float64]:
    """Z from each year and age to the next of both: the log of the ratio of the two indices.

    Divide the index by any differences in catchability first.
    """
    values = np.asarray(index, float)
    logs = np.log(np.where(values > 0, values, np.nan))
    z: NDArray[np.float64] = logs[:-1, :-1] - logs[1:, 1:]
    return z


def catch_curve(index: ArrayLike) -> CatchCurve:
    """Z as minus the slope of log index on age, with an intercept for each year class.

    It raises ValueError if that leaves no degree of freedom.
    """
    values = np.asarray(index, float)
    years, ages = np.nonzero(values > 0)
    year_classes = years - ages
    is_of_year_class = np.equal.outer(year_classes, np.unique(year_classes))
    design = np.column_stack([-ages, is_of_year_class]).astype(float)
    degrees_of_freedom = len(design) - design.shape[1]
    if degrees_of_freedom < 1:
        raise ValueError("too few year classes are seen more than once")
    log_index = np.log(values[years, ages])
    coefficients, *_ = np.linalg.lstsq(design, log_index, rcond=None)
    residuals = log_index - design @ coefficients
    covariance = residuals @ residuals / degrees_of_freedom * np.linalg.inv(design.T @ design)
    return CatchCurve(coefficients[0], float(np.sqrt(covariance[0, 0])), degrees_of_freedom)


def relative_numbers(index: _Numbers, catchability: _Numbers, has_plus_group: bool) -> _Numbers:
    """The index divided by the catchability at age. A plus group is no year class, and is left out."""
    numbers = np.where(index > 0, index / catchability, np.nan)
    if has_plus_group:
        numbers[:, -1] = np.nan
    return numbers


def cut(table: _Numbers, labels: Sequence[range], ends: Sequence[tuple[float, float]]) -> _Numbers:
    """The table with NaN outside a block. `labels` are its years and ages, and `ends` the first and last of each."""
    years, ages = labels
    year_ends, age_ends = ends
    is_inside = np.outer(_is_between(years, *year_ends), _is_between(ages, *age_ends))
    return np.where(is_inside, table, np.nan)


def _is_between(labels: range, first: float, last: float) -> NDArray[np.bool_]:
    return (np.array(labels) >= first) & (np.array(labels) <= last)


def natural_mortality(curve: CatchCurve, fishing_mortality: float) -> float:
    return curve.z - fishing_mortality


def mean_by_year_class(z: _Numbers) -> _Numbers:
    """From the oldest year class to the youngest."""
    years, ages = z.shape
    return np.array([mean_of_known(z.diagonal(offset), 0) for offset in range(ages - 1, -years, -1)])


@dataclass(frozen=True)
class AgainstAssessment:
    assessed_z: _Numbers  # from one survey to the next, where the survey has a Z too
    z_difference: _Numbers
    index_residual: _Numbers
    index_per_fish: _Numbers


def against_assessment(index: _Numbers, numbers: _Numbers, z: _Numbers, timing: float) -> AgainstAssessment:
    """The survey beside an assessment's numbers and Z. `timing` is the part of the year before the survey."""
    z_before_survey = timing * z if timing else np.zeros(z.shape)
    survey_z = by_cell(index)
    between_surveys = (z - z_before_survey)[:-1, :-1] + z_before_survey[1:, 1:]
    assessed_z = np.where(np.isnan(survey_z), np.nan, between_surveys)
    log_q = np.log(index / np.where(numbers > 0, numbers, np.nan)) + z_before_survey
    mean_log_q = mean_of_known(log_q, 0)
    return AgainstAssessment(assessed_z, survey_z - assessed_z, log_q - mean_log_q, np.exp(mean_log_q))
