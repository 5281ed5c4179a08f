"""Catches by season and area from one stock, after Rechlin.

F and catches are seasons by ages by areas. F is the mortality within its season, not a yearly rate.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._mortality import mean_alive, rising_root

__all__ = ["Seasons", "as_printed", "f_from_catches", "f_from_shares", "full_year", "in_turn"]

_Numbers = NDArray[np.float64]
HIGHEST_F = 10.0


@dataclass(frozen=True)
class Seasons:
    numbers: _Numbers  # at the start of each season, and at the end of the last
    catch: _Numbers
    deaths: _Numbers  # natural, seasons by ages


class ImpossibleCatchError(ValueError):
    def __init__(self, season: int, age: int, left: float) -> None:
        super().__init__(f"the catch is more than the stock can give: {left:.4g} are left at the start of that season")
        self.season = season
        self.age = age


def in_turn(numbers: ArrayLike, natural_mortality: ArrayLike, lengths: ArrayLike, f: ArrayLike) -> Seasons:
    """The areas compete for the same fish, and each season starts from what the last one left."""
    fishing = _not_negative(f)
    m = _natural(natural_mortality, lengths)
    z = m + fishing.sum(axis=2)
    alive = _alive(numbers, z)
    mean = alive[:-1] * mean_alive(z)
    return Seasons(alive, mean[:, :, None] * fishing, mean * m)


def full_year(numbers: ArrayLike, natural_mortality: ArrayLike, f: ArrayLike) -> _Numbers:
    """Ages by areas, if each area is predicted alone from the January stock: the practice that overstates the catch."""
    yearly = _not_negative(f).sum(axis=0)
    catch: _Numbers = np.c_[_not_negative(numbers)] * yearly * mean_alive(yearly + np.c_[natural_mortality])
    return catch


def as_printed(numbers: ArrayLike, natural_mortality: ArrayLike, lengths: ArrayLike, f: ArrayLike) -> _Numbers:
    """The catches by the paper's equations read literally, which count M once for each area."""
    z = _not_negative(f) + _natural(natural_mortality, lengths)[:, :, None]
    catch: _Numbers = _alive(numbers, z.sum(axis=2))[:-1, :, None] * np.asarray(f) * mean_alive(z)
    return catch


def f_from_shares(total_f: ArrayLike, catch: ArrayLike) -> _Numbers:
    """Each age's yearly F, split as its catch is. It keeps the year's survival, but does not return the catches."""
    return _split(np.c_[_not_negative(total_f)], _not_negative(catch), (0, 2))


def f_from_catches(numbers: ArrayLike, natural_mortality: ArrayLike, lengths: ArrayLike, catch: ArrayLike) -> _Numbers:
    """The F that returns these catches exactly. ValueError if a season would need more than 10."""
    caught = _not_negative(catch)
    left = _not_negative(numbers)
    found = []
    for season, m in enumerate(_natural(natural_mortality, lengths)):
        wanted = caught[season].sum(axis=1)
        for age in np.flatnonzero(wanted > left * HIGHEST_F * mean_alive(HIGHEST_F + m)).tolist():
            raise ImpossibleCatchError(season, age, left[age])
        found.append(_solved(left, m, wanted))
        left = left * np.exp(-found[-1] - m)
    return _split(np.array(found)[:, :, None], caught, (2,))


def _solved(numbers: _Numbers, m: _Numbers, catch: _Numbers) -> _Numbers:
    return rising_root(lambda f: numbers * f * mean_alive(f + m) - catch, 0 * m, HIGHEST_F)


def _split(total: _Numbers, parts: _Numbers, axes: tuple[int, ...]) -> _Numbers:
    whole = parts.sum(axis=axes, keepdims=True)
    shares: _Numbers = np.divide(parts, whole, out=np.zeros(parts.shape), where=whole > 0)
    return total * shares


def _alive(numbers: ArrayLike, z: _Numbers) -> _Numbers:
    alive: _Numbers = _not_negative(numbers) * np.exp(-np.vstack([0 * z[0], z.cumsum(axis=0)]))
    return alive


def _natural(natural_mortality: ArrayLike, lengths: ArrayLike) -> _Numbers:
    parts = _not_negative(lengths)
    if not round(abs(parts.sum() - 1), 9) <= 0.01:
        raise ValueError(f"the lengths of the seasons add to {parts.sum():g}, not 1")
    return np.outer(parts / parts.sum(), _not_negative(natural_mortality))


def _not_negative(values: ArrayLike) -> _Numbers:
    array = np.asarray(values, float)
    if not (array >= 0).all():
        raise ValueError("numbers, mortalities, catches and lengths must be given, and not negative")
    return array
