"""The sheets of a survey workbook, and what they say."""

from fishsheets.builder import Chart, Expression, Table, amount, figure, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about

from .inputs import SurveyInputs

_SUBTITLES = {
    "trawl": "Numbers by length and age, from the area that a bottom trawl swept.",
    "acoustic": "Numbers by length and age, from the echo in each rectangle and layer.",
    "transects": "Numbers by length and age, from the echo along transects.",
}
_METHODS = {
    "trawl": "Each haul gives a density, by a width that grows with the fish. A stratum's mean is raised to its area.",
    "acoustic": "Each rectangle's echo is divided by that of one fish, and split by the lengths in its hauls.",
    "transects": "Each stratum's echo is divided by that of one fish, and split by the lengths in its hauls.",
}
_NOTES = {
    "trawl": "The CV is the standard error over the estimate. A stratum with one station adds no variance, so the CV "
    "is then too small. With few stations, twice the standard error covers the truth less often than 95%.",
    "acoustic": "The echo is turned into fish by the mean echo of one fish in the hauls. There is no CV.",
    "transects": "The CV covers the echo alone, not the lengths or the target strength. A stratum with one transect "
    "adds no variance, so the CV is then too small.",
}


def layout(inputs: SurveyInputs, _: None, pages: Pages) -> None:
    _cover(inputs, pages)
    _results(inputs, pages)
    _inputs(inputs, pages)
    _workings(inputs, pages)


def _cover(inputs: SurveyInputs, pages: Pages) -> None:
    method = inputs.method.given
    carried = "its station's density" if method == "transects" else "its stratum's numbers per aged fish"
    paragraphs = about(
        start="Read the sheets Results and Each stratum.",
        method=f"{_METHODS[method]} In the age-length key, each fish carries {carried} in its length group.",
        limits="The result is an index: fish that avoid the gear, or lie outside the strata, are not in it.",
        literature=f"{COMFIE}, sections 8.8, 8.10 and 8.11. The variances are this workbook's own.",
    )
    pages.cover(f"{inputs.stock}: survey estimate", _SUBTITLES[method], paragraphs)


def _results(inputs: SurveyInputs, pages: Pages) -> None:
    page = pages.add(Part.SUMMARY, "Results", pages.title, "Numbers of fish in the strata that were sampled.")
    page.is_one_page = True
    remarks = join(*_remarks(inputs, pages))
    or_none = where(remarks.equals(""), "No stratum or length group is left out.", remarks)
    gaps = page.sentence("gaps", "What the estimate leaves out", or_none)
    pages.headline(join("The estimate is ", amount(pages.table("total_numbers") / 1e6, 2), " million fish. ", gaps))
    charts = page.charts(16)
    charts.append(_numbers_chart("Numbers by length", pages.table("numbers_by_length")))
    if inputs.fish is not None:
        charts.append(_numbers_chart("Numbers by age", pages.table("numbers_at_age")))
    notes = f"{_NOTES[inputs.method.given]} Fish of a length group without ages are shown apart, and are in no age."
    page.show("totals").text(notes, "How to read it")

    pages.add(Part.RESULTS, "Each stratum", "The estimate in each stratum", "All lengths together.").show(
        "each stratum"
    )
    if inputs.fish is not None:
        purpose = "One for each main area. A stratum without aged fish in a length group takes the key of the others."
        pages.add(Part.RESULTS, "Key", "The age-length key", purpose).show("key")
    if inputs.factors:
        purpose = "Fish of a length group without ages are in no class."
        pages.add(Part.RESULTS, "By class", "Numbers by class and age", purpose).show("classes")


def _numbers_chart(title: str, numbers: Table) -> Chart:
    # Each trailing comma divides by 1,000: whole numbers would leave the bars' labels no room.
    return Chart("bars", title, [numbers], "Million fish", "#,##0.0##,,", labelled=False)


def _remarks(inputs: SurveyInputs, pages: Pages) -> list[Expression]:
    """What the estimate leaves out. Each is empty where there is nothing to say."""
    strata = inputs.strata.axis
    if inputs.method.given == "acoustic":
        remarks = [where(pages.table("stratum_sum").sum(strata) > 0, "", "No fish were found. ")]
    else:
        samples = pages.table("samples_by_stratum")
        missed = samples.equals(0).sum(strata)
        single = samples.equals(1).sum(strata)
        extent: list[Expression | str] = []
        if inputs.method.given == "trawl":
            percent = 100 * pages.table("area_missed") / pages.table("area_shown").sum(strata)
            extent = [" (", figure(percent, 1), "% of the area)"]
        remarks = [
            where(missed > 0, join("Strata not sampled: ", missed, *extent, ". "), ""),
            where(single > 0, join("Strata without a variance: ", single, ". "), ""),
        ]
    if inputs.fish is not None:
        unassigned = pages.table("total_unassigned")
        percent = 100 * unassigned / pages.table("total_numbers")
        remarks.append(where(unassigned > 0, join(figure(percent, 1), "% of the fish have no age."), ""))
    return remarks


def _inputs(inputs: SurveyInputs, pages: Pages) -> None:
    gear = [inputs.width_factor, inputs.width_power, inputs.width_shortest, inputs.width_longest]
    if inputs.method.given != "trawl":
        gear += [inputs.pelagic_width, inputs.strength_slope, inputs.strength_intercept]
    purpose = "The defaults are the 1997 report's, for Barents Sea cod. Change the yellow cells."
    pages.add(Part.INPUTS, "Gear", "Inputs: the gear", purpose).show_inputs(*gear)
    purpose = "Each main area has a key of its own. Change the yellow cells."
    pages.add(Part.INPUTS, "Strata", "Inputs: the strata", purpose).show_inputs(*inputs.strata.tables)
    purpose = "A station with no catch counts as a zero. Change the yellow cells."
    pages.add(Part.INPUTS, "Stations", "Inputs: the stations", purpose).show_inputs(*inputs.stations.tables)
    purpose = "Raised to the whole haul. An empty cell is none."
    pages.add_long("Lengths", "Inputs: the catch by length", purpose, Part.INPUTS).show("lengths")
    if pages.has_step("transects"):
        purpose = "Each stands for its length times its spacing. Change the yellow cells."
        pages.add(Part.INPUTS, "Transects", "Inputs: the transects", purpose).show("transects")
    if inputs.covered_share is not None:
        purpose = "A fish without an age counts for nothing."
        pages.add_long("Fish", "Inputs: the aged fish", purpose, Part.INPUTS).show("fish")
        purpose = "1 if the survey covered the whole stock. Else take the share from a year in which it did."
        page = pages.add(Part.INPUTS, "Coverage", "Inputs: how much of each age was covered", purpose)
        page.show_inputs(inputs.covered_share)


def _workings(inputs: SurveyInputs, pages: Pages) -> None:
    purpose = "The trawl herds large fish from further out than small ones."
    pages.add_long("Widths", "The width that the trawl sweeps", purpose, Part.WORKINGS).show("widths")
    purpose = "Number ÷ (distance × width), added over the lengths of each group."
    pages.add_long("Densities", "Fish per square mile at each station", purpose).show("densities")
    purpose = "An empty cell means too few stations or transects."
    pages.add_long("By stratum", "Numbers by stratum and length group", purpose, Part.WORKINGS).show("by stratum")
    if inputs.fish is not None:
        purpose = "The weight that each aged fish carries, and the sums of those weights."
        pages.add_long("Key workings", "What the key is made of", purpose, Part.WORKINGS).show("key workings")
