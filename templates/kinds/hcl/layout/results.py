"""What every hcl workbook has: the cover, the measures, and the charts of the laws."""

from fishsheets.builder import Axis, Expression, Format, Plot, Trace
from fishsheets.templates.framework import Page, Pages, Part
from fishsheets.templates.framework.cover import COMFIE
from fishsheets.templates.framework.number_formats import in_units, ticks
from fishsheets.templates.kinds.hcl.model.measures import Comparison
from fishsheets.templates.methods.strategy_evaluation.layout import show_years

FROM_A_SEED = "From a fixed seed."


def show_cover(pages: Pages, title: str, *, start: str) -> None:
    subtitle = "How rules for setting catches would fare, when nature and the assessment are both uncertain."
    about = {
        "Start here": start,
        "Method": (
            "A stock is simulated year by year, many times over. Each year the managers see it with error and apply "
            "a law, and the catch that they allow is taken from the true stock. The random draws are fixed, so a "
            "result changes only when an input does."
        ),
        "Limits": "Errors are independent from year to year, no assessment is simulated, and growth and M are fixed.",
        "Literature": f"{COMFIE}, sections 3 and 4.",
    }
    pages.cover(title, subtitle, about)


def show_results(pages: Pages, comparison: Comparison, *, basis: Expression, note_on_laws: str) -> None:
    purpose = "Every law meets the same luck in each replicate. All figures are simulated."
    page = pages.add(Part.SUMMARY, "Results", "How the laws compare", purpose)
    pages.headline(page.sentence("results_basis", "What was simulated", basis))
    page.show("measures")
    show_years(pages, comparison.trials)

    purpose = "The laws' curves run to twice the SSB target."
    drawn = pages.add_long("Chart data", "What the charts on the sheet Results draw", purpose, Part.WORKINGS)
    yield_against_risk = _yield_against_risk(drawn, comparison)
    page.charts(height=19).extend([_the_laws(drawn, comparison), yield_against_risk])
    levels = comparison.trials.levels
    page.text(
        f"The stock has recovered once its SSB stays above {levels.b_target_name} to the end; if it never does, the "
        f"year after the last counts. Risk is the share of replicates that fall below {levels.b_limit_name} at least "
        "once from year 6.\nA difference of less than twice the sampling error may be chance. The figures rank laws; "
        f"they are no forecast.\n{note_on_laws}",
        "How to read it",
    )


def _yield_against_risk(drawn: Page, comparison: Comparison) -> Plot:
    means = comparison.means
    (measures,) = means.rows
    grid = drawn.grid(comparison.trials.laws)
    risk = grid.working("risk", "Risk", means[measures.at(comparison.risk_title)], format=means.format)
    gain = grid.working("mean_yield", "Yield", means[measures.at(comparison.yield_title)], format=means.format)
    return Plot("Yield against risk", [Trace("marks", risk, gain)], comparison.risk_title, comparison.yield_title)


def _the_laws(drawn: Page, comparison: Comparison) -> Plot:
    trials = comparison.trials
    grid = drawn.grid(Axis("Step", range(101)))
    ssb = trials.levels.b_target * grid.labels / 50
    ssb = grid.working("law_curve_ssb", "Perceived SSB", ssb, format=trials.biomass_format)
    curves = grid.working("law_curve", "Intended F", columns=trials.laws, format=Format("0.000", 15))
    for place in range(len(trials.laws)):
        curves[trials.laws[place]] = comparison.intended_f(place, ssb)
    return Plot(
        "The laws",
        [Trace("line", ssb, curves)],
        x_title=in_units("Perceived SSB", trials.biomass_unit),
        y_title="Intended F (per year)",
        x_format=ticks(trials.biomass_format),
        y_format="0.00",
    )
