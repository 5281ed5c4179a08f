"""The report's spreadsheet: a reader picks a stock and the laws from lists."""

from fishsheets.builder import as_typed, join, where
from fishsheets.templates.framework import Pages, Part
from fishsheets.templates.kinds.hcl.inputs import ReportInputs
from fishsheets.templates.kinds.hcl.model.measures import Comparison
from fishsheets.templates.methods.strategy_evaluation.report_design import OWN

from .results import FROM_A_SEED, show_cover, show_results


def show_report_stock(inputs: ReportInputs, comparison: Comparison, pages: Pages) -> None:
    show_cover(
        pages,
        "Harvest control laws",
        start="Pick a stock and the laws on the sheet Choose, then read the sheet Results.",
    )
    _show_choices(inputs, pages)
    _show_lists(pages)
    _show_reference_points(inputs, pages)
    _show_workings(pages, comparison.trials.letters)
    has_no_fmsy = pages.table("fmsy") >= inputs.f_top
    caveat = where(has_no_fmsy, " It has no true Fmsy: see the sheet Reference points.", "")
    show_results(
        pages,
        comparison,
        basis=join("Stock: ", inputs.sets, f". {inputs.replicates} replicates of {inputs.years} years.", caveat),
        note_on_laws="The laws are drawn with the true reference points. One that rests on Fmed too may fish less.",
    )


def _show_choices(inputs: ReportInputs, pages: Pages) -> None:
    purpose = "Pick from the lists in the yellow cells. Every replicate is then computed again."
    page = pages.add(Part.SUMMARY, "Choose", "Choose a stock and the laws", purpose)
    page.show_inputs(inputs.sets, caption="Stock")
    in_words = join(
        inputs.sets,
        ": ",
        pages.table("used_selection"),
        " selection, growth K ",
        as_typed(pages.table("used_growth")),
        ", b ",
        as_typed(pages.table("used_b")),
        ", recruitment variance ",
        as_typed(pages.table("used_variance")),
        ".",
    )
    page.sentence("stock_in_words", "The picked stock", in_words)
    page.show("picked laws")
    own_set = inputs.own_set
    caption = f'Your own stock, used if you pick "{OWN}"'
    page.show_inputs(own_set.selection, own_set.growth, own_set.b, own_set.variance, caption=caption)
    own_law = inputs.own_law
    page.show_inputs(own_law.base, own_law.kappa, own_law.blow, caption=f'Your own law, used if you pick "{OWN}"')
    page.show_inputs(inputs.natural_mortality, inputs.fmsy_limit, caption="For every stock")
    errors = inputs.errors
    caption = "Errors, as log standard deviations"
    page.show_inputs(errors.reference_points, errors.observation, *errors.start, caption=caption)


def _show_lists(pages: Pages) -> None:
    purpose = "What each entry of the lists on the sheet Choose stands for."
    pages.add(Part.INPUTS, "Lists", "The report's stocks and laws", purpose).show("lists").text(
        "The report's table of stocks is lost; this numbering is the one that fits its results best.\n"
        "Each law gives Fpa = its point × exp(−2 kappa) at or above Bpa = Bmsy, and falls in a line to 0 at Blim. "
        "Fmed is estimated afresh each year, from the median survival of recruits so far.",
        "Notes",
    )


def _show_reference_points(inputs: ReportInputs, pages: Pages) -> None:
    purpose = "Those of the stock that is picked. The laws see them with error."
    page = pages.add(Part.RESULTS, "Reference points", "The stock's true reference points", purpose)
    page.show("reference points")
    ssb = pages.table("table_ssb")
    slope = pages.table("table_catch_slope")
    (rows,) = ssb.rows
    notes = {
        "fmsy": where(
            pages.table("fmsy") >= inputs.f_top,
            "This stock has no Fmsy: its yield rises up to the highest F, which stands in for it.",
            "Yield has a maximum within the table.",
        ),
        "fcrash": where(
            ssb[rows[-1]] > 0,
            "This stock has no Fcrash up to the highest F, which stands in for it.",
            "The stock has an Fcrash within the table.",
        ),
        "f_tenth": where(
            slope[rows[-1]] > slope[rows[0]] / 10,
            "This stock has no F0.1 up to the highest F, which stands in for it.",
            "The stock has an F0.1 within the table.",
        ),
    }
    for name, note in notes.items():
        page.sentence(f"{name}_note", f"Whether {name} exists", note)
    page.text("As in the report, the points are rows of a table in steps of 0.01, and F0.1 is rounded up.")


def _show_workings(pages: Pages, letters: str) -> None:
    purpose = "Each value comes from the sheet Lists, or from your own on the sheet Choose."
    pages.add(Part.WORKINGS, "In use", "What the picks stand for", purpose).show("in use")
    purpose = "Weight is 100 (1 − exp(−K age))³, and fish are mature from a weight of 50."
    pages.add(Part.WORKINGS, "Stock", "The stock at age", purpose).show("stock")
    purpose = "The reference points are read from this table."
    pages.add(Part.WORKINGS, "Equilibria", "Equilibrium at each F", purpose).show("equilibria")
    purpose = "The F that holds the stock at half of Bmsy, found by halving."
    pages.add_long("Start", "The depleted start", purpose, Part.WORKINGS).show("start")
    purpose = "What one entrant adds to the stock, so many years after it entered."
    pages.add_long("Weights", "The weights of the sum", purpose, Part.WORKINGS).show("weights")
    pages.add_long("Draws", "Random draws", FROM_A_SEED).show("draws")
    pages.add_long("Errors", "What the draws do", "Each multiplier is lognormal, with a mean of 1.").show("errors")
    purpose = "Fished ages all die at one rate, so a weighted sum of past entrants gives the stock exactly."
    for letter in letters:
        pages.add_long(f"Runs {letter}", f"Each replicate under law {letter}", purpose).show(f"runs {letter}")
