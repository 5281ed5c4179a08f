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
        z = self.fishing_mortality + self.natural_mortality
        caught: _Numbers = self.numbers * self.fishing_mortality * mean_alive(z)
        return caught

    def catchability(self, survey: Survey) -> _Numbers:
        """By age: the geometric mean of the index over the numbers."""
        log_q = np.where(survey.index > 0, _log_ratio(survey, self), np.nan)
        return np.exp(mean_of_known(log_q, axis=0))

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
    """A separable model, in which F is a year's level times an age's selection, fitted to the survey alone.

    With the selection given it is linear, and smooths F itself. Otherwise it smooths log F, and the oldest age
    takes the selection of the one before. The last year takes the F of the one before.
    """
    years, ages = survey.index.shape
    log_q = np.log(catchability)
    given_selection = np.asarray(selection, float)
    given_selection = given_selection / given_selection[reference]
    # The parameters are each year class's first log numbers, the F of each year but the last, and any selection.
    year_classes = years + ages - 1
    of_numbers = slice(year_classes)
    of_f = slice(year_classes, year_classes + years - 1)
    of_selection = slice(of_f.stop, None)

    def residuals(stock: Population, smoothed: NDArray[Any]) -> NDArray[Any]:
        of_survey = (_log_ratio(survey, stock) - log_q)[survey.index > 0]
        return np.concatenate([of_survey, np.sqrt(smoothing) * np.diff(smoothed)])

    def linear_model(parameters: NDArray[Any]) -> Population:
        return _separable(survey, parameters[of_numbers], _with_last_repeated(parameters[of_f]), given_selection)

    def linear_residuals(parameters: NDArray[Any]) -> NDArray[Any]:
        return residuals(linear_model(parameters), parameters[of_f] / typical_f)

    def full_model(parameters: NDArray[Any]) -> Population:
        f = np.exp(parameters[of_f])
        fitted_selection = np.insert(parameters[of_selection], reference, 1)
        return _separable(survey, parameters[of_numbers], _with_last_repeated(f), _with_last_repeated(fitted_selection))

    def full_residuals(parameters: NDArray[Any]) -> NDArray[Any]:
        return residuals(full_model(parameters), parameters[of_f])

    linear = _least_squares(linear_residuals, np.zeros(of_f.stop))
    if not estimate_selection:
        return linear_model(linear)
    first_log_f = np.log(linear[of_f].clip(0.05))
    start = np.concatenate([linear[of_numbers], first_log_f, np.delete(given_selection[:-1], reference)])
    return full_model(_least_squares(full_residuals, start))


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
    """A separable model fitted to the survey, the catch's age composition and the weight of the landings.

    `reported` is the catch in numbers: its composition and its weight count apart. The oldest age has a selection of 1.
    """
    years, ages = survey.index.shape
    is_seen = survey.index > 0
    proportions = _proportions_at_age(reported)
    landings = (reported * weight).sum(axis=1)
    # The parameters are logs: of each year class's first numbers, each year's F, and the selection where it is not 1.
    year_classes = years + ages - 1
    of_numbers = slice(year_classes)
    of_f = slice(year_classes, year_classes + years)
    of_selection = slice(of_f.stop, None)

    def model(parameters: NDArray[Any]) -> Population:
        log_selection = np.append(np.insert(parameters[of_selection], reference, 0), 0)
        return _separable(survey, parameters[of_numbers], np.exp(parameters[of_f]), np.exp(log_selection))

    def residuals(parameters: NDArray[Any], proportion_error: _Numbers) -> NDArray[Any]:
        stock = model(parameters)
        catch = stock.catch
        log_ratio = _log_ratio(survey, stock)
        log_q = (log_ratio * is_seen).sum(axis=0) / is_seen.sum(axis=0)
        of_survey = (log_ratio - log_q)[is_seen] / survey_error
        of_composition = (proportions - _proportions_at_age(catch)) / proportion_error
        of_landings = np.log(landings / (catch * weight).sum(axis=1)) / np.asarray(landings_error)
        of_change_in_f = np.diff(parameters[of_f]) / f_change
        return np.concatenate([of_survey, of_composition.ravel(), of_landings, of_change_in_f])

    # The first guess is a stock of three times its catch, fished at 0.5 at every age.
    rough_log_numbers = np.log(3 * np.maximum(reported, reported.mean() / 100))
    first_log_numbers = np.concatenate([rough_log_numbers[0, :0:-1], rough_log_numbers[:, 0]])
    best = np.concatenate([first_log_numbers, np.full(years, np.log(0.5)), np.zeros(ages - 2)])
    # The error of a proportion depends on its expected value, so the fit is repeated until that settles.
    expected = proportions
    for _ in range(_MOST_REWEIGHTINGS):
        error = np.sqrt(sampling_variance * (expected * (1 - expected) + 0.01))
        before = best
        best = _least_squares(residuals, before, error)
        expected = _proportions_at_age(model(best).catch)
        if np.abs(best - before).max() < 1e-8:
            break
    return model(best)


