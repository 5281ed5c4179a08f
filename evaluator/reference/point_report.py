"""All the reference points of a stock, with their uncertainty. NaN stands for what does not exist."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import reference_points
from .per_recruit import LifeHistory, Numbers, PerRecruit, per_recruit
from .reference_points import Equilibrium, f_for_spawners
from .stock_recruit import Curve, Fit, autocorrelation, drawn_places, fit_beverton_holt, fit_ricker

__all__: list[str] = []

_NORMAL_975 = 1.96  # the 97.5th percentile of the standard normal


@dataclass(frozen=True, kw_only=True)
class Choices:
    curve: str  # Ricker or Beverton-Holt
    mean_recruitment: bool
    floss_from_observed: bool
    spr_percent: float
    f_top: float
    flim: str
    blim: str
    mbal: float
    log_error: float
    error_multiplier: float

    @property
    def buffer(self) -> float:
        """The factor between a limit and its precautionary point."""
        return math.exp(self.error_multiplier * self.log_error)


@dataclass(frozen=True, kw_only=True)
class Stock:
    life: LifeHistory
    spawners: Numbers
    recruits: Numbers
    current_f: float
    numbers: Numbers  # NaN counts as 0


@dataclass(frozen=True, kw_only=True)
class Report:
    """Arrays by point are in the order of `f`."""

    stock: Stock
    choices: Choices
    fits: Mapping[str, Fit]
    f: Mapping[str, float]
    per_recruit: PerRecruit
    of_unfished: Numbers  # spawners per recruit, as a fraction of those at F = 0
    equilibrium: Equilibrium
    spawning_lost: Numbers  # the spawning exploitation rate
    cv: Numbers  # of the equilibrium SSB, for all points but the last, Fcrash
    fcrash_se: float
    msy: float
    bmsy: float
    biomass_limits: Mapping[str, float]

    @property
    def fit(self) -> Fit:
        return self.fits[self.choices.curve]

    @property
    def flim(self) -> float:
        return self.f[self.choices.flim]

    @property
    def fpa(self) -> float:
        return self.flim / self.choices.buffer

    @property
    def blim(self) -> float:
        return self.biomass_limits[self.choices.blim]

    @property
    def bpa(self) -> float:
        return self.blim * self.choices.buffer

    def limits(self, by_point: Numbers) -> tuple[Numbers, Numbers]:
        """The lower and the upper lognormal 95% limit."""
        factor = np.exp(_NORMAL_975 * np.sqrt(np.log1p(self.cv**2)))
        return by_point[:-1] / factor, by_point[:-1] * factor

    def autocorrelation_of_recruits(self, lags: Sequence[int]) -> list[float]:
        return [autocorrelation(np.log(self.stock.recruits), lag) for lag in lags]

    def autocorrelation_of_residuals(self, lags: Sequence[int]) -> list[float]:
        return [autocorrelation(self.fit.residuals, lag) for lag in lags]


@np.errstate(all="ignore")
def report(stock: Stock, choices: Choices) -> Report:
    life = stock.life
    fits = both_fits(stock.spawners, stock.recruits)
    fit = fits[choices.curve]
    curve = fit.curve(choices.mean_recruitment)
    f = _f_points(stock, choices, curve)
    names = list(f)
    rates = np.array(list(f.values()))
    recruit = per_recruit(life, rates)
    steady_state = reference_points.equilibrium(life, curve, rates)

    lost = reference_points.spawning_exploitation_rate(life, rates)
    lost_now = reference_points.spawning_exploitation_rate(life, stock.current_f, np.nan_to_num(stock.numbers))
    if not np.isnan(lost_now):
        lost[names.index("Current F")] = lost_now

    ssb_error = reference_points.ssb_standard_error(curve, fit.covariance, recruit.spawners)
    cv = ssb_error / np.where(steady_state.ssb > 0, steady_state.ssb, np.nan)
    bmsy = float(steady_state.ssb[names.index("Fmsy")])
    good_survival = np.percentile(stock.recruits / stock.spawners, 90)
    return Report(
        stock=stock,
        choices=choices,
        fits=fits,
        f=f,
        per_recruit=recruit,
        of_unfished=recruit.spawners / per_recruit(life, 0).spawners,
        equilibrium=steady_state,
        spawning_lost=lost,
        cv=cv[:-1],
        fcrash_se=reference_points.fcrash_standard_error(life, fit.covariance, f["Fcrash"]),
        msy=float(steady_state.catch[names.index("Fmsy")]),
        bmsy=bmsy,
        biomass_limits={
            "B50%R": float(curve.b50),
            "B90%R90%Surv": float(np.percentile(stock.recruits, 90) / good_survival),
            "Bloss": float(stock.spawners.min()),
            "Half of Bmsy": bmsy / 2,
            "MBAL": choices.mbal,
        },
    )


def both_fits(spawners: Numbers, recruits: Numbers) -> dict[str, Fit]:
    return {"Ricker": fit_ricker(spawners, recruits), "Beverton-Holt": fit_beverton_holt(spawners, recruits)}


def greatest_gain(life: LifeHistory, curve: Curve) -> float:
    """The spawners that each spawner leaves, unfished and uncrowded."""
    return float(curve.a * per_recruit(life, 0).spawners)


def _f_points(stock: Stock, choices: Choices, curve: Curve) -> dict[str, float]:
    life = stock.life
    top = choices.f_top
    survival = stock.recruits / stock.spawners
    lowest = stock.spawners.argmin()
    if choices.floss_from_observed:
        recruits_at_lowest = stock.recruits[lowest]
    else:
        recruits_at_lowest = curve.recruits(stock.spawners[lowest])
    targets = {
        "Fx%": per_recruit(life, 0).spawners * choices.spr_percent / 100,
        "Flow": 1 / np.percentile(survival, 10),
        "Fmed": 1 / np.percentile(survival, 50),
        "Fhigh": 1 / np.percentile(survival, 90),
        "Floss": stock.spawners[lowest] / recruits_at_lowest,
    }
    by_target = f_for_spawners(life, list(targets.values()), top)
    return {
        "Unfished": 0,
        "Current F": stock.current_f,
        "F0.1": reference_points.f01(life, top),
        "Fmax": reference_points.fmax(life, top),
        **dict(zip(targets, by_target.tolist(), strict=True)),
        "Fmsy": reference_points.fmsy(life, curve, top),
        "Fcrash": float(f_for_spawners(life, 1 / curve.a, top)),
    }


@np.errstate(all="ignore")
def statistics_of_fit(fit: Fit, of_the_mean: bool) -> dict[str, float]:
    curve = fit.curve(of_the_mean)
    log_a_se, b_se = np.sqrt(fit.covariance.diagonal())
    greatest_recruits = curve.a / curve.b
    if curve.is_ricker:
        greatest_recruits = greatest_recruits / math.e
    return {
        "a": float(curve.a),
        "b": float(curve.b),
        "greatest_recruits": float(greatest_recruits),
        "sigma": float(fit.sigma),
        "log_a_se": log_a_se,
        "b_se": b_se,
        "correlation": fit.covariance[0, 1] / (log_a_se * b_se),
    }


def resampled_life(life: LifeHistory, history: Mapping[str, Numbers], draws: Mapping[str, Numbers]) -> LifeHistory:
    """A life history with a row for each replicate.

    Each quantity in `history` is years by ages. A replicate takes the year that its draw for that quantity picks.
    """
    drawn: dict[str, Any] = {}
    for name, by_year in history.items():
        years = drawn_places(draws[name], len(by_year))
        drawn[name] = by_year[years]
    return replace(life, **drawn)


@np.errstate(all="ignore")
def replicates(found: Report, life: LifeHistory, draws: Numbers, *, resample_pairs: bool) -> dict[str, Numbers]:
    return reference_points.bootstrap(
        life,
        found.fit,
        found.stock.spawners,
        found.stock.recruits,
        draws,
        resample_pairs=resample_pairs,
        f_top=found.choices.f_top,
        of_the_mean=found.choices.mean_recruitment,
    )


@np.errstate(all="ignore")
def statistics_of_replicates(values: Numbers, cautious_percent: int) -> dict[str, float]:
    """Of one bootstrapped reference point, over the replicates in which it exists."""
    known = values[~np.isnan(values)]
    missing = len(values) - known.size
    if not known.size:
        return {"mean": math.nan, "cv": math.nan, "median": math.nan, "percentile": math.nan, "missing": missing}
    return {
        "mean": known.mean(),
        "cv": known.std(ddof=1) / known.mean() if known.size > 1 else math.nan,
        "median": float(np.percentile(known, 50)),
        "percentile": float(np.percentile(known, cautious_percent)),
        "missing": missing,
    }
