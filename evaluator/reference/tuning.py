"""A cohort analysis tuned to surveys, with lognormal or gamma errors (ICES CM 1997/Assess:15, section 10.4.2).

Tables are years by ages. The last age is a plus group; it and the oldest true age are fished at `oldest_f`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize

__all__ = ["Survey", "Tuned", "tune"]

_Numbers = NDArray[np.float64]
LOWEST_F = 0.001
HIGHEST_F = 3.0


@dataclass(frozen=True, kw_only=True)
class Survey:
    index: ArrayLike  # with the shape of the catch, and NaN where there is no observation
    timing: float = 0.0  # the part of the year that has gone
    weight: float = 1.0


@dataclass(frozen=True)
class Tuned:
    numbers: _Numbers
    fishing_mortality: _Numbers
    survivors: _Numbers  # at the end of the last year, of each age below the oldest true one
    catchability: _Numbers  # surveys by ages
    fitted: _Numbers  # surveys by years by ages, as are the residuals
    residuals: _Numbers


def tune(
    catch: ArrayLike,
    natural_mortality: ArrayLike,
    oldest_f: ArrayLike,
    surveys: Sequence[Survey],
    *,
    gamma: bool = False,
    by_age: bool = True,
) -> Tuned:
    """F in the last year is held from 0.001 to 3. Without `by_age`, each survey has one catchability."""
    fit = _Fit(np.asarray(catch, float), natural_mortality, oldest_f, surveys, gamma, by_age)
    low, start, high = (fit.log_survivors_at(f) for f in (HIGHEST_F, 0.4, LOWEST_F))
    limits = optimize.Bounds(low, high)
    found = optimize.minimize(
        fit.cost_and_slope, start, jac=True, bounds=limits, options={"ftol": 1e-15, "gtol": 1e-9}
    ).x
    free = (found > low) & (found < high)

    def slope(values: _Numbers) -> Any:
        found[free] = values
        return fit.cost_and_slope(found)[1][free]

    # A minimum is flat, so its place is found more exactly from the slope than from the cost.
    if free.any():
        found[free] = optimize.root(slope, found[free]).x
    numbers, f = fit.cohorts(found)
    catchability, fitted = fit.fitted(numbers, f)
    with np.errstate(all="ignore"):
        ratio = np.where(fit.is_seen, fit.index / fitted, np.nan)
        residuals = ratio - 1 if gamma else np.log(ratio)
    is_known = fit.is_seen.any(axis=1)
    return Tuned(numbers, f, np.exp(found), np.where(is_known, catchability[:, 0], np.nan), fitted, residuals)


class _Fit:
    """It takes complex numbers, and further axes in front, to be differentiated in all directions at once."""

    def __init__(
        self, catch: _Numbers, m: ArrayLike, oldest_f: ArrayLike, surveys: Sequence[Survey], gamma: bool, by_age: bool
    ) -> None:
        self.m = np.zeros(catch.shape) + np.asarray(m, float)
        self.gamma = gamma
        self.axes = (-2,) if by_age else (-2, -1)
        self.oldest_f = np.c_[np.zeros(len(catch)) + np.asarray(oldest_f, float)]
        self.removed = catch * np.exp(self.m / 2)
        if not (
            (catch >= 0).all() and (catch[-1, :-1] > 0).all() and (catch[:, -2] > 0).all() and (self.oldest_f > 0).all()
        ):
            raise ValueError("the last year and the oldest true age need a catch throughout, and that age an F")
        index = np.array([survey.index for survey in surveys], float)
        self.is_seen = (index >= 0 if gamma else index > 0) & (np.arange(catch.shape[1]) < catch.shape[1] - 1)
        self.is_seen &= (index * self.is_seen > 0).any(axis=self.axes, keepdims=True)
        self.index = np.where(self.is_seen, index, 1)
        self.timing, self.weight = (
            np.reshape([getattr(s, name) for s in surveys], (-1, 1, 1)) for name in ("timing", "weight")
        )

    def log_survivors_at(self, f: float) -> _Numbers:
        values: _Numbers = np.log(self.removed[-1, :-2] / np.expm1(f)) - self.m[-1, :-2]
        return values

    def cohorts(self, log_survivors: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        numbers, f = np.zeros((2, *log_survivors.shape[:-1], *self.m.shape), log_survivors.dtype)
        numbers[..., -2:] = self.removed[:, -2:] / -np.expm1(-self.oldest_f)
        f[..., -2:] = self.oldest_f
        left = np.exp(log_survivors)
        for year in reversed(range(len(self.m))):
            spared = left * np.exp(self.m[year, :-2])
            numbers[..., year, :-2] = spared + self.removed[year, :-2]
            f[..., year, :-2] = np.log(numbers[..., year, :-2] / spared)
            left = numbers[..., year, 1:-1]
        return numbers, f

    def fitted(self, numbers: NDArray[Any], f: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        present = numbers[..., None, :, :] * np.exp(-self.timing * (f + self.m)[..., None, :, :])
        ratio = self.index / np.where(self.is_seen, present, 1)
        count = self.is_seen.sum(axis=self.axes, keepdims=True).clip(1)
        mean = (self.is_seen * (ratio if self.gamma else np.log(ratio))).sum(axis=self.axes, keepdims=True) / count
        catchability = mean if self.gamma else np.exp(mean)
        return catchability, catchability * present

    def cost_and_slope(self, log_survivors: _Numbers) -> tuple[float, _Numbers]:
        tiny = 1e-30
        fitted = np.where(
            self.is_seen, self.fitted(*self.cohorts(log_survivors + 1j * tiny * np.eye(len(log_survivors))))[1], 1
        )
        ratio = self.index / fitted
        each = (
            ratio - 1 + np.log(fitted / np.where(self.index > 0, self.index, 1))
            if self.gamma
            else np.log(ratio) ** 2 / 2
        )
        cost = (self.weight * each).sum(axis=(1, 2, 3))
        return cost[0].real, cost.imag / tiny
