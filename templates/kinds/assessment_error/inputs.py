"""A tuned cohort analysis that is taken as the truth, and the experiment on it."""

import numpy as np

from fishsheets.builder import Allowed, Axis, Grid
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import MOST_FORMULAS, NOT_NEGATIVE, POSITIVE, Given, Number, Numbers, forms
from fishsheets.templates.framework.number_formats import RATE
from fishsheets.templates.methods.tuned_cohorts.inputs import TunedCohortInputs


def _exact_cases(inputs: "ErrorInputs", count: int) -> Axis:
    """They are the first part of the axis of all cases."""
    exact = [f"Case {number}" for number in range(1, count + 1)]
    noisy = [f"Replicate {number}" for number in range(1, inputs.replicates.given + 1)]
    return Axis("Case", [*exact, *noisy])[:count]


class _SurveyDraws(fields.Field[Given[Numbers]]):
    """By replicate, year and series. The cells hold the seed's draws, so `extract` finds any other to be edited."""

    made_from = "seed"

    def read(self, source: fields.Source, inputs: "ErrorInputs") -> Given[Numbers]:
        ages = len(inputs.ages)
        of_each_case = (len(inputs.years) + ages * inputs.steps.given) * (6 * ages + 5 * len(inputs.series))
        most = MOST_FORMULAS // of_each_case - len(inputs.exact_cases)
        if inputs.replicates.given > most:
            cause = f"a workbook has at most {MOST_FORMULAS:,} formulas, which allows {most:,}"
            raise source.refusal("replicates", cause)
        return self._from_the_seed(inputs)

    def read_back(self, workbook: fields.WorkbookReader, inputs: "ErrorInputs") -> Given[Numbers]:
        cells = self._from_the_seed(inputs)
        draws = workbook.grid("survey_draws", may_be_empty=False)
        if draws.size != cells.given.size:
            raise ValueError("survey_draws has other rows or columns than the rest give it")
        return fields.with_given(cells, draws.reshape(cells.given.shape))

    def _from_the_seed(self, inputs: "ErrorInputs") -> Given[Numbers]:
        shape = (len(inputs.noisy_cases), len(inputs.years), len(inputs.series))
        draws = np.random.default_rng(inputs.seed.given).standard_normal(shape).round(6)
        grid = Grid((inputs.noisy_cases, inputs.years))
        cells = grid.input(
            "survey_draws", "Standard normal draws", draws, Allowed(), columns=inputs.series, format=RATE
        )
        return fields.with_given(cells, draws)


class ErrorInputs(TunedCohortInputs):
    fraction_reported = Number("Fraction reported", POSITIVE, 0.4, unit="of the true catch, in the misreported years")
    misreported_years = fields.ListOfAnyLength(
        "Last years misreported",
        _exact_cases,
        NOT_NEGATIVE,
        [1, 3, 5],
        most=20,
        help="A case with exact surveys for each: so many last years are misreported.",
    )
    target_f = Number("Target F", POSITIVE, 0.3, unit="per year, as a mean F")
    survey_error = Number(
        "Log error of the surveys", Allowed(at_least=0, at_most=2), 0.2, unit="in the replicates only"
    )
    noisy_years = Number("Misreported years in the replicates", Allowed(at_least=0, whole=True), 3)
    replicates = fields.Setting(
        "Replicates", forms.whole(at_least=2, at_most=10**6), 20, help="The number of cases with noisy surveys."
    )
    seed = fields.Setting(
        "Seed of the draws", forms.whole(at_least=0), 1997, as_text=True, help="Of the surveys' noise."
    )
    survey_draws = _SurveyDraws()

    @property
    def exact_cases(self) -> Axis:
        return self.misreported_years.rows[0]

    @property
    def cases(self) -> Axis:
        return self.exact_cases.whole

    @property
    def noisy_cases(self) -> Axis:
        return self.cases[len(self.exact_cases) :]

    def nudge(self, nudge: fields.Nudge) -> None:
        super().nudge(nudge)
        for years in (self.misreported_years, self.noisy_years):
            nudge[years] = nudge.before(years).round() + nudge.number
