"""The catch equation, and its inverse."""

from collections.abc import Callable

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers

_MOST_STEPS = 100


def solve_for_f(goal: Numbers, value_and_slope: Callable[[Numbers], tuple[Numbers, Numbers]], f_cap: float) -> Numbers:
    """For each replicate, the F up to the cap at which a function, such as the catch, meets its goal.

    The function must be rising and concave, so that Newton's steps from 0 never overshoot.
    """
    f = np.zeros(goal.shape)
    for _ in range(_MOST_STEPS):
        value, slope = value_and_slope(f)
        step = np.divide(goal - value, slope, out=np.zeros(f.shape), where=slope > 0)
        before = f
        f = np.clip(f + step, 0, f_cap)
        if np.abs(f - before).max() < 1e-13:
            break
    return f


def catch_and_slope(biomass: Numbers, natural: Numbers, selection: Numbers, f: Numbers) -> tuple[Numbers, Numbers]:
    """The catch in weight by Baranov's equation, and its derivative in F, for each replicate's F.

    `biomass` is by age, or replicates by ages.
    """
    fishing = f[:, None] * selection
    z = natural + fishing
    dying = -np.expm1(-z)
    slope = selection * (natural / z * dying + fishing * (1 - dying)) / z
    return (biomass * fishing / z * dying).sum(axis=1), (biomass * slope).sum(axis=1)
