"""Step 1 of a round: numbers and mortality, backwards along each cohort from its survivors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Format, Grid, Index, Table, exp, ln, where

from .inputs import Cannibalism, Data
from .observations import common, whole_numbers

RATE = Format("0.000", 7)
_NEWTON_STEPS = 4

# A cell's formula, from the numbers at the end of its year, the numbers removed, and M.
Rule = Callable[[Expression, Expression, Expression], Expression]


@dataclass(frozen=True)
class Cohort:
    """A year class, and the last cell in which it has a true age."""

    row: Index
    year: int
    age: int


@dataclass(frozen=True)
class Population:
    numbers: Table
    rate: Table  # F, with any cannibalism
    total: Table
    eaten: Table | None
    removed: Callable[[Index, Index], Expression]


def last_cells(cohorts: Axis, years: Axis, true_ages: Axis) -> Iterator[Cohort]:
    for year_class in whole_numbers(cohorts):
        age = min(int(true_ages.labels[-1]), int(years.labels[-1]) - year_class)
        yield Cohort(cohorts.at(year_class), year_class + age, age)


def removal_rate(new_table: Callable[[str, str], Table], fill: Callable[[Table, Rule], None], exact: bool) -> Table:
    """Pope's F; or the catch equation's, by Newton's steps in log F, which converge from any start."""
    rate = new_table(*(("pope_rate", "Pope's F") if exact else ("rate", "F")))
    fill(rate, lambda later, removed, m: where(removed * later > 0, ln(1 + removed * exp(-m / 2) / later), 0))
    for step in range(1, _NEWTON_STEPS * exact + 1):
        improved = new_table(*(("rate", "F") if step == _NEWTON_STEPS else (f"rate_step_{step}", f"F, step {step}")))
        fill(improved, _newton_step(rate))
        rate = improved
    return rate


def _newton_step(f: Table) -> Rule:
    def rule(later: Expression, removed: Expression, m: Expression) -> Expression:
        z = f + m
        return where(f > 0, f * (removed * z / (later * f * (exp(z) - 1))) ** (1 / (m / z + f / (1 - exp(-z)))), 0)

    return rule


def follow_cohorts(
    grid: Grid, prefix: str, data: Data, survivors: Table, cannibalism: Cannibalism | None, with_plus_group: bool
) -> Population:
    """The grid's rows are rounds by years, and the survivors' are rounds by cohorts."""
    years, true_ages = grid.rows[1], data.ages[:-1]
    fed_years = None if cannibalism is None else common(years, cannibalism.years)
    plus_eats = cannibalism is not None and data.ages.labels[-1] in cannibalism.predators.labels
    ages = data.ages if with_plus_group or plus_eats else true_ages

    def new_table(name: str, title: str, format: Format = RATE) -> Table:
        columns = true_ages if name.startswith(("pope", "rate_step")) else ages
        return grid.working(f"{prefix}{name}", f"{title}, by age", columns=columns, format=format, gaps=name == "eaten")

    numbers = new_table("numbers", "Numbers N", data.counted)
    eaten = None if fed_years is None else new_table("eaten", "Numbers eaten", data.counted)

    def removed(*cell: Index | Axis) -> Expression:
        return data.catch[cell] if eaten is None else data.catch[cell] + eaten[cell]

    def fill(table: Table, rule: Rule) -> None:
        table[years[:-1], true_ages[:-1]] = rule(numbers[years + 1, ages + 1], removed(), data.natural)
        for cohort in last_cells(survivors.rows[1], years, true_ages):
            table[years.at(cohort.year), ages.at(cohort.age)] = rule(survivors[cohort.row], removed(), data.natural)

    rate = removal_rate(new_table, fill, data.control.vpa)

    def numbers_rule(later: Expression, taken: Expression, m: Expression) -> Expression:
        by_pope = later * exp(m) + taken * exp(m / 2)
        return where(rate > 0, later * exp(rate + m), by_pope) if data.control.vpa else by_pope

    fill(numbers, numbers_rule)
    total = new_table("total_mortality", "Z")
    total[true_ages] = rate + data.natural
    fish = Population(numbers, rate, total, eaten, removed)
    if ages is data.ages:
        _add_plus_group(data, fish, cannibalism)
    if cannibalism is not None and fed_years is not None:
        _feed(grid, prefix, data, fish, cannibalism, fed_years)
    return fish


def _add_plus_group(data: Data, fish: Population, cannibalism: Cannibalism | None) -> None:
    plus, oldest, before = data.ages[-1], data.ages[-2], data.ages[-3]
    f, z = fish.rate, fish.total
    # If the age before is prey, its F may depend on the plus group, and to borrow it would be circular.
    is_prey = cannibalism is not None and data.ages.labels[-3] in cannibalism.rations
    f[plus] = f[oldest] if is_prey else where(f[oldest] > 0, f[oldest], f[before])
    z[plus] = f + data.natural[oldest]
    fish.numbers[plus] = where(f > 0, data.catch * z / (f * (1 - exp(-z))), 0)


def _feed(grid: Grid, prefix: str, data: Data, fish: Population, cannibalism: Cannibalism, years: Axis) -> None:
    """Predators are older than their prey, so they are known first and nothing is circular."""
    predators = []
    for half, middle in ((1, 0.25), (2, 0.75)):
        title = f"Predators in half {half}, by age"
        table = grid.working(
            f"{prefix}predators_in_half_{half}", title, columns=cannibalism.predators, format=data.counted, gaps=True
        )
        table[years] = fish.numbers * exp(-fish.total * middle)
        predators.append(table)
    assert fish.eaten is not None
    for prey, ration in cannibalism.rations.items():
        assert ration.columns is not None
        first, second = ((ration[cannibalism.halves[k]] * predators[k]).sum(ration.columns) for k in (0, 1))
        fish.eaten[years, data.ages.at(prey)] = cannibalism.switch * (first + second)
