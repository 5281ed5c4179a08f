"""The sheets of a misreporting-screen workbook, and what they say."""

from fishsheets.builder import Axis, Grid, Plot, Trace, exp, join, where
from fishsheets.templates.framework import Page, Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.framework.number_formats import OFF_THE_CHART, ticks

from .inputs import ScreenInputs

# Percentages, which the kind's tests measure.
RATES = {"cut years flagged": 98, "clean years flagged": 13, "true slope rejected": 26}
_FALSE_ALARMS = (
    f"In simulations of 15 years with a log error of 0.15, the screen flagged {RATES['cut years flagged']}% of three "
    f"years that were cut to 40%. With no misreporting at all it flagged {RATES['clean years flagged']}% of the years, "
    f"and its 5% test rejected a true slope of 1 in {RATES['true slope rejected']}% of the series. Survey error pulls "
    "the slope down, and an assessment that was tuned to this survey is not independent of it."
)
_STEPS_OF_A_CURVE = 20


def layout(inputs: ScreenInputs, logs: Grid, pages: Pages) -> None:
    subtitle = "The years in which the assessed biomass is out of line with a survey."
    paragraphs = about(
        start="Read the sheet Results. The data are on the sheet Series.",
        method="The line of least median of squares is found by trying the slope of every pair of years. Years far "
        "from it are flagged, and an ordinary line through the rest tests whether biomass is in proportion to the "
        "survey.",
        limits="False alarms are common: the sheet Results says how common. A flag does not say which of the two "
        "series is wrong.",
        literature=f"{COMFIE}, section 5.2.1. The scale and the cutoff are those of Rousseeuw and Leroy (1987).",
    )
    pages.cover(f"{inputs.stock}: screen for misreported years", subtitle, paragraphs)

    page = pages.add(
        Part.INPUTS, "Series", "Inputs: the survey and the assessment", "In any units. Change the yellow cells."
    )
    page.show_inputs(inputs.cutoff)
    page.show_inputs(inputs.survey, inputs.biomass)
    purpose = "Residuals are from the resistant line. A value of −1 is off the chart."
    workings = pages.add(Part.WORKINGS, "Lines", "The two lines", purpose).show("lines")
    purpose = "A series with one term for every second degree of freedom."
    pages.add(Part.WORKINGS, "Student", "The chance of so large a t", purpose).show("student")
    purpose = "For each pair's slope, the narrowest band that holds more than half of the years."
    pages.add_long("Pairs", "The line of each pair of years", purpose).show("pairs")

    purpose = "Log biomass on log survey, by a line that up to half of the years cannot pull."
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose)
    page.is_one_page = True
    years = inputs.years.axis
    flagged = join(len(years) - pages.table("is_kept").sum(years), f" of the {len(years)} years are flagged.")
    pages.headline(page.sentence("verdict", "How many years are flagged", flagged))
    page.text(_FALSE_ALARMS, "A screen, and not proof")
    page.charts(18).append(_assessment_against_survey(inputs, logs, workings, pages))
    page.show("results")


def _assessment_against_survey(inputs: ScreenInputs, logs: Grid, workings: Page, pages: Pages) -> Plot:
    survey = inputs.survey
    shown = inputs.biomass.format
    steps = workings.grid(Axis("Step", range(_STEPS_OF_A_CURVE + 1)), "For the chart")
    low = survey.min(inputs.years.axis)
    high = survey.max(inputs.years.axis)
    along = low + (high - low) * steps.labels / _STEPS_OF_A_CURVE
    along = steps.working("chart_survey", "Survey index", along, format=survey.format)
    resistant = exp(pages.table("lms_intercept")) * along ** pages.table("lms_slope")
    slope = pages.table("refit_slope")
    ordinary = where(slope.count() > 0, exp(pages.table("refit_intercept")) * along**slope, OFF_THE_CHART)
    kept = where(pages.table("is_kept").equals(1), inputs.biomass, OFF_THE_CHART)
    flagged = where(pages.table("is_kept").equals(0), inputs.biomass, OFF_THE_CHART)
    traces = [
        Trace("line", along, steps.working("chart_lms", "Resistant line", resistant, format=shown)),
        Trace("dashes", along, steps.working("chart_refit", "Ordinary line", ordinary, format=shown), colour=7),
        Trace("points", survey, logs.working("chart_kept", "Kept", kept, format=shown), colour=0),
        Trace("points", survey, logs.working("chart_flagged", "Flagged", flagged, format=shown), colour=5),
    ]
    return Plot("The assessment against the survey", traces, "Survey index", "Assessed biomass", y_format=ticks(shown))