def from_proportions(
    proportions: _Numbers,
    natural_mortality: _Numbers,
    reference: int,
    reference_f: ArrayLike,
    oldest_f: ArrayLike,
    survivors: ArrayLike,
) -> Population:
    """A VPA from the catch's age composition alone. The F at the reference age gives the size of each year's catch.

    It is on the scale of `survivors`, which are those of all ages but the oldest at the end of the last year.
    """
    numbers, f = np.zeros((2, *proportions.shape))
    at_end = np.asarray(survivors, float)
    f_at_reference = np.asarray(reference_f)
    f_at_oldest = np.asarray(oldest_f)
    required = (proportions[:, reference], f_at_reference, f_at_oldest, at_end)
    if not all((values > 0).all() for values in required):
        raise ValueError("the reference age needs a catch in every year, and F and the survivors must be above 0")
    for year in reversed(range(len(proportions))):
        m = natural_mortality[year]
        relative_catch = proportions[year] / proportions[year, reference]
        catch = relative_catch * at_end[reference] * _catch_per_survivor(f_at_reference[year], m[reference])
        for age, alive in enumerate(at_end):
            if alive:
                f[year, age] = _f_for_catch_per_survivor(catch[age] / alive, m[age])
        f[year, -1] = f_at_oldest[year]
        numbers[year, :-1] = at_end * np.exp(f[year, :-1] + m[:-1])
        numbers[year, -1] = catch[-1] / (f[year, -1] * mean_alive(f[year, -1] + m[-1]))
        at_end = numbers[year, 1:]
    return Population(numbers, f, natural_mortality)


def _catch_per_survivor(f: float, m: float) -> float:
    return float(f * np.expm1(f + m) / (f + m))


def _f_for_catch_per_survivor(observed: float, m: float) -> float:
    return float(optimize.brentq(lambda f: _catch_per_survivor(f, m) - observed, 0, 100, xtol=1e-15))


def _proportions_at_age(catch: NDArray[Any]) -> NDArray[Any]:
    proportions: NDArray[Any] = catch / catch.sum(axis=1, keepdims=True)
    return proportions


def _with_last_repeated(values: NDArray[Any]) -> NDArray[Any]:
    return np.append(values, values[-1])


def _separable(survey: Survey, log_first: NDArray[Any], f: NDArray[Any], selection: NDArray[Any]) -> Population:
    """The stock under F by year and a selection by age.

    `log_first` has the log numbers of each year class where it first appears, the oldest first.
    """
    fishing = np.outer(f, selection)
    ages = len(selection)
    z = fishing + survey.natural_mortality
    log_numbers = np.zeros(fishing.shape, log_first.dtype)
    log_numbers[0] = log_first[ages - 1 :: -1]
    log_numbers[:, 0] = log_first[ages - 1 :]
    for age in range(1, ages):
        log_numbers[1:, age] = log_numbers[:-1, age - 1] - z[:-1, age - 1]
    return Population(np.exp(log_numbers), fishing, survey.natural_mortality)


def _log_ratio(survey: Survey, stock: Population) -> NDArray[Any]:
    """The log of the index over the numbers at the time of the survey. It means nothing where there is no index."""
    log_index = np.log(np.where(survey.index > 0, survey.index, 1))
    z = stock.fishing_mortality + stock.natural_mortality
    ratio: NDArray[Any] = log_index - np.log(stock.numbers) + survey.timing * z
    return ratio


def _least_squares(residuals: Callable[..., NDArray[Any]], start: _Numbers, *arguments: _Numbers) -> _Numbers:
    """The derivatives are by a complex step, so `residuals` must take complex parameters."""
    with np.errstate(all="ignore"):  # a trial step may overflow; the search then takes a shorter one
        found: _Numbers = optimize.least_squares(
            residuals, start, jac="cs", args=arguments, xtol=1e-14, ftol=1e-15, gtol=1e-13
        ).x
    return found
