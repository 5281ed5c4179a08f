"""Which of the reference's values each table must have."""

from fishsheets.evaluator.reference import migration
from fishsheets.evaluator.reference.means import mean_of_known
from fishsheets.templates.framework import Expected, WorkbookReader

from .inputs import MigrationInputs

_RATE_MARGIN = 1e-9  # a rate is a difference, and may be 0
DERIVATIVE_BOUND = 1e-6  # the sheet's derivatives are by steps of 1e-5; the reference's are exact


def crosscheck(inputs: MigrationInputs, workbook: WorkbookReader) -> dict[str, Expected]:
    start = inputs.stock_start.given
    exact = migration.solve_each(start, inputs.stock_end.given, inputs.catch.given)
    published = migration.solve_each(start, inputs.stock_end.given, inputs.catch.given, as_published=True)
    rates = {}
    for prefix, solved in (("", exact), ("published_", published)):
        for name, values in vars(migration.per_year(solved, inputs.interval.given)).items():
            rates[f"{prefix}{name}"] = values
            rates[f"mean_{prefix}{name}"] = mean_of_known(values, axis=0)

    found = migration.errors(start, exact, inputs.survey_error.given, inputs.catch_error.given)
    errors = {}
    for name, values in vars(found).items():
        errors[name] = values
        errors[f"mean_{name}"] = mean_of_known(values, axis=1)
    margin = found.part_of_largest(DERIVATIVE_BOUND)
    expected_rates = workbook.expecting(rates, margin=_RATE_MARGIN)
    return expected_rates | workbook.expecting(errors, tolerance=DERIVATIVE_BOUND, margin=margin)
