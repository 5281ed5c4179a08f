"""The TAC relative to a base year, from indices of recruitment (Rikhter 1988)."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._mortality import mean_alive

__all__ = ["at_target_f", "by_year_and_age", "filled", "rounded"]

_Numbers = NDArray[np.float64]


def filled(index: ArrayLike) -> _Numbers:
    """A year class without an index, NaN, takes the mean of the others."""
    values = np.asarray(index, float)
    if np.isnan(values).all() or (values < 0).any():
        raise ValueError("some year class needs an index, and none may be negative")
    return np.where(np.isnan(values), np.nanmean(values), values)


def by_year_and_age(yields: ArrayLike, percent: ArrayLike) -> _Numbers:
    """The yields of consecutive year classes, spread over consecutive ages. A row adds up to a year's relative TAC.

    The first row is the year in which the first year class reaches the oldest age.
    """
    fractions = np.asarray(percent, float) / 100
    if (fractions < 0).any() or round(fractions.sum(), 9) > 1.005:
        raise ValueError("the age pattern must not be negative, or add to more than 100%")
    year_classes_in_year = np.lib.stride_tricks.sliding_window_view(np.asarray(yields, float), len(fractions))
    spread: _Numbers = year_classes_in_year[:, ::-1] * fractions
    return spread


def at_target_f(catch: float, f: float, target_f: float, natural_mortality: float) -> float:
    """Roughly what a catch taken at F would have been at the target F."""
    rates = np.array([f, target_f])
    taken, wanted = rates * mean_alive(rates + natural_mortality)
    return float(catch * wanted / taken)


def rounded(values: ArrayLike, places: int) -> _Numbers:
    """As by hand: a half goes up."""

    def round_half_up(value: float) -> float:
        shifted = Decimal(f"{value:.15g}").scaleb(places)
        return float(shifted.to_integral_value(ROUND_HALF_UP).scaleb(-places))

    result: _Numbers = np.vectorize(round_half_up)(values)
    return result


@dataclass(frozen=True)
class Spread:
    """Yields, spread over the years and ages at which they are caught."""

    by_age: _Numbers  # years by ages

    @property
    def total(self) -> _Numbers:
        total: _Numbers = self.by_age.sum(axis=1)
        return total


@dataclass(frozen=True)
class RelativeTac:
    yields: _Numbers  # by year class
    percent: _Numbers  # by age
    whole: Spread
    filled_in: Spread  # of the year classes without an index

    @property
    def filled_part(self) -> _Numbers:
        return self.filled_in.total / np.where(self.whole.total > 0, self.whole.total, np.nan)

    def in_tonnes(self, index_per_fish: float, covers_all_ages: bool) -> _Numbers:
        covered = float(self.percent.sum()) / 100 if covers_all_ages else 1
        return self.whole.total / index_per_fish / covered

    def as_printed(self, printed_yields: _Numbers) -> Spread:
        """With the paper's rounding. A printed yield that is not NaN takes the place of the rounded one."""
        yields = np.where(np.isnan(printed_yields), rounded(self.yields, 1), printed_yields)
        return Spread(rounded(by_year_and_age(yields, self.percent), 2))


def relative_tac(index: _Numbers, grams_per_recruit: float, patterns: _Numbers) -> RelativeTac:
    """`patterns` has a column of percentages by age for each of several years."""
    percent = patterns.mean(axis=1)
    yields = filled(index) * grams_per_recruit / 1e6
    whole = Spread(by_year_and_age(yields, percent))
    filled_in = Spread(by_year_and_age(np.where(np.isnan(index), yields, 0), percent))
    return RelativeTac(yields, percent, whole, filled_in)


def relative_to(base: int, values: _Numbers, times: float = 1) -> _Numbers:
    """The values scaled so that the one in the row `base` is `times`."""
    in_base_year = float(values[base]) if values[base] > 0 else np.nan
    return values / in_base_year * times


def anchor(*, catch: float, actual_tac: float, f: float, target_f: float, natural_mortality: float) -> float:
    """The base year's catch at the target F. NaN stands for what is not known."""
    if np.isnan(catch):
        catch = actual_tac if actual_tac > 0 else np.nan
    return catch if np.isnan(f) else at_target_f(catch, f, target_f, natural_mortality)


def last_of(values: _Numbers, count: int) -> _Numbers:
    return values[-count:]
