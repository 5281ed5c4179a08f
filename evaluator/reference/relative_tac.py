"""The TAC relative to a base year, from indices of recruitment (Rikhter 1988)."""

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
    parts = np.asarray(percent, float) / 100
    if (parts < 0).any() or round(parts.sum(), 9) > 1.005:
        raise ValueError("the age pattern must not be negative, or add to more than 100%")
    windows = np.lib.stride_tricks.sliding_window_view(np.asarray(yields, float), len(parts))
    spread: _Numbers = windows[:, ::-1] * parts
    return spread


def at_target_f(catch: float, f: float, target_f: float, natural_mortality: float) -> float:
    """Roughly what a catch taken at F would have been at the target F."""
    rates = np.array([f, target_f])
    taken, wanted = rates * mean_alive(rates + natural_mortality)
    return float(catch * wanted / taken)


def rounded(values: ArrayLike, places: int) -> _Numbers:
    """As by hand: a half goes up."""

    def one(value: float) -> float:
        return float(Decimal(f"{value:.15g}").scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places))

    result: _Numbers = np.vectorize(one)(values)
    return result
