"""Hamre's (1993) two tables, the sweep over F, and the sharing that builds on them."""

from fishsheets.builder import Expression, Format, Grid, Table, is_number, revised, rounded, sized_for, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import (
    SHARE,
    UNDEFINED,
    Attachment,
    Life,
    YearClass,
    add_distribution,
    follow_year_class,
    gain,
    increment,
    relative_duration,
    share_of,
    weight_after,
    weight_before,
)
from fishsheets.templates.methods.attachment.steps_file import is_not_one_year
from fishsheets.templates.methods.sharing.model import Sharing, share_stock

from .inputs import HamreInputs, ZonalInputs

INDICES = {
    "biomass": "Biomass",
    "production": "Production (Hamre's sheet)",
    "production_equation": "Production (Hamre's equation)",
}
_WIDE = 21  # room for the longest of those titles


def model(inputs: ZonalInputs, calculation: Calculation) -> Sharing | None:
    attachment = None if inputs.attachment is None else hamre(inputs.attachment, calculation)
    return None if inputs.sharing is None else share_stock(inputs.sharing, calculation, attachment)


def hamre(stock: HamreInputs, calculation: Calculation) -> Attachment:
    life = _life(stock, calculation)

    grid = calculation.step("biomass").grid(life.steps)
    fish = follow_year_class(grid, life, stock.fishing_mortality)
    deaths = fish.numbers * (1 - fish.survival)
    grid.working("deaths", "Deaths in the step", deaths, format=sized_for(stock.recruits.given, 5))
    biomass = _mass(grid, life, "biomass", "Biomass = N × weight", fish.numbers * life.weight)
    stay = relative_duration(grid, life)
    _allocate(stock, grid, life, "biomass", "Biomass", biomass * stay)

    grid = _with_year_class_repeated(calculation, "increment", life, fish)
    before = weight_before(grid, life)
    change = _mass(grid, life, "increment", "Change in biomass", increment(fish, before, life.weight))
    _allocate(stock, grid, life, "production", "Growth", gain(change))

    grid = _with_year_class_repeated(calculation, "increment_equation", life, fish)
    after = weight_after(grid, life)
    change = _mass(grid, life, "increment_equation", "Change in biomass", increment(fish, life.weight, after))
    _allocate(stock, grid, life, "production_equation", "Growth", gain(change))

    attachment = Attachment(life, stock.fishing_mortality, stay, before, after)
    _sweep(stock, calculation, attachment)
    _shares(stock, calculation)
    return attachment


def _life(stock: HamreInputs, calculation: Calculation) -> Life:
    calculation.setting("plus_group_steps", "Steps in the plus group", stock.plus_group_steps)
    calculation.label_with(stock.sweep, Format('"F = "General'), "Fishing mortality F (per year)")
    grid = calculation.step("stock").grid(stock.steps.axis)
    grid.take(stock.duration, stock.natural_mortality, stock.selection, stock.weight, stock.stage_weight)
    if stock.alternative_stage_weight is not None:
        grid.take(stock.alternative_stage_weight)
    add_distribution(stock, calculation, grid)
    if stock.plus_group is not None:
        faults = where(is_not_one_year(stock.duration.sum(stock.plus_group)), 1, 0)
        calculation.check("The steps of the plus group must add to one year.", faults, about=stock.duration)
    return Life(
        steps=stock.steps.axis,
        plus_group=stock.plus_group,
        recruits=stock.recruits,
        duration=stock.duration,
        natural_mortality=stock.natural_mortality,
        selection=stock.selection,
        weight=stock.weight,
        maturity=stock.maturity,
        number_format=sized_for(stock.recruits.given),
        biomass_format=sized_for(stock.recruits.given * float(stock.weight.given.max()), digits=5),
    )


def _with_year_class_repeated(calculation: Calculation, step: str, life: Life, fish: YearClass) -> Grid:
    """So that the step can be followed by itself in print."""
    grid = calculation.step(step).grid(life.steps)
    for table in (fish.numbers, fish.survival, life.weight):
        grid.working(f"{step}_{table.name}", table.title, table, unit=table.unit, format=table.format)
    return grid


