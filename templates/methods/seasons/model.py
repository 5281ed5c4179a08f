"""F by season and area from each of its sources, and the stock followed through the seasons."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Format, Grid, Table, decimals, exp, ln, minimum, where
from fishsheets.file_format import Role
from fishsheets.templates.framework import ITS_SHEET, Calculation
from fishsheets.templates.methods.mortality import mean_survival

from .inputs import FisheryInputs
from .inputs.keys import SOURCES, misses_a_year

RATE = decimals(3)
_NEWTON_STEPS = 9
_HIGHEST_F = 10
_TOO_MUCH = "More than the stock can give"
_NAMES = {"typed": "f_typed", "split": "f_split", "solved": "f_solved", "shares": "f_from_shares"}


@dataclass(frozen=True, kw_only=True)
class January:
    """One stock at the start of a year."""

    ages: Axis
    numbers: Expression
    natural_mortality: Expression
    total_f: Expression | None  # by age, for the catches to split
    unit: str
    format: Format


@dataclass(frozen=True, kw_only=True)
class Pattern:
    seasons: Axis
    areas: Axis
    natural_mortality: Expression  # within a season
    f: Table  # with the multipliers


@dataclass(frozen=True, kw_only=True)
class Fates:
    """By season and age."""

    catch: Table  # and by area
    deaths: Table
    survivors: Table


def fishing_pattern(calculation: Calculation, stock: January, fishery: FisheryInputs) -> Pattern:
    seasons = fishery.seasons
    areas = fishery.areas
    by_season = calculation.step("seasons").grid(seasons)
    by_season.take(fishery.season_length, fishery.season_multipliers)
    rule = "The seasons' parts of the year must add to 1."
    natural = stock.natural_mortality * _scaled_to_one(calculation, by_season, fishery.season_length, rule)

    possible = fishery.sources_of_f()
    by_source: dict[str, Expression] = {}
    if fishery.typed_f is not None:
        by_source["typed"] = fishery.typed_f
    if fishery.yearly_f is not None and fishery.split is not None:
        by_season.take(fishery.split)
        rule = "Each area's parts of its yearly F must add to 1."
        by_source["split"] = fishery.yearly_f * _scaled_to_one(calculation, by_season, fishery.split, rule)
    if fishery.given_catch is not None and "solved" in possible:
        by_source["solved"] = _solved_from_catches(calculation, stock, fishery.given_catch, natural)
    if fishery.given_catch is not None and "shares" in possible:
        by_source["shares"] = _split_as_the_catch(calculation, stock, fishery.given_catch)

    grid = calculation.step("F from each source").grid((seasons, stock.ages))
    tables = [
        grid.working(_NAMES[each], SOURCES[each], by_source[each], columns=areas, format=RATE) for each in possible
    ]
    chosen: Expression = tables[-1]
    for table in tables[:-1]:
        chosen = where(fishery.f_from.equals(table.title), table, chosen)
    f = chosen * fishery.multipliers * fishery.season_multipliers
    f = grid.result("seasonal_f", "Chosen × multipliers", f, columns=areas, format=RATE)
    return Pattern(seasons=seasons, areas=areas, natural_mortality=natural, f=f)


def through_the_seasons(grid: Grid, stock: January, pattern: Pattern, f: Expression) -> Fates:
    """The areas compete for the same fish. The grid's rows are seasons and ages."""
    seasons = pattern.seasons

    def fish(name: str, title: str, formula: Expression | None = None) -> Table:
        return grid.result(name, title, formula, unit=stock.unit, format=stock.format)

    numbers = fish("season_numbers", "Stock at the start")
    z = grid.working("season_z", "Z", pattern.natural_mortality + f.sum(pattern.areas), format=RATE)
    mean = fish("season_mean_numbers", "Mean stock", numbers * mean_survival(z))
    catch = fish("season_catch", "Catch", mean * f)
    deaths = fish("season_deaths", "Natural deaths", mean * pattern.natural_mortality)
    survivors = fish("season_survivors", "Stock at the end", numbers * exp(-z))
    numbers[seasons[0]] = stock.numbers
    numbers[seasons + 1] = survivors
    return Fates(catch=catch, deaths=deaths, survivors=survivors)


def _scaled_to_one(calculation: Calculation, grid: Grid, parts: Table, rule: str) -> Expression:
    """So that thirds may be typed as 0.33. A file that breaks the rule is refused when it is read."""
    total = grid.below(parts, "Sum").working(f"{parts.name}_sum", f"{parts.title}: sum", parts.sum(*grid.rows))
    is_off = where(misses_a_year(total), 1, 0)
    faults = grid.below(parts, "Faults").working(f"{parts.name}_fault", f"{parts.title}: the sum is not 1", is_off)
    calculation.check(rule, faults.sum(*faults.axes), about=parts)
    return parts / total


def _split_as_the_catch(calculation: Calculation, stock: January, catch: Table) -> Expression:
    seasons, ages, areas = catch.axes
    assert stock.total_f is not None
    grid = calculation.step("yearly catch").grid(ages)
    if isinstance(stock.total_f, Table) and stock.total_f.role is Role.INPUT:
        grid.take(stock.total_f)
    yearly = grid.working("given_catch_by_age", "Yearly catch", catch.sum(seasons, areas), unit=stock.unit)
    return where(yearly > 0, stock.total_f * catch / yearly, 0)


def _solved_from_catches(calculation: Calculation, stock: January, catch: Table, natural: Expression) -> Expression:
    """Season by season, the F of all areas by Newton's method. It is then split as the catch is."""
    seasons, ages, areas = catch.axes
    grid = calculation.step("solving for F").grid((seasons, ages))
    numbers = grid.working("solving_numbers", "Stock at the start", unit=stock.unit, format=stock.format)
    m = grid.working("solving_m", "M in the season", natural, format=RATE)
    caught = grid.working("solving_catch", "Catch", catch.sum(areas), unit=stock.unit, format=stock.format)
    most = _HIGHEST_F * mean_survival(_HIGHEST_F + m)
    most = grid.working("solving_most", "Most that can be caught", most, format=RATE)
    part = where(caught > 0, where(caught > numbers * most, most, caught / numbers), 0)
    part = grid.working("solving_part", "Part caught", part, format=RATE)
    verdict = grid.verdict("solving_verdict", "Possible?", caught <= numbers * most, _TOO_MUCH)
    calculation.check(
        f"No catch {ITS_SHEET} may be more than the stock can give; the sheet Solving says which is.",
        verdict.equals(_TOO_MUCH).sum(seasons, ages),
        about=catch,
    )

    steps = Axis("Step", range(_NEWTON_STEPS + 1))
    f = grid.working("solving_f", "F after each of Newton's steps", columns=steps, format=decimals(5))
    z = f + m
    alive = mean_survival(z)
    newton = f - (f * alive - part) * z / (m * alive + f * exp(-z))
    f[steps[0]] = -ln(1 - part)
    f[steps + 1] = where(part > 0, minimum(newton, _HIGHEST_F), 0)
    solved = f[steps[-1]]
    is_missed = abs(solved * mean_survival(solved + m) - part) > 1e-11
    missed = grid.working("solving_miss", "Catch not met", where(is_missed, 1, 0))
    calculation.check("The F solved from the catches must return them.", missed.sum(seasons, ages))

    numbers[seasons[0]] = stock.numbers
    numbers[seasons + 1] = numbers * exp(-solved - m)
    return where(caught > 0, solved * catch / caught, 0)
