"""The report's simulation, with a row for each replicate and a column for each year.

Selection is 0 or 1, so all fished ages die at one rate, and the ages collapse exactly into one table. Each year
class enters it once, multiplied by exp(G), where G is the sum of F so far. The stock in any year is then exp(−G) times
a fixed weighted sum of the last 35 entries.
"""

from dataclasses import dataclass

from fishsheets.builder import (
    Axis,
    Expression,
    Format,
    Grid,
    Table,
    dot,
    exp,
    item,
    ln,
    maximum,
    minimum,
    percentile,
    pick,
    trailing,
    where,
)
from fishsheets.templates.framework import Calculation
from fishsheets.templates.framework.number_formats import RATE
from fishsheets.templates.methods.laws.inputs import prefix_of
from fishsheets.templates.methods.laws.types import ramp
from fishsheets.templates.methods.strategy_evaluation.model import Paths
from fishsheets.templates.methods.strategy_evaluation.report_design import OLDEST

from .errors import RandomErrors
from .picks import PickedLaw
from .stock import GREATEST_RECRUITS, MASS, ModelStock, Points, Start

_NEWTON_STEPS = 5


@dataclass(frozen=True)
class Entry:
    """How year classes enter the sum."""

    times: Axis
    time: Table  # its labels
    start_age: Table  # in year 1, of the fish that enter at each time
    spawning_weights: Expression  # by the years since entry
    fished_weights: Expression


@dataclass(frozen=True)
class World:
    """What all the laws share."""

    stock: ModelStock
    points: Points
    start: Start
    errors: RandomErrors
    entry: Entry
    f_top: Table


@dataclass(frozen=True)
class _ByYear:
    """Adds tables of replicates by years to one law's grid."""

    grid: Grid
    prefix: str
    years: Axis

    def add(self, name: str, title: str, formula: Expression | None = None, format: Format = RATE) -> Table:
        return self.grid.working(self.prefix + name, f"{title}, by year", formula, columns=self.years, format=format)


def entry_weights(calculation: Calculation, stock: ModelStock, times: Axis) -> Entry:
    step = calculation.step("weights")
    lags = Axis("Years since entry", range(OLDEST - 1, -1, -1))
    by_lag = step.grid(lags, "Years since entry")
    age = by_lag.working("lag_age", "Age", stock.entry_age + by_lag.labels)
    only = Axis("Weight", ["For each entrant"])
    across = step.grid(only)

    def weights(name: str, title: str, is_counted: Table) -> Expression:
        at_age = pick(stock.weight, stock.ages, age + 1) * pick(is_counted, stock.ages, age + 1)
        weight = where(age <= OLDEST, at_age * exp(-stock.m * by_lag.labels), 0)
        return across.working(name, title, weight, format=RATE)[only[0]].over(lags)

    spawning = weights("lag_spawning", "In the SSB", stock.mature)
    fished = weights("lag_fished", "In the fished stock", stock.selection)
    by_time = step.grid(times, "Year classes that were born before year 1")
    start_age = stock.entry_age + 1 - by_time.labels
    start_age = by_time.working("start_age", "Age in year 1 of that year's entrants", start_age)
    return Entry(times, by_time.labels, start_age, spawning, fished)


