"""One law on one stock, for a run of replicates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fishsheets.evaluator.reference.hcl import (
    Compliance,
    Draws,
    FishedYear,
    Level,
    Management,
    NoisyObserver,
    Paths,
    PerceivedStock,
    Population,
    Resampled,
    lognormal,
    simulate_management,
)
from fishsheets.evaluator.reference.per_recruit import Numbers

from .assessor import Assessor
from .history import History, SteadyPast, steady_history
from .points import Multiple, estimated_points, recruits_per_spawner, stock_recruit_pairs, true_table
from .sampling import Programme

__all__: list[str] = []

# Each kind of draw has a stream of its own, so that using one does not change the other.
_SAMPLING_STREAM = 0
_OVERSHOOT_STREAM = 1


@dataclass(frozen=True, kw_only=True)
class World:
    """The operating model: the true stock, and how it is sampled. All laws share it."""

    stock: Population
    programme: Programme
    history: History | SteadyPast
    point_error: float = 0.0  # of a fixed Fmsy, Fcrash and Bmsy, on the log scale
    fmsy_limit: float = np.inf
    fmed_runs: bool = False  # as in the report: the median of the start's survival and that of each year since


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """A management procedure: a law, how it perceives the stock, and how well the fleet keeps to it."""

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
        """Standard normal draws of this shape, with a last axis of replicates."""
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
    """They perceive the stock exactly, with noise or through XSA; keep a record; and set the law's parameters."""

    def __init__(self, world: World, procedure: Procedure, random: RandomDraws) -> None:
        self._world = world
        self._procedure = procedure
        stock = world.stock
        if isinstance(world.history, History):
            self._history = world.history
        else:
            self._history = steady_history(stock, random.of_the_stock.first_numbers(stock), world.history)
        replicates_by_years = random.of_the_stock.recruitment.shape
        self.ssb, self.recruits, self.last_f, self.reported_catch = np.zeros((4, *replicates_by_years))
        self.observer = self._new_observer(random)
        self._table = true_table(stock)
        self._fixed_points = self._misjudged_points(random)

    def _new_observer(self, random: RandomDraws) -> Assessor | NoisyObserver:
        stock = self._world.stock
        programme = self._world.programme
        if self._procedure.perception == "xsa":
            all_years = len(self._history.effort) + random.of_the_stock.recruitment.shape[1]
            draws = random.normal(_SAMPLING_STREAM, all_years, programme.draws_in_a_year)
            return Assessor(stock, programme, self._history, draws)
        error = 0 if self._procedure.perception == "exact" else stock.observation_error
        return NoisyObserver(stock, lognormal(error, random.of_the_stock.observation))

    def _misjudged_points(self, random: RandomDraws) -> dict[str, Numbers]:
        """The true reference points, three of them with an error that each replicate keeps throughout."""
        points = dict(self._table.points)
        points["Fmed"] = self._table.fmed(past_survival(self._world.stock, self._history))
        error = 0 if self._procedure.perception == "exact" else self._world.point_error
        for name, normal in (("Fmsy", random.f_points), ("Fcrash", random.f_points), ("Bmsy", random.bmsy)):
            points[name] = points[name] * lognormal(error, normal)
        return points

    def perceive(self, year: int, numbers: Numbers) -> PerceivedStock:
        view = self.observer.perceive(year, numbers)
        self.ssb[:, year] = view.numbers @ self._world.stock.output
        self.recruits[:, year] = view.numbers[:, 0]
        self.last_f[:, year] = view.last_f
        return view

    def record(self, year: int, fished: FishedYear) -> None:
        self.reported_catch[:, year] = np.minimum(fished.reported_catch, fished.catch)
        self.observer.record(year, fished)

    def series(self, year: int) -> tuple[Numbers, Numbers]:
        """SSB and recruits as they are now believed, from the first past year to the one before this."""
        if isinstance(self.observer, Assessor):
            return self.observer.series(year)
        past = self._history
        every_replicate = np.ones((len(self.ssb), 1))
        ssb = np.hstack([every_replicate * past.ssb, self.ssb[:, :year]])
        recruits = np.hstack([every_replicate * past.numbers[..., 0], self.recruits[:, :year]])
        return ssb, recruits

    def parameters(self, year: int, view: PerceivedStock) -> Mapping[str, Level]:
        world = self._world
        procedure = self._procedure
        stock = self._world.stock
        points = dict(self._fixed_points)
        if procedure.estimates_points:
            spawners, their_recruits = stock_recruit_pairs(stock, *self.series(year))
            points = estimated_points(stock, view.selection, spawners, their_recruits)
        elif world.fmed_runs:
            since_start = recruits_per_spawner(*self.series(year))[:, len(self._history.effort) :]
            at_start = np.full(len(since_start), self._table.survival_at(stock.last_f))
            points["Fmed"] = self._table.fmed(np.column_stack([at_start, since_start]))
        points["Fmsy"] = np.minimum(points["Fmsy"], min(stock.f_cap, world.fmsy_limit))
        points["Fcrash"] = np.minimum(points["Fcrash"], stock.f_cap)
        from_points = {key: multiple.of(points) for key, multiple in procedure.multiples.items()}
        return {**procedure.management.parameters, **from_points}


def past_survival(stock: Population, history: History) -> Numbers:
    """Recruits per spawner, from which a fixed Fmed comes."""
    if isinstance(stock.recruitment, Resampled):
        return recruits_per_spawner(stock.recruitment.ssb[None], stock.recruitment.past_recruits[None])
    return recruits_per_spawner(*stock_recruit_pairs(stock, history.ssb, history.numbers[..., 0]))


def run(task: Task) -> Outcome:
    return run_with(Managers(*task), task)


def run_with(managers: Managers, task: Task) -> Outcome:
    world, procedure, random = task
    years = random.of_the_stock.recruitment.shape[1]
    fractions = np.array(procedure.reported_fraction)
    compliance = Compliance(
        overshoot=lognormal(procedure.implementation_error, random.normal(_OVERSHOOT_STREAM, years).T),
        reported_fraction=fractions[np.minimum(np.arange(years), len(fractions) - 1)],
        f_floor=procedure.f_floor,
    )
    paths = simulate_management(
        world.stock, procedure.management, random.of_the_stock, managers, compliance, managers.parameters
    )
    failed = np.zeros(paths.ssb.shape)
    if isinstance(managers.observer, Assessor):
        failed[managers.observer.failed] = 1
    return Outcome(
        paths=paths,
        perceived_ssb=managers.ssb,
        perceived_last_f=managers.last_f,
        reported_catch=managers.reported_catch,
        failed=failed,
    )
