"""Total mortality from a survey's indices at age (ICES CM 1997/Assess:15, sections 8.14 and 9.4).

Tables are years by ages, with NaN or 0 for no index.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg

__all__ = ["CatchCurve", "by_cell", "catch_curve"]


@dataclass(frozen=True)
class CatchCurve:
    z: float
    standard_error: float
    degrees_of_freedom: int


def by_cell(index: ArrayLike) -> NDArray[np.float64]:
    """From each year and age to the next of both. Divide the index by any differences in catchability first."""
    values = np.asarray(index, float)
    logs = np.log(np.where(values > 0, values, np.nan))
    z: NDArray[np.float64] = logs[:-1, :-1] - logs[1:, 1:]
    return z


def catch_curve(index: ArrayLike) -> CatchCurve:
    """One slope, and an intercept for each year class. ValueError if that leaves no degree of freedom."""
    values = np.asarray(index, float)
    years, ages = np.nonzero(values > 0)
    design = np.c_[-ages, np.equal.outer(years - ages, np.unique(years - ages))].astype(float)
    if (freedom := len(design) - design.shape[1]) < 1:
        raise ValueError("too few year classes are seen more than once")
    found, squares, *_ = linalg.lstsq(design, np.log(values[years, ages]))
    return CatchCurve(found[0], float(np.sqrt(squares / freedom * linalg.inv(design.T @ design)[0, 0])), freedom)
