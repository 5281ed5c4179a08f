"""What a seasonal catch prediction reports. F, catches and weights are seasons by ages by areas."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._mortality import mean_alive
from .seasonal_catch import Seasons

__all__: list[str] = []

_Numbers = NDArray[np.float64]
_TONNES_AT_A_KILOGRAM = {"fish": 1e-3, "thousands": 1.0, "millions": 1e3}


@dataclass(frozen=True)
class Comparison:
    """The year's catch season by season, against that of each area alone for a full year."""

    in_turn: _Numbers
    alone: _Numbers

    @property
    def overstated(self) -> _Numbers:
        with np.errstate(invalid="ignore"):
            return self.alone / self.in_turn - 1


@dataclass(frozen=True, kw_only=True)
class Totals:
    by_age_and_area: _Numbers
    by_season_and_area: _Numbers
    by_season: _Numbers
    by_area: Comparison
    whole: Comparison


def f_from_split(yearly_f: _Numbers, split: _Numbers) -> _Numbers:
    """The yearly F is ages by areas, and its split seasons by areas."""
    f: _Numbers = yearly_f * (split / split.sum(axis=0))[:, None]
    return f


def multiplied(f: _Numbers, by_area: _Numbers, by_season_and_area: _Numbers) -> _Numbers:
    product: _Numbers = f * (by_area * by_season_and_area)[:, None]
    return product


def mean_numbers(year: Seasons, natural_mortality: _Numbers, lengths: _Numbers, f: _Numbers) -> _Numbers:
    z = np.outer(lengths / lengths.sum(), natural_mortality) + f.sum(axis=2)
    mean: _Numbers = year.numbers[:-1] * mean_alive(z)
    return mean


def next_january(year: Seasons, plus_group: bool) -> _Numbers:
    """Next year's numbers, from the second age on."""
    survivors = year.numbers[-1]
    older: _Numbers = survivors[:-1].copy()
    if plus_group:
        older[-1] += survivors[-1]
    return older


def in_tonnes(catch: _Numbers, alone: _Numbers, kilograms: _Numbers, unit: str) -> tuple[_Numbers, _Numbers]:
    """The catch, and that of each area alone for a full year, in tonnes.

    The second is ages by areas, and takes the mean weight of the year's catch.
    """
    tonnes = catch * kilograms * _TONNES_AT_A_KILOGRAM[unit]
    with np.errstate(invalid="ignore"):
        return tonnes, alone * np.nan_to_num(tonnes.sum(axis=0) / catch.sum(axis=0))


def totals(catch: _Numbers, alone: _Numbers) -> Totals:
    return Totals(
        by_age_and_area=catch.sum(axis=0),
        by_season_and_area=catch.sum(axis=1),
        by_season=catch.sum(axis=(1, 2)),
        by_area=Comparison(catch.sum(axis=(0, 1)), alone.sum(axis=0)),
        whole=Comparison(np.asarray(catch.sum()), np.asarray(alone.sum())),
    )