def run(grid: Grid, letter: str, law: PickedLaw, world: World) -> Paths:
    errors = world.errors
    years = errors.years
    times = world.entry.times
    prefix = prefix_of(letter)
    by_year = _ByYear(grid, prefix, years)

    title = "G, the sum of earlier F, by year"
    summed_f = grid.working(f"{prefix}summed_f", title, columns=years, format=RATE, gaps=True)
    title = "Entrants × exp(G), by year"
    entrants = grid.working(f"{prefix}entrants", title, columns=times, format=Format("0.00E+00", 9))
    alive = trailing(entrants, times, OLDEST)
    ssb = by_year.add("ssb", "SSB", exp(-summed_f) * dot(alive, world.entry.spawning_weights), MASS)
    on_the_curve = GREATEST_RECRUITS * ssb / (world.points.bhalf + ssb)
    recruits = by_year.add("recruits", "Recruits", on_the_curve * errors.recruitment, MASS)

    perceived_points = {
        "Fcrash": errors.perceived_fcrash,
        "Fmsy": errors.perceived_fmsy,
        "F0.1": world.points.f01,
        "Fmed": _running_fmed(by_year, world, law, ssb, recruits),
    }
    fpa = by_year.add("fpa", "Fpa", law.fpa(perceived_points, world.f_top))
    bpa = errors.perceived_bmsy
    intended_f = by_year.add("intended_f", "Intended F", ramp(errors.perception * ssb, law.blow * bpa, bpa, 0, fpa))

    m = world.stock.m
    taken = minimum(errors.perception * _fraction_caught(intended_f, m), _fraction_caught(world.f_top, m))
    taken = by_year.add("taken", "Fraction caught", taken)
    f = _true_f(by_year, taken, m)
    # Baranov's equation: yield = F / (F + M) × (1 − exp(−F − M)) × the fished biomass. The first part is `taken`, and
    # the biomass is Σ selection × weight × numbers over the ages, which is exp(−G) × Σ entrants × their fished weights.
    catch = by_year.add("catch", "Yield", taken * exp(-summed_f) * dot(alive, world.entry.fished_weights), MASS)

    summed_f[years + 1] = summed_f + f
    _fill_entrants(entrants, world, recruits, f, summed_f)
    return Paths(ssb, f, catch)


def _running_fmed(by_year: _ByYear, world: World, law: PickedLaw, ssb: Table, recruits: Table) -> Table:
    """The F that balances the median survival of recruits so far, read between two rows of the table."""
    years = by_year.years
    survival = by_year.add("survival", "Last year's recruits / SSB", format=Format("0.0000", 8))
    survival[years[0]] = 1 / world.start.spawners
    survival[years + 1] = recruits / ssb

    is_used = law.uses["Fmed"] > 0
    spawners = world.points.spawners
    (rows,) = spawners.rows
    replacing = where(is_used, 1 / percentile(trailing(survival, world.entry.times), 0.5), 0)
    replacing = by_year.add("replacing", "Fmed: SSB per recruit", replacing, Format("0.0", 8))
    row = where(is_used, maximum(1, (spawners >= replacing).sum(rows[:-1])), 1)
    row = by_year.add("row", "Fmed: row of the table", row, Format("0", 5))
    above = pick(spawners, rows, row)
    below = pick(spawners, rows, row + 1)
    between = (row - 1 + (above - replacing) / (above - below)) / 100
    return by_year.add("fmed", "Fmed", maximum(0, minimum(world.f_top, between)))


def _fraction_caught(f: Expression, m: Expression) -> Expression:
    return f / (f + m) * (1 - exp(-f - m))


def _true_f(by_year: _ByYear, taken: Table, m: Table) -> Table:
    """The F that catches this fraction: Newton's steps from Pope's approximation."""

    def improved(f: Table) -> Expression:
        slope = (m / (f + m) * (1 - exp(-f - m)) + f * exp(-f - m)) / (f + m)
        return f - (_fraction_caught(f, m) - taken) / slope

    f = by_year.add("f_step_0", "First guess at the true F", -ln(1 - minimum(taken * exp(m / 2), 0.95)))
    for step in range(1, _NEWTON_STEPS):
        f = by_year.add(f"f_step_{step}", f"F after step {step}", improved(f))
    return by_year.add("f", "True F", improved(f))


def _fill_entrants(entrants: Table, world: World, recruits: Table, f: Table, summed_f: Table) -> None:
    stock = world.stock
    entry = world.entry
    times = entry.times
    from_start = pick(world.errors.first_numbers, stock.ages[1:], entry.start_age) * exp(-stock.m * (entry.time - 1))
    entrants[times[:OLDEST]] = where(entry.start_age <= OLDEST, from_start, 0)
    born = item(trailing(recruits[times - 1], times), entry.time - stock.entry_age)
    from_recruits = born * exp(-stock.m * stock.entry_age - stock.is_uniform * f[times - 1])
    entrants[world.errors.years[1:]] = where(entry.time > stock.entry_age, from_recruits, from_start) * exp(summed_f)
