"""Any age-structured stock, projected under a control law. Spawning is on 1 January."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..per_recruit import Numbers
from ..stock_recruit import Curve
from ._fishing import caught, rise_to
from ._laws import LAWS, Perceived
from ._measures import Paths, lognormal


@dataclass(frozen=True)
class AroundCurve:
    curve: Curve
    log_error: float
    is_mean: bool = False  # else the curve is the median

    def recruits(self, ssb: Numbers, normal: Numbers) -> Numbers:
        luck: Numbers = np.exp(self.log_error * normal - self.is_mean * self.log_error**2 / 2)
        return self.curve.recruits(ssb) * luck


@dataclass(frozen=True)
class Resampled:
    """Past recruits, from years whose SSB was on the same side of the threshold; from all, if there are none."""

    ssb: Numbers
    past_recruits: Numbers
    threshold: float = 0.0

    def recruits(self, ssb: Numbers, uniform: Numbers) -> Numbers:
        ordered, low = self.past_recruits[np.argsort(self.ssb, kind="stable")], (self.ssb < self.threshold).sum()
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

    def a_year_older(self, survivors: Numbers) -> Numbers:
        older = np.zeros(survivors.shape)
        older[:, 1:] = survivors[:, :-1]
        older[:, -1] += self.plus_group * survivors[:, -1]
        return older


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


def project(stock: Population, management: Management, draws: Draws) -> Paths:
    """Recruits at age 0 come from the same year's SSB. SSB before the first year is taken to equal the first year's."""
    output = stock.stock_weight * stock.maturity
    if stock.first_age == 0 and output[0]:
        raise ValueError("fish of age 0 cannot be part of the stock that spawns them")
    ssb, recruits, fishing, catch = np.zeros((4, *draws.recruitment.shape))
    numbers = stock.numbers * np.exp(stock.start_error * draws.start)
    f = perceived_f = np.full(len(ssb), stock.last_f)
    taken = quota = np.full(len(ssb), stock.last_catch)
    for year in range(ssb.shape[1]):
        if stock.first_age == 0:
            numbers[:, 0] = stock.recruitment.recruits(numbers @ output, draws.recruitment[:, year])
        elif year:
            numbers[:, 0] = stock.recruitment.recruits(
                ssb[:, max(0, year - stock.first_age)], draws.recruitment[:, year]
            )
        seen = numbers * lognormal(stock.observation_error, draws.observation[:, year])
        from_true, from_seen = (
            partial(caught, n * stock.catch_weight, stock.natural_mortality, stock.selection) for n in (numbers, seen)
        )
        now = Perceived(seen @ output, perceived_f, partial(_replacement_f, stock, seen))
        allowed = np.minimum(stock.f_cap, LAWS[management.law](now, **management.parameters))
        if management.by_effort:
            effort = allowed * np.divide(f, perceived_f, out=np.ones(f.shape), where=perceived_f > 0)
            f = np.minimum(stock.f_cap, management.obeyed(effort, f))
            reported = from_true(f)[0]
        else:
            reported = quota = management.quota(from_seen(allowed)[0], quota, now.ssb)
            f = rise_to(management.obeyed(quota, taken), from_true, stock.f_cap)
        taken, perceived_f = from_true(f)[0], rise_to(reported, from_seen, stock.f_cap)
        ssb[:, year], recruits[:, year], fishing[:, year], catch[:, year] = numbers @ output, numbers[:, 0], f, taken
        numbers = stock.a_year_older(numbers * np.exp(-stock.natural_mortality - f[:, None] * stock.selection))
    return Paths(ssb, recruits, fishing, catch)


def _replacement_f(stock: Population, seen: Numbers) -> Numbers:
    """The youngest age is taken to replace itself."""
    output = stock.stock_weight * stock.maturity

    def lost_and_slope(f: Numbers) -> tuple[Numbers, Numbers]:
        survivors = seen * np.exp(-stock.natural_mortality - f[:, None] * stock.selection)
        return -stock.a_year_older(survivors) @ output, stock.a_year_older(survivors * stock.selection) @ output

    return rise_to(-seen[:, 1:] @ output[1:], lost_and_slope, stock.f_cap)
