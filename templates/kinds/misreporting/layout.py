"""The sheets of a misreporting workbook, and what they say."""

from collections.abc import Mapping

from fishsheets.builder import Chart, is_number, join, rounded, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.framework.cover import COMFIE, about
from fishsheets.templates.framework.number_formats import in_units, ticks
from fishsheets.templates.methods.fits import verdict
from fishsheets.templates.methods.stock_data.layout import add_catch_and_biology, add_fleets

from .inputs import MisreportingInputs
from .model import METHODS, Estimate

_HOW_TO_READ = (
    "Survey, linear: the survey alone, with the selection given. Survey, full: the same, with the selection estimated. "
    "With sampling: the survey, the catch's age composition and the trusted landings. Proportions: a VPA from that "
    "composition and the survey's F.\n"
    "The VPA from proportions is the least steady, since an error in F piles up in all earlier years. "
    "All take the survey as unbiased. They smooth F, so a real, sudden fall in fishing looks like misreporting."
)
_OWN_VALUES = (
    "An empty catchability or selection takes that of the method with sampling, or 1 if that method is left out. "
    "Your own F and survivors are for the VPA from proportions; where they are empty it takes the survey-only model's. "
    "Survivors are by their age in the last year, on the scale of the survey over its catchability."
)
_NEGATIVE_F = (
    "Some F or selection is NEGATIVE: the survey declines less than M alone implies. Check the catchability at age."
)


def layout(inputs: MisreportingInputs, estimates: Mapping[str, Estimate], pages: Pages) -> None:
    _cover(inputs, pages)
    _catches(inputs, estimates, pages)
    _stock(inputs, pages)
    _inputs(inputs, pages)
    _workings(inputs, pages)


def _cover(inputs: MisreportingInputs, pages: Pages) -> None:
    paragraphs = about(
        start="Read the sheet Results. The suspect years are marked on the sheet Assumptions.",
        method="Three separable models are fitted by Gauss-Newton steps, two of them to the survey alone. A fourth "
        "method is a VPA that needs only the proportions of the catch at age.",
        limits="The survey must be unbiased, with a steady catchability, and the fishing pattern and M must be steady "
        "too. The estimates come without errors, and are no proof of misreporting.",
        literature=f"{COMFIE}, sections 5.2.2 and 5.3. Its equation 7 lacks the logarithm in the penalty, which is "
        "restored here.",
    )
    subtitle = "The catch as a survey and the catch's age composition imply it, beside the catch as reported."
    pages.cover(f"{inputs.stock}: what was really caught", subtitle, paragraphs)
    fraction = pages.table("suspect_fraction")
    (methods,) = fraction.axes
    least = rounded(100 * fraction.min(methods))
    most = rounded(100 * fraction.max(methods))
    sentence = join(
        "By these methods, from ", least, "% to ", most, "% of the catch in the suspect years was reported."
    )
    pages.headline(where(is_number(fraction[methods[0]]), sentence, ""))


def _catches(inputs: MisreportingInputs, estimates: Mapping[str, Estimate], pages: Pages) -> None:
    purpose = "A fraction of 1 means that the whole catch was reported. The plus group is left out."
    page = pages.add(Part.SUMMARY, "Results", pages.title, purpose)
    page.is_one_page = True
    catches = [pages.table("reported_landings"), pages.table("true_landings")]
    title = "The catch as reported, and by each method"
    page.charts(19).append(
        Chart("lines", title, catches, in_units("Catch", inputs.biomass_unit), ticks(catches[0].format))
    )
    page.show("catches")
    for name, estimate in estimates.items():
        sentence = join(f"{METHODS[name]}: ", verdict(estimate.last_move, estimate.steps), ".")
        page.sentence(f"{name}_convergence", f"{METHODS[name]}: whether it converged", sentence)
    page.text(_HOW_TO_READ, "How to read it")


def _stock(inputs: MisreportingInputs, pages: Pages) -> None:
    purpose = (
        "On the scale of the trusted landings. The survey-only methods carry the last year's F over from the year "
        "before."
    )
    page = pages.add(Part.RESULTS, "Stock", "Fishing and the stock, by each method", purpose)
    f = pages.table("reference_age_f")
    selection = pages.table("fitted_selection")
    is_negative = (f.min(*f.axes) < 0) | (selection.min(*selection.axes) < 0)
    page.sentence("negative_f", "Whether any F is negative", where(is_negative, _NEGATIVE_F, ""))
    biomass = pages.table("biomass")
    charts = page.charts(17)
    charts.append(Chart("lines", f.title, [f], "F (per year)", "0.0", from_zero=False))
    charts.append(Chart("lines", "Biomass", [biomass], in_units("Biomass", inputs.biomass_unit), ticks(biomass.format)))
    page.show("stock")


def _inputs(inputs: MisreportingInputs, pages: Pages) -> None:
    purpose = "Which years are suspect, and how far each kind of data is believed. Change the yellow cells."
    page = pages.add(Part.INPUTS, "Assumptions", "Inputs: assumptions", purpose)
    page.show_inputs(inputs.is_suspect, inputs.reference_f, inputs.oldest_f)
    page.show_inputs(inputs.catchability, inputs.selection, caption="For the survey-only models")
    page.show_inputs(inputs.survivors)
    page.text(_OWN_VALUES)
    page.show_inputs(inputs.smoothing, inputs.typical_f, caption="Survey only")
    errors = (inputs.survey_error, inputs.sampling_variance, inputs.trusted_error, inputs.suspect_error)
    page.show_inputs(*errors, inputs.f_change, caption="With catch sampling")
    add_catch_and_biology(inputs, pages)
    purpose = "The models take one survey, and do not use its weight."
    add_fleets(inputs, pages, pages.add(Part.INPUTS, "Survey", "Inputs: the survey's timing", purpose))


def _workings(inputs: MisreportingInputs, pages: Pages) -> None:
    purpose = "Landings are catch × weight over the true ages."
    pages.add(Part.WORKINGS, "Observations", "The observations", purpose).show("observations")
    purpose = "The catch at the reference age follows from its F, and that at the other ages from the proportions."
    pages.add(Part.WORKINGS, "Proportions", "A VPA from the proportions of the catch", purpose).show("proportions")
    purpose = "A method that gives relative catches is scaled by its mean log ratio to the trusted landings."
    pages.add(Part.WORKINGS, "Scaling", "From relative catches to true ones", purpose).show("scaling")
    purpose = "On the scale of the trusted landings."
    pages.add(Part.WORKINGS, "Numbers", "Numbers on 1 January, by each method", purpose).show("numbers")

    for name in ("sampling", "linear", "full"):  # each may rest on the one before
        if name in inputs.fits:
            _fit(pages, name)
    purpose = "Each row solves the catch equation for one year and age."
    pages.add_long("Proportions steps", "F for each relative catch", purpose).show("proportions steps")


def _fit(pages: Pages, name: str) -> None:
    sheet = name.capitalize()
    purpose = "The stock that the unknowns give, its residuals, and their slopes in each unknown."
    pages.add_long(sheet, f"{METHODS[name]}: each step", purpose).show(name)
    purpose = "Which unknown belongs to each year, age and year class."
    pages.add_long(f"{sheet} unknowns", f"{METHODS[name]}: its unknowns", purpose).show(f"{name} unknowns")
    purpose = "Their solution is the step."
    pages.add_long(f"{sheet} equations", f"{METHODS[name]}: the normal equations", purpose).show(f"{name} equations")
