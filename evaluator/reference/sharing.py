"""Keys by which a stock is shared, and whole quotas from them.

Hamre (1993) names these keys and gives no formulas for them; docs/sharing.md has ours. Shares are fractions, and
NaN where nothing counts.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["blend", "credited", "observed_shares", "quotas", "sliding_scale"]

_Numbers = NDArray[np.float64]
_PERCENT_TOLERANCE = 0.01


def as_shares(amounts: ArrayLike) -> _Numbers:
    """Each amount over the total along the last axis."""
    values = np.asarray(amounts, float)
    totals = values.sum(axis=-1, keepdims=True)
    shares: _Numbers = np.divide(values, totals, out=np.full(values.shape, np.nan), where=totals > 0)
    return shares


def observed_shares(amounts: ArrayLike, year_weights: ArrayLike = 1.0, *, pooled: bool = True) -> _Numbers:
    """From catches or survey biomass, years by zones: pooled, or else as the mean of the years' shares.

    NaN means unsurveyed, and leaves out its whole year: the others' shares of that year are not known either.
    """
    values = np.asarray(amounts, float)
    weights = np.broadcast_to(np.asarray(year_weights, float), values.shape[:1])
    if (values < 0).any() or not (weights >= 0).all():
        raise ValueError("amounts and year weights must not be negative")
    is_counted = values.sum(axis=1) > 0
    by_year = values[is_counted] if pooled else as_shares(values[is_counted])
    return as_shares(weights[is_counted] @ by_year)


def credited(zone_shares: ArrayLike, credit: ArrayLike) -> _Numbers:
    """Each party's share. `credit` is parties by zones: the percentage of a zone that counts for a party."""
    percent = np.asarray(credit, float)
    _require_rows_of_100(percent.T, "the credit of zone")
    return as_shares(percent @ np.asarray(zone_shares, float))


def blend(shares: ArrayLike, weights: ArrayLike) -> _Numbers:
    """The weighted mean of keys, given keys by parties. A key without weight may be undefined."""
    keys = np.asarray(shares, float)
    given = np.asarray(weights, float)
    if not (given >= 0).all():
        raise ValueError("the weights of the keys must not be negative")
    if not given.any():
        return np.full(keys.shape[1], np.nan)
    mean: _Numbers = np.average(keys[given > 0], axis=0, weights=given[given > 0])
    return mean


def sliding_scale(
    spawning_stock: float, breakpoints: ArrayLike, percent: ArrayLike, *, linear: bool = True
) -> _Numbers:
    """Shares that depend on the stock's size. `percent` is breakpoints by parties; outside them the end row holds."""
    points = np.asarray(breakpoints, float)
    rows = np.asarray(percent, float)
    if not (np.diff(points) > 0).all():
        raise ValueError("the breakpoints of the sliding scale must rise")
    _require_rows_of_100(rows, "the sliding scale's row")
    if linear:
        return as_shares([np.interp(spawning_stock, points, column) for column in rows.T])
    breakpoints_reached = int(np.searchsorted(points, spawning_stock, "right"))
    return as_shares(rows[max(0, breakpoints_reached - 1)])


def quotas(total: float, shares: ArrayLike, unit: float = 1.0) -> _Numbers:
    """Whole units that add up to the total, by largest remainder. A tie goes to the party listed first."""
    if not (unit > 0 and total >= 0) or round(total / unit, 6) % 1:
        raise ValueError(f"the total to share, {total:g}, must be a whole number of units of {unit:g}")
    count = round(total / unit)
    exact = count * as_shares(shares)
    if np.isnan(exact).any():
        return exact
    whole = np.floor(exact.round(6))
    by_largest_remainder = np.argsort(-(exact - whole).round(6), kind="stable")
    units_left = count - int(whole.sum())
    whole[by_largest_remainder[:units_left]] += 1
    result: _Numbers = whole * unit
    return result


def _require_rows_of_100(percent: _Numbers, what: str) -> None:
    totals = percent.sum(axis=1)
    adds_to_100 = np.round(np.abs(totals - 100), 9) <= _PERCENT_TOLERANCE
    is_faulty = ~adds_to_100 | (percent < 0).any(axis=1)
    if is_faulty.any():
        row = is_faulty.argmax()
        raise ValueError(f"{what} {row + 1} adds to {totals[row]:g}, not 100, or has a negative part")
