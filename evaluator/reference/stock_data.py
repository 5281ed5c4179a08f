"""A stock's data, as the methods take them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__: list[str] = []


def per_effort(index: ArrayLike, effort: ArrayLike) -> NDArray[np.float64]:
    """A fleet's index, years by ages, divided by each year's effort. A year without effort has NaN."""
    efforts = np.asarray(effort, float)
    catch_per_effort: NDArray[np.float64] = np.asarray(index, float) / np.where(efforts > 0, efforts, np.nan)[:, None]
    return catch_per_effort
