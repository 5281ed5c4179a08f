"""Any age-structured stock, its management and its random draws. Spawning is on 1 January."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers, per_recruit
from fishsheets.evaluator.reference.stock_recruit import Curve, drawn_places

from ._fishing import catch_and_slope


def curve_with(parameters: Mapping[str, float]) -> Curve:
    """Ricker's, from a and b; or Beverton and Holt's, from rmax and k."""
    if "a" in parameters:
        return Curve(is_ricker=True, a=np.array(parameters["a"]), b=np.array(parameters["b"]))
    return Curve(is_ricker=False, a=np.array(parameters["rmax"] / parameters["k"]), b=np.array(1 / parameters["k"]))


@dataclass(frozen=True)
class AroundCurve:
    """Recruits from a stock-recruitment curve, with lognormal noise."""

    curve: Curve
    log_error: float
    is_mean: bool = False  # else the curve is the median

    def recruits(self, ssb: Numbers, normal: Numbers) -> Numbers:
        bias_correction = self.log_error**2 / 2 if self.is_mean else 0.0
        deviation: Numbers = np.exp(self.log_error * normal - bias_correction)
        return self.curve.recruits(ssb) * deviation


@dataclass(frozen=True)
class Resampled:
    """Past recruits, from years whose SSB was on the same side of the threshold; from all, if there are none."""

    ssb: Numbers
    past_recruits: Numbers
    threshold: float = 0.0

    def recruits(self, ssb: Numbers, uniform: Numbers) -> Numbers:
        by_rising_ssb = self.past_recruits[np.argsort(self.ssb, kind="stable")]
        years_below = (self.ssb < self.threshold).sum()

        def drawn_from(pool: Numbers) -> Numbers:
            if not pool.size:
                pool = by_rising_ssb
            drawn: Numbers = pool[drawn_places(uniform, len(pool))]
            return drawn

        at_low_ssb = drawn_from(by_rising_ssb[:years_below])
        at_high_ssb = drawn_from(by_rising_ssb[years_below:])
        return np.where(ssb < self.threshold, at_low_ssb, at_high_ssb)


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
        return partial(catch_and_slope, numbers * self.catch_weight, self.natural_mortality, selection)

    def a_year_older(self, survivors: Numbers) -> Numbers:
        """Next year's numbers, replicates by ages, without recruits."""
        older = np.zeros(survivors.shape)
        older[:, 1:] = survivors[:, :-1]
        if self.plus_group:
            older[:, -1] += survivors[:, -1]
        return older


def life_history(stock: Population, selection: Numbers) -> LifeHistory:
    """The stock as the per-recruit calculations take it, under its true or a perceived selection."""
    return LifeHistory(
        natural_mortality=stock.natural_mortality,
        maturity=stock.maturity,
        stock_weight=stock.stock_weight,
        catch_weight=stock.catch_weight,
        selection=selection,
        plus_group=stock.plus_group,
    )


def greatest_gain(stock: Population, curve: Curve) -> float:
    """The spawners that each spawner leaves, when the stock is at its smallest and is not fished."""
    unfished = per_recruit(life_history(stock, stock.selection), 0)
    return float(curve.a * unfished.spawners)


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
        """The advised catch, held within the limits on its change from last year's quota, and the ceiling."""
        # Without a quota last year there is no limit, or a closed fishery could never reopen.
        is_limited = (last > 0) & (ssb >= self.limit_above)
        base = np.where(is_limited, last, 1)
        limited = np.clip(advised, (1 - self.tac_down) * base, (1 + self.tac_up) * base)
        return np.minimum(self.ceiling, np.where(is_limited, limited, advised))

    def obeyed(self, allowed: Numbers, last: Numbers) -> Numbers:
        """The catch or effort that the fleet really uses, given what it is allowed and what it used last year."""
        return np.where(self.misreporting & (allowed < last), (allowed + last) / 2, allowed)


@dataclass(frozen=True, kw_only=True)
class Draws:
    """Standard normal, but uniform for resampled recruits. An axis of ages may have length 1: one draw for all."""

    start: Numbers  # replicates by ages
    recruitment: Numbers  # replicates by years
    observation: Numbers  # replicates by years by ages

    def first_numbers(self, stock: Population) -> Numbers:
        """The true numbers at the start, replicates by ages."""
        return stock.numbers * np.exp(stock.start_error * self.start)
