"""What becomes of the stock under each law: the measures, the trade-off, and the fans. Any simulation can feed it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Format, Grid, Plot, Table, Trace, exp, join, percentile, sqrt, where

from .._law_input import LETTERS
from .._pages import Pages, Part
from .._shown import in_units, ticks
from . import words

PERCENTILES = (5, 25, 50, 75, 95)
_RATE = Format("0.000", 7)


@dataclass(frozen=True)
class Paths:
    """Replicates by years, in a grid that has room for each replicate's measures."""

    ssb: Table
    fishing: Table
    catch: Table
    grid: Grid


@dataclass(frozen=True)
class Yardsticks:
    b_target: Expression
    b_limit: Expression
    f_limit: Expression
    msy: Expression | None  # without it, yield stays in its own unit
    names: tuple[str, str, str]


@dataclass(frozen=True)
class Comparison:
    laws: Axis
    paths: Sequence[Paths]
    yardsticks: Yardsticks
    law_at: Callable[[int, Expression], Expression]  # the F that a law intends at an SSB
    heading: Expression
    law_note: str
    weighed: Format
    biomass_unit: str
    picked: Table | None = None  # each law's name, where a reader can pick another


def lognormal(deviation: Expression, normal: Expression) -> Expression:
    """A multiplier with a mean of 1."""
    return exp(deviation * normal - deviation**2 / 2)


def add_results(pages: Pages, comparison: Comparison) -> None:
    laws, yardsticks = comparison.laws, comparison.yardsticks
    sheet = pages.add(Part.SUMMARY, "Results", "How the laws compare", words.RESULTS)
    pages.book.headline = sheet.sentence("results_basis", "What was simulated", comparison.heading)
    titles = words.measure_titles(
        yardsticks.names, "% of MSY" if yardsticks.msy is not None else comparison.biomass_unit
    )
    rows = Axis("Measure", titles.values())
    shown = Format("#,##0.0" if yardsticks.msy is not None else "#,##0.00", 15)
    grid = sheet.grid(rows)
    means = grid.result("measures", "Mean of the replicates", columns=laws, format=shown)
    errors = grid.working("measure_errors", "Its sampling error ±", columns=laws, format=shown)
    for number, paths in enumerate(comparison.paths):
        letter, replicates = LETTERS[number], paths.grid.rows[0]
        for name, values in _measures(f"law_{letter.lower()}_", paths, yardsticks, titles).items():
            cell, count = (rows.at(titles[name]), laws[number]), len(replicates)
            means[cell] = values.mean(replicates)
            errors[cell] = sqrt(((values - means[cell]) ** 2).sum(replicates) / (count * (count - 1)))
        _add_fans(pages, comparison, number, paths)

    drawn = pages.add(Part.WORKINGS, "Chart data", "What the charts on the sheet Results draw", words.CHART_DATA)
    grid = drawn.grid(laws)
    risk = grid.working("risk", "Risk", means[rows.at(titles["pct_collapse"])], format=shown)
    gain = grid.working("mean_yield", "Yield", means[rows.at(titles["yield_pct_MSY"])], format=shown)
    grid = drawn.grid(Axis("Step", range(101)))
    ssb = grid.working(
        "law_curve_ssb", "Perceived SSB", yardsticks.b_target * grid.labels / 50, format=comparison.weighed
    )
    curves = grid.working("law_curve", "Intended F", columns=laws, format=Format("0.000", 15))
    for number in range(len(laws)):
        curves[laws[number]] = comparison.law_at(number, ssb)
    perceived = in_units("Perceived SSB", comparison.biomass_unit)
    sheet.charts(height=19).extend(
        [
            Plot(
                "The laws",
                [Trace("line", ssb, curves)],
                perceived,
                "Intended F (per year)",
                ticks(comparison.weighed),
                "0.00",
            ),
            Plot(
                "Yield against risk",
                [Trace("marks", risk, gain)],
                f"Risk: SSB below {yardsticks.names[1]} (%)",
                titles["yield_pct_MSY"],
            ),
        ]
    )
    sheet.text(f"{words.result_notes(yardsticks.names)}\n{comparison.law_note}", "How to read it")


