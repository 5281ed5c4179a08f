"""The sheets of an advice workbook: each link's own, and those that join them."""

from fishsheets.builder import Chart, Table, amount, is_number, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.at_age import span
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.kinds.advice.inputs import AdviceInputs
from fishsheets.templates.kinds.advice.inputs.splits import PastFishery
from fishsheets.templates.kinds.advice.model import THE_TAC, Advice
from fishsheets.templates.kinds.advice.model.overrides import FLAGGED
from fishsheets.templates.methods.forecast.inputs import STATUS_QUO
from fishsheets.templates.methods.forecast.layout import (
    OPTION_NOTES,
    show_curves,
    show_forecast,
    show_intermediate_year,
)
from fishsheets.templates.methods.reference_points.layout import show_choices, show_points
from fishsheets.templates.methods.seasons.layout import show_fishery
from fishsheets.templates.methods.sharing.layout import add_sharing
from fishsheets.templates.methods.xsa.layout import add_assessment, add_diagnostics

from .front_page import fill_front_page


def layout(inputs: AdviceInputs, advice: Advice, pages: Pages) -> None:
    year = inputs.year_run.stop + 1
    _cover(inputs, pages, year)
    purpose = "Every figure here follows, by formulas, from the catches and surveys on the yellow tabs."
    front_page = pages.add(Part.SUMMARY, "Advice", f"{pages.title} for {year}", purpose)
    front_page.is_one_page = True
    pages.book.opens_on = front_page.name
    overrides = _agreed_values(advice, pages)

    add_assessment(inputs, advice.assessment, pages)
    add_diagnostics(advice.assessment, pages)
    purpose = "The recruits to come, the means of the last three years, and the survivors."
    pages.add(Part.RESULTS, "Starting point", "From the assessment to the forecast", purpose).show("starting point")
    show_choices(pages, inputs.reference_points)
    purpose = "What the stock-recruit curve is fitted to."
    pages.add(Part.WORKINGS, "Pairs", "Spawning stock and recruits, from the assessment", purpose).show("pairs")
    show_points(pages, advice.points.computed, inputs.stock, sheet_name="Reference points")
    show_forecast(pages, advice.forecast)
    fill_front_page(front_page, pages, advice, overrides)

    purpose = "The year in between, and the catch and spawning stock at any F."
    page = pages.add(Part.SUMMARY, "Forecast", f"{inputs.stock}: the forecast", purpose)
    show_intermediate_year(page, advice.forecast)
    show_curves(pages, page, advice.forecast, marked=[STATUS_QUO, "Fmsy", THE_TAC])
    page.text(OPTION_NOTES, "How to read the options on the sheet Advice")

    if inputs.fishery is not None:
        _seasons(inputs.fishery, pages, year)
    if inputs.sharing is not None and advice.sharing is not None:
        if inputs.sharing.distribution is not None:
            _distribution(pages)
        add_sharing(inputs.sharing, advice.sharing, pages, inputs.stock)

    is_agreed = is_number(advice.tac.agreed[advice.tac.rows[0]])
    start = where(is_agreed, f"The TAC for {year}, AGREED and not computed, is ", f"The advised TAC for {year} is ")
    tac = pages.table("tac")
    pages.headline(join(start, amount(tac, 3, before=tac), " t."))


def _cover(inputs: AdviceInputs, pages: Pages, year: int) -> None:
    paragraphs = about(
        start="Read the sheet Advice. Overrides go on the sheet Agreed, and data on the sheets with yellow tabs.",
        method="XSA gives the stock, and RCT3 its recruits. From them follow the reference points, the forecast's "
        "options, the advised catch and its shares. Each link has its own sheets, as in a workbook of its own kind.",
        limits="Every result is a point estimate. Fmsy is deterministic, and the recent weights, mortality and fishing "
        "pattern are taken to last. Whether a law is precautionary takes a simulation, which this is not.",
        literature=f"XSA: Shepherd (1999). RCT3: Shepherd (1997). Reference points and laws: {COMFIE}. Seasons: "
        "Rechlin. Attachment: Hamre (1993).",
    )
    end = "the TAC" if inputs.sharing is None else "each party's tonnes"
    subtitle = f"From the catches and surveys of {span(inputs.year_run)} to {end} for {year}."
    pages.cover(f"{inputs.stock}: advice", subtitle, paragraphs)


def _agreed_values(advice: Advice, pages: Pages) -> Table:
    """Gives the sentence that names those in force."""
    purpose = "A value in a yellow cell replaces the computed one from there on. Empty the cell to undo that."
    page = pages.add(Part.SUMMARY, "Agreed", "Agreed values", purpose)
    listed = join(*(where(is_in_force, f"  • {name}", "") for name, is_in_force in advice.overrides.items()))
    state = where(listed.equals(""), "No agreed value replaces a computed one.", join("AGREED, not computed:", listed))
    sentence = page.sentence("agreed_state", "Which values are agreed", state)
    sentence.format = FLAGGED
    page.show("agreed")
    return sentence


def _seasons(fishery: PastFishery, pages: Pages, year: int) -> None:
    show_fishery(pages, fishery)
    purpose = "The F that takes the TAC, split at each age as the pattern on the sheet F is."
    pages.add(Part.WORKINGS, "Through the seasons", f"The stock through {year}", purpose).show("through the seasons")
    purpose = "Where and when the TAC would be taken, if the fishery keeps its pattern."
    page = pages.add(Part.SUMMARY, "By season", f"The TAC for {year} by season and area", purpose).show("TAC by season")
    page.charts(16).append(Chart("bars", "The TAC by season and area", [pages.table("season_tac")], "TAC (t)", "#,##0"))
    page.text(
        "Each season starts from what the last one left. A multiplier on the sheet Seasons moves fishing among the "
        "seasons and areas; it does not change the TAC. These areas are where the fleet fishes, and do not bear on "
        "the quotas.",
        "How to read it",
    )


def _distribution(pages: Pages) -> None:
    purpose = "By age, or by age and season. Weights and mortality come from the assessment. Change the yellow cells."
    pages.add(Part.INPUTS, "Distribution", "Inputs: where the stock is", purpose).show("distribution")
    purpose = "Stock weights are taken to be for 1 January, and to grow evenly to the next age's."
    pages.add(Part.WORKINGS, "Steps of life", "The forecast's stock, step by step", purpose).show("steps of life")
