"""Outcomes against their plans, and the fraction of the catch that was reported. NaN stands for a missing figure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__: list[str] = []

_Numbers = NDArray[np.float64]
_Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Compared:
    ratio: _Numbers
    log_ratio: _Numbers
    mean_log: float
    sd_log: float


@dataclass(frozen=True)
class Reporting:
    fraction: _Numbers
    true_over_reported: float


def within(years: ArrayLike, first: float, last: float) -> _Mask:
    return (np.asarray(years) >= first) & (np.asarray(years) <= last)


def compare(outcome: _Numbers, plan: _Numbers, in_period: _Mask) -> Compared:
    """Outcome over plan by year, with the mean and standard deviation of its log within the period."""
    ratio = outcome / plan
    logs = np.log(ratio[in_period & ~np.isnan(ratio)])
    mean = logs.mean() if logs.size else np.nan
    deviation = logs.std(ddof=1) if logs.size > 1 else np.nan
    return Compared(ratio, np.log(ratio), mean, deviation)


def reporting(catch: _Numbers, unreported: _Numbers, in_period: _Mask) -> Reporting:
    """The catch includes what was unreported."""
    reported = catch - unreported
    is_counted = in_period & ~np.isnan(reported)
    factor = catch[is_counted].sum() / reported[is_counted].sum() if is_counted.any() else np.nan
    return Reporting(reported / catch, factor)


def past_factor(given: float, estimated: Reporting) -> float:
    """True over reported catch: as given, or else as estimated, or else 1."""
    if not np.isnan(given):
        return given
    if not np.isnan(estimated.true_over_reported):
        return estimated.true_over_reported
    return 1.0


def catch_over_next_biomass(harvest_rate: float, production_rate: float) -> float:
    return harvest_rate / (1 + production_rate - harvest_rate)
