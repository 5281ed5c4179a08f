"""The catch equation, and its inverse."""

from collections.abc import Callable

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers

_MOST_STEPS = 100


def rise_to(goal: Numbers, value_and_slope: Callable[[Numbers], tuple[Numbers, Numbers]], f_cap: float) -> Numbers:
    """The F, up to the cap, at which a rising, concave function meets a goal. Newton's steps never overshoot it."""
    f = np.zeros(goal.shape)
    for _ in range(_MOST_STEPS):
        value, slope = value_and_slope(f)
        before = f
        f = np.clip(f + np.divide(goal - value, slope, out=np.zeros(f.shape), where=slope > 0), 0, f_cap)
        if np.abs(f - before).max() < 1e-13:
            break
    return f


def caught(mass: Numbers, natural: Numbers, selection: Numbers, f: Numbers) -> tuple[Numbers, Numbers]:
    """The catch from the mass at each age, and its slope in F."""
    fishing = f[:, None] * selection
    z = natural + fishing
    dying = -np.expm1(-z)
    slope = selection * (natural / z * dying + fishing * (1 - dying)) / z
    return (mass * fishing / z * dying).sum(axis=1), (mass * slope).sum(axis=1)
