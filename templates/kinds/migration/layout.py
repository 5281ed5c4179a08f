"""The sheets of a migration workbook, and what they say."""

from fishsheets.builder import Chart, figure, is_number, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import about

from .inputs import MigrationInputs


def layout(inputs: MigrationInputs, _: None, pages: Pages) -> None:
    _cover(inputs, pages)
    _results(pages)
    purpose = "Absolute numbers, all in one unit. The catch is the one between the surveys. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Surveys", "Inputs: surveys and catches", purpose)
    page.show_inputs(inputs.stock_start, inputs.stock_end, inputs.catch)
    page.show_inputs(inputs.interval, inputs.survey_error, inputs.catch_error)
    _workings(pages)


def _cover(inputs: MigrationInputs, pages: Pages) -> None:
    subtitle = "What fishing, migration and natural mortality did to each year class between two surveys of two areas."
    paragraphs = about(
        start="Read the sheet Results, and then Sensitivity. The observations are the yellow cells on the sheet "
        "Surveys.",
        method="Each year class gives four equations, for two stocks and two catches, in four rates: F in each area, "
        "net migration and a common M. The sheet finds the direction, and solves them.",
        limits="The surveys must be absolute, the two areas closed to others, and the rates steady between the "
        "surveys. Small errors in the surveys make large ones in E and M.",
        literature="Lassen, H. and Sjöstrand, B. 1980. Estimation of mortality components for some Baltic herring "
        "stocks in 1979. ICES C.M. 1980/J:11.",
    )
    pages.cover(f"{inputs.stock}: fishing, migration and natural mortality", subtitle, paragraphs)
    m = pages.table("mean_natural_mortality")
    e = pages.table("mean_emigration")
    start = "Over the year classes, the mean natural mortality is "
    sentence = join(start, figure(m, 2), " and the mean migration ", figure(e, 2), " per year.")
    otherwise = "These surveys and catches admit no solution: the sheet Results says why."
    pages.headline(where(is_number(m), sentence, otherwise))


def _results(pages: Pages) -> None:
    purpose = "Rates per year. E is the rate at which fish leave one area for the other, net of any that come back."
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose).show("exact rates")
    page.is_one_page = True
    charts = page.charts(15)
    for title, prefix in (("Exact", ""), ("As published", "published_")):
        rates = [pages.table(prefix + "emigration"), pages.table(prefix + "natural_mortality")]
        charts.append(Chart("bars", title, rates, "Rate (per year)", "0.0", from_zero=False))
    page.show("published rates").text(
        "The paper's equations are right, but its printed Table 2 does not follow from them. It follows if the "
        "immigration term of equation 2b is doubled. That cause is inferred from the fit: the authors do not state it."
    )

    purpose = "By what percentage a rate moves if one observation is 1% larger."
    page = pages.add(Part.RESULTS, "Sensitivity", "How far the exact rates can be trusted", purpose)
    page.show("mean sensitivity").text(
        "The errors follow from those of the surveys and catches, on the sheet Surveys. If these are independent, the "
        "first is the rate's coefficient of variation. The paper gives the second, in which all of them push the same "
        "way. A rate of 0 has no relative error."
    )
    page.show("sensitivity")


def _workings(pages: Pages) -> None:
    purpose = "The donor is the area that loses fish faster than its catch explains."
    pages.add(Part.WORKINGS, "Direction", "Which way the fish go", purpose).show("direction").text(
        "Fault 1: the donor did not decline. Fault 2: the catches so far exceed the stocks' loss that M would be below "
        "−2; are they in the unit of the surveys? A year class with a fault has stand-in numbers in the workings, "
        "and no result."
    )
    purpose = "Area 1 is the donor and area 2 the receiver. The two searches are on the last sheets."
    pages.add(Part.WORKINGS, "Solution", "The rates over the whole interval", purpose).show("solution")
    purpose = "Each column halves the range in which the one unknown lies."
    pages.add_long("Search", "The search for the exact solution", purpose).show("search")
    pages.add_long("Search, as published", "The search with one term doubled", purpose).show("search as published")
    purpose = "The solution with one value moved by a hundred-thousandth."
    pages.add_long("Derivatives", "How the rates follow each observation", purpose).show("derivatives")
