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
_FIRST_F = 0.4
_COMPLEX_STEP = 1e-30  # f(x + ih) has the imaginary part h f'(x), so a derivative loses no digits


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
    """Find the last year's survivors with which the cohort analysis fits the surveys best.

    F in the last year is held from 0.001 to 3. Without `by_age`, each survey has one catchability.
    """
    model = _Model(np.asarray(catch, float), natural_mortality, oldest_f, surveys, gamma, by_age)
    log_survivors = _best_log_survivors(model)
    numbers, f = model.cohorts(log_survivors)
    catchability, fitted = model.fitted(numbers, f)
    with np.errstate(all="ignore"):
        ratio = np.where(model.is_seen, model.index / fitted, np.nan)
        residuals = ratio - 1 if gamma else np.log(ratio)
    is_surveyed = model.is_seen.any(axis=1)
    return Tuned(
        numbers=numbers,
        fishing_mortality=f,
        survivors=np.exp(log_survivors),
        catchability=np.where(is_surveyed, catchability[:, 0], np.nan),
        fitted=fitted,
        residuals=residuals,
    )


def _best_log_survivors(model: "_Model") -> _Numbers:
    low = model.log_survivors_at(HIGHEST_F)
    high = model.log_survivors_at(LOWEST_F)
    best: _Numbers = optimize.minimize(
        model.cost_and_slope,
        model.log_survivors_at(_FIRST_F),
        jac=True,
        bounds=optimize.Bounds(low, high),
        options={"ftol": 1e-15, "gtol": 1e-9},
    ).x
    is_free = (best > low) & (best < high)

    def slope_at(free_values: _Numbers) -> _Numbers:
        trial = best.copy()
        trial[is_free] = free_values
        _, slope = model.cost_and_slope(trial)
        return slope[is_free]

    # A minimum is flat, so its place is found more exactly from the slope than from the cost.
    if is_free.any():
        best[is_free] = optimize.root(slope_at, best[is_free]).x
    return best


class _Model:
    """Pope's cohort analysis and its misfit to the surveys, as functions of the last year's log survivors.

    These may be complex, and have further axes in front, so that all derivatives are taken at once.
    """

    def __init__(
        self, catch: _Numbers, m: ArrayLike, oldest_f: ArrayLike, surveys: Sequence[Survey], gamma: bool, by_age: bool
    ) -> None:
        years, ages = catch.shape
        self.m = np.zeros(catch.shape) + np.asarray(m, float)
        self.gamma = gamma
        self.pooled_axes = (-2,) if by_age else (-2, -1)  # what one catchability covers: years, or ages too
        self.oldest_f = (np.zeros(years) + np.asarray(oldest_f, float))[:, None]
        self.removed = catch * np.exp(self.m / 2)  # the catch, as fish on 1 January
        cohorts_end_in_a_catch = (catch[-1, :-1] > 0).all() and (catch[:, -2] > 0).all()
        if not ((catch >= 0).all() and cohorts_end_in_a_catch and (self.oldest_f > 0).all()):
            raise ValueError("the last year and the oldest true age need a catch throughout, and that age an F")

        index = np.array([survey.index for survey in surveys], float)
        is_usable = index >= 0 if gamma else index > 0  # only gamma errors allow an index of 0
        is_true_age = np.arange(ages) < ages - 1
        has_catchability = ((index > 0) & is_true_age).any(axis=self.pooled_axes, keepdims=True)
        self.is_seen = is_usable & is_true_age & has_catchability
        self.index = np.where(self.is_seen, index, 1)
        self.timing = np.reshape([survey.timing for survey in surveys], (-1, 1, 1))
        self.weight = np.reshape([survey.weight for survey in surveys], (-1, 1, 1))

    def log_survivors_at(self, f: float) -> _Numbers:
        """Those that go with this F at every age in the last year."""
        values: _Numbers = np.log(self.removed[-1, :-2] / np.expm1(f)) - self.m[-1, :-2]
        return values

    def cohorts(self, log_survivors: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Numbers and F, years by ages."""
        numbers, f = np.zeros((2, *log_survivors.shape[:-1], *self.m.shape), log_survivors.dtype)
        numbers[..., -2:] = self.removed[:, -2:] / -np.expm1(-self.oldest_f)
        f[..., -2:] = self.oldest_f
        survivors = np.exp(log_survivors)
        for year in reversed(range(len(self.m))):
            never_caught = survivors * np.exp(self.m[year, :-2])
            numbers[..., year, :-2] = never_caught + self.removed[year, :-2]
            f[..., year, :-2] = np.log(numbers[..., year, :-2] / never_caught)
            survivors = numbers[..., year, 1:-1]
        return numbers, f

    def fitted(self, numbers: NDArray[Any], f: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The best catchabilities for these numbers, and the indices that they predict: surveys by years by ages."""
        at_survey = numbers[..., None, :, :] * np.exp(-self.timing * (f + self.m)[..., None, :, :])
        ratio = self.index / np.where(self.is_seen, at_survey, 1)
        catchability = self._mean_of_seen(ratio) if self.gamma else np.exp(self._mean_of_seen(np.log(ratio)))
        return catchability, catchability * at_survey

    def _mean_of_seen(self, values: NDArray[Any]) -> NDArray[Any]:
        count = self.is_seen.sum(axis=self.pooled_axes, keepdims=True).clip(1)
        mean: NDArray[Any] = (self.is_seen * values).sum(axis=self.pooled_axes, keepdims=True) / count
        return mean

    def cost_and_slope(self, log_survivors: _Numbers) -> tuple[float, _Numbers]:
        """Half the weighted deviance, and its derivative in each of the log survivors."""
        stepped = log_survivors + 1j * _COMPLEX_STEP * np.eye(len(log_survivors))
        _, fitted = self.fitted(*self.cohorts(stepped))
        fitted = np.where(self.is_seen, fitted, 1)
        ratio = self.index / fitted
        if self.gamma:
            misfit = ratio - 1 + np.log(fitted / np.where(self.index > 0, self.index, 1))
        else:
            misfit = np.log(ratio) ** 2 / 2
        cost = (self.weight * misfit).sum(axis=(1, 2, 3))
        return cost[0].real, cost.imag / _COMPLEX_STEP
