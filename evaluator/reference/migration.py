"""F in two areas, net migration and M, from two surveys and the catches between them (Lassen and Sjöstrand 1980).

Fish move from one area, the donor, to the other, the receiver. As in the paper, F1 and Z1 are the donor's fishing and
total mortality, E is the rate of emigration, and F2 and Z2 are the receiver's. All are for the time between the
surveys. `start`, `end` and `catch` have a value for each area, of one year class unless a function says otherwise.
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
_HIGHEST_Z = 1e4
_COMPLEX_STEP = 1e-30  # f(x + ih) has the imaginary part h f'(x), so a derivative loses no digits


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
        """F in the order of the areas, whichever is the donor."""
        return np.roll([self.donor_f, self.receiver_f], self.donor)

    def as_array(self) -> _Numbers:
        return np.array([self.donor_f, self.emigration, self.receiver_f, self.natural_mortality])


def predict(start: ArrayLike, rates: ArrayLike, *, immigration_factor: float = 1.0) -> NDArray[Any]:
    """Both stocks at the end and both catches, the donor first, from F1, E, F2 and M: the paper's equations 2 and 3."""
    donor_start, receiver_start = np.asarray(start)
    f1, emigration, f2, m = np.asarray(rates)
    z1 = f1 + emigration + m
    z2 = f2 + m
    arrived = _immigrants_alive(z1, z2)
    donor_end = donor_start * np.exp(-z1)
    receiver_end = receiver_start * np.exp(-z2) + immigration_factor * emigration * donor_start * arrived
    donor_catch = f1 * donor_start * mean_alive(z1)
    mean_residents = receiver_start * mean_alive(z2)
    mean_immigrants = emigration * donor_start * (mean_alive(z2) - arrived) / z1
    receiver_catch = f2 * (mean_residents + mean_immigrants)
    return np.array([donor_end, receiver_end, donor_catch, receiver_catch])


def solve(start: ArrayLike, end: ArrayLike, catch: ArrayLike, *, as_published: bool = False) -> Rates:
    """The rates that give both surveys and both catches.

    `as_published` doubles the immigration term of equation 2b, which gives the paper's printed Table 2.
    There is no solution if the donor did not decline, or if the catches are so large that M would be below about −2.
    """
    return solve_each(np.array([start]), np.array([end]), np.array([catch]), as_published=as_published)[0]


def solve_each(start: ArrayLike, end: ArrayLike, catch: ArrayLike, *, as_published: bool = False) -> list[Rates]:
    """`solve` for tables of year classes by areas."""
    before = np.asarray(start, float)
    after = np.asarray(end, float)
    caught = np.asarray(catch, float)
    if not ((before > 0).all() and (after > 0).all() and (caught >= 0).all()):
        raise ValueError("the stocks must be positive, and the catches not negative")
    decline = np.log(before / after)
    mean_stock = before * mean_alive(decline)
    unexplained_loss = before - after - caught
    loss_rate = unexplained_loss / mean_stock
    # M is the same in both areas, so the one that loses fish faster is the donor. A tie goes to the first.
    donors = np.where((loss_rate[:, 1] - loss_rate[:, 0]).round(9) > 0, 1, 0)
    rough_m = unexplained_loss.sum(axis=1) / mean_stock.sum(axis=1)
    donor_decline = decline[np.arange(len(donors)), donors]
    solvable = np.flatnonzero((donor_decline > 1e-6) & (rough_m >= _LOWEST_ROUGH_M))

    donor_first = np.array([donors[solvable], 1 - donors[solvable]])
    rates = np.full((4, len(donors)), np.nan)
    rates[:, solvable] = _rates_from(
        before[solvable, donor_first],
        after[solvable, donor_first],
        caught[solvable, donor_first],
        immigration_factor=2.0 if as_published else 1.0,
    )
    return [Rates(donor, *own) for donor, own in zip(donors.tolist(), rates.T.tolist(), strict=True)]


