"""Any age-structured stock, its management and its random draws. Spawning is on 1 January."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers, per_recruit
from fishsheets.evaluator.reference.stock_recruit import Curve

from ._fishing import caught


def curve_with(parameters: Mapping[str, float]) -> Curve:
    """Ricker's, from a and b; or Beverton and Holt's, from rmax and k."""
    if "a" in parameters:
        return Curve(True, np.array(parameters["a"]), np.array(parameters["b"]))
    return Curve(False, np.array(parameters["rmax"] / parameters["k"]), np.array(1 / parameters["k"]))


@dataclass(frozen=True)
class AroundCurve:
    curve: Curve
    log_error: float
    is_mean: bool = False  # else the curve is the median

    def recruits(self, ssb: Numbers, normal: Numbers) -> Numbers:
        deviation: Numbers = np.exp(self.log_error * normal - self.is_mean * self.log_error**2 / 2)
        return self.curve.recruits(ssb) * deviation


@dataclass(frozen=True)
class Resampled:
    """Past recruits, from years whose SSB was on the same side of the threshold; from all, if there are none."""

    ssb: Numbers
    past_recruits: Numbers
    threshold: float = 0.0

    def recruits(self, ssb: Numbers, uniform: Numbers) -> Numbers:
        ordered = self.past_recruits[np.argsort(self.ssb, kind="stable")]
        low = (self.ssb < self.threshold).sum()
        poor, good = (
            pool[np.minimum(len(pool) - 1, (uniform * len(pool)).astype(int))]
            for pool in (part if part.size else ordered for part in (ordered[:low], ordered[low:]))
        )
        return np.asarray(np.where(ssb < self.threshold, poor, good))


@dataclass(frozen=True, kw_only=True)
class Population:
    """Arrays are by age, from the age of recruitment. Errors are standard deviations on the log scale."""

    first_age: int
    numbers: Numbers
    natural_mortality: Numbers
    stock_weight: Numbers
    catch_weight: Numbers
    maturity: Numbers
    selection: Numbers
    start_error: Numbers
    observation_error: Numbers
    plus_group: bool
    recruitment: AroundCurve | Resampled
    last_f: float = 0.0
    last_catch: float = 0.0
    f_cap: float = 1.5

    @property
    def output(self) -> Numbers:
        """What one fish of each age adds to the SSB."""
        return self.stock_weight * self.maturity

    def catch_of(self, numbers: Numbers, selection: Numbers) -> Callable[[Numbers], tuple[Numbers, Numbers]]:
        """The catch in weight and its slope, as a function of F."""
        return partial(caught, numbers * self.catch_weight, self.natural_mortality, selection)

    def a_year_older(self, survivors: Numbers) -> Numbers:
        older = np.zeros(survivors.shape)
        older[:, 1:] = survivors[:, :-1]
        older[:, -1] += self.plus_group * survivors[:, -1]
        return older


def greatest_gain(stock: Population, curve: Curve) -> float:
    """The spawners that each spawner leaves, when the stock is at its smallest and is not fished."""
    life = LifeHistory(
        natural_mortality=stock.natural_mortality,
        maturity=stock.maturity,
        stock_weight=stock.stock_weight,
        catch_weight=stock.catch_weight,
        selection=stock.selection,
        plus_group=stock.plus_group,
    )
    return float(curve.a * per_recruit(life, 0).spawners)


@dataclass(frozen=True, kw_only=True)
class Management:
    law: str  # a key of LAWS
    parameters: Mapping[str, float]
    by_effort: bool = False  # else by a quota
    misreporting: bool = False  # only half of any cut takes effect
    tac_up: float = np.inf  # the most that the quota may rise or fall in a year, as a fraction
    tac_down: float = 1.0
    limit_above: float = 0.0  # below this perceived SSB those limits lapse
    ceiling: float = np.inf

    def quota(self, advised: Numbers, last: Numbers, ssb: Numbers) -> Numbers:
        # Without a quota last year there is no limit, or a closed fishery could never reopen.
        is_limited = (last > 0) & (ssb >= self.limit_above)
        base = np.where(is_limited, last, 1)
        limited = np.clip(advised, (1 - self.tac_down) * base, (1 + self.tac_up) * base)
        return np.minimum(self.ceiling, np.where(is_limited, limited, advised))

    def obeyed(self, allowed: Numbers, last: Numbers) -> Numbers:
        return np.where(self.misreporting & (allowed < last), (allowed + last) / 2, allowed)


@dataclass(frozen=True, kw_only=True)
class Draws:
    """Standard normal, but uniform for resampled recruits. An axis of ages may have length 1: one draw for all."""

    start: Numbers  # replicates by ages
    recruitment: Numbers  # replicates by years
    observation: Numbers  # replicates by years by ages

    def first_numbers(self, stock: Population) -> Numbers:
        return stock.numbers * np.exp(stock.start_error * self.start)
