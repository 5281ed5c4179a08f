"""What follows from a tuned cohort analysis: the spawning stock, discards, and the errors that misreporting causes.

Tables are years by ages. The last age is a plus group.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ._mortality import mean_alive
from .stock_data import per_effort
from .tuning import Survey, Tuned, tune

__all__: list[str] = []

_Numbers = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Fleet:
    years: range
    ages: range
    catch: _Numbers
    effort: _Numbers
    alpha: float
    beta: float
    weight: float

    @property
    def index(self) -> _Numbers:
        return per_effort(self.catch, self.effort)

    @property
    def timing(self) -> float:
        return (self.alpha + self.beta) / 2


@dataclass(frozen=True, kw_only=True)
class Stock:
    years: range
    ages: range
    natural_mortality: _Numbers
    stock_weight: _Numbers
    catch_weight: _Numbers
    maturity: _Numbers
    f_before_spawning: _Numbers
    m_before_spawning: _Numbers
    fleets: Sequence[Fleet]
    oldest_f: _Numbers
    fbar_ages: tuple[float, float]
    is_gamma: bool
    is_by_age: bool

    def surveys(self) -> list[Survey]:
        """Each fleet's index, on the stock's years and ages."""
        surveys = []
        for fleet in self.fleets:
            index = np.full((len(self.years), len(self.ages)), np.nan)
            rows = np.array(fleet.years) - self.years[0]
            columns = np.array(fleet.ages) - self.ages[0]
            index[np.ix_(rows, columns)] = fleet.index
            surveys.append(Survey(index=index, timing=fleet.timing, weight=fleet.weight))
        return surveys

    def tuned(self, catch: _Numbers, surveys: Sequence[Survey] | None = None) -> Tuned:
        surveys = surveys or self.surveys()
        return tune(catch, self.natural_mortality, self.oldest_f, surveys, gamma=self.is_gamma, by_age=self.is_by_age)

    def series(self) -> list[tuple[int, int]]:
        """A series is one fleet at one age. For each: the fleet's position, and the age's column."""
        return [(number, self.ages.index(age)) for number, fleet in enumerate(self.fleets) for age in fleet.ages]

    def by_series(self, values: _Numbers) -> _Numbers:
        """A table whose first axis is surveys and whose last is ages, with a column for each series instead."""
        return np.stack([values[fleet, ..., age] for fleet, age in self.series()], axis=-1)

    def mean_f(self, tuned: Tuned) -> _Numbers:
        first, last = (int(age) - self.ages[0] for age in self.fbar_ages)
        if not 0 <= first <= last:
            raise ValueError("the ages of the mean F are out of order")
        mean: _Numbers = tuned.fishing_mortality[:, first : last + 1].mean(axis=1)
        return mean

    def biomass_at_spawning(self, tuned: Tuned) -> _Numbers:
        """Years by ages, of mature and immature fish alike."""
        z_before_spawning = (
            self.f_before_spawning * tuned.fishing_mortality + self.m_before_spawning * self.natural_mortality
        )
        return tuned.numbers * np.exp(-z_before_spawning) * self.stock_weight

    def ssb(self, tuned: Tuned) -> _Numbers:
        ssb: _Numbers = (self.biomass_at_spawning(tuned) * self.maturity).sum(axis=1)
        return ssb


@dataclass(frozen=True)
class Discarding:
    discarded: _Numbers  # by age: the fraction of the fish caught
    survival: float

    def killed(self, landed: _Numbers) -> _Numbers:
        """The fish landed, and the discards that die."""
        return landed / (1 - self.discarded) * self._killed_per_caught()

    def f_due_to_it(self, tuned: Tuned) -> _Numbers:
        """The part of F that is dead discards."""
        return tuned.fishing_mortality * self.discarded * (1 - self.survival) / self._killed_per_caught()

    def _killed_per_caught(self) -> _Numbers:
        return 1 - self.discarded * self.survival


def half_retained_length(mesh_size: float, selection_factor: float) -> float:
    """In cm, from a mesh in mm."""
    return mesh_size * selection_factor / 10


@dataclass(frozen=True)
class SpawningMeasures:
    fixed_ssb: _Numbers  # with the mean maturity of all years
    egg_production: _Numbers
    ssb_ratio: _Numbers
    egg_ratio: _Numbers


def spawning_measures(stock: Stock, tuned: Tuned, female: _Numbers, eggs_per_weight: _Numbers) -> SpawningMeasures:
    biomass = stock.biomass_at_spawning(tuned)
    fixed = biomass @ stock.maturity.mean(axis=0)
    eggs = (biomass * stock.maturity) @ (female * eggs_per_weight)
    with np.errstate(all="ignore"):
        return SpawningMeasures(
            fixed_ssb=fixed,
            egg_production=eggs,
            ssb_ratio=stock.ssb(tuned) / fixed,
            egg_ratio=eggs / eggs.mean() / (fixed / fixed.mean()),
        )


@dataclass(frozen=True)
class Errors:
    """Estimate over truth, less 1, of one measure in each case."""

    with_exact_surveys: _Numbers
    with_noisy_surveys: _Numbers

    @property
    def of_all_cases(self) -> _Numbers:
        return np.concatenate([self.with_exact_surveys, self.with_noisy_surveys])

    @property
    def bias_and_root_mean_square(self) -> _Numbers:
        return np.array([self.with_noisy_surveys.mean(), np.sqrt((self.with_noisy_surveys**2).mean())])


def assessment_errors(
    stock: Stock,
    catch: _Numbers,
    truth: Tuned,
    *,
    fraction_reported: float,
    misreported_years: _Numbers,
    target_f: float,
    noisy_years: float,
    survey_error: float,
    draws: _Numbers,
) -> list[Errors]:
    """The errors of an assessment whose last catches were misreported, with surveys made from `truth`.

    They are of the last year's biomass and F, and of next year's catch at status quo F and at the target.
    `draws` are standard normal, by replicate, year and series.
    """
    selection = truth.fishing_mortality[-1, 1:-1] / stock.mean_f(truth)[-1]
    m = stock.natural_mortality[-1, 1:-1]

    def next_catch(tuned: Tuned, f: float) -> float:
        catch_per_fish = stock.catch_weight[-1, 1:-1] * selection * f * mean_alive(selection * f + m)
        return float(tuned.survivors @ catch_per_fish)

    def measures(tuned: Tuned) -> _Numbers:
        biomass = tuned.numbers[-1] @ stock.stock_weight[-1]
        last_f = stock.mean_f(tuned)[-1]
        return np.array([biomass, last_f, next_catch(tuned, last_f), next_catch(tuned, target_f)])

    def errors(last_years: float, noise: _Numbers) -> _Numbers:
        years_ago = np.arange(len(stock.years))[::-1]
        reported = catch * np.where(years_ago < last_years, fraction_reported, 1)[:, None]
        index = np.where(np.isnan(truth.residuals), np.nan, truth.fitted)
        for column, (fleet, age) in enumerate(stock.series()):
            index[fleet, :, age] *= np.exp(survey_error * noise[:, column])
        surveys = [replace(survey, index=own) for survey, own in zip(stock.surveys(), index, strict=True)]
        return measures(stock.tuned(reported, surveys)) / measures(truth) - 1

    exact = np.array([errors(years, np.zeros(draws.shape[1:])) for years in misreported_years])
    noisy = np.array([errors(noisy_years, noise) for noise in draws])
    return [Errors(*of_one_measure) for of_one_measure in zip(exact.T, noisy.T, strict=True)]
