"""When two values count as the same."""

import numpy as np
from numpy.typing import NDArray

from .crosscheck import TOLERANCE, Numbers
from .named import as_numbers
from .xlsx import CellError, Objects

# A difference of near-equal numbers keeps their rounding error, which no relative bound can cover.
ROUNDING_SHARE = 1e-12


def rounding_margin(numbers: Numbers) -> float:
    return ROUNDING_SHARE * float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0))


def numbers_agree(found: Numbers, expected: Numbers, tolerance: float, margin: Numbers | float) -> NDArray[np.bool_]:
    with np.errstate(invalid="ignore", over="ignore"):
        return np.isfinite(expected) & (np.abs(found - expected) <= tolerance * np.abs(expected) + margin)


def values_agree(
    found: Objects, expected: Objects, margin: Numbers | float = ROUNDING_SHARE, drift: float = 0.0
) -> NDArray[np.bool_]:
    """For two programs' values of the same cells."""
    agree = numbers_agree(as_numbers(found), as_numbers(expected), TOLERANCE + drift, margin + drift)
    for index in np.flatnonzero(~agree).tolist():
        first = found.flat[index]
        second = expected.flat[index]
        # TRUE equals 1 here, as LibreOffice tells them apart only by a cell's format.
        agree.flat[index] = first == second and isinstance(first, CellError) == isinstance(second, CellError)
    return agree
