"""A screen for misreported years: least median of squares (ICES CM 1997/Assess:15, section 5.2.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

__all__ = ["Screen", "screen"]

_Numbers = NDArray[np.float64]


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


def screen(survey: ArrayLike, biomass: ArrayLike, cutoff: float = 2.5) -> Screen:
    """Log biomass on log survey. A year is flagged if it lies more than `cutoff` scales from the line."""
    u = np.asarray(survey, float)
    b = np.asarray(biomass, float)
    if not ((u > 0).all() and (b > 0).all() and len(u) > 3 and np.ptp(u) > 0):
        raise ValueError("it takes four years or more, all positive, in which the survey varies")
    x = np.log(u)
    v = np.log(b)
    n = len(u)
    first, second = (side[u[pair[0]] != u[pair[1]]] for pair in [np.triu_indices(n, 1)] for side in pair)
    slopes = (v[second] - v[first]) / (x[second] - x[first])
    ordered = np.sort(v - np.outer(slopes, x))
    widths = (ordered[:, n // 2 :] - ordered[:, : n - n // 2]).round(11)  # so that a tie goes to the first
    best, start = np.unravel_index(widths.argmin(), widths.shape)
    low, high = ordered[best, [start, start + n // 2]]
    residuals = v - (low + high) / 2 - slopes[best] * x
    scale = 1.4826 * (1 + 5 / (n - 2)) * (high - low) / 2
    is_flagged = np.abs(residuals) > max(cutoff * scale, 1e-9)
    refit = [np.nan] * 4
    if (kept := ~is_flagged).sum() > 2 and np.ptp(u[kept]) > 0:
        line = stats.linregress(x[kept], v[kept])
        squares = ((v - line.intercept - line.slope * x)[kept] ** 2).sum()
        se = np.sqrt(squares / (kept.sum() - 2) / (x[kept].var() * kept.sum()))
        refit = [
            line.intercept,
            line.slope,
            se,
            2 * stats.t.sf(abs(line.slope - 1) / se, kept.sum() - 2) if se > 1e-9 else np.nan,
        ]
    return Screen((low + high) / 2, slopes[best], (high - low) / 2, scale, residuals, is_flagged, *refit)
