"""One law on one stock, for a run of replicates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fishsheets.evaluator.reference.hcl import (
    Conduct,
    Draws,
    Level,
    Management,
    NoisyObserver,
    Paths,
    Population,
    Resampled,
    Season,
    View,
    lognormal,
    manage,
)
from fishsheets.evaluator.reference.per_recruit import Numbers

from .assessor import Assessor
from .history import History, SteadyPast, steady_history
from .points import Multiple, estimated_points, pairs, survival, true_table
from .sampling import Programme

__all__: list[str] = []


@dataclass(frozen=True, kw_only=True)
class World:
    """What is true, and what all laws share."""

    stock: Population
    programme: Programme
    history: History | SteadyPast
    point_error: float = 0.0  # of a fixed Fmsy, Fcrash and Bmsy, on the log scale
    fmsy_limit: float = np.inf
    fmed_runs: bool = False  # as in the report: the median of the start's survival and that of each year since


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """A law, what it sees, and how it is kept."""

    management: Management
    multiples: Mapping[str, Multiple] = field(default_factory=dict)  # the parameters that follow reference points
    perception: str = "xsa"  # or "exact" or "noise"
    estimates_points: bool = False
    implementation_error: float = 0.0
    reported_fraction: Sequence[float] = (1.0,)  # by year; the last holds from then on
    f_floor: float = 0.0


@dataclass(frozen=True, kw_only=True)
class RandomDraws:
    """Of a run of replicates. What is not drawn here comes from the seed and each replicate's number."""

    of_the_stock: Draws
    f_points: Numbers
    bmsy: Numbers
    seed: Sequence[int]
    replicates: range

    def normal(self, stream: int, *shape: int) -> Numbers:
        """With the replicates last."""
        seeds = (np.random.SeedSequence(self.seed, spawn_key=(stream, number)) for number in self.replicates)
        return np.stack([np.random.default_rng(seed).standard_normal(shape) for seed in seeds], axis=-1)


class Task(NamedTuple):
    world: World
    procedure: Procedure
    random: RandomDraws


@dataclass(frozen=True)
class Outcome:
    """Replicates by years."""

    paths: Paths
    perceived_ssb: Numbers
    perceived_last_f: Numbers
    reported_catch: Numbers
    failed: Numbers  # 1 where the assessment failed


class Managers:
    """They watch the stock in one of three ways, keep a record, and set the law's parameters."""

    def __init__(self, world: World, procedure: Procedure, random: RandomDraws) -> None:
        self._world = world
        self._procedure = procedure
        stock = world.stock
        shape = random.of_the_stock.recruitment.shape
        past = world.history
        self._history = (
            past if isinstance(past, History) else steady_history(stock, random.of_the_stock.first_numbers(stock), past)
        )
        self.ssb, self.recruits, self.last_f, self.reported_catch = np.zeros((4, *shape))
        self.observer: Assessor | NoisyObserver
        is_exact = procedure.perception == "exact"
        if procedure.perception == "xsa":
            draws = random.normal(0, len(self._history.effort) + shape[1], world.programme.draws_in_a_year)
            self.observer = Assessor(stock, world.programme, self._history, draws)
        else:
            self.observer = NoisyObserver(
                stock, lognormal(0 if is_exact else stock.observation_error, random.of_the_stock.observation)
            )
        self._table = true_table(stock)
        self._fixed = points = self._table.points | {"Fmed": self._table.fmed(past_survival(stock, self._history))}
        error = 0 if is_exact else world.point_error
        for name, normal in (("Fmsy", random.f_points), ("Fcrash", random.f_points), ("Bmsy", random.bmsy)):
            points[name] = points[name] * lognormal(error, normal)

    def look(self, year: int, numbers: Numbers) -> View:
        view = self.observer.look(year, numbers)
        self.ssb[:, year] = view.numbers @ self._world.stock.output
        self.recruits[:, year] = view.numbers[:, 0]
        self.last_f[:, year] = view.last_f
        return view

    def hear(self, year: int, season: Season) -> None:
        self.reported_catch[:, year] = np.minimum(season.reported_catch, season.catch)
        self.observer.hear(year, season)

    def series(self, year: int) -> tuple[Numbers, Numbers]:
        """SSB and recruits as they are now believed, from the first past year to the one before this."""
        if isinstance(self.observer, Assessor):
            return self.observer.series(year)
        past = self._history
        each = np.ones((len(self.ssb), 1))
        return np.c_[each * past.ssb, self.ssb[:, :year]], np.c_[each * past.numbers[..., 0], self.recruits[:, :year]]

    def parameters(self, year: int, view: View) -> Mapping[str, Level]:
        world = self._world
        procedure = self._procedure
        stock = self._world.stock
        points = dict(self._fixed)
        if procedure.estimates_points:
            points = estimated_points(stock, view.selection, *pairs(stock, *self.series(year)))
        elif world.fmed_runs:
            since = survival(*self.series(year))[:, len(self._history.effort) :]
            points["Fmed"] = self._table.fmed(np.c_[np.full(len(since), self._table.survival_at(stock.last_f)), since])
        points["Fmsy"] = np.minimum(points["Fmsy"], min(stock.f_cap, world.fmsy_limit))
        points["Fcrash"] = np.minimum(points["Fcrash"], stock.f_cap)
        followers = {key: multiple.of(points) for key, multiple in procedure.multiples.items()}
        return {**procedure.management.parameters, **followers}


def past_survival(stock: Population, history: History) -> Numbers:
    """Recruits per spawner, from which a fixed Fmed comes."""
    if isinstance(stock.recruitment, Resampled):
        return survival(stock.recruitment.ssb[None], stock.recruitment.past_recruits[None])
    return survival(*pairs(stock, history.ssb, history.numbers[..., 0]))


def run(task: Task) -> Outcome:
    return run_with(Managers(*task), task)


def run_with(managers: Managers, task: Task) -> Outcome:
    world, procedure, random = task
    years = random.of_the_stock.recruitment.shape[1]
    fractions = np.array(procedure.reported_fraction)
    conduct = Conduct(
        lognormal(procedure.implementation_error, random.normal(1, years).T),
        fractions[np.minimum(np.arange(years), len(fractions) - 1)],
        procedure.f_floor,
    )
    paths = manage(world.stock, procedure.management, random.of_the_stock, managers, conduct, managers.parameters)
    failed = 1.0 * managers.observer.failed if isinstance(managers.observer, Assessor) else np.zeros(paths.ssb.shape)
    return Outcome(paths, managers.ssb, managers.last_f, managers.reported_catch, failed)
