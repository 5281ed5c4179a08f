"""What joins an assessment to its reference points, its forecast and the splits of its TAC.

NaN stands for a value that is not agreed, or does not exist.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import seasonal_catch, seasonal_report, zonal
from .catch_options import Options
from .per_recruit import LifeHistory, Numbers
from .point_report import Report
from .xsa import Prediction, Summary

__all__: list[str] = []


def agreed_or(agreed: ArrayLike, computed: ArrayLike) -> Numbers:
    return np.where(np.isnan(agreed), computed, agreed)


def life_ahead(future: Prediction, landed: Numbers) -> LifeHistory:
    """The life history that the prediction assumes, with cannibalism in M and the selection scaled to a mean F of 1."""
    if not future.fbar[0] > 0:
        raise ValueError("the ages of the mean F must have been fished")
    assumed = future.assumed
    return LifeHistory(
        natural_mortality=assumed["natural_mortality"] + assumed["cannibalism_mortality"],
        maturity=assumed["maturity"],
        stock_weight=assumed["stock_weight"],
        catch_weight=assumed["catch_weight"],
        f_before_spawning=assumed["f_before_spawning"],
        m_before_spawning=assumed["m_before_spawning"],
        selection=future.fishing_mortality[0] / future.fbar[0],
        landed=landed,
        plus_group=True,
    )


def with_recruits(recruits: float, older: Numbers) -> Numbers:
    return np.concatenate([[recruits], older])


def pairs(summary: Summary, assessed: range, spawning_years: range, recruits_age: int) -> tuple[Numbers, Numbers]:
    """The SSB of each year, and the recruits that it produced."""
    rows = np.array(spawning_years) - assessed[0]
    return summary.ssb[rows], summary.recruits[rows + recruits_age]


def computed_points(report: Report, recent_f: float, agreed: Mapping[str, float]) -> dict[str, float]:
    """An agreed limit carries its precautionary point with it."""
    return {
        "status_quo_f": recent_f,
        "f01": report.f["F0.1"],
        "fmsy": report.f["Fmsy"],
        "fmed": report.f["Fmed"],
        "flim": report.flim,
        "fpa": float(agreed_or(agreed["flim"], report.flim)) / report.choices.buffer,
        "blim": report.blim,
        "bpa": float(agreed_or(agreed["blim"], report.blim)) * report.choices.buffer,
        "bmsy": report.bmsy,
    }


def in_whole_units(tonnes: float, unit: float) -> float:
    """Rounded to a multiple of the unit. A half goes up."""
    return float(np.floor(np.round(tonnes / unit, 6) + 0.5) * unit)


def stock_at_status_quo(options: Options) -> tuple[Numbers, Numbers, Numbers]:
    """Numbers, M and F by age, in the year of the advice."""
    life = options.year.life
    f = options.start.status_quo_f * np.asarray(life.selection, float)
    return np.asarray(options.year.numbers, float), np.asarray(life.natural_mortality, float), f


@dataclass(frozen=True, kw_only=True)
class BySeason:
    """The year of the advice, by season and area. The fields are named as the workbook's tables are."""

    season_f: Numbers  # seasons by ages by areas, as are the next two
    season_catch: Numbers
    season_tonnes: Numbers
    season_numbers: Numbers  # seasons by ages, as are the next three
    season_mean_numbers: Numbers
    season_deaths: Numbers
    season_survivors: Numbers
    season_part: Numbers  # seasons by areas, as is the next
    season_tac: Numbers
    season_tac_by_season: Numbers
    season_part_total: Numbers
    season_tac_total: Numbers
    season_tac_by_season_total: float


def by_season(options: Options, tac: float, pattern: Numbers, lengths: Numbers, weight: Numbers | None) -> BySeason:
    """The F of the last option, split at each age as the pattern is. Its catch is scaled to the TAC."""
    year = options.year
    numbers, m, _ = stock_at_status_quo(options)
    yearly_f = options.f[-1] * np.asarray(year.life.selection, float)
    if weight is None:
        weight = np.asarray(year.tac_weight, float)[:, None]
    elif not year.tac_covers_discards:
        weight = weight * np.asarray(year.life.landed, float)[:, None]
    with np.errstate(invalid="ignore"):
        f = np.nan_to_num(yearly_f[:, None] * pattern / pattern.sum(axis=(0, 2), keepdims=True))
        seasons = seasonal_catch.in_turn(numbers, m, lengths, f)
        tonnes = seasons.catch * weight
        part = tonnes.sum(axis=1) / tonnes.sum()
    return BySeason(
        season_f=f,
        season_catch=seasons.catch,
        season_tonnes=tonnes,
        season_numbers=seasons.numbers[:-1],
        season_mean_numbers=seasonal_report.mean_numbers(seasons, m, lengths, f),
        season_deaths=seasons.deaths,
        season_survivors=seasons.numbers[1:],
        season_part=part,
        season_tac=part * tac,
        season_tac_by_season=np.nansum(part * tac, axis=1),
        season_part_total=np.nansum(part, axis=0),
        season_tac_total=np.nansum(part * tac, axis=0),
        season_tac_by_season_total=float(np.nansum(part * tac)),
    )


def steps_of_life(life: LifeHistory, ages: Sequence[int], duration: Numbers, plus_group_steps: int) -> zonal.Stock:
    """The life history by the steps of a zonal attachment, each of which has an age and a duration.

    Stock weights are for 1 January, and grow evenly through the year.
    """
    column = np.array(ages) - ages[0]
    start_of_step = duration.cumsum() - duration
    first_step_of_age = np.searchsorted(column, column)
    exact_age = column + start_of_step - start_of_step[first_step_of_age]
    return zonal.Stock(
        weight=np.interp(exact_age, np.unique(column), np.asarray(life.stock_weight, float)),
        duration=duration,
        natural_mortality=np.asarray(life.natural_mortality, float)[column],
        selection=np.asarray(life.selection, float)[column],
        maturity=np.asarray(life.maturity, float)[column],
        plus_group_steps=plus_group_steps,
    )
