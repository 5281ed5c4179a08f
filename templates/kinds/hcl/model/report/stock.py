"""The picked stock: its growth, its table of equilibria, its reference points and its depleted start."""

from dataclasses import dataclass

from fishsheets.builder import (
    Axis,
    Cells,
    Expression,
    Format,
    Grid,
    Table,
    decimals,
    exp,
    halve,
    maximum,
    minimum,
    pick,
    position,
    where,
)
from fishsheets.templates.framework import Calculation, Given
from fishsheets.templates.framework.number_formats import RATE
from fishsheets.templates.methods.per_recruit import Life, PerRecruit

from .picks import PickedSet

GREATEST_RECRUITS = 1000
MASS = Format("#,##0", 10)


@dataclass(frozen=True)
class ModelStock:
    ages: Axis
    at_age: Grid
    m: Table
    weight: Table
    mature: Table
    selection: Table
    is_uniform: Table
    entry_age: Table
    per_recruit: PerRecruit


@dataclass(frozen=True)
class Points:
    cells: Cells
    spawners: Table  # SSB per recruit, at each F of the table
    bhalf: Table
    fmsy: Table
    bmsy: Table
    msy: Table
    fcrash: Table
    f01: Table
    half_bmsy: Table


@dataclass(frozen=True)
class Start:
    spawners: Table  # SSB per recruit
    numbers: Table


def model_stock(calculation: Calculation, ages: Axis, chosen: PickedSet, m: Table) -> ModelStock:
    cells = calculation.step("stock").cells()
    grid = calculation.step("stock").grid(ages)
    is_uniform = cells.working(
        "is_uniform", "1 if all ages are fished", where(chosen.selection.equals("uniform"), 1, 0)
    )
    weight = grid.working("weight", "Weight", 100 * (1 - exp(-chosen.growth * grid.labels)) ** 3, format=decimals(2))
    mature = grid.working("maturity", "Mature", where(weight >= 50, 1, 0))
    selection = grid.working("selection", "Selection", maximum(is_uniform, mature))
    life = Life(
        ages, natural_mortality=m, maturity=mature, stock_weight=weight, catch_weight=weight, selection=selection
    )
    per_recruit = PerRecruit(grid, "age_", life)
    entry_age = cells.working(
        "entry_age",
        "Age of entry",
        where(is_uniform > 0, 1, len(ages) - mature.sum(ages)),
        unit="from which every fish is fished; 1 if age 0 is too",
    )
    return ModelStock(ages, grid, m, weight, mature, selection, is_uniform, entry_age, per_recruit)


def reference_points(calculation: Calculation, stock: ModelStock, b: Table, f_top: Given[float]) -> Points:
    """As in the report, they are rows of a table of F in steps of 0.01."""
    rows = Axis("F", [step / 100 for step in range(round(100 * f_top.given) + 1)])
    table = calculation.step("equilibria").grid(rows)
    cells = calculation.step("reference points").cells()
    f = table.labels
    spawners = table.working("table_spawners", "SSB per recruit", stock.per_recruit.spawners(f), format=decimals(3))
    caught = table.working("table_catch", "Yield per recruit", stock.per_recruit.catch(f), format=decimals(3))
    slope = table.working("table_catch_slope", "Its slope", stock.per_recruit.catch_slope(f), format=decimals(3))

    def biomass(name: str, title: str, value: Expression, meaning: str) -> Table:
        return cells.result(name, title, value, unit=meaning, format=MASS)

    def rate(name: str, title: str, value: Expression, meaning: str) -> Table:
        return cells.result(name, title, value, unit=meaning, format=RATE)

    bhalf = b * GREATEST_RECRUITS * spawners[rows[0]]
    bhalf = biomass("bhalf", "Bhalf", bhalf, "the SSB that gives half the greatest recruitment")
    ssb = table.working("table_ssb", "SSB", maximum(0, GREATEST_RECRUITS * spawners - bhalf), format=MASS)
    catch = table.working("table_yield", "Yield", ssb * caught / spawners, format=MASS)
    best = position(catch.max(rows), catch, rows)
    fmsy = rate("fmsy", "Fmsy", pick(f, rows, best), "the F of the greatest lasting yield, without chance")
    bmsy = biomass("bmsy", "Bmsy", pick(ssb, rows, best), "the SSB there")
    msy = biomass("msy", "MSY", catch.max(rows), "the yield there")
    fcrash = rate("fcrash", "Fcrash", minimum(f_top, (ssb > 0).sum(rows) / 100), "the F at which the stock dies out")
    f01 = minimum(f_top, (slope > slope[rows[0]] / 10).sum(rows) / 100)
    f01 = rate("f_tenth", "F0.1", f01, "where more fishing adds a tenth of what the first did")
    half_bmsy = biomass("half_bmsy", "Half of Bmsy", bmsy / 2, "below it, the stock counts as collapsed")
    return Points(cells, spawners, bhalf, fmsy, bmsy, msy, fcrash, f01, half_bmsy)


def depleted_start(calculation: Calculation, stock: ModelStock, points: Points, f_top: Table) -> Start:
    """In equilibrium at half of Bmsy."""
    per_recruit = stock.per_recruit
    depleted = (points.half_bmsy + points.bhalf) / GREATEST_RECRUITS
    only = Axis("Search", ["Starting F"])
    search = calculation.step("start").grid(only)
    root = halve(search, "fstart", "F", lambda trial: per_recruit.spawners(trial) > depleted, 0, f_top, halvings=48)
    root = search.working("fstart_root", "F", root, format=RATE)
    meaning = "holds the stock at half of Bmsy, or is the highest F if none does"
    f = points.cells.result("fstart", "Starting F", root[only[0]], unit=meaning, format=RATE)
    cells = calculation.step("start").cells()
    spawners = cells.working("start_spawners", "SSB per recruit", per_recruit.spawners(f), format=decimals(3))
    recruits = GREATEST_RECRUITS - points.bhalf / spawners
    numbers = recruits * per_recruit.unfished * per_recruit.reach**f
    return Start(spawners, stock.at_age.working("start_numbers", "Numbers at the start", numbers, format=decimals(2)))
