"""The sheets of a tuning workbook, and what they say."""

from fishsheets.builder import Chart
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.methods.tuned_cohorts.layout import add_data, add_fit, add_results

from .inputs import TuningInputs


def layout(inputs: TuningInputs, _: None, pages: Pages) -> None:
    paragraphs = about(
        start="Read the sheet Summary. The sheet Controls switches between lognormal and gamma errors.",
        method="Each year class is rebuilt backwards from its catches. Its survivors are those that fit the surveys "
        "best, found by Gauss-Newton steps.",
        limits="Catches, natural mortality and F at the oldest ages are taken as exact, and catchability as constant. "
        "There is no shrinkage, and tags are not used.",
        literature=f"{COMFIE}, section 10.4.2, which describes such a spreadsheet without its formulas; and section 6.",
    )
    subtitle = "The stock rebuilt from its catches, with the survivors that fit the surveys best."
    pages.cover(f"{inputs.stock}: tuned cohort analysis", subtitle, paragraphs)

    add_data(inputs, pages)
    purpose = "If the catch is landings only, give the fraction of the fish caught that was discarded."
    pages.add(Part.INPUTS, "Discards", "Inputs: discards", purpose).show("discards")
    purpose = "For the sheet Spawning only. Change the yellow cells."
    pages.add(Part.INPUTS, "Eggs", "Inputs: females and their eggs", purpose).show("eggs")
    purpose = "The catch, raised for the discards that die."
    pages.add(Part.WORKINGS, "Removals", "Landings and dead discards", purpose).show("removals")
    add_fit(pages, "fit")
    pages.headline(add_results(inputs, pages, "Summary", pages.title))

    purpose = "What yearly maturity and egg production change. The ratio of the eggs is scaled to a mean of 1."
    page = pages.add(Part.RESULTS, "Spawning", "Other measures of the spawning stock", purpose)
    ratios = [pages.table("ssb_ratio"), pages.table("egg_ratio")]
    title = "Against the SSB with the mean maturity"
    page.charts(15).append(Chart("lines", title, ratios, "Ratio", "0.00", from_zero=False))
    page.show("spawning")
