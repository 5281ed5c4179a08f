"""The measures by which a law's performance is judged."""

from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers


@dataclass(frozen=True)
class Paths:
    """The true stock, replicates by years."""

    ssb: Numbers
    recruits: Numbers
    fishing_mortality: Numbers
    catch: Numbers


@dataclass(frozen=True)
class Yardsticks:
    """In the 1997 report these are Bmsy, half of it, Fmsy and MSY."""

    b_target: float
    b_limit: float
    f_limit: float
    msy: float = 100.0  # the default leaves the yield in its own unit


def lognormal(deviation: Numbers | float, normal: Numbers) -> Numbers:
    """A multiplier with a mean of 1, from a standard deviation on the log scale and standard normal draws."""
    return np.exp(deviation * normal - np.square(deviation) / 2)


def measures(paths: Paths, yardsticks: Yardsticks) -> dict[str, Numbers]:
    """For each replicate: the report's seven, then the years of closure and the change in catch from year to year."""
    year_count = paths.ssb.shape[1]
    # A stock has recovered in the year after the last in which it was not above the target.
    years_below_target = np.where(paths.ssb <= yardsticks.b_target, np.arange(1, year_count + 1), 0)
    recovery_year = 1 + years_below_target.max(axis=1)
    total_catch = paths.catch.sum(axis=1)
    total_change = np.abs(np.diff(paths.catch)).sum(axis=1)
    return {
        "years_to_recovery": recovery_year.astype(float),
        # F can sit on its upper limit, and that limit can be Fmsy.
        "pct_F_above_Fmsy": 100 * (paths.fishing_mortality > yardsticks.f_limit + 1e-9).mean(axis=1),
        **{f"pct_recovered_{years}y": 100.0 * (recovery_year <= min(years, year_count)) for years in (5, 10, 20)},
        "pct_collapse": 100.0 * (paths.ssb[:, 5:] < yardsticks.b_limit).any(axis=1),
        "yield_pct_MSY": 100 * total_catch / year_count / yardsticks.msy,
        "pct_years_closed": 100 * (paths.fishing_mortality == 0).mean(axis=1),
        "pct_catch_change": 100 * total_change / np.where(total_catch > 0, total_catch, 1),
    }
