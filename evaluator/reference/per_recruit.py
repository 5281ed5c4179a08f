"""Spawning stock and yield per recruit at a steady F, with their exact slopes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["LifeHistory", "PerRecruit", "per_recruit"]

Numbers = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    """By age along the last axis, from the age of recruitment. `selection` times F is the fishing mortality."""

    natural_mortality: ArrayLike
    maturity: ArrayLike
    stock_weight: ArrayLike
    catch_weight: ArrayLike
    selection: ArrayLike
    landed: ArrayLike = 1.0  # the fraction of the catch that counts as yield
    f_before_spawning: ArrayLike = 0.0
    m_before_spawning: ArrayLike = 0.0
    plus_group: bool = False


@dataclass(frozen=True)
class PerRecruit:
    numbers: Numbers  # by age
    spawners: Numbers
    spawners_slope: Numbers
    catch: Numbers
    catch_slope: Numbers
    biomass: Numbers


def per_recruit(life: LifeHistory, fishing: ArrayLike) -> PerRecruit:
    """For each F."""
    f = np.asarray(fishing, float)[..., None]
    m, s, mature, weight = np.broadcast_arrays(
        *(np.asarray(v, float) for v in (life.natural_mortality, life.selection, life.maturity, life.stock_weight))
    )
    if not (m > 0).all():
        raise ValueError("natural mortality must be above 0")
    z = m + f * s
    surviving = np.exp(-z)
    dying = -np.expm1(-z)
    numbers = np.exp(z - np.cumsum(z, axis=-1))
    exposure = np.broadcast_to(np.cumsum(s, axis=-1) - s, z.shape).copy()  # minus the slope of log numbers
    if life.plus_group:
        numbers[..., -1] /= dying[..., -1]
        exposure[..., -1] += (s * surviving / dying)[..., -1]
    before = np.asarray(life.f_before_spawning, float) * s
    spawning = numbers * mature * weight * np.exp(-before * f - np.asarray(life.m_before_spawning, float) * m)
    exposed = numbers * np.asarray(life.catch_weight, float) * np.asarray(life.landed, float) * s
    caught = f / z * dying
    return PerRecruit(
        numbers,
        spawning.sum(axis=-1),
        -(spawning * (exposure + before)).sum(axis=-1),
        (exposed * caught).sum(axis=-1),
        (exposed * (m / z**2 * dying + f * s / z * surviving - exposure * caught)).sum(axis=-1),
        (numbers * weight).sum(axis=-1),
    )


def turning_point(holds: Callable[[Numbers], NDArray[np.bool_]], low: ArrayLike, high: ArrayLike) -> Numbers:
    """Where a condition that holds at `low` turns false, by bisection."""
    lower = np.asarray(low, float)
    upper = np.asarray(high, float)
    for _ in range(60):
        middle = (lower + upper) / 2
        is_above = holds(middle)
        lower = np.where(is_above, middle, lower)
        upper = np.where(is_above, upper, middle)
    return np.asarray((lower + upper) / 2)
