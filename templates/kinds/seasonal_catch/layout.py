"""The sheets of a seasonal-catch workbook, and what they say."""

from fishsheets.builder import Chart, figure, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import about
from fishsheets.templates.framework.number_formats import ticks
from fishsheets.templates.methods.seasons.layout import show_fishery

from .inputs import SeasonalInputs
from .model import Prediction


def layout(inputs: SeasonalInputs, prediction: Prediction, pages: Pages) -> None:
    subtitle = "What each area catches in each season, when all of them fish the same stock."
    paragraphs = about(
        start="Read the sheet Results. To try other fishing, change the multipliers on the sheet Seasons.",
        method="The stock is followed through the seasons by the catch equation, with the areas competing for the "
        "same fish.",
        limits="F is measured against the whole stock, so where the fish are must be like in the year that gave the "
        "F. Natural mortality is even through the year.",
        literature="Rechlin, O. On the separation of catch projections for a stock with seasonal fisheries in "
        "different areas: herring assessment unit Division IIIa and Western Baltic Sea. Undated; it cites work of "
        "1989.",
    )
    pages.cover(f"{inputs.stock}: catch by area and season", subtitle, paragraphs)
    percent = figure(100 * prediction.in_numbers.overstated, 1)
    sentence = join(
        "Predicting each area alone for a full year would overstate the catch in numbers by ", percent, "%."
    )
    pages.headline(where(prediction.catch.sum(*prediction.catch.axes) > 0, sentence, ""))
    _show_results(prediction, pages)

    purpose = "Z is the season's M and the F of all areas. Catch = F × the mean stock (Rechlin's Table 2)."
    pages.add(Part.RESULTS, "By season", "The stock through the seasons", purpose).show("by season")
    purpose = "\"Each area alone\" takes its whole year's catch from the January stock (Rechlin's Table 3)."
    pages.add(Part.RESULTS, "By age", "The year's catch, predicted in both ways", purpose).show("by age")

    purpose = "An illustration only. No result of this workbook rests on it."
    page = pages.add(Part.DIAGNOSTICS, "As printed", "The paper's equations, read literally", purpose)
    page.text(
        "As printed, Rechlin's equations give each area a Z of its own, and so count natural mortality once for each "
        "area. They do not give his Table 2. One Z for all areas does, and the other sheets use that."
    )
    page.show("as printed")

    purpose = "Numbers and natural mortality at age. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Stock", "Inputs: the stock on 1 January", purpose)
    page.show_inputs(inputs.numbers, inputs.natural_mortality)
    show_fishery(pages, inputs)


def _show_results(prediction: Prediction, pages: Pages) -> None:
    purpose = (
        "Each season starts from what the last one left. Below the year's total is the usual full-year prediction."
    )
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose).show("catch in numbers")
    drawn = prediction.in_numbers.by_season_and_area
    if prediction.in_tonnes is not None:
        page.show("catch in tonnes")
        drawn = prediction.in_tonnes.by_season_and_area
    chart = Chart("bars", "Catch by season and area", [drawn], f"Catch ({drawn.unit})", ticks(drawn.format))
    page.charts(16).append(chart)
    page.text(
        "Predicted alone, each area fishes the whole January stock as if no other area did, so some fish are caught "
        "twice. Season by season, a fish that one area has caught is gone for all the others.",
        "Why the two predictions differ",
    )
