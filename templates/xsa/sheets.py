"""An XSA workbook, put together."""

from collections.abc import Callable
from functools import cache

from fishsheets.builder import Book, Sheet, where

from .._pages import Pages, Part
from . import diagnostics, words
from .case import Case, Plan
from .inputs import add_inputs
from .prediction import add_prediction
from .recruitment import add_recruitment
from .results import add_results
from .retrospective import add_retrospective, summarise
from .run import Run, add_run
from .survivor_report import add_survivor_report

FORMAT_VERSION = 1


def describe(case: Case, plan: Plan) -> Book:
    settings, title = case.settings, case.stock.title
    book = Book(f"{title}: XSA", words.subtitle(case), "xsa", FORMAT_VERSION, words.about(case))
    book.setting("rounds", "Rounds", plan.rounds)
    book.setting("plain_rounds", "Of them, unaccelerated", plan.plain_rounds)
    pages = Pages(book)
    data = add_inputs(pages, case, plan)

    def run_on(sheet_for: Callable[[str], Sheet], prefix: str, label: str, removed: int = 0, fed: bool = True) -> Run:
        years = data.years[: len(data.years) - removed]
        run = add_run(sheet_for, prefix, case, plan, data, years, data.cannibalism if fed else None)
        if plan.is_accelerated:
            book.check(f"{label} must converge.", where(run.has_converged(data), 0, 1))
        return run

    main, without = run_on(cache(lambda key: _working_sheet(pages, key)), "", "The assessment"), None
    if data.cannibalism is not None:
        sheet = pages.add_long("Without cannibalism", "The assessment without cannibalism", words.SIDE_RUN)
        without = run_on(lambda _: sheet, "without_", sheet.title, fed=False)
    results = add_results(pages, title, data, plan, main, without)
    add_prediction(pages, case, data, main, results, add_recruitment(pages, case, data, results.recruits))

    shortened = []
    for removed in range(1, settings.retrospective + 1):
        year, prefix = case.stock.years[-1 - removed], f"retro_{removed}_"
        sheet = pages.add_long(f"Run to {year}", f"The retrospective run to {year}", words.SIDE_RUN)
        run = run_on(lambda _: sheet, prefix, sheet.title, removed)  # noqa: B023 (it is called at once)
        shortened.append(summarise(sheet, prefix, data, run, results.in_mean))
    if shortened:
        add_retrospective(pages, data, results, shortened)

    diagnostics.add_convergence(pages, data, plan, main)
    fitted = diagnostics.fit_observations(pages, data, main)
    diagnostics.add_residuals(pages, data, main, fitted)
    diagnostics.add_catchability(pages, data, main, fitted)
    add_survivor_report(pages, data, main, fitted)
    return book


def _working_sheet(pages: Pages, key: str) -> Sheet:
    if key in ("cells", "survivors"):
        return pages.add_long(*words.WORKINGS[key])
    return pages.add(Part.ROUNDS if key in ("fits", "mixing") else Part.WORKINGS, *words.WORKINGS[key])
