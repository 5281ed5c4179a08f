"""Biological reference points (ICES CM 1997/Assess:15, section 2). They are deterministic.

A point that does not exist between F = 0 and `f_top` is NaN.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .per_recruit import LifeHistory, Numbers, PerRecruit, per_recruit, turning_point
from .stock_recruit import Curve, Fit, drawn_places, fit_ricker, refit_beverton_holt

__all__ = [
    "Equilibrium",
    "bootstrap",
    "equilibrium",
    "f01",
    "f_for_spawners",
    "fcrash_standard_error",
    "fmax",
    "fmsy",
    "spawning_exploitation_rate",
    "ssb_standard_error",
]

_SCANNED = 201  # values of F


@dataclass(frozen=True)
class Equilibrium:
    ssb: Numbers
    recruits: Numbers
    catch: Numbers
    total_biomass: Numbers


def equilibrium(life: LifeHistory, curve: Curve, fishing: ArrayLike) -> Equilibrium:
    """The steady state at each F."""
    recruit = per_recruit(life, fishing)
    ssb = curve.equilibrium(recruit.spawners)
    recruits = ssb / recruit.spawners
    return Equilibrium(ssb, recruits, recruits * recruit.catch, recruits * recruit.biomass)


def f_for_spawners(life: LifeHistory, target: ArrayLike, f_top: float) -> Numbers:
    """The F that leaves so much spawning stock per recruit: Fx%, Fmed, Floss and Fcrash are all of this form."""
    wanted = np.asarray(target, float)
    found = turning_point(lambda f: per_recruit(life, f).spawners > wanted, 0, f_top)
    is_within_reach = (per_recruit(life, f_top).spawners < wanted) & (wanted <= per_recruit(life, 0).spawners)
    return np.where(is_within_reach, found, np.nan)


def f01(life: LifeHistory, f_top: float) -> float:
    """The F at which the slope of yield per recruit is a tenth of that at F = 0."""
    grid = np.linspace(0, f_top, _SCANNED)
    tenth = per_recruit(life, 0).catch_slope / 10
    is_flat = per_recruit(life, grid).catch_slope <= tenth
    if not is_flat.any() or is_flat[0]:
        return np.nan
    first = is_flat.argmax()
    return float(turning_point(lambda f: per_recruit(life, f).catch_slope > tenth, grid[first - 1], grid[first]))


def _peak(
    height: Callable[[Numbers], Numbers], is_rising: Callable[[Numbers], NDArray[np.bool_]], f_top: float
) -> float:
    """The F at which `height` is greatest. A scan picks the highest of several peaks, and bisection refines it."""
    grid = np.linspace(0, f_top, _SCANNED)
    best = int(height(grid).argmax())
    if best == _SCANNED - 1 or not is_rising(grid[0]):
        return np.nan
    return float(turning_point(is_rising, grid[max(0, best - 1)], grid[best + 1]))


def fmax(life: LifeHistory, f_top: float) -> float:
    """The F of the greatest yield per recruit."""
    return _peak(lambda f: per_recruit(life, f).catch, lambda f: per_recruit(life, f).catch_slope > 0, f_top)


def _yield_is_rising(recruit: PerRecruit, curve: Curve) -> NDArray[np.bool_]:
    """Whether the equilibrium yield, which is recruits × yield per recruit, rises with F."""
    ssb = curve.equilibrium(recruit.spawners)
    recruits = ssb / recruit.spawners
    overcompensation = curve.b * ssb if curve.is_ricker else 0.0
    recruits_slope = (1 - overcompensation) * recruit.spawners_slope / (curve.b * recruit.spawners**2)
    yield_slope = recruits_slope * recruit.catch + recruits * recruit.catch_slope
    return (ssb > 0) & (yield_slope > 0)


def fmsy(life: LifeHistory, curve: Curve, f_top: float) -> float:
    """The F of the greatest equilibrium yield."""
    return _peak(
        lambda f: equilibrium(life, curve, f).catch, lambda f: _yield_is_rising(per_recruit(life, f), curve), f_top
    )


def spawning_exploitation_rate(life: LifeHistory, fishing: ArrayLike, numbers: ArrayLike | None = None) -> Numbers:
    """The share of reproduction lost to one year's fishing, of these numbers at age or else the equilibrium's."""
    present = per_recruit(life, fishing).numbers if numbers is None else np.asarray(numbers, float)
    natural_survival = np.exp(-np.asarray(life.natural_mortality, float))
    unfished_ssb = present * np.multiply(life.maturity, life.stock_weight) * natural_survival
    fishing_survival = np.exp(-np.asarray(fishing, float)[..., None] * np.asarray(life.selection, float))
    rate: Numbers = 1 - (unfished_ssb * fishing_survival).sum(axis=-1) / unfished_ssb.sum(axis=-1)
    return rate


def ssb_standard_error(curve: Curve, covariance: Numbers, spawners_per_recruit: ArrayLike) -> Numbers:
    """Of the equilibrium SSB, by the delta method from the covariance of log a and b."""
    spawners = np.asarray(spawners_per_recruit, float)
    gain_slope = np.ones_like(spawners) if curve.is_ricker else curve.a * spawners
    gradient = np.array([gain_slope, -curve.equilibrium(spawners)]) / curve.b  # in log a, and in b
    error: Numbers = np.sqrt(np.einsum("i...,ij,j...->...", gradient, covariance, gradient))
    return error


def fcrash_standard_error(life: LifeHistory, covariance: Numbers, fcrash: float) -> float:
    """By the delta method, from the variance of log a: at Fcrash, a × spawners per recruit is 1."""
    recruit = per_recruit(life, fcrash)
    return float(np.sqrt(covariance[0, 0]) * recruit.spawners / -recruit.spawners_slope)


def bootstrap(
    life: LifeHistory,
    fit: Fit,
    spawners: ArrayLike,
    recruits: ArrayLike,
    draws: ArrayLike,
    *,
    resample_pairs: bool,
    f_top: float,
    of_the_mean: bool = False,
) -> dict[str, Numbers]:
    """Fcrash, Fmsy, Fmed, Bmsy, MSY and B50%R for each row of uniform draws, which has one for each pair.

    It resamples the pairs, or else the fit's residuals. `life` may have a row for each replicate.
    Of several peaks in a replicate's yield, Fmsy is the one that bisection from 0 to `f_top` comes to.
    """
    observed_ssb = np.asarray(spawners, float)
    observed_recruits = np.asarray(recruits, float)
    picks = drawn_places(draws, len(observed_ssb))
    if resample_pairs:
        drawn_ssb = observed_ssb[picks]
        drawn_recruits = observed_recruits[picks]
    else:
        drawn_ssb = np.broadcast_to(observed_ssb, picks.shape)
        drawn_recruits = fit.median.recruits(observed_ssb) * np.exp(fit.residuals[picks])

    def refit(own_ssb: Numbers, own_recruits: Numbers) -> Sequence[float]:
        if np.isnan(own_recruits).any():  # a curve that is not determined has no residuals
            return np.nan, np.nan, np.nan
        if not fit.median.is_ricker:
            return refit_beverton_holt(own_ssb, own_recruits, observed_ssb)
        refitted = fit_ricker(own_ssb, own_recruits)
        return float(refitted.median.a), float(refitted.median.b), float(refitted.sigma)

    a, b, sigma = np.array([refit(*pairs) for pairs in zip(drawn_ssb, drawn_recruits, strict=True)]).T
    if of_the_mean:
        a = a * np.exp(sigma**2 / 2)
    curve = Curve(fit.median.is_ricker, a, b)

    def is_rising(f: ArrayLike) -> NDArray[np.bool_]:
        return _yield_is_rising(per_recruit(life, f), curve)

    f_msy = np.where(is_rising(0) & ~is_rising(f_top), turning_point(is_rising, 0, f_top), np.nan)
    at_msy = equilibrium(life, curve, f_msy)
    return {
        "fcrash": f_for_spawners(life, 1 / curve.a, f_top),
        "fmsy": f_msy,
        "fmed": f_for_spawners(life, 1 / np.median(drawn_recruits / drawn_ssb, axis=1), f_top),
        "bmsy": at_msy.ssb,
        "msy": at_msy.catch,
        "b50": curve.b50,
    }