def _rates_from(start: _Numbers, end: _Numbers, catch: _Numbers, immigration_factor: float) -> _Numbers:
    """F1, E, F2 and M by year class, from tables with a row for the donor and a row for the receiver.

    The donor's data give Z1 and F1 directly. The search is for the Z2 that gives the receiver's catch.
    """
    donor_start, receiver_start = start
    donor_catch, receiver_catch = catch
    receiver_end = end[1]
    z1, receiver_decline = np.log(start / end)
    f1 = donor_catch / (donor_start * mean_alive(z1))

    def rates_at(z2: _Numbers) -> _Numbers:
        """The rates that give the receiver's second survey, at a trial Z2."""
        immigrants = receiver_end - receiver_start * np.exp(-z2)
        emigration = immigrants / (immigration_factor * donor_start * _immigrants_alive(z1, z2))
        m = z1 - f1 - emigration
        return np.array([f1, emigration, z2 - m, m])

    def excess_catch(z2: _Numbers) -> _Numbers:
        *_, predicted_catch = predict(start, rates_at(z2))
        excess: _Numbers = predicted_catch - receiver_catch
        return excess

    # At the lower end nothing arrives and the receiver's mean stock is known, so the catch there cannot be too large.
    return rates_at(rising_root(excess_catch, receiver_decline - 1e-6, _HIGHEST_Z))


def sensitivity(start: ArrayLike, rates: Rates) -> _Numbers:
    """The relative change in F1, E, F2 and M (rows) for a relative change in each observation.

    The columns are the donor's two surveys, the receiver's two, and the donor's and the receiver's catch. The row of
    a rate of 0 is NaN.
    """
    values = rates.as_array()
    stocks = np.roll(np.asarray(start, float), rates.donor)
    if np.isnan(values).any():
        return np.full((4, 6), np.nan)
    # The slopes of the four predictions (rows) in each rate, and in the log of each starting stock (columns).
    stepped_rates = values[:, None] + 1j * _COMPLEX_STEP * np.eye(4)
    stepped_stocks = stocks[:, None] * (1 + 1j * _COMPLEX_STEP * np.eye(2))
    by_rate = predict(stocks, stepped_rates).imag / _COMPLEX_STEP
    by_start = predict(stepped_stocks, values).imag / _COMPLEX_STEP
    # The rates must move so that the predictions still equal the observations.
    gap_by_observation = np.column_stack([-by_start, np.diag(predict(stocks, values))])
    change = np.linalg.solve(by_rate, gap_by_observation)
    surveys_by_area = [0, 2, 1, 3, 4, 5]  # so far both first surveys come before both second ones
    nonzero_rates = np.where(np.abs(values) > 1e-6, values, np.nan)
    relative: _Numbers = change[:, surveys_by_area] / nonzero_rates[:, None]
    return relative


@dataclass(frozen=True)
class YearlyRates:
    """By year class. The first two are by area too."""

    fishing_mortality: _Numbers
    total_mortality: _Numbers
    emigration: _Numbers
    natural_mortality: _Numbers


def per_year(solved: Sequence[Rates], interval: float) -> YearlyRates:
    """Rates per year, from those for an interval of so many years."""
    if not interval > 0:
        raise ValueError("the time between the surveys must be positive")
    f = np.array([rates.f for rates in solved])
    emigration = np.array([rates.emigration for rates in solved])
    m = np.array([rates.natural_mortality for rates in solved])
    is_donor = np.eye(2)[[rates.donor for rates in solved]]
    z = f + m[:, None] + is_donor * emigration[:, None]
    return YearlyRates(f / interval, z / interval, emigration / interval, m / interval)


@dataclass(frozen=True)
class Errors:
    """By rate and year class. The first is by observation too."""

    sensitivity: _Numbers
    standard_error: _Numbers
    worst_error: _Numbers

    def part_of_largest(self, part: float) -> float:
        """This fraction of the largest sensitivity."""
        return part * float(np.nan_to_num(abs(self.sensitivity)).max())


def errors(starts: _Numbers, solved: Sequence[Rates], survey_error: float, catch_error: float) -> Errors:
    """The relative error of each rate, from those of the surveys and catches: independent, or all adverse."""
    relative = np.stack([sensitivity(start, rates) for start, rates in zip(starts, solved, strict=True)], axis=1)
    parts = relative * np.repeat([survey_error, catch_error], [4, 2])
    return Errors(relative, np.linalg.norm(parts, axis=2), abs(parts).sum(axis=2))


def _immigrants_alive(z1: Any, z2: Any) -> NDArray[Any]:
    """Of the fish that cross at a unit rate from a unit stock, those alive at the end."""
    lower = np.where(np.real(z1) < np.real(z2), z1, z2)
    alive: NDArray[Any] = np.exp(-lower) * mean_alive(z1 + z2 - 2 * lower)
    return alive
