"""F in two areas, net migration and M, from two surveys and the catches between them (Lassen and Sjöstrand 1980).

Each function takes one year class. `start`, `end` and `catch` have a value for each area, and rates are for the
time between the surveys.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._mortality import mean_alive, rising_root

__all__ = ["Rates", "predict", "sensitivity", "solve"]

_Numbers = NDArray[np.float64]
_LOWEST_ROUGH_M = -2.0


@dataclass(frozen=True)
class Rates:
    """NaN where the surveys and catches admit no solution."""

    donor: int  # the area that fish leave: 0 or 1
    donor_f: float
    emigration: float
    receiver_f: float
    natural_mortality: float

    @property
    def f(self) -> _Numbers:
        """By area."""
        return np.roll([self.donor_f, self.receiver_f], self.donor)

    def as_array(self) -> _Numbers:
        return np.array([self.donor_f, self.emigration, self.receiver_f, self.natural_mortality])


def predict(start: ArrayLike, rates: ArrayLike, *, immigration_factor: float = 1.0) -> NDArray[Any]:
    """Both stocks at the end and both catches, the donor first, from F1, E, F2 and M: the paper's equations 2 and 3."""
    (a0, b0) = np.asarray(start)
    (f1, e, f2, m) = np.asarray(rates)
    z1 = f1 + e + m
    z2 = f2 + m
    arrived = _arrived(z1, z2)
    return np.array(
        [
            a0 * np.exp(-z1),
            b0 * np.exp(-z2) + immigration_factor * e * a0 * arrived,
            f1 * a0 * mean_alive(z1),
            f2 * (b0 * mean_alive(z2) + e * a0 * (mean_alive(z2) - arrived) / z1),
        ]
    )


def solve(start: ArrayLike, end: ArrayLike, catch: ArrayLike, *, as_published: bool = False) -> Rates:
    """`as_published` doubles the immigration term of equation 2b, which gives the paper's printed Table 2.

    There is no solution if the donor did not decline, or if the catches are so large that M would be below about −2.
    """
    before, after, caught = (np.asarray(values, float) for values in (start, end, catch))
    if not ((before > 0).all() and (after > 0).all() and (caught >= 0).all()):
        raise ValueError("the stocks must be positive, and the catches not negative")
    decline = np.log(before / after)
    mean = before * mean_alive(decline)
    lost = before - after - caught
    donor = int(round(lost[1] / mean[1] - lost[0] / mean[0], 9) > 0)
    if decline[donor] <= 1e-6 or lost.sum() / mean.sum() < _LOWEST_ROUGH_M:
        return Rates(donor, *[np.nan] * 4)
    (a0, b0) = np.roll(before, donor)
    b1 = after[1 - donor]
    c2 = caught[1 - donor]
    z1 = decline[donor]
    f1 = caught[donor] / mean[donor]
    factor = 1.0 + as_published

    def rates_at(z2: _Numbers) -> _Numbers:
        """The rates that give the receiver's second survey, at a trial Z2."""
        e = (b1 - b0 * np.exp(-z2)) / (factor * a0 * _arrived(z1, z2))
        m = z1 - f1 - e
        return np.array([f1, e, z2 - m, m])

    def excess_catch(z2: _Numbers) -> _Numbers:
        excess: _Numbers = predict((a0, b0), rates_at(z2))[3] - c2
        return excess

    # At the lower end nothing arrives and the receiver's mean stock is known, so the catch there cannot be too large.
    return Rates(donor, *map(float, rates_at(rising_root(excess_catch, decline[1 - donor] - 1e-6, 1e4))))


def sensitivity(start: ArrayLike, rates: Rates) -> _Numbers:
    """The relative change in F1, E, F2 and M (rows) for a relative change in each observation.

    The columns are the donor's two surveys, the receiver's two, and the donor's and the receiver's catch. The row of
    a rate of 0 is NaN.
    """
    values = rates.as_array()
    stocks = np.roll(np.asarray(start, float), rates.donor)
    if np.isnan(values).any():
        return np.full((4, 6), np.nan)
    tiny = 1e-30  # a complex step gives a derivative with no loss of digits
    by_rate = np.array([predict(stocks, values + 1j * tiny * row).imag / tiny for row in np.eye(4)]).T
    by_start = np.array([predict(stocks * (1 + 1j * tiny * row), values).imag / tiny for row in np.eye(2)]).T
    change = np.linalg.solve(by_rate, np.c_[-by_start, np.diag(predict(stocks, values))])[:, [0, 2, 1, 3, 4, 5]]
    relative: _Numbers = change / np.c_[np.where(np.abs(values) > 1e-6, values, np.nan)]
    return relative


@dataclass(frozen=True)
class YearlyRates:
    """By year class. The first two are by area too."""

    fishing_mortality: _Numbers
    total_mortality: _Numbers
    emigration: _Numbers
    natural_mortality: _Numbers


def per_year(solved: Sequence[Rates], interval: float) -> YearlyRates:
    if not interval > 0:
        raise ValueError("the time between the surveys must be positive")
    f = np.array([rates.f for rates in solved])
    e = np.array([rates.emigration for rates in solved])
    m = np.array([rates.natural_mortality for rates in solved])
    is_donor = np.eye(2)[[rates.donor for rates in solved]]
    z = f + m[:, None] + is_donor * e[:, None]
    return YearlyRates(f / interval, z / interval, e / interval, m / interval)


@dataclass(frozen=True)
class Errors:
    """By rate and year class. The first is by observation too."""

    sensitivity: _Numbers
    standard_error: _Numbers
    worst_error: _Numbers

    def part_of_largest(self, part: float) -> float:
        return part * float(np.nan_to_num(abs(self.sensitivity)).max())


def errors(starts: _Numbers, solved: Sequence[Rates], survey_error: float, catch_error: float) -> Errors:
    relative = np.stack([sensitivity(start, rates) for start, rates in zip(starts, solved, strict=True)], axis=1)
    parts = relative * np.repeat([survey_error, catch_error], [4, 2])
    return Errors(relative, np.linalg.norm(parts, axis=2), abs(parts).sum(axis=2))


def _arrived(z1: Any, z2: Any) -> NDArray[Any]:
    """Of the fish that cross at a unit rate from a unit stock, those alive at the end."""
    lower = np.where(np.real(z1) < np.real(z2), z1, z2)
    alive: NDArray[Any] = np.exp(-lower) * mean_alive(z1 + z2 - 2 * lower)
    return alive
