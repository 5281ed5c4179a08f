"""Hamre's calculation as tables. The same functions serve the main sheets and the sweep over F."""

from dataclasses import dataclass

from fishsheets.builder import (
    GENERAL,
    Axis,
    Expression,
    Format,
    Grid,
    Table,
    decimals,
    exp,
    maximum,
    minimum,
    quotient,
    rounded,
)

from .stock import PERCENT_TOLERANCE

UNDEFINED = "undefined"
SHARE = Format("0.0%", len(UNDEFINED))


@dataclass(frozen=True)
class Life:
    """What is known of a year class, whether it was typed in or computed on an earlier sheet."""

    steps: Axis
    plus_group: Axis | None
    recruits: Expression
    duration: Expression
    natural_mortality: Expression
    selection: Expression
    weight: Table


@dataclass(frozen=True)
class Model:
    """What the other keys take from Hamre's sheets."""

    life: Life
    zones: Axis
    fishing: Table
    distribution: Table
    stage_weight: Table
    stay: Table
    before: Table
    after: Table
    counted: Format
    weighed: Format
    maturity: Table | None = None  # if it is computed, and so no input


@dataclass(frozen=True)
class YearClass:
    total_mortality: Table
    survival: Table
    numbers: Table


def follow_year_class(grid: Grid, life: Life, fishing: Expression, prefix: str, counted: Format) -> YearClass:
    t, plus = life.steps, life.plus_group
    z = grid.working(
        f"{prefix}total_mortality",
        "Mortality Z in the step",
        (life.natural_mortality + fishing * life.selection) * life.duration,
        format=decimals(3),
    )
    survival = grid.working(f"{prefix}survival", "Survival exp(−Z)", exp(-z), format=decimals(3))
    n = grid.working(f"{prefix}numbers", "Numbers N", columns=z.columns, format=counted)
    n[t[0]] = life.recruits
    n[t + 1] = n[t] * survival[t]
    if plus is not None:
        # The plus group holds every older year class too: a geometric series in a whole year's survival.
        arriving = life.recruits if len(plus) == len(t) else n[t - 1] * survival[t - 1]
        n[plus[0]] = arriving / (1 - exp(-z.sum(plus)))
    return YearClass(z, survival, n)


def relative_duration(grid: Grid, life: Life) -> Table:
    """Biomass counts for as long as it stays. All 1 when the steps are equal, as in the paper."""
    formula = life.duration / life.duration.mean(life.steps)
    return grid.working("relative_duration", "Relative length of step", formula, format=decimals(2))


def _format_of(weight: Expression) -> Format:
    return weight.format if isinstance(weight, Table) else GENERAL


def weight_before(grid: Grid, life: Life) -> Table:
    """The first step has no earlier weight; taking its own leaves it without growth."""
    t = life.steps
    before = grid.working("weight_before", "Weight a step before", format=_format_of(life.weight))
    before[t[0]] = life.weight
    before[t + 1] = life.weight
    return before


def weight_after(grid: Grid, life: Life) -> Table:
    """After the last step the plus group starts its year again. Without one, growth ends."""
    t, weight = life.steps, life.weight
    after = grid.working("weight_after", "Weight a step after", format=_format_of(weight))
    after[t - 1] = weight
    after[t[-1]] = weight if life.plus_group is None else weight[life.plus_group[0]]
    return after


def increment(year_class: YearClass, earlier_weight: Expression, later_weight: Expression) -> Expression:
    return year_class.numbers * (year_class.survival * later_weight - earlier_weight)


def gain(change: Expression) -> Expression:
    """Only growth counts: a loss of biomass is left out, not set against it."""
    return maximum(0, change)


def share(part: Expression, whole: Expression) -> Expression:
    return quotient(part, whole, UNDEFINED)


def adds_to_100(total: Expression) -> Expression:
    return rounded(abs(total - 100), 9) <= PERCENT_TOLERANCE


def lowest(fishing: Expression, swept: Table) -> Expression:
    return minimum(fishing, swept.over(*swept.axes))
