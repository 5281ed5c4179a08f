"""Reference points in the loop: the true stock's, or those that the perceived series give."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.hcl import PointTable, Population, Resampled
from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers
from fishsheets.evaluator.reference.stock_recruit import Curve

__all__: list[str] = []

F_POINTS = ("F0.1", "Fmax", "Fmsy", "Fcrash", "Fmed")
B_POINTS = ("Bmsy", "B50")
_FLAT = 1e-9  # of the SSB: a curve that is half way up so early is level
_TRIALS = 17
_ZOOMS = 5


@dataclass(frozen=True)
class Multiple:
    """A law's parameter as a multiple of the least of some points."""

    names: tuple[str, ...]
    factor: float = 1.0

    def of(self, points: Mapping[str, Numbers]) -> Numbers:
        return np.asarray(self.factor * np.min(np.broadcast_arrays(*(points[name] for name in self.names)), axis=0))


def _life(stock: Population, selection: Numbers) -> LifeHistory:
    return LifeHistory(
        natural_mortality=stock.natural_mortality,
        maturity=stock.maturity,
        stock_weight=stock.stock_weight,
        catch_weight=stock.catch_weight,
        selection=selection,
        plus_group=stock.plus_group,
    )


def true_table(stock: Population) -> PointTable:
    """From the mean of the recruitment."""
    given = stock.recruitment
    if isinstance(given, Resampled):
        half = _FLAT * given.ssb.mean()
        curve = Curve(False, np.array(given.past_recruits.mean() / half), np.array(1 / half))
    else:
        curve = Curve(
            given.curve.is_ricker, given.curve.a * np.exp((not given.is_mean) * given.log_error**2 / 2), given.curve.b
        )
    return PointTable(_life(stock, stock.selection), curve, stock.f_cap)


def pairs(stock: Population, ssb: Numbers, recruits: Numbers) -> tuple[Numbers, Numbers]:
    """Each SSB beside the recruits that it produced."""
    return ssb[:, : ssb.shape[1] - stock.first_age], recruits[:, stock.first_age :]


def survival(ssb: Numbers, recruits: Numbers) -> Numbers:
    return np.asarray(np.divide(recruits, ssb, out=np.zeros(ssb.shape), where=ssb > 0))


def estimated_points(stock: Population, selection: Numbers, ssb: Numbers, recruits: Numbers) -> dict[str, Numbers]:
    """From pairs. The curve is of the true stock's family; for resampled recruits, Beverton and Holt's."""
    is_ricker = not isinstance(stock.recruitment, Resampled) and stock.recruitment.curve.is_ricker
    life = _life(stock, selection if selection.ndim == 1 else selection[:, None])
    table = PointTable(life, fit_curves(is_ricker, ssb, recruits), stock.f_cap)
    return table.points | {"Fmed": table.fmed(survival(ssb, recruits))}


def fit_curves(is_ricker: bool, ssb: Numbers, recruits: Numbers) -> Curve:
    """The curve of mean recruitment for each row, by least squares on the log scale.

    Managers need points even from data that determine none, so the SSB of half the greatest recruitment is held
    between the largest SSB seen and a ten-thousandth of it.
    """
    is_used = ((ssb > 0) & (recruits > 0))[:, None]
    s, r = (np.where(is_used, values[:, None], 1) for values in (ssb, recruits))
    count = np.maximum(1, is_used.sum(axis=2))
    largest = np.where(is_used.any(axis=2), (s * is_used).max(axis=2), 1)
    low = np.log(Curve(is_ricker, np.array(1.0), np.array(1.0)).b50 / largest)  # of b
    high = low + np.log(1e4)
    for _ in range(_ZOOMS):
        log_b = low + (high - low) * np.linspace(0, 1, _TRIALS)
        crowding = np.exp(log_b)[..., None] * s
        log_a = (np.log(r / s) + (crowding if is_ricker else np.log1p(crowding))) * is_used
        mean = log_a.sum(axis=2) / count
        squares = ((log_a - mean[..., None]) ** 2 * is_used).sum(axis=2)
        # Of fits that only rounding tells apart, the flattest.
        best = _TRIALS - 1 - squares.round(14)[:, ::-1].argmin(axis=1, keepdims=True)
        low, high = (np.take_along_axis(log_b, np.clip(best + step, 0, _TRIALS - 1), 1) for step in (-1, 1))
    level, spread, log_b = (np.take_along_axis(values, best, 1) for values in (mean, squares, log_b))
    return Curve(is_ricker, np.exp(level + spread / np.maximum(1, count - 2) / 2), np.exp(log_b))
