"""What several methods need of the catch equation."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_SERIES = [(-1) ** power / math.factorial(power + 1) for power in reversed(range(12))]


def mean_alive(z: ArrayLike) -> NDArray[Any]:
    """The mean of exp(−z t) for t from 0 to 1. It takes complex numbers, so that it can be differentiated."""
    rate = np.asarray(z) + 0.0
    is_small = np.abs(rate) < 0.1
    return np.where(is_small, np.polyval(_SERIES, rate * is_small), -np.expm1(-rate) / np.where(is_small, 1, rate))


def rising_root(function: Callable[[NDArray[Any]], NDArray[Any]], low: ArrayLike, high: ArrayLike) -> NDArray[Any]:
    """Where a function turns from negative to positive between two ends, to the last digit; else an end."""
    below = np.asarray(low, float)
    above = np.asarray(high, float)
    for _ in range(100):
        middle = (below + above) / 2
        is_short = function(middle) < 0
        below = np.where(is_short, middle, below)
        above = np.where(is_short, above, middle)
    return below
