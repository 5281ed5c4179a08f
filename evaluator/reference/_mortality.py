"""The catch equation's mean survival, and a root finder, which several methods share."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The Taylor series of (1 − exp(−z)) / z, highest power first.
_SERIES = [(-1) ** power / math.factorial(power + 1) for power in reversed(range(12))]
_SERIES_BELOW = 0.1
_MOST_HALVINGS = 100


def mean_alive(z: ArrayLike) -> NDArray[Any]:
    """The mean fraction alive during a period with total mortality Z: (1 − exp(−Z)) / Z.

    The catch equation is then C = N × F × mean_alive(Z). Z may be complex, for derivatives by a complex step.
    Near 0 the quotient would lose the digits of such a derivative, so a series takes its place.
    """
    rate = np.asarray(z) + 0.0
    is_small = np.abs(rate) < _SERIES_BELOW
    mean = np.asarray(-np.expm1(-rate) / np.where(is_small, 1, rate))
    if is_small.any():
        mean[is_small] = np.polyval(_SERIES, rate[is_small])
    return mean


def rising_root(function: Callable[[NDArray[Any]], NDArray[Any]], low: ArrayLike, high: ArrayLike) -> NDArray[Any]:
    """Where a function turns from negative to positive, to the last digit, by bisection of each element at once.

    Where it does not turn between `low` and `high`, the answer is one of them.
    """
    below = np.asarray(low, float)
    above = np.asarray(high, float)
    for _ in range(_MOST_HALVINGS):
        middle = (below + above) / 2
        is_last_digit = (middle == below) | (middle == above)
        is_negative = function(middle) < 0
        below = np.where(is_negative, middle, below)
        above = np.where(is_negative, above, middle)
        if is_last_digit.all():
            break
    return below
