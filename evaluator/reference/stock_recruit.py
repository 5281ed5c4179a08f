"""Ricker's and Beverton and Holt's stock-recruitment curves, fitted with lognormal errors.

S is the spawning stock and R the recruits. For Beverton and Holt, K = 1 / b is the S of half the greatest R.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .per_recruit import Numbers, turning_point

__all__ = ["Curve", "Fit", "autocorrelation", "fit_beverton_holt", "fit_ricker"]

_HALF_OF_RICKERS_TOP = 0.2319609529865344  # the lower root of x exp(1 - x) = 1/2
_SCANNED = 61  # values of K


@dataclass(frozen=True)
class Curve:
    """R = a S exp(-b S), or else a S / (1 + b S). Both are NaN where the data do not determine the curve."""

    is_ricker: bool
    a: Numbers
    b: Numbers

    def recruits(self, spawners: ArrayLike) -> Numbers:
        s = np.asarray(spawners, float)
        density_dependence = np.exp(-self.b * s) if self.is_ricker else 1 / (1 + self.b * s)
        return np.asarray(self.a * s * density_dependence)

    def equilibrium(self, spawners_per_recruit: Numbers) -> Numbers:
        """The spawning stock that replaces itself."""
        gain = self.a * spawners_per_recruit
        with np.errstate(divide="ignore"):
            b_times_ssb = np.log(gain) if self.is_ricker else gain - 1
            return np.maximum(0, b_times_ssb / self.b)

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
        """The curve of the median recruitment, or of the mean, which is higher by exp(sigma² / 2)."""
        if not of_the_mean:
            return self.median
        return replace(self.median, a=self.median.a * np.exp(self.sigma**2 / 2))


def _pairs(spawners: ArrayLike, recruits: ArrayLike) -> tuple[Numbers, Numbers]:
    s = np.asarray(spawners, float)
    r = np.asarray(recruits, float)
    if s.ndim != 1 or s.shape != r.shape or len(s) < 3 or not ((s > 0) & (r > 0)).all():
        raise ValueError("a curve needs at least three pairs of spawning stock and recruits, all above 0")
    return s, r


def _fit(s: Numbers, r: Numbers, b: float, *, is_ricker: bool) -> Fit:
    """The best a for this b, with the residuals and the covariance."""
    log_a = np.log(r / Curve(is_ricker, a=np.array(1.0), b=np.array(b)).recruits(s))  # as each pair would have it
    residuals = log_a - log_a.mean()
    variance = residuals @ residuals / (len(s) - 2)
    # The covariance is that of a straight line, fitted to minus the derivative of log R in b.
    regressor = s if is_ricker else s / (1 + b * s)
    with np.errstate(all="ignore"):
        squares = regressor.var() * len(s)
        mean = regressor.mean()
        covariance = variance / squares * np.array([[squares / len(s) + mean**2, mean], [mean, 1]])
    median = Curve(is_ricker, a=np.exp(log_a.mean()), b=np.array(b))
    return Fit(median=median, sigma=np.sqrt(variance), residuals=residuals, covariance=covariance)


def fit_ricker(spawners: ArrayLike, recruits: ArrayLike) -> Fit:
    """By the regression of log(R / S) on S. The curve is not determined if R / S does not fall as S grows."""
    s, r = _pairs(spawners, recruits)
    b = -np.cov(s, np.log(r / s))[0, 1] / s.var(ddof=1) if s.max() > s.min() else 0
    return _fit(s, r, b if b > 0 else np.nan, is_ricker=True)


@dataclass(frozen=True)
class _Scan:
    """Beverton and Holt's curve, fitted at each of many K."""

    log_k: Numbers
    log_greatest_recruits: Numbers
    squares: Numbers

    @property
    def best(self) -> int:
        return int(self.squares.argmin())

    @property
    def is_best_at_an_end(self) -> bool:
        return self.best in (0, _SCANNED - 1)


def _scan(s: Numbers, r: Numbers, span: Numbers) -> _Scan:
    """K runs from a hundredth of the least of `span` to a hundred times the largest."""
    log_k = np.linspace(np.log(span.min() / 100), np.log(span.max() * 100), _SCANNED)
    log_greatest = np.log(r * (np.exp(log_k)[:, None] + s) / s)  # as each pair would have it
    return _Scan(log_k, log_greatest.mean(axis=1), log_greatest.var(axis=1) * len(s))


def fit_beverton_holt(spawners: ArrayLike, recruits: ArrayLike) -> Fit:
    """Not determined if the best K = 1/b is a hundred times outside the data: recruitment is flat, or proportional."""
    s, r = _pairs(spawners, recruits)
    scan = _scan(s, r, span=s)
    if scan.is_best_at_an_end:
        return _fit(s, r, np.nan, is_ricker=False)

    def squares_are_falling(log_k: Numbers) -> NDArray[np.bool_]:
        log_greatest = np.log(r * (np.exp(log_k) + s) / s)
        residuals = log_greatest - log_greatest.mean()
        return np.asarray(residuals @ (1 / (np.exp(log_k) + s)) < 0)

    best_log_k = turning_point(squares_are_falling, scan.log_k[scan.best - 1], scan.log_k[scan.best + 1])
    return _fit(s, r, float(np.exp(-best_log_k)), is_ricker=False)


def refit_beverton_holt(s: Numbers, r: Numbers, span: Numbers) -> tuple[float, float, float]:
    """a, b and sigma of a bootstrap replicate, by a parabola through the best three K of the original data's scan."""
    scan = _scan(s, r, span)
    if scan.is_best_at_an_end or s.max() == s.min():
        return np.nan, np.nan, np.nan
    best_three = slice(scan.best - 1, scan.best + 2)
    squares_at = np.polynomial.Polynomial.fit([-1, 0, 1], scan.squares[best_three], 2)
    log_greatest_at = np.polynomial.Polynomial.fit([-1, 0, 1], scan.log_greatest_recruits[best_three], 2)
    offset = squares_at.deriv().roots()[0]  # from the best, in steps of the scan
    k = np.exp(scan.log_k[scan.best] + offset * (scan.log_k[1] - scan.log_k[0]))
    sigma = np.sqrt(max(0, squares_at(offset)) / (len(s) - 2))
    return np.exp(log_greatest_at(offset)) / k, 1 / k, sigma


def drawn_places(uniform: ArrayLike, count: int) -> NDArray[np.int64]:
    """For resampling: which of `count` observations each draw between 0 and 1 picks."""
    places: NDArray[np.int64] = np.minimum(count - 1, (np.asarray(uniform, float) * count).astype(np.int64))
    return places


def autocorrelation(series: ArrayLike, lag: int) -> float:
    """The correlation of a series with itself so many years later."""
    values = np.asarray(series, float)
    with np.errstate(all="ignore"):
        return float(np.corrcoef(values[:-lag], values[lag:])[0, 1])
