"""The sheets of a relative-tac workbook, and what they say."""

from fishsheets.builder import Chart, Grid, figure, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import about

from .inputs import RelativeTacInputs

_CONDITIONS = (
    "The index is in proportion to the size of the year class.\n"
    "F has stayed near the target. If it was higher, fewer fish are left, and these TACs are too large.\n"
    "The age pattern of the catch is stable.\n"
    "The paper gives the relative TAC only. The two TACs in tonnes are this workbook's own formulas."
)


def layout(inputs: RelativeTacInputs, results: Grid, pages: Pages) -> None:
    subtitle = "How the TAC should move from a base year, by the strength of the year classes that will be caught."
    paragraphs = about(
        start="Read the sheet Results. The inputs are the yellow cells on the sheets Assumptions and Year classes.",
        method="A year class yields its index times the yield per recruit. A fixed age pattern spreads that over the "
        "years, and each year's parts are added. No assessment is needed.",
        limits="The sheet Results lists the conditions. A year class without an index is taken to be average.",
        literature="Rikhter, V. A. 1988. On possible assessment of relative TAC value after the example of the Scotian "
        "silver hake (Div. 4VWX). NAFO SCR Doc. 88/04.",
    )
    pages.cover(f"{inputs.stock}: relative TAC", subtitle, paragraphs)
    ratio = pages.table("tac_ratio")
    last = results.rows[0][-1]
    words = ("By its year classes, the TAC of ", results.labels[last], " would be ", figure(ratio[last], 2))
    sentence = join(*words, " times that of ", inputs.base_year, ".")
    pages.headline(where(pages.table("base_relative_tac") > 0, sentence, ""))

    purpose = (
        "A dash means that an input on the sheet Assumptions is empty. Earlier years would need older year classes."
    )
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose).show("results")
    title = "The TAC by this method, and the actual TAC"
    page.charts(16).append(Chart("bars", title, [ratio, pages.table("actual_ratio")], "Base year = 1"))
    page.text(_CONDITIONS, "When this holds")

    purpose = "The yield at an age is its year class's relative yield times the age's part of the catch."
    page = pages.add(Part.RESULTS, "By age", "Each year's yield, by age", purpose).show("by age")
    if inputs.printed_yield is not None:
        page.text(
            "The paper rounds each year class's yield to one decimal, and each part to two, before it adds them. "
            "The sheet Results is not rounded."
        )

    page = pages.add(Part.INPUTS, "Assumptions", "Inputs: assumptions", "Change the yellow cells.")
    page.show_inputs(inputs.yield_per_recruit, inputs.base_year, caption="For the relative TAC")
    scaling = (inputs.base_catch, inputs.base_f, inputs.target_f, inputs.natural_mortality)
    page.show_inputs(*scaling, caption="For a TAC from the base year's catch")
    page.show_inputs(inputs.index_per_fish, inputs.cover_all_ages, caption="For a TAC from the number of recruits")
    page.show("age pattern")
    page.show_inputs(inputs.actual_tac, caption="For comparison")

    purpose = "An empty index is unknown, and takes the mean of the others; 0 is a value. Change the yellow cells."
    pages.add(Part.INPUTS, "Year classes", "Inputs: the year classes", purpose).show("year classes")
    purpose = "What the other years are measured against."
    pages.add(Part.WORKINGS, "Base year", "The base year", purpose).show("base year")
