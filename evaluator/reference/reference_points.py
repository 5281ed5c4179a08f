"""Biological reference points (ICES CM 1997/Assess:15, section 2). They are deterministic.

A point that does not exist between F = 0 and `f_top` is NaN.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .per_recruit import LifeHistory, Numbers, PerRecruit, per_recruit, turning_point
from .stock_recruit import Curve, Fit, fit_ricker, refit_beverton_holt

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

_SCANNED = 201


@dataclass(frozen=True)
class Equilibrium:
    ssb: Numbers
    recruits: Numbers
    catch: Numbers
    total_biomass: Numbers


def equilibrium(life: LifeHistory, curve: Curve, fishing: ArrayLike) -> Equilibrium:
    each = per_recruit(life, fishing)
    ssb = curve.equilibrium(each.spawners)
    recruits = ssb / each.spawners
    return Equilibrium(ssb, recruits, recruits * each.catch, recruits * each.biomass)


def f_for_spawners(life: LifeHistory, target: ArrayLike, f_top: float) -> Numbers:
    """The F that leaves so much spawning stock per recruit: Fx%, Fmed, Floss and Fcrash are all of this form."""
    wanted = np.asarray(target, float)
    found = turning_point(lambda f: per_recruit(life, f).spawners > wanted, 0, f_top)
    return np.where(
        (per_recruit(life, f_top).spawners < wanted) & (wanted <= per_recruit(life, 0).spawners), found, np.nan
    )


def f01(life: LifeHistory, f_top: float) -> float:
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
    """The scan picks the highest of several peaks."""
    grid = np.linspace(0, f_top, _SCANNED)
    best = int(height(grid).argmax())
    if best == _SCANNED - 1 or not is_rising(grid[0]):
        return np.nan
    return float(turning_point(is_rising, grid[max(0, best - 1)], grid[best + 1]))


def fmax(life: LifeHistory, f_top: float) -> float:
    return _peak(lambda f: per_recruit(life, f).catch, lambda f: per_recruit(life, f).catch_slope > 0, f_top)


def _yield_is_rising(each: PerRecruit, curve: Curve) -> NDArray[np.bool_]:
    phi = each.spawners
    ssb = curve.equilibrium(each.spawners)
    recruits_slope = (1 - curve.b * ssb * curve.is_ricker) * each.spawners_slope / (curve.b * phi**2)
    return (ssb > 0) & (recruits_slope * each.catch + ssb / phi * each.catch_slope > 0)


def fmsy(life: LifeHistory, curve: Curve, f_top: float) -> float:
    return _peak(
        lambda f: equilibrium(life, curve, f).catch, lambda f: _yield_is_rising(per_recruit(life, f), curve), f_top
    )


def spawning_exploitation_rate(life: LifeHistory, fishing: ArrayLike, numbers: ArrayLike | None = None) -> Numbers:
    """The share of reproduction lost to one year's fishing, of these numbers at age or else the equilibrium's."""
    present = per_recruit(life, fishing).numbers if numbers is None else np.asarray(numbers, float)
    output = (
        present * np.multiply(life.maturity, life.stock_weight) * np.exp(-np.asarray(life.natural_mortality, float))
    )
    spared = np.exp(-np.asarray(fishing, float)[..., None] * np.asarray(life.selection, float))
    rate: Numbers = 1 - (output * spared).sum(axis=-1) / output.sum(axis=-1)
    return rate


def ssb_standard_error(curve: Curve, covariance: Numbers, spawners_per_recruit: ArrayLike) -> Numbers:
    """By the delta method, from the covariance of log a and b."""
    phi = np.asarray(spawners_per_recruit, float)
    gradient = np.array([np.ones_like(phi) if curve.is_ricker else curve.a * phi, -curve.equilibrium(phi)]) / curve.b
    error: Numbers = np.sqrt(np.einsum("i...,ij,j...->...", gradient, covariance, gradient))
    return error


def fcrash_standard_error(life: LifeHistory, covariance: Numbers, fcrash: float) -> float:
    each = per_recruit(life, fcrash)
    return float(np.sqrt(covariance[0, 0]) * each.spawners / -each.spawners_slope)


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
    s = np.asarray(spawners, float)
    r = np.asarray(recruits, float)
    picks = np.minimum(len(s) - 1, (np.asarray(draws, float) * len(s)).astype(int))
    all_s = s[picks] if resample_pairs else np.broadcast_to(s, picks.shape)
    all_r = r[picks] if resample_pairs else fit.median.recruits(s) * np.exp(fit.residuals[picks])

    def refit(s_drawn: Numbers, r_drawn: Numbers) -> Sequence[float]:
        if np.isnan(r_drawn).any():  # a curve that is not determined has no residuals
            return np.nan, np.nan, np.nan
        if not fit.median.is_ricker:
            return refit_beverton_holt(s_drawn, r_drawn, s)
        again = fit_ricker(s_drawn, r_drawn)
        return float(again.median.a), float(again.median.b), float(again.sigma)

    a, b, sigma = np.array([refit(*pairs) for pairs in zip(all_s, all_r, strict=True)]).T
    curve = Curve(fit.median.is_ricker, a * np.exp(of_the_mean * sigma**2 / 2), b)

    def is_rising(f: ArrayLike) -> NDArray[np.bool_]:
        return _yield_is_rising(per_recruit(life, f), curve)

    best = np.where(is_rising(0) & ~is_rising(f_top), turning_point(is_rising, 0, f_top), np.nan)
    at_best = equilibrium(life, curve, best)
    return {
        "fcrash": f_for_spawners(life, 1 / curve.a, f_top),
        "fmsy": best,
        "fmed": f_for_spawners(life, 1 / np.median(all_r / all_s, axis=1), f_top),
        "bmsy": at_best.ssb,
        "msy": at_best.catch,
        "b50": curve.b50,
    }
