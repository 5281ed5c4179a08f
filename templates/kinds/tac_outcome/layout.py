"""The sheets of a tac-outcome workbook, and what they say."""

from fishsheets.builder import Chart, Grid, Plot, Trace, exp, is_number, join, number_or, rounded, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.framework.number_formats import OFF_THE_CHART

from .inputs import OutcomeInputs
from .model import RATIO


def layout(inputs: OutcomeInputs, workings: Grid, pages: Pages) -> None:
    subtitle = "How catches and fishing mortality compared with what was set, and what misreporting does to a forecast."
    paragraphs = about(
        start="Read the sheets Results and Forecast bias. The data are on the sheet Years.",
        method="Outcome and plan are compared on the log scale. The bias of a forecast is in closed form, for "
        "Schaefer's model.",
        limits="The assessed F of the last years is uncertain. The bias takes the survey as exact.",
        literature=f"{COMFIE}, sections 5.5, 8.5 and 8.7. Its equations 25 and 27 to 29 give the bias.",
    )
    pages.cover(f"{inputs.stock}: TAC against outcome", subtitle, paragraphs)
    mean = pages.table("mean_log_catch_ratio")
    sentence = join("In a typical year of the period, the catch was ", rounded(100 * exp(mean)), "% of the TAC.")
    pages.headline(where(is_number(mean), sentence, ""))

    purpose = "A ratio above 1 means more than was planned. A dash means that a figure is missing."
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose).show("ratios")
    page.charts(16).append(_outcome_over_plan(workings, pages))
    page.text("The mean and the standard deviation of the logs can set the implementation error of a simulation.")

    purpose = "For a surplus-production model that is tuned to a survey. Change the yellow cells."
    page = pages.add(Part.RESULTS, "Forecast bias", "The bias of a biomass-dynamic forecast", purpose).show("bias")
    title = "The bias against the last year's reporting"
    page.charts(17).append(Chart("lines", title, [pages.table("bias_by_fraction")], "Forecast ÷ correct", "0.0"))
    page.show("bias by fraction").text(
        'An early survey is at the start of the last year, and a late one at its end. "No stock" means that the '
        "reported catch is more than the stock is thought to hold. If misreporting has never changed, c is 1 ÷ alpha, "
        "and so is every ratio."
    )

    purpose = "Any cell may be empty. The catch includes what was unreported. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Years", "Inputs: what was set, and what happened", purpose)
    page.show_inputs(inputs.tac, inputs.catch, inputs.predicted_f, inputs.assessed_f, inputs.unreported)
    page.show_inputs(inputs.period.first, inputs.period.last, caption="The period of the means")
    pages.add(Part.WORKINGS, "Means", "What the means are made of", "A value of −1 is off the chart.").show("means")


def _outcome_over_plan(workings: Grid, pages: Pages) -> Plot:
    years = workings.labels
    traces = []
    for ratio in (pages.table("catch_ratio"), pages.table("f_ratio")):
        drawn = workings.working(f"chart_{ratio.name}", ratio.title, number_or(ratio, OFF_THE_CHART), format=RATIO)
        traces.append(Trace("points", years, drawn))
    one = pages.calculation.constant("ratio_as_planned", "Outcome ÷ plan, if as planned", 1, before=years**0)
    traces.append(Trace("dashes", years, workings.working("chart_level", "As planned", one), colour=7))
    return Plot("Outcome ÷ plan", traces, "Year", "Ratio", "0", "0.0", x_labels=workings.rows[0])
