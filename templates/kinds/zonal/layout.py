"""The sheets of a zonal workbook."""

from fishsheets.builder import Chart, Expression, Grid, figure, join, pick, position, rounded, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.methods.sharing.layout import add_sharing
from fishsheets.templates.methods.sharing.model import Sharing

from . import words
from .inputs import HamreInputs, ZonalInputs
from .model import INDICES


def layout(inputs: ZonalInputs, sharing: Sharing | None, pages: Pages) -> None:
    _cover(inputs, pages)
    if inputs.attachment is not None:
        _results(inputs.attachment, pages, inputs.stock)
        _effect_of_fishing(inputs.attachment, pages)
        _inputs(inputs.attachment, pages)
        _workings(inputs.attachment, pages)
    if inputs.sharing is not None and sharing is not None:
        claims_in_words = add_sharing(inputs.sharing, sharing, pages, inputs.stock)
        if claims_in_words is not None:
            pages.headline(claims_in_words)


def _cover(inputs: ZonalInputs, pages: Pages) -> None:
    if inputs.sharing is None:
        title = f"{inputs.stock}: zonal attachment"
        subtitle = "How closely the stock is attached to each zone, by where its biomass is and by where it grows."
        about = {"Start here": words.START_WITH_RESULTS}
    else:
        title = f"{inputs.stock}: sharing the stock"
        subtitle = "How the stock would be shared, by each key and under each party's assumptions."
        start = words.START_WITH_SHARES if inputs.sharing.proposers is None else words.START_WITH_NEGOTIATION
        about = {"Start here": f"{start} {words.THE_BASIS}", "Sharing": words.SHARING}
    if inputs.attachment is not None:
        about |= {"Method": words.METHOD, "Limits": words.LIMITS, "Literature": words.LITERATURE}
    pages.cover(title, subtitle, about)


def _results(stock: HamreInputs, pages: Pages, name: str) -> None:
    purpose = "Each zone's share by biomass and by production, after the method of Hamre (1993)."
    page = pages.add(Part.RESULTS, "Results", f"{name}: share of each zone", purpose)
    basis = join("Shares at a fishing mortality of F = ", figure(stock.fishing_mortality, 6), " per year")
    page.sentence("results_basis", "The F behind the results", basis)
    grid = page.show("shares").blocks[-1]
    assert isinstance(grid, Grid)
    caption = "Why production has two readings"
    page.sentence("results_gap", "Where the readings differ most", _widest_gap(grid, pages), caption)
    page.text(words.WHY_TWO_READINGS)
    shares = [pages.table(f"{index}_share") for index in INDICES]
    page.charts(19).append(Chart("bars", "Share of each zone, by index", shares, "Share of the stock", "0%"))
    page.text(words.WHAT_THE_INDICES_MEAN, "What the indices measure")


def _widest_gap(shares: Grid, pages: Pages) -> Expression:
    (zones,) = shares.rows
    gap = pages.table("production_gap")
    widest = position(gap.max(zones), gap, zones)
    zone = pick(shares.labels, zones, widest)
    by_sheet = rounded(100 * pick(pages.table("production_share"), zones, widest))
    by_equation = rounded(100 * pick(pages.table("production_equation_share"), zones, widest))
    sentence = join(
        "The gap is widest for ", zone, ": ", by_sheet, "% by Hamre's sheet, ", by_equation, "% by his equation."
    )
    return where(gap.count(zones) > 0, where(gap.max(zones) >= 0.5, sentence, words.NO_GAP), words.NO_GROWTH)


def _effect_of_fishing(stock: HamreInputs, pages: Pages) -> None:
    purpose = "The shares at each fishing mortality listed on the sheet Fishing (Hamre's Figure 2)."
    by_prefix = {"": pages.add(Part.RESULTS, "Effect of fishing", "How the shares move with fishing", purpose)}
    if stock.alternative_stage_weight is not None:
        title = "The same, with the alternative stage weights"
        purpose = "The effect of fishing, with the column Alternative K in place of K (Hamre's Figure 3)."
        by_prefix["alternative_"] = pages.add(Part.RESULTS, "Alternative K", title, purpose)
    for prefix, page in by_prefix.items():
        charts = page.charts(20)
        for index, title in INDICES.items():
            share = pages.table(f"{prefix}sweep_{index}_share")
            charts.append(Chart("lines", title, [share], "Share of the stock", "0%"))
        page.show(f"{prefix}sweep_shares").text(words.SWEEP_NOTES)


def _inputs(stock: HamreInputs, pages: Pages) -> None:
    page = pages.add(
        Part.INPUTS, "Fishing", "Inputs: fishing", "How hard the stock is fished. Change the yellow cells."
    )
    page.show_inputs(stock.fishing_mortality, stock.recruits, caption="For the results")
    page.text("Recruits are the fish at the first step of life. They scale the totals, and cancel in the shares.")
    page.show_inputs(stock.sweep, caption="For the effect of fishing")

    purpose = "Mortality, weight and whereabouts at each step of life. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Stock", "Inputs: the stock and where it is", purpose)
    page.show("stock").text(words.STOCK_NOTES, "Notes")


def _workings(stock: HamreInputs, pages: Pages) -> None:
    purpose = "One year class through life, and its biomass in each zone (Hamre's Table 1)."
    page = pages.add(Part.WORKINGS, "Biomass", "Biomass by zone", purpose)
    notes = words.BIOMASS_NOTES if stock.plus_group is None else words.BIOMASS_NOTES + words.PLUS_NOTE
    page.show("biomass").text(notes, "How to read it")

    purpose = "Growth, credited to where the fish are when it ends (Hamre's Table 2)."
    page = pages.add(Part.WORKINGS, "Increment", "Growth by zone, as in Hamre's sheet", purpose)
    page.show("increment").text(words.INCREMENT_NOTES, "How to read it")

    purpose = "Growth, credited to where the fish are when it begins."
    page = pages.add(Part.WORKINGS, "Increment (equation)", "Growth by zone, as in Hamre's equation", purpose)
    page.show("increment_equation").text(words.EQUATION_NOTES, "How to read it")

    purpose = "The year class followed again at each fishing mortality."
    pages.add(Part.WORKINGS, "Sweep", "Workings for the effect of fishing", purpose).show("sweep")
