"""What was really caught, from a survey and the catch's composition (ICES CM 1997/Assess:15, sections 5.2.2 and 5.3).

Tables are years by true ages, and `reference` is the place among the ages at which the selection is 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize

from ._mortality import mean_alive
from .means import mean_of_known

__all__ = ["Population", "Survey", "from_proportions", "survey_only", "with_catch_sampling"]

_Numbers = NDArray[np.float64]
_MOST_REWEIGHTINGS = 200


@dataclass(frozen=True, kw_only=True)
class Survey:
    index: _Numbers  # NaN or 0 where there is no observation
    natural_mortality: _Numbers
    timing: float = 0.0


@dataclass(frozen=True)
class Population:
    numbers: _Numbers
    fishing_mortality: _Numbers
    natural_mortality: _Numbers

    @property
    def catch(self) -> _Numbers:
        caught: _Numbers = (
            self.numbers * self.fishing_mortality * mean_alive(self.fishing_mortality + self.natural_mortality)
        )
        return caught

    def catchability(self, survey: Survey) -> _Numbers:
        """By age: the geometric mean of the index over the numbers."""
        return np.exp(mean_of_known(np.where(survey.index > 0, _log_ratio(survey, self), np.nan), 0))

    @property
    def survivors(self) -> _Numbers:
        """At the end of the last year."""
        left: _Numbers = self.numbers[-1] * np.exp(-self.fishing_mortality[-1] - self.natural_mortality[-1])
        return left


def survey_only(
    survey: Survey,
    catchability: ArrayLike,
    selection: ArrayLike,
    reference: int,
    *,
    smoothing: float = 5.0,
    typical_f: float = 0.5,
    estimate_selection: bool = False,
) -> Population:
    """The separable model. The last year takes the F of the one before.

    With the selection given it is linear, and smooths F itself. Otherwise it smooths log F, and the oldest age
    takes the selection of the one before.
    """
    years, ages = survey.index.shape
    classes = years + ages - 1
    given = np.asarray(selection, float)
    log_q = np.log(catchability)
    given = given / given[reference]

    def residuals(stock: Population, level: NDArray[Any]) -> Any:
        return np.r_[(_log_ratio(survey, stock) - log_q)[survey.index > 0], np.sqrt(smoothing) * np.diff(level)]

    def linear(p: NDArray[Any]) -> Population:
        return _separable(survey, p[:classes], np.r_[p[classes:], p[-1]], given)

    found = _fit(lambda p: residuals(linear(p), p[classes:] / typical_f), np.zeros(classes + years - 1))
    if not estimate_selection:
        return linear(found)

    def full(p: NDArray[Any]) -> Population:
        f = np.exp(p[classes : len(found)])
        s = np.insert(p[len(found) :], reference, 1)
        return _separable(survey, p[:classes], np.r_[f, f[-1]], np.r_[s, s[-1]])

    start = np.r_[found[:classes], np.log(found[classes:].clip(0.05)), np.delete(given[:-1], reference)]
    return full(_fit(lambda p: residuals(full(p), p[classes : len(found)]), start))


def with_catch_sampling(
    survey: Survey,
    reported: _Numbers,
    weight: _Numbers,
    reference: int,
    *,
    landings_error: ArrayLike,
    survey_error: float = 0.2,
    sampling_variance: float = 0.003,
    f_change: float = 0.2,
) -> Population:
    """`reported` is the catch in numbers: its composition and its weight count apart. The oldest age has s = 1."""
    years, ages = survey.index.shape
    classes = years + ages - 1
    is_seen = survey.index > 0
    proportions = reported / reported.sum(axis=1, keepdims=True)
    landings = (reported * weight).sum(axis=1)

    def stock_of(p: NDArray[Any]) -> Population:
        log_s = np.r_[np.insert(p[classes + years :], reference, 0), 0]
        return _separable(survey, p[:classes], np.exp(p[classes : classes + years]), np.exp(log_s))

    def residuals(p: NDArray[Any], spread: _Numbers) -> Any:
        ratio = _log_ratio(survey, stock := stock_of(p))
        catch = stock.catch
        return np.r_[
            (ratio - (ratio * is_seen).sum(axis=0) / is_seen.sum(axis=0))[is_seen] / survey_error,
            ((proportions - catch / catch.sum(axis=1, keepdims=True)) / spread).ravel(),
            np.log(landings / (catch * weight).sum(axis=1)) / np.asarray(landings_error),
            np.diff(p[classes : classes + years]) / f_change,
        ]

    rough = np.log(3 * np.maximum(reported, reported.mean() / 100))
    found = np.r_[rough[0, :0:-1], rough[:, 0], np.full(years, np.log(0.5)), np.zeros(ages - 2)]
    expected = proportions
    for _ in range(_MOST_REWEIGHTINGS):
        spread = np.sqrt(sampling_variance * (expected * (1 - expected) + 0.01))
        before = found
        found = _fit(residuals, found, spread)
        catch = stock_of(found).catch
        expected = catch / catch.sum(axis=1, keepdims=True)
        if np.abs(found - before).max() < 1e-8:
            break
    return stock_of(found)


def from_proportions(
    proportions: _Numbers,
    natural_mortality: _Numbers,
    reference: int,
    reference_f: ArrayLike,
    oldest_f: ArrayLike,
    survivors: ArrayLike,
) -> Population:
    """A VPA on the scale of `survivors`, which are those of all ages but the oldest at the end of the last year."""
    numbers, f = np.zeros((2, *proportions.shape))
    left = np.asarray(survivors, float)
    known = np.asarray(reference_f)
    oldest = np.asarray(oldest_f)
    if not ((proportions[:, reference] > 0).all() and (known > 0).all() and (oldest > 0).all() and (left > 0).all()):
        raise ValueError("the reference age needs a catch in every year, and F and the survivors must be above 0")
    for year in reversed(range(len(proportions))):
        m = natural_mortality[year]

        def per_survivor(rate: float, natural: float, less: float = 0) -> float:
            return float(rate * np.expm1(rate + natural) / (rate + natural) - less)

        catch = (
            proportions[year] / proportions[year, reference] * left[reference] * per_survivor(known[year], m[reference])
        )
        for age, alive in enumerate(left):
            f[year, age] = (
                optimize.brentq(per_survivor, 0, 100, (m[age], catch[age] / alive), xtol=1e-15) if alive else 0
            )
        f[year, -1] = oldest[year]
        numbers[year] = np.r_[
            left * np.exp(f[year, :-1] + m[:-1]), catch[-1] / (oldest[year] * mean_alive(oldest[year] + m[-1]))
        ]
        left = numbers[year, 1:]
    return Population(numbers, f, natural_mortality)


def _separable(survey: Survey, log_first: NDArray[Any], f: NDArray[Any], s: NDArray[Any]) -> Population:
    """`log_first` has each year class where it first appears, the oldest first."""
    fishing = np.outer(f, s)
    ages = len(s)
    z = fishing + survey.natural_mortality
    log_n = np.zeros(fishing.shape, log_first.dtype)
    log_n[0] = log_first[ages - 1 :: -1]
    log_n[:, 0] = log_first[ages - 1 :]
    for age in range(1, ages):
        log_n[1:, age] = log_n[:-1, age - 1] - z[:-1, age - 1]
    return Population(np.exp(log_n), fishing, survey.natural_mortality)


def _log_ratio(survey: Survey, stock: Population) -> NDArray[Any]:
    log_index = np.log(np.where(survey.index > 0, survey.index, 1))
    ratio: NDArray[Any] = (
        log_index - np.log(stock.numbers) + survey.timing * (stock.fishing_mortality + stock.natural_mortality)
    )
    return ratio


def _fit(residuals: Callable[..., NDArray[Any]], start: _Numbers, *arguments: _Numbers) -> _Numbers:
    with np.errstate(all="ignore"):  # a trial step may overflow; the search then takes a shorter one
        found: _Numbers = optimize.least_squares(
            residuals, start, "cs", args=arguments, xtol=1e-14, ftol=1e-15, gtol=1e-13
        ).x
    return found
