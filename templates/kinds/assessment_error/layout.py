"""The sheets of an assessment-error workbook, and what they say."""

from fishsheets.builder import Chart, join, rounded, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.methods.fits import verdict
from fishsheets.templates.methods.tuned_cohorts.layout import add_data, add_fit, add_results
from fishsheets.templates.methods.tuned_cohorts.model import Fit

from .inputs import ErrorInputs
from .model import MEASURES


def layout(inputs: ErrorInputs, cases: Fit, pages: Pages) -> None:
    paragraphs = about(
        start="Read the sheet Results. The misreporting is set on the sheet Experiment.",
        method="A tuned cohort analysis of the data is taken as the truth. Its catches are cut, its surveys are made "
        "exact or noisy, and it is assessed again and forecast for one year.",
        limits="F at the oldest ages and the fishing pattern are taken as known. The forecast has no recruits and no "
        "plus group.",
        literature=f"{COMFIE}, section 5.4, which does not state its design.",
    )
    subtitle = "How wrong the assessment and next year's catch would be, if part of the latest catches went unreported."
    pages.cover(f"{inputs.stock}: assessment error", subtitle, paragraphs)
    _results(inputs, cases, pages)

    purpose = "How much goes unreported, and for how long. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Experiment", "Inputs: the experiment", purpose)
    page.show_inputs(inputs.fraction_reported, inputs.target_f, inputs.survey_error, inputs.noisy_years)
    page.show_inputs(inputs.misreported_years, caption="With exact surveys")
    add_data(inputs, pages)
    add_fit(pages, "fit")
    add_results(inputs, pages, "Truth", f"{inputs.stock}: the stock that is taken as true")

    pages.add_long("Draws", "Random draws", "From a fixed seed.").show_inputs(inputs.survey_draws)
    purpose = "The true catch, cut in the last years, and the index that the true stock would give."
    pages.add_long("Reported", "What each case's assessment is given", purpose).show("reported")
    add_fit(pages, "cases")
    purpose = "The survivors, a year older, at the true fishing pattern and the last year's weights."
    pages.add(Part.WORKINGS, "Forecasts", "Next year's catch, by each case", purpose).show("forecasts")


def _results(inputs: ErrorInputs, cases: Fit, pages: Pages) -> None:
    purpose = "Each figure is the estimate relative to the truth. The experiment is simulated."
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose)
    convergence = join("All cases: ", verdict(cases.last_move.max(inputs.cases), inputs.steps.given), ".")
    convergence = page.sentence("cases_convergence", "Whether every case converged", convergence)
    page.show("exact surveys")
    errors = [pages.table(f"error_of_{name}") for name in MEASURES]
    chart = Chart("bars", "Error with exact surveys", errors, "Estimate ÷ truth − 1", "0%", from_zero=False)
    page.charts(16).append(chart)
    page.show("noisy surveys").text(
        "Hidden catches make F look low, so the forecast at status quo F is too small. The surveys keep the estimate "
        "of the stock nearer the truth. If every year is misreported alike, F is right and every size is wrong by "
        "that fraction.",
        "How to read it",
    )

    at_status_quo = rounded(100 * pages.table("error_of_status_quo_catch")[inputs.exact_cases[0]])
    at_target = rounded(100 * pages.table("error_of_target_catch")[inputs.exact_cases[0]])
    start = "In case 1, the forecast catch is off by "
    sentence = join(start, at_status_quo, "% at status quo F, and by ", at_target, "% at target F.")
    pages.headline(where(cases.unsettled > 0, convergence, sentence))