def _mass(grid: Grid, life: Life, name: str, title: str, formula: Expression) -> Table:
    return grid.working(name, title, formula, unit=life.weight.unit, format=life.biomass_format)


def _allocate(stock: HamreInputs, grid: Grid, life: Life, index: str, title: str, amount: Expression) -> None:
    """Weights an amount by K, splits it among the zones, and adds it up over life."""
    weighted = _mass(grid, life, f"{index}_weighted", f"{title} × K", amount * stock.stage_weight)
    by_zone = _mass(grid, life, f"{index}_by_zone", f"{title} by zone", weighted * stock.distribution / 100)
    all_zones = _mass(grid, life, f"{index}_all_zones", "All zones", by_zone.sum(stock.zones))
    name = INDICES[index]
    total = grid.below(by_zone, "Total").result(
        f"{index}_index", f"{name}: total", by_zone.sum(life.steps), format=life.biomass_format
    )
    whole = grid.below(all_zones, "Total").result(
        f"{index}_index_total", f"{name}: total of all zones", all_zones.sum(life.steps), format=life.biomass_format
    )
    grid.below(by_zone, "Share").result(f"{index}_fraction", f"{name}: share", share_of(total, whole), format=SHARE)


def _sweep(stock: HamreInputs, calculation: Calculation, attachment: Attachment) -> None:
    life = attachment.life
    # One grid, so that a row inserted here stretches every range that is multiplied by another.
    grid = calculation.step("sweep").grid(life.steps)
    fish = follow_year_class(grid, life, stock.sweep, "sweep_")
    formulas = {
        "biomass": fish.numbers * life.weight * attachment.relative_duration,
        "production": gain(increment(fish, attachment.weight_before, life.weight)),
        "production_equation": gain(increment(fish, life.weight, attachment.weight_after)),
    }
    amounts = {index: _mass(grid, life, f"sweep_{index}", INDICES[index], each) for index, each in formulas.items()}

    stage_weights = [("", "K", stock.stage_weight)]
    if stock.alternative_stage_weight is not None:
        stage_weights.append(("alternative_", "Alternative K", stock.alternative_stage_weight))
    for prefix, k, stage_weight in stage_weights:
        credit = stage_weight * stock.distribution / 100
        credit = grid.working(f"{prefix}zone_credit", f"{k} × fraction in zone", credit, format=Format("0.000"))
        all_zones = grid.working(
            f"{prefix}zone_credit_total", "All zones", credit.sum(stock.zones), format=credit.format
        )
        shares = calculation.step(f"{prefix}sweep_shares").grid(stock.sweep.rows)
        for index, amount in amounts.items():
            whole = grid.below(amount, f"Total × {k}").working(
                f"{prefix}sweep_{index}_total",
                f"{INDICES[index]}: total × {k}",
                (amount * all_zones).sum(life.steps),
                format=life.biomass_format,
            )
            share = share_of((amount * credit).sum(life.steps), whole)
            shares.result(f"{prefix}sweep_{index}_share", INDICES[index], share, format=SHARE)


def _shares(stock: HamreInputs, calculation: Calculation) -> None:
    grid = calculation.step("shares").grid(stock.zones)
    for index, title in INDICES.items():
        fraction = calculation.table(f"{index}_fraction")
        share = grid.result(f"{index}_share", title, fraction, format=Format("0.0%", _WIDE))
        total = where(calculation.table(f"{index}_index_total") > 0, share.sum(stock.zones), UNDEFINED)
        grid.below(share, "All zones").working(f"{index}_share_total", f"{title}: all shares", total, format=SHARE)
    by_sheet = calculation.table("production_share")
    by_equation = calculation.table("production_equation_share")
    points = 100 * abs(by_equation - by_sheet)
    # Two zones have the same gap. Rounded, the tie goes to the first in every program.
    points = revised(rounded(points, 10), since=2, before=points)
    gap = where(is_number(by_sheet) & is_number(by_equation), points, UNDEFINED)
    grid.working("production_gap", "Gap between the two readings", gap, unit="points", format=Format("0.0", _WIDE))
