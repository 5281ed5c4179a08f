"""Ricker's and Beverton and Holt's curves, fitted with lognormal errors."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .per_recruit import Numbers, turning_point

__all__ = ["Curve", "Fit", "autocorrelation", "fit_beverton_holt", "fit_ricker"]

_HALF_OF_RICKERS_TOP = 0.2319609529865344  # the lower root of x exp(1 - x) = 1/2
_SCANNED = 61


@dataclass(frozen=True)
class Curve:
    """R = a S exp(-b S), or else a S / (1 + b S). Both are NaN where the data do not determine the curve."""

    is_ricker: bool
    a: Numbers
    b: Numbers

    def recruits(self, spawners: ArrayLike) -> Numbers:
        s = np.asarray(spawners, float)
        return np.asarray(self.a * s * (np.exp(-self.b * s) if self.is_ricker else 1 / (1 + self.b * s)))

    def equilibrium(self, spawners_per_recruit: Numbers) -> Numbers:
        """The spawning stock that replaces itself."""
        gain = self.a * spawners_per_recruit
        with np.errstate(divide="ignore"):
            return np.maximum(0, (np.log(gain) if self.is_ricker else gain - 1) / self.b)

    @property
    def b50(self) -> Numbers:
        """The spawning stock that gives half the greatest recruitment."""
        return (_HALF_OF_RICKERS_TOP if self.is_ricker else 1) / self.b


@dataclass(frozen=True)
class Fit:
    median: Curve
    sigma: Numbers
    residuals: Numbers
    covariance: Numbers  # of log a and b

    def curve(self, of_the_mean: bool = False) -> Curve:
        return replace(self.median, a=self.median.a * np.exp(of_the_mean * self.sigma**2 / 2))


def _pairs(spawners: ArrayLike, recruits: ArrayLike) -> tuple[Numbers, Numbers]:
    s = np.asarray(spawners, float)
    r = np.asarray(recruits, float)
    if s.ndim != 1 or s.shape != r.shape or len(s) < 3 or not ((s > 0) & (r > 0)).all():
        raise ValueError("a curve needs at least three pairs of spawning stock and recruits, all above 0")
    return s, r


def _fit(is_ricker: bool, s: Numbers, r: Numbers, b: float) -> Fit:
    log_a = np.log(r / Curve(is_ricker, np.array(1.0), np.array(b)).recruits(s))
    residuals = log_a - log_a.mean()
    variance = residuals @ residuals / (len(s) - 2)
    slope = s if is_ricker else s / (1 + b * s)  # minus that of log R in b
    with np.errstate(all="ignore"):
        spread = slope.var() * len(s)
        mean = slope.mean()
        covariance = variance / spread * np.array([[spread / len(s) + mean**2, mean], [mean, 1]])
    return Fit(Curve(is_ricker, np.exp(log_a.mean()), np.array(b)), np.sqrt(variance), residuals, covariance)


def fit_ricker(spawners: ArrayLike, recruits: ArrayLike) -> Fit:
    """Not determined if survival does not fall as the stock grows."""
    s, r = _pairs(spawners, recruits)
    b = -np.cov(s, np.log(r / s))[0, 1] / s.var(ddof=1) if s.max() > s.min() else 0
    return _fit(True, s, r, b if b > 0 else np.nan)


def _scan(s: Numbers, r: Numbers, span: Numbers) -> tuple[Numbers, Numbers, Numbers, int]:
    log_k = np.linspace(np.log(span.min() / 100), np.log(span.max() * 100), _SCANNED)
    log_top = np.log(r * (np.exp(log_k)[:, None] + s) / s)
    squares = log_top.var(axis=1) * len(s)
    return log_k, log_top.mean(axis=1), squares, int(squares.argmin())


def fit_beverton_holt(spawners: ArrayLike, recruits: ArrayLike) -> Fit:
    """Not determined if the best K = 1/b is a hundred times outside the data: recruitment is flat, or proportional."""
    s, r = _pairs(spawners, recruits)
    log_k, _, _, best = _scan(s, r, s)
    if best in (0, _SCANNED - 1):
        return _fit(False, s, r, np.nan)

    def is_falling(trial: Numbers) -> np.typing.NDArray[np.bool_]:
        log_top = np.log(r * (np.exp(trial) + s) / s)
        return np.asarray((log_top - log_top.mean()) @ (1 / (np.exp(trial) + s)) < 0)

    return _fit(False, s, r, float(np.exp(-turning_point(is_falling, log_k[best - 1], log_k[best + 1]))))


def refit_beverton_holt(s: Numbers, r: Numbers, span: Numbers) -> tuple[float, float, float]:
    """a, b and sigma of a bootstrap replicate, by a parabola through the best three K of the original data's scan."""
    log_k, log_top, squares, best = _scan(s, r, span)
    if best in (0, _SCANNED - 1) or s.max() == s.min():
        return np.nan, np.nan, np.nan
    by_squares, by_top = (
        np.polynomial.Polynomial.fit([-1, 0, 1], v[best - 1 : best + 2], 2) for v in (squares, log_top)
    )
    offset = by_squares.deriv().roots()[0]
    k = np.exp(log_k[best] + offset * (log_k[1] - log_k[0]))
    return np.exp(by_top(offset)) / k, 1 / k, np.sqrt(max(0, by_squares(offset)) / (len(s) - 2))


def autocorrelation(series: ArrayLike, lag: int) -> float:
    """The correlation of a series with itself so many years later."""
    values = np.asarray(series, float)
    with np.errstate(all="ignore"):
        return float(np.corrcoef(values[:-lag], values[lag:])[0, 1])
