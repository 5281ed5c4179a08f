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
    m = _m_by_season(natural_mortality, lengths)
    z = m + fishing.sum(axis=2)
    alive = _numbers_by_season(numbers, z)
    mean_numbers = alive[:-1] * mean_alive(z)
    return Seasons(alive, mean_numbers[:, :, None] * fishing, mean_numbers * m)


def full_year(numbers: ArrayLike, natural_mortality: ArrayLike, f: ArrayLike) -> _Numbers:
    """Ages by areas, if each area is predicted alone from the January stock: the practice that overstates the catch."""
    yearly_f = _not_negative(f).sum(axis=0)
    z = yearly_f + _as_column(natural_mortality)
    catch: _Numbers = _as_column(_not_negative(numbers)) * yearly_f * mean_alive(z)
    return catch


def as_printed(numbers: ArrayLike, natural_mortality: ArrayLike, lengths: ArrayLike, f: ArrayLike) -> _Numbers:
    """The catches by the paper's equations read literally, which count M once for each area."""
    z = _not_negative(f) + _m_by_season(natural_mortality, lengths)[:, :, None]
    at_start = _numbers_by_season(numbers, z.sum(axis=2))[:-1, :, None]
    catch: _Numbers = at_start * np.asarray(f) * mean_alive(z)
    return catch


def f_from_shares(total_f: ArrayLike, catch: ArrayLike) -> _Numbers:
    """Each age's yearly F, split as its catch is. It keeps the year's survival, but does not return the catches."""
    return _split(_as_column(_not_negative(total_f)), _not_negative(catch), axes=(0, 2))


def f_from_catches(numbers: ArrayLike, natural_mortality: ArrayLike, lengths: ArrayLike, catch: ArrayLike) -> _Numbers:
    """The F that returns these catches exactly. ValueError if a season would need more than 10."""
    caught = _not_negative(catch)
    alive = _not_negative(numbers)
    f_by_season = []
    for season, m in enumerate(_m_by_season(natural_mortality, lengths)):
        in_all_areas = caught[season].sum(axis=1)
        is_impossible = in_all_areas > alive * HIGHEST_F * mean_alive(HIGHEST_F + m)
        if is_impossible.any():
            age = int(is_impossible.argmax())
            raise ImpossibleCatchError(season, age, alive[age])
        f = _f_for_catch(alive, m, in_all_areas)
        f_by_season.append(f)
        alive = alive * np.exp(-f - m)
    return _split(np.array(f_by_season)[:, :, None], caught, axes=(2,))


def _f_for_catch(numbers: _Numbers, m: _Numbers, catch: _Numbers) -> _Numbers:
    return rising_root(lambda f: numbers * f * mean_alive(f + m) - catch, np.zeros(m.shape), HIGHEST_F)


def _as_column(by_age: ArrayLike) -> _Numbers:
    return np.asarray(by_age, float).reshape(-1, 1)


def _split(total: _Numbers, parts: _Numbers, axes: tuple[int, ...]) -> _Numbers:
    """The total, shared along these axes in proportion to the parts."""
    whole = parts.sum(axis=axes, keepdims=True)
    shares: _Numbers = np.divide(parts, whole, out=np.zeros(parts.shape), where=whole > 0)
    return total * shares


def _numbers_by_season(numbers: ArrayLike, z: _Numbers) -> _Numbers:
    """At the start of each season and the end of the last, from Z by season and age."""
    z_so_far = np.vstack([np.zeros(z.shape[1]), z.cumsum(axis=0)])
    alive: _Numbers = _not_negative(numbers) * np.exp(-z_so_far)
    return alive


def _m_by_season(natural_mortality: ArrayLike, lengths: ArrayLike) -> _Numbers:
    """M within each season, seasons by ages."""
    parts = _not_negative(lengths)
    if not round(abs(parts.sum() - 1), 9) <= 0.01:
        raise ValueError(f"the lengths of the seasons add to {parts.sum():g}, not 1")
    return np.outer(parts / parts.sum(), _not_negative(natural_mortality))


def _not_negative(values: ArrayLike) -> _Numbers:
    array = np.asarray(values, float)
    if not (array >= 0).all():
        raise ValueError("numbers, mortalities, catches and lengths must be given, and not negative")
    return array