def _measures(prefix: str, paths: Paths, yardsticks: Yardsticks, titles: Mapping[str, str]) -> dict[str, Table]:
    grid, years, catch = paths.grid, paths.ssb.columns, paths.catch
    assert years is not None
    below = grid.working(
        f"{prefix}years_to_last_low",
        "Years up to the last one at or below the target",
        columns=years,
        format=Format("0", 5),
    )
    for number in range(len(years)):
        below[years[number]] = where(paths.ssb <= yardsticks.b_target, number + 1, below[years - 1] if number else 0)
    formulas = {"years_to_recovery": 1 + below[years[-1]]}
    # F can sit on its upper limit, and that limit can be Fmsy.
    formulas["pct_F_above_Fmsy"] = 100 * (paths.fishing > yardsticks.f_limit + 1e-9).sum(years) / len(years)
    for within in (5, 10, 20):
        formulas[f"pct_recovered_{within}y"] = where(below[years[-1]] < min(within, len(years)), 100, 0)
    formulas["pct_collapse"] = where(paths.ssb.min(years[5:]) < yardsticks.b_limit, 100, 0)
    formulas["yield_pct_MSY"] = (
        catch.mean(years) if yardsticks.msy is None else 100 * catch.mean(years) / yardsticks.msy
    )
    formulas["pct_years_closed"] = 100 * paths.fishing.equals(0).sum(years) / len(years)
    moved = (((catch - catch[years - 1]) ** 2) ** 0.5).sum(years[1:])
    formulas["pct_catch_change"] = where(catch.sum(years) > 0, 100 * moved / catch.sum(years), 0)
    return {
        name: grid.working(f"{prefix}{name.lower()}", titles[name], formula, format=Format("#,##0.0", 12))
        for name, formula in formulas.items()
    }


def _add_fans(pages: Pages, comparison: Comparison, number: int, paths: Paths) -> None:
    letter = LETTERS[number]
    caption = f"Law {comparison.laws.labels[number] if comparison.picked is None else letter}"
    yardsticks, replicates, years, prefix = (
        comparison.yardsticks,
        paths.grid.rows[0],
        paths.ssb.columns,
        f"law_{letter.lower()}_",
    )
    assert years is not None
    sheet = pages.add(Part.RESULTS, f"Years {letter}", f"{caption}, year by year", words.YEARS)
    if comparison.picked is not None:
        sheet.sentence(
            f"{prefix}name", "The law that is picked", join("Law ", comparison.picked[comparison.laws[number]])
        )
    charts, grid = sheet.charts(height=18), sheet.grid(years)
    shares = Axis("Percentile", [f"{percent}%" for percent in PERCENTILES])
    lines = pages.sheet_of(Part.WORKINGS, "Chart lines", "The yardsticks on the charts", words.CHART_LINES).grid(
        years, f"Law {letter}"
    )
    for name, title, table, level, label in (
        ("ssb", "SSB", paths.ssb, yardsticks.b_target, yardsticks.names[0]),
        ("f", "F", paths.fishing, yardsticks.f_limit, yardsticks.names[2]),
        ("catch", "Yield", paths.catch, yardsticks.msy, "MSY"),
    ):
        unit, format = ("per year", _RATE) if name == "f" else (comparison.biomass_unit, comparison.weighed)
        fan = grid.result(
            f"{prefix}{name}_percentiles", f"{title}, percentiles", columns=shares, unit=unit, format=format
        )
        for place, percent in enumerate(PERCENTILES):
            fan[shares[place]] = percentile(table.over(replicates), percent / 100)
        traces = [Trace("fan", grid.labels, fan, 0)]
        if level is not None:
            traces.append(
                Trace("line", lines.labels, lines.working(f"{prefix}{name}_line", label, level, format=format), 1)
            )
        scale = "0.00" if name == "f" else ticks(format)
        charts.append(Plot(title, traces, "Year", in_units(title, unit), "0", scale, x_labels=years))

    sheet = pages.sheet_of(Part.DIAGNOSTICS, "Risk by year", "The chances in each year", words.RISK_BY_YEAR)
    grid, count = sheet.grid(years, caption), len(replicates)
    target, limit, rate = yardsticks.names
    for name, title, happens in (
        ("above_target", f"SSB above {target}", paths.ssb > yardsticks.b_target),
        ("below_limit", f"SSB below {limit}", paths.ssb < yardsticks.b_limit),
        ("overfished", f"F above {rate}", paths.fishing > yardsticks.f_limit + 1e-9),
        ("closed", "No fishing", paths.fishing.equals(0)),
    ):
        chance = grid.result(f"{prefix}chance_{name}", title, happens.sum(replicates) / count, format=Format("0%"))
        grid.working(f"{prefix}chance_{name}_error", "±", sqrt(chance * (1 - chance) / count), format=Format("0.0%", 6))
    total = grid.result(
        f"{prefix}cumulative_yield",
        "Mean yield so far",
        unit=comparison.biomass_unit,
        format=Format(comparison.weighed.code, 13),
    )
    total[years[0]] = paths.catch.mean(replicates)
    total[years[1:]] = total[years - 1] + paths.catch.mean(replicates)
