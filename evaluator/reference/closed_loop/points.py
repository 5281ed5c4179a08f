"""Reference points in the loop: the true stock's, or those that the perceived series give."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fishsheets.evaluator.reference.hcl import PointTable, Population, Resampled, life_history
from fishsheets.evaluator.reference.per_recruit import Numbers
from fishsheets.evaluator.reference.stock_recruit import Curve

__all__: list[str] = []

F_POINTS = ("F0.1", "Fmax", "Fmsy", "Fcrash", "Fmed")
B_POINTS = ("Bmsy", "B50")
_FLAT = 1e-9  # of the SSB: a curve that is half way up so early is level
_TRIALS = 17  # values of b in each scan
_ZOOMS = 5  # scans, each between the neighbours of the last one's best


@dataclass(frozen=True)
class Multiple:
    """A law's parameter as a multiple of the least of some points."""

    names: tuple[str, ...]
    factor: float = 1.0

    def of(self, points: Mapping[str, Numbers]) -> Numbers:
        candidates = np.broadcast_arrays(*(points[name] for name in self.names))
        return np.asarray(self.factor * np.min(candidates, axis=0))


def true_table(stock: Population) -> PointTable:
    """The true stock's reference points, from its mean recruitment. Resampled recruits count as a level curve."""
    recruitment = stock.recruitment
    if isinstance(recruitment, Resampled):
        b50 = _FLAT * recruitment.ssb.mean()
        curve = Curve(is_ricker=False, a=np.array(recruitment.past_recruits.mean() / b50), b=np.array(1 / b50))
    elif recruitment.is_mean:
        curve = recruitment.curve
    else:
        curve = replace(recruitment.curve, a=recruitment.curve.a * np.exp(recruitment.log_error**2 / 2))
    return PointTable(life_history(stock, stock.selection), curve, stock.f_cap)


def stock_recruit_pairs(stock: Population, ssb: Numbers, recruits: Numbers) -> tuple[Numbers, Numbers]:
    """Each SSB beside the recruits that it produced."""
    return ssb[:, : ssb.shape[1] - stock.first_age], recruits[:, stock.first_age :]


def recruits_per_spawner(ssb: Numbers, recruits: Numbers) -> Numbers:
    return np.asarray(np.divide(recruits, ssb, out=np.zeros(ssb.shape), where=ssb > 0))


def estimated_points(stock: Population, selection: Numbers, ssb: Numbers, recruits: Numbers) -> dict[str, Numbers]:
    """Each replicate's points, from its stock-recruitment pairs.

    The curve is of the true stock's family; for resampled recruits, Beverton and Holt's.
    """
    is_ricker = not isinstance(stock.recruitment, Resampled) and stock.recruitment.curve.is_ricker
    life = life_history(stock, selection if selection.ndim == 1 else selection[:, None])
    table = PointTable(life, fit_curves(is_ricker, ssb, recruits), stock.f_cap)
    return table.points | {"Fmed": table.fmed(recruits_per_spawner(ssb, recruits))}


def fit_curves(is_ricker: bool, ssb: Numbers, recruits: Numbers) -> Curve:
    """The curve of mean recruitment for each row, by least squares on the log scale.

    Managers need points even from data that determine none, so the SSB of half the greatest recruitment is held
    between the largest SSB seen and a ten-thousandth of it.
    """
    is_used = ((ssb > 0) & (recruits > 0))[:, None]
    # The axes are replicates, trial values of b, and years.
    used_ssb = np.where(is_used, ssb[:, None], 1)
    used_recruits = np.where(is_used, recruits[:, None], 1)
    count = np.maximum(1, is_used.sum(axis=2))
    largest_ssb = np.where(is_used.any(axis=2), (used_ssb * is_used).max(axis=2), 1)
    low = np.log(Curve(is_ricker, np.array(1.0), np.array(1.0)).b50 / largest_ssb)  # of b
    high = low + np.log(1e4)
    for _ in range(_ZOOMS):
        log_b = low + (high - low) * np.linspace(0, 1, _TRIALS)
        crowding = np.exp(log_b)[..., None] * used_ssb
        density_dependence = crowding if is_ricker else np.log1p(crowding)
        log_a = (np.log(used_recruits / used_ssb) + density_dependence) * is_used
        mean_log_a = log_a.sum(axis=2) / count
        squares = ((log_a - mean_log_a[..., None]) ** 2 * is_used).sum(axis=2)
        # Of fits that only rounding tells apart, the flattest.
        best = _TRIALS - 1 - squares.round(14)[:, ::-1].argmin(axis=1, keepdims=True)
        low = np.take_along_axis(log_b, np.maximum(best - 1, 0), axis=1)
        high = np.take_along_axis(log_b, np.minimum(best + 1, _TRIALS - 1), axis=1)
    best_log_a = np.take_along_axis(mean_log_a, best, axis=1)
    best_log_b = np.take_along_axis(log_b, best, axis=1)
    variance = np.take_along_axis(squares, best, axis=1) / np.maximum(1, count - 2)
    return Curve(is_ricker, a=np.exp(best_log_a + variance / 2), b=np.exp(best_log_b))
