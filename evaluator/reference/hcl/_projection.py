"""The yearly loop: the managers look at the stock, the law sets a limit, and the fleet takes its catch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers

from ._fishing import solve_for_f
from ._laws import LAWS, Level, Perceived
from ._measures import Paths, lognormal
from ._model import Draws, Management, Population


@dataclass(frozen=True)
class PerceivedStock:
    """What the managers believe on 1 January, for each replicate."""

    numbers: Numbers
    selection: Numbers
    last_f: Numbers


@dataclass(frozen=True)
class FishedYear:
    """One year's fishing, and what the fleet says of it."""

    numbers: Numbers
    f: Numbers
    catch: Numbers
    reported_catch: Numbers
    reported_effort: Numbers  # in the unit of F


class Observer(Protocol):
    """How the managers learn of the stock. Years are counted from 0, and numbers are replicates by ages."""

    def perceive(self, year: int, numbers: Numbers) -> PerceivedStock: ...

    def record(self, year: int, fished: FishedYear) -> None: ...


@dataclass(frozen=True)
class Compliance:
    """How the fleet departs from the law, besides the misreporting of cuts."""

    overshoot: Numbers  # replicates by years: multiplies the catch or the effort that is allowed, and is reported
    reported_fraction: Numbers  # of the catch, by year
    f_floor: float = 0.0  # the least F that is allowed, whatever the law says


class NoisyObserver:
    """Sees the numbers at age through a multiplier, and infers last year's F from the reported catch."""

    def __init__(self, stock: Population, multipliers: Numbers) -> None:
        self._stock = stock
        self._multipliers = multipliers
        self._last_f = np.full(len(multipliers), stock.last_f)

    def perceive(self, year: int, numbers: Numbers) -> PerceivedStock:
        return PerceivedStock(numbers * self._multipliers[:, year], self._stock.selection, self._last_f)

    def record(self, year: int, fished: FishedYear) -> None:
        stock = self._stock
        seen = self.perceive(year, fished.numbers)
        self._last_f = solve_for_f(fished.reported_catch, stock.catch_of(seen.numbers, seen.selection), stock.f_cap)


def project(stock: Population, management: Management, draws: Draws) -> Paths:
    """Simulate a stock under a law, with managers who see its numbers at age with lognormal error.

    Recruits at age 0 come from the same year's SSB. SSB before the first year is taken to equal the first year's.
    """
    observer = NoisyObserver(stock, lognormal(stock.observation_error, draws.observation))
    shape = draws.recruitment.shape
    compliance = Compliance(overshoot=np.ones(shape), reported_fraction=np.ones(shape[1]))
    return simulate_management(
        stock, management, draws, observer, compliance, lambda _year, _view: management.parameters
    )


def simulate_management(
    stock: Population,
    management: Management,
    draws: Draws,
    observer: Observer,
    compliance: Compliance,
    parameters_in: Callable[[int, PerceivedStock], Mapping[str, Level]],
) -> Paths:
    """`parameters_in` gives the law's parameters for a year, which may follow what is perceived then."""
    ssb_per_fish = stock.output
    if stock.first_age == 0 and ssb_per_fish[0]:
        raise ValueError("fish of age 0 cannot be part of the stock that spawns them")
    law = LAWS[management.law]
    ssb, recruits, fishing, catches = np.zeros((4, *draws.recruitment.shape))
    replicates, years = ssb.shape
    numbers = draws.first_numbers(stock)
    # These three hold last year's values until the year's fishing replaces them.
    f = np.full(replicates, stock.last_f)
    quota = np.full(replicates, stock.last_catch)
    catch = np.full(replicates, stock.last_catch)
    for year in range(years):
        if stock.first_age == 0:
            numbers[:, 0] = stock.recruitment.recruits(numbers @ ssb_per_fish, draws.recruitment[:, year])
        elif year > 0:
            parents = ssb[:, max(0, year - stock.first_age)]
            numbers[:, 0] = stock.recruitment.recruits(parents, draws.recruitment[:, year])

        seen = observer.perceive(year, numbers)
        perceived = Perceived(seen.numbers @ ssb_per_fish, seen.last_f, partial(_replacement_f, stock, seen))
        allowed_f = np.clip(law(perceived, **parameters_in(year, seen)), compliance.f_floor, stock.f_cap)

        true_catch_at = stock.catch_of(numbers, stock.selection)
        overshoot = compliance.overshoot[:, year]
        reported_fraction = compliance.reported_fraction[year]
        if management.by_effort:
            # Effort changes in the ratio of the allowed F to last year's perceived F.
            true_over_perceived = np.divide(f, seen.last_f, out=np.ones(f.shape), where=seen.last_f > 0)
            allowed_effort = allowed_f * true_over_perceived
            f = np.minimum(stock.f_cap, management.obeyed(allowed_effort, f) * overshoot)
            catch, _ = true_catch_at(f)
            reported_catch = catch * reported_fraction
            reported_effort = np.minimum(allowed_effort * overshoot, f)
        else:
            advised_catch, _ = stock.catch_of(seen.numbers, seen.selection)(allowed_f)
            quota = management.quota(advised_catch, quota, perceived.ssb)
            intended_catch = management.obeyed(quota / reported_fraction, catch) * overshoot
            f = solve_for_f(intended_catch, true_catch_at, stock.f_cap)
            catch, _ = true_catch_at(f)
            reported_catch = quota * overshoot
            reported_effort = f
        observer.record(year, FishedYear(numbers, f, catch, reported_catch, reported_effort))

        ssb[:, year] = numbers @ ssb_per_fish
        recruits[:, year] = numbers[:, 0]
        fishing[:, year] = f
        catches[:, year] = catch
        numbers = stock.a_year_older(numbers * np.exp(-stock.natural_mortality - f[:, None] * stock.selection))
    return Paths(ssb, recruits, fishing, catches)


def _replacement_f(stock: Population, seen: PerceivedStock) -> Numbers:
    """The F that leaves next year's SSB equal to this year's. The youngest age is taken to replace itself."""
    ssb_per_fish = stock.output

    def minus_next_ssb(f: Numbers) -> tuple[Numbers, Numbers]:
        """With its slope. The sign makes it rise with F, as the solver needs."""
        survivors = seen.numbers * np.exp(-stock.natural_mortality - f[:, None] * seen.selection)
        next_ssb = stock.a_year_older(survivors) @ ssb_per_fish
        slope = stock.a_year_older(survivors * seen.selection) @ ssb_per_fish
        return -next_ssb, slope

    ssb_now = seen.numbers[:, 1:] @ ssb_per_fish[1:]
    return solve_for_f(-ssb_now, minus_next_ssb, stock.f_cap)
