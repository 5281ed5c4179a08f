"""Means of tables that have gaps."""

import numpy as np
from numpy.typing import NDArray

__all__: list[str] = []


def mean_of_known(values: NDArray[np.float64], axis: int) -> NDArray[np.float64]:
    """The mean along an axis, with NaN left out. It is NaN where no value is known."""
    count = (~np.isnan(values)).sum(axis=axis)
    mean: NDArray[np.float64] = np.nansum(values, axis=axis) / np.where(count, count, np.nan)
    return mean
