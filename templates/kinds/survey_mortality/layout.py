"""The sheets of a survey-mortality workbook, and what they say."""

from fishsheets.builder import Chart, figure, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about

from .inputs import MortalityInputs


def layout(inputs: MortalityInputs, _: None, pages: Pages) -> None:
    _cover(inputs, pages)
    _results(inputs, pages)
    _inputs(inputs, pages)
    title = "The index over its catchability, as logarithms"
    pages.add(Part.WORKINGS, "Logs", title, "A dash means no observation.").show("logs")
    purpose = "Each year class's means are taken out, so that all share one slope."
    pages.add(Part.WORKINGS, "Catch curve", "The catch curve, by year class", purpose).show("catch curve workings")


def _cover(inputs: MortalityInputs, pages: Pages) -> None:
    paragraphs = about(
        start="Read the sheet Results, and then By cell.",
        method="Z is the log of a year class's index over its index a year later. The catch curve is one slope through "
        "the log indices of many year classes, each at its own level. It bridges years without a survey.",
        limits="Catchability must be steady, and its differences by age known. Migration counts as mortality.",
        literature=f"{COMFIE}, sections 6.4.6, 8.14 and 9.4, which give the methods in words.",
    )
    subtitle = "How fast each year class declines from one survey to the next."
    pages.cover(f"{inputs.stock}: mortality from the survey", subtitle, paragraphs)
    z = figure(pages.table("curve_z"), 2)
    error = figure(pages.table("curve_se"), 2)
    sentence = join(
        "The catch curve gives a total mortality of ", z, " per year, with a standard error of ", error, "."
    )
    pages.headline(where(pages.table("curve_freedom") > 0, sentence, ""))


def _results(inputs: MortalityInputs, pages: Pages) -> None:
    purpose = "Z is the rate of all deaths. The catch curve's ages and years are chosen on the sheet Assumptions."
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose).show("catch curve")
    page.is_one_page = True
    charts = page.charts(17)
    sources = ["survey"] if inputs.assessment is None else ["survey", "assessed"]
    for word in ("age", "year"):
        means = [pages.table(f"{source}_z_by_{word}") for source in sources]
        charts.append(Chart("bars", f"Mean Z by {word}", means, "Z (per year)", "0.0", from_zero=False, labelled=False))
    page.show("means").text(
        "One survey's error enters two values of Z with opposite signs, so single cells mean little. The assessment's "
        "Z is for the same stretch of time, and the same cells. The standard error ignores any effect of the survey's "
        "year, and is then too small.",
        "How to read it",
    )

    purpose = (
        "Negative values are kept. A dash means that an index is missing or 0, or that the older age is a plus group."
    )
    pages.add(Part.RESULTS, "By cell", "Total mortality Z, from each year and age to the next", purpose).show("by cell")
    if inputs.assessment is not None:
        purpose = (
            "The index over its catchability, against the numbers at the time of the survey. "
            "Orange is more, blue fewer."
        )
        pages.add(Part.RESULTS, "Against N", "The survey against the assessed numbers", purpose).show("against numbers")
    purpose = "The sheet By cell, with a row for each year class."
    pages.add(Part.RESULTS, "By year class", "Total mortality Z along each year class", purpose).show("by year class")


def _inputs(inputs: MortalityInputs, pages: Pages) -> None:
    purpose = "An empty cell or 0 is no observation. Change the yellow cells."
    pages.add(Part.INPUTS, "Survey", "Inputs: the survey", purpose).show_inputs(inputs.survey.index)

    purpose = "The catch curve should take fully recruited ages only. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Assumptions", "Inputs: assumptions", purpose)
    page.show_inputs(inputs.timing, inputs.plus_group)
    page.show("catchability")
    ends = (inputs.curve_ages.first, inputs.curve_ages.last, inputs.curve_years.first, inputs.curve_years.last)
    page.show_inputs(*ends, inputs.fishing_mortality, caption="The catch curve")

    if inputs.assessment is not None:
        purpose = "Any cell may be empty. Change the yellow cells."
        page = pages.add(Part.INPUTS, "Assessment", "Inputs: the assessment", purpose)
        page.show_inputs(inputs.assessment.numbers)
        page.show_inputs(inputs.assessment.z)
