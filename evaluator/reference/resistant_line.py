"""A screen for misreported years: least median of squares (ICES CM 1997/Assess:15, section 5.2.1)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtr  # Student's t distribution; scipy.stats is far slower to import

__all__ = ["Screen", "screen"]

_Numbers = NDArray[np.float64]
_SD_PER_MEDIAN_RESIDUAL = 1.4826  # of a normal distribution


@dataclass(frozen=True)
class Screen:
    """The resistant line, and the ordinary one through the years that it keeps. NaN where too few are kept."""

    intercept: float
    slope: float
    half_width: float
    scale: float
    residuals: _Numbers
    is_flagged: NDArray[np.bool_]
    refit_intercept: float
    refit_slope: float
    refit_se: float
    p_value: float  # of a slope of 1

    @property
    def ratios(self) -> _Numbers:
        """Assessed biomass over that of the resistant line."""
        return np.exp(self.residuals)


class _Band(NamedTuple):
    """The strip between two parallel lines."""

    slope: float
    lower_intercept: float
    upper_intercept: float


class _Refit(NamedTuple):
    intercept: float = np.nan
    slope: float = np.nan
    slope_se: float = np.nan
    p_value: float = np.nan


def screen(survey: ArrayLike, biomass: ArrayLike, cutoff: float = 2.5) -> Screen:
    """Log biomass on log survey. A year is flagged if it lies more than `cutoff` scales from the line."""
    index = np.asarray(survey, float)
    assessed = np.asarray(biomass, float)
    if not ((index > 0).all() and (assessed > 0).all() and len(index) > 3 and np.ptp(index) > 0):
        raise ValueError("it takes four years or more, all positive, in which the survey varies")
    log_index = np.log(index)
    log_biomass = np.log(assessed)
    band = _narrowest_band(index, log_biomass)
    intercept = (band.lower_intercept + band.upper_intercept) / 2
    half_width = (band.upper_intercept - band.lower_intercept) / 2
    residuals = log_biomass - intercept - band.slope * log_index
    small_sample_factor = 1 + 5 / (len(index) - 2)
    scale = _SD_PER_MEDIAN_RESIDUAL * small_sample_factor * half_width
    is_flagged = np.abs(residuals) > max(cutoff * scale, 1e-9)

    is_kept = ~is_flagged
    refit = _Refit()
    if is_kept.sum() > 2 and np.ptp(index[is_kept]) > 0:
        refit = _least_squares(log_index[is_kept], log_biomass[is_kept])
    return Screen(
        intercept=intercept,
        slope=band.slope,
        half_width=half_width,
        scale=scale,
        residuals=residuals,
        is_flagged=is_flagged,
        refit_intercept=refit.intercept,
        refit_slope=refit.slope,
        refit_se=refit.slope_se,
        p_value=refit.p_value,
    )


def _narrowest_band(index: _Numbers, log_biomass: _Numbers) -> _Band:
    """The narrowest band that holds more than half of the years. Its slope is that between some two of them."""
    log_index = np.log(index)
    years = len(index)
    first, second = np.triu_indices(years, 1)
    has_slope = index[first] != index[second]
    first = first[has_slope]
    second = second[has_slope]
    slopes = (log_biomass[second] - log_biomass[first]) / (log_index[second] - log_index[first])
    intercepts = np.sort(log_biomass - np.outer(slopes, log_index))  # slopes by years
    half = years // 2
    widths = (intercepts[:, half:] - intercepts[:, : years - half]).round(11)  # so that a tie goes to the first
    best, lowest = np.unravel_index(widths.argmin(), widths.shape)
    lower, upper = intercepts[best, [lowest, lowest + half]]
    return _Band(slopes[best], lower, upper)


def _least_squares(log_index: _Numbers, log_biomass: _Numbers) -> _Refit:
    """The ordinary line, with a two-sided t test of a slope of 1."""
    deviations = log_index - log_index.mean()
    index_squares = deviations @ deviations
    slope = deviations @ (log_biomass - log_biomass.mean()) / index_squares
    intercept = log_biomass.mean() - slope * log_index.mean()
    residuals = log_biomass - intercept - slope * log_index
    degrees_of_freedom = len(log_index) - 2
    slope_se = np.sqrt(residuals @ residuals / degrees_of_freedom / index_squares)
    p_value = 2 * stdtr(degrees_of_freedom, -abs(slope - 1) / slope_se) if slope_se > 1e-9 else np.nan
    return _Refit(intercept, slope, slope_se, p_value)
