"""Which of the reference's values each table must have."""

from numpy.typing import ArrayLike

from fishsheets.evaluator.compare import rounding_margin
from fishsheets.evaluator.reference import hcl
from fishsheets.templates.framework import Expected, Numbers, WorkbookReader
from fishsheets.templates.methods.laws.inputs import LETTERS
from fishsheets.templates.methods.strategy_evaluation.crosscheck import (
    errors_of,
    experiment_on,
    population_of,
    report_law,
    under_law,
)

from .inputs import EnforcedLaw, HclInputs, OwnInputs, ReportInputs


def crosscheck(inputs: HclInputs, workbook: WorkbookReader) -> dict[str, Expected]:
    if isinstance(inputs, ReportInputs):
        return _on_a_report_stock(inputs, workbook)
    assert isinstance(inputs, OwnInputs)
    return _on_an_own_stock(inputs, workbook)


def management_of(law: EnforcedLaw) -> hcl.Management:
    return hcl.Management(
        law=law.type.given,
        parameters=law.given_parameters,
        by_effort=not law.has_quota,
        misreporting=law.misreporting.given,
        **law.given_quota_rules,
    )


def _on_a_report_stock(inputs: ReportInputs, workbook: WorkbookReader) -> dict[str, Expected]:
    experiment = experiment_on(inputs.sets.given[0], inputs)
    draws = hcl.ModelDraws(**_draws_of(inputs))
    paths = [experiment.run(report_law(name, inputs), draws, errors_of(inputs)) for name in inputs.laws.given]
    points: dict[str, ArrayLike] = {
        "bhalf": experiment.bhalf,
        "fmsy": experiment.fmsy,
        "bmsy": experiment.bmsy,
        "msy": experiment.msy,
        "fcrash": experiment.fcrash,
        "f_tenth": experiment.f01,
        "half_bmsy": experiment.yardsticks.b_limit,
        "fstart": experiment.fstart,
    }
    return workbook.expecting(points) | _results(paths, experiment.yardsticks, workbook)


def _on_an_own_stock(inputs: OwnInputs, workbook: WorkbookReader) -> dict[str, Expected]:
    draws = hcl.Draws(**_draws_of(inputs))
    paths = [hcl.project(population_of(inputs), management_of(law), draws) for law in inputs.law]
    return _results(paths, hcl.Yardsticks(**inputs.yardsticks.given), workbook)


def _draws_of(inputs: ReportInputs | OwnInputs) -> dict[str, Numbers]:
    """As they stand in the cells, which need not be as the seed gave them."""
    return {purpose: cells.given for purpose, cells in inputs.random_draws.items()}


def _results(by_law: list[hcl.Paths], yardsticks: hcl.Yardsticks, workbook: WorkbookReader) -> dict[str, Expected]:
    scores = hcl.scores(by_law, yardsticks)
    tables: dict[str, ArrayLike] = {"measures": scores.means}
    for letter, paths in zip(LETTERS, by_law, strict=False):
        tables |= under_law(letter, {"ssb": paths.ssb, "f": paths.fishing_mortality, "catch": paths.catch})
        tables |= under_law(letter, hcl.by_year(paths, yardsticks))
    # Where the replicates are all alike, their spread is only the rounding of the measure itself.
    margin = rounding_margin(scores.by_replicate)
    return workbook.expecting(tables) | workbook.expecting({"measure_errors": scores.sampling_errors}, margin=margin)
