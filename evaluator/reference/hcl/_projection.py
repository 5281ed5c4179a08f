"""The yearly loop: the managers look at the stock, the law sets a limit, and the fleet takes its catch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers

from ._fishing import rise_to
from ._laws import LAWS, Level, Perceived
from ._measures import Paths, lognormal
from ._model import Draws, Management, Population


@dataclass(frozen=True)
class View:
    """What the managers believe on 1 January, for each replicate."""

    numbers: Numbers
    selection: Numbers
    last_f: Numbers


@dataclass(frozen=True)
class Season:
    """One year's fishing, and what the fleet says of it."""

    numbers: Numbers
    f: Numbers
    catch: Numbers
    reported_catch: Numbers
    reported_effort: Numbers  # in the unit of F


class Observer(Protocol):
    def look(self, year: int, numbers: Numbers) -> View: ...

    def hear(self, year: int, season: Season) -> None: ...


@dataclass(frozen=True)
class Conduct:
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

    def look(self, year: int, numbers: Numbers) -> View:
        return View(numbers * self._multipliers[:, year], self._stock.selection, self._last_f)

    def hear(self, year: int, season: Season) -> None:
        stock = self._stock
        seen = self.look(year, season.numbers)
        self._last_f = rise_to(season.reported_catch, stock.catch_of(seen.numbers, seen.selection), stock.f_cap)


def project(stock: Population, management: Management, draws: Draws) -> Paths:
    """Recruits at age 0 come from the same year's SSB. SSB before the first year is taken to equal the first year's."""
    observer = NoisyObserver(stock, lognormal(stock.observation_error, draws.observation))
    shape = draws.recruitment.shape
    conduct = Conduct(np.ones(shape), np.ones(shape[1]))
    return manage(stock, management, draws, observer, conduct, lambda _year, _view: management.parameters)


def manage(
    stock: Population,
    management: Management,
    draws: Draws,
    observer: Observer,
    conduct: Conduct,
    parameters_in: Callable[[int, View], Mapping[str, Level]],
) -> Paths:
    output = stock.output
    if stock.first_age == 0 and output[0]:
        raise ValueError("fish of age 0 cannot be part of the stock that spawns them")
    ssb, recruits, fishing, catch = np.zeros((4, *draws.recruitment.shape))
    numbers = draws.first_numbers(stock)
    f = np.full(len(ssb), stock.last_f)
    taken = quota = np.full(len(ssb), stock.last_catch)
    for year in range(ssb.shape[1]):
        if stock.first_age == 0:
            numbers[:, 0] = stock.recruitment.recruits(numbers @ output, draws.recruitment[:, year])
        elif year:
            numbers[:, 0] = stock.recruitment.recruits(
                ssb[:, max(0, year - stock.first_age)], draws.recruitment[:, year]
            )
        seen = observer.look(year, numbers)
        from_true = stock.catch_of(numbers, stock.selection)
        now = Perceived(seen.numbers @ output, seen.last_f, partial(_replacement_f, stock, seen))
        allowed = np.clip(LAWS[management.law](now, **parameters_in(year, seen)), conduct.f_floor, stock.f_cap)
        overshoot = conduct.overshoot[:, year]
        fraction = conduct.reported_fraction[year]
        if management.by_effort:
            effort = allowed * np.divide(f, seen.last_f, out=np.ones(f.shape), where=seen.last_f > 0)
            f = np.minimum(stock.f_cap, management.obeyed(effort, f) * overshoot)
            reported = from_true(f)[0] * fraction
            effort = np.minimum(effort * overshoot, f)
        else:
            quota = management.quota(stock.catch_of(seen.numbers, seen.selection)(allowed)[0], quota, now.ssb)
            f = effort = rise_to(management.obeyed(quota / fraction, taken) * overshoot, from_true, stock.f_cap)
            reported = quota * overshoot
        taken = from_true(f)[0]
        observer.hear(year, Season(numbers, f, taken, reported, effort))
        ssb[:, year] = numbers @ output
        recruits[:, year] = numbers[:, 0]
        fishing[:, year] = f
        catch[:, year] = taken
        numbers = stock.a_year_older(numbers * np.exp(-stock.natural_mortality - f[:, None] * stock.selection))
    return Paths(ssb, recruits, fishing, catch)


def _replacement_f(stock: Population, seen: View) -> Numbers:
    """The youngest age is taken to replace itself."""
    output = stock.output

    def lost_and_slope(f: Numbers) -> tuple[Numbers, Numbers]:
        survivors = seen.numbers * np.exp(-stock.natural_mortality - f[:, None] * seen.selection)
        return -stock.a_year_older(survivors) @ output, stock.a_year_older(survivors * seen.selection) @ output

    return rise_to(-seen.numbers[:, 1:] @ output[1:], lost_and_slope, stock.f_cap)
