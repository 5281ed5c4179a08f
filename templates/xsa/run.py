"""One whole XSA: its observations, its rounds, and its last round over all years."""

from collections.abc import Callable
from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Index, Sheet, accelerate, maximum

from .case import Case, Plan
from .inputs import Cannibalism, Data
from .observations import Observations
from .rounds import Rounds

CONVERGED = 1e-6  # the largest change in log survivors
_RUNAWAY = 1e6  # times the largest catch: a stock without bound stands still too, since catches no longer matter


@dataclass(frozen=True)
class Run:
    years: Axis
    seen: Observations
    earlier: Rounds | None
    last: Rounds

    @property
    def final(self) -> Index:
        return self.last.rounds[0]

    @property
    def numbers(self) -> Expression:
        return self.last.fish.numbers[self.final]

    @property
    def last_change(self) -> Expression:
        return largest(self.last.change[self.final], self.last.cohorts)

    def has_converged(self, data: Data) -> Expression:
        is_bounded = self.last.survivors[self.final].max(self.last.cohorts) < _RUNAWAY * data.catch.max(
            self.years, data.ages
        )
        return (self.last_change < CONVERGED) & is_bounded


def largest(change: Expression, cohorts: Axis) -> Expression:
    return maximum(change.max(cohorts), -change.min(cohorts))


def add_run(
    sheet_for: Callable[[str], Sheet],
    prefix: str,
    case: Case,
    plan: Plan,
    data: Data,
    years: Axis,
    cannibalism: Cannibalism | None,
) -> Run:
    """`sheet_for` gives the sheet for each kind of working, by a key of words.WORKINGS."""
    first_year, last_year, ages = case.stock.years[0], int(years.labels[-1]), case.stock.ages
    rounds = Axis("Round", range(1, plan.rounds + 1))
    cohorts = Axis("Year class", range(first_year - ages[-2], last_year - ages[0] + 1))
    seen = Observations(sheet_for("observations"), prefix, data, years)
    axes = rounds[-1:], years, cohorts
    last = Rounds(lambda key: sheet_for(f"last {key}"), f"{prefix}last_", data, seen, axes, cannibalism, is_last=True)
    if plan.rounds == 1:
        last.start()
        return Run(years, seen, None, last)
    untuned = case.first_tuned_year(case.stock.years[: len(years)]) - first_year if plan.is_accelerated else 0
    axes = rounds[:-1], years[untuned:], cohorts[untuned:]
    earlier = Rounds(sheet_for, f"{prefix}round_", data, seen, axes, cannibalism, is_last=False)
    earlier.start()
    if untuned:
        last.shrink_only(cohorts[:untuned])
    plain, mixed = (
        (rounds[: plan.plain_rounds], rounds[plan.plain_rounds : -1]) if plan.is_accelerated else (rounds[:-1], None)
    )
    following: list[tuple[Axis, Expression]] = [(plain, earlier.log_coming_out)]
    if mixed is not None:
        mix = accelerate(
            earlier.grid, sheet_for("mixing"), f"{prefix}mix", earlier.log_coming_out, earlier.change, mixed
        )
        following.append((mixed, mix))
    for stretch, log_survivors in following:
        earlier.take_from(earlier, stretch, log_survivors)
    last.take_from(earlier, *following[-1])
    return Run(years, seen, earlier, last)
