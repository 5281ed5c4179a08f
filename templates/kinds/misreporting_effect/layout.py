"""The sheets of a misreporting-effect workbook, and what they say."""

from fishsheets.builder import Chart, Expression, join, rounded, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.framework.number_formats import in_units, ticks
from fishsheets.templates.methods.xsa import layout as xsa

from .inputs import EffectInputs
from .model import Misreported


def layout(inputs: EffectInputs, misreported: Misreported, pages: Pages) -> None:
    subtitle = "What XSA and its retrospective runs would say, if only part of the catch were reported."
    paragraphs = about(
        start="Read the sheets Effect and Retrospective. The fractions reported are on the sheet Misreporting.",
        method="The data are taken as true. The catch, and any fleet's index, are multiplied by the fraction reported, "
        "and assessed again. The sheets Summary, F at age and N at age show that second assessment.",
        limits="The truth is itself an XSA, so its own errors are not seen. Misreporting is alike at all ages.",
        literature=f"{COMFIE}, section 5.2.3. XSA is Shepherd's (1999).",
    )
    pages.cover(f"{inputs.stock}: the effect of misreporting", subtitle, paragraphs)
    _add_effect(pages)

    purpose = "1 is all of it. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Misreporting", "Inputs: the fractions reported", purpose)
    page.show_inputs(inputs.catch_reported, inputs.fleet_reported)
    data = misreported.data
    xsa.add_inputs(data, pages)
    page = pages.add(Part.WORKINGS, "As reported", "The data as they would be reported", "Each times its fraction.")
    page.show("as reported")
    xsa.add_main_run(pages)
    xsa.add_results(f"{inputs.stock}, as reported", data, misreported.run, misreported.results, pages)
    xsa.add_retrospective(data, pages)
    xsa.add_convergence(data, pages)
    xsa.add_side_run(pages, "true_", "True run", "The assessment of the data as given")
    pages.headline(_headline(inputs, pages))


def _add_effect(pages: Pages) -> None:
    purpose = "The assessment of the misreported data, beside that of the data as given. The misreporting is simulated."
    page = pages.add(Part.SUMMARY, "Effect", pages.title, purpose)
    page.is_one_page = True
    ssb = [pages.table("true_ssb"), pages.table("reported_ssb")]
    fbar = [pages.table("true_fbar"), pages.table("reported_fbar")]
    charts = page.charts(height=16)
    charts.append(Chart("lines", "SSB", ssb, in_units("SSB", ssb[0].unit), ticks(ssb[0].format)))
    charts.append(Chart("lines", "Mean F", fbar, in_units("Mean F", fbar[0].unit), "0.0"))
    page.show("effect").text(
        "Under a spell of misreporting, the latest F comes out too low, and earlier SSB too low too. The retrospective "
        "runs then revise the SSB downwards. A fleet that misreports with the catch can hide that pattern, or reverse "
        "it: a Mohn's rho near 0 does not clear an assessment.",
        "How to read it",
    )


def _headline(inputs: EffectInputs, pages: Pages) -> Expression:
    ssb = pages.table("ssb_ratio")[inputs.years[-1]]
    f = pages.table("fbar_ratio")[inputs.years[-1]]
    opening = f"With this misreporting, SSB in {inputs.year_run[-1]} seems "
    sentence = join(opening, rounded(100 * ssb), "% and F ", rounded(100 * f), "% of the truth.")
    return where(ssb.count() + f.count() > 1, sentence, "")
