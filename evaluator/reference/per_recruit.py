"""Spawning stock and yield per recruit at a steady F, with their exact slopes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["LifeHistory", "PerRecruit", "per_recruit"]

Numbers = NDArray[np.float64]
_HALVINGS = 60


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
    """What one recruit gives over its life. The slopes are derivatives in F."""

    numbers: Numbers  # by age
    spawners: Numbers
    spawners_slope: Numbers
    catch: Numbers
    catch_slope: Numbers
    biomass: Numbers


def per_recruit(life: LifeHistory, fishing: ArrayLike) -> PerRecruit:
    """The results have the shape of `fishing`, which may be one F or many."""
    f = np.asarray(fishing, float)[..., None]
    m, selection, maturity, stock_weight = np.broadcast_arrays(
        np.asarray(life.natural_mortality, float),
        np.asarray(life.selection, float),
        np.asarray(life.maturity, float),
        np.asarray(life.stock_weight, float),
    )
    if not (m > 0).all():
        raise ValueError("natural mortality must be above 0")
    z = m + f * selection
    surviving = np.exp(-z)
    dying = -np.expm1(-z)
    numbers = np.exp(z - np.cumsum(z, axis=-1))
    # The selection summed over the younger ages, which is minus the slope of log numbers in F.
    exposure = np.broadcast_to(np.cumsum(selection, axis=-1) - selection, z.shape).copy()
    if life.plus_group:
        numbers[..., -1] /= dying[..., -1]
        exposure[..., -1] += (selection * surviving / dying)[..., -1]

    selection_before_spawning = np.asarray(life.f_before_spawning, float) * selection
    m_before_spawning = np.asarray(life.m_before_spawning, float) * m
    spawners = numbers * maturity * stock_weight * np.exp(-selection_before_spawning * f - m_before_spawning)

    fishable_biomass = numbers * np.asarray(life.catch_weight, float) * np.asarray(life.landed, float) * selection
    harvest_rate = f / z * dying
    harvest_rate_slope = m / z**2 * dying + f * selection / z * surviving
    return PerRecruit(
        numbers=numbers,
        spawners=spawners.sum(axis=-1),
        spawners_slope=-(spawners * (exposure + selection_before_spawning)).sum(axis=-1),
        catch=(fishable_biomass * harvest_rate).sum(axis=-1),
        catch_slope=(fishable_biomass * (harvest_rate_slope - exposure * harvest_rate)).sum(axis=-1),
        biomass=(numbers * stock_weight).sum(axis=-1),
    )


def turning_point(holds: Callable[[Numbers], NDArray[np.bool_]], low: ArrayLike, high: ArrayLike) -> Numbers:
    """Where a condition that holds at `low` turns false, by bisection."""
    lower = np.asarray(low, float)
    upper = np.asarray(high, float)
    for _ in range(_HALVINGS):
        middle = (lower + upper) / 2
        still_holds = holds(middle)
        lower = np.where(still_holds, middle, lower)
        upper = np.where(still_holds, upper, middle)
    return np.asarray((lower + upper) / 2)
