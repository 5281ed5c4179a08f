"""Managers who know the stock only through XSA."""

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.reference._mortality import mean_alive
from fishsheets.evaluator.reference.hcl import FishedYear, PerceivedStock, Population, solve_for_f
from fishsheets.evaluator.reference.means import mean_of_known
from fishsheets.evaluator.reference.per_recruit import Numbers
from fishsheets.evaluator.reference.xsa import assess_replicates

from .history import History
from .sampling import Programme, Samples

__all__: list[str] = []

_YEARS_OF_SELECTION = 3


class Assessor:
    """It keeps an estimate of the numbers and F in every year so far, which each assessment revises.

    What an assessment cannot say, because it failed or has nothing on a year class, keeps its earlier estimate.
    Before the first assessment the estimates are the true past. Tables are years by replicates by ages.
    A `row` counts from the first past year, and a `year` from the first simulated one.
    """

    def __init__(self, stock: Population, programme: Programme, history: History, draws: Numbers) -> None:
        self._stock = stock
        self._programme = programme
        self._past_years = len(history.effort)
        rows = len(draws)
        replicates = draws.shape[-1]
        self._samples = Samples(programme, draws, self._past_years)
        simulated_years = rows - self._past_years
        self._natural = np.vstack([history.natural, np.tile(stock.natural_mortality, (simulated_years, 1))])
        self._ssb_per_fish = np.vstack([history.output, np.tile(stock.output, (simulated_years, 1))])
        self._true_numbers, self.numbers, self.fishing = np.zeros((3, rows, replicates, len(stock.numbers)))
        self._reported_catch = np.zeros((rows, replicates))
        self._selection = np.tile(stock.selection, (replicates, 1))
        self.failed = np.zeros((replicates, simulated_years), bool)
        all_reported = np.ones(replicates)
        for row in range(self._past_years):
            f = history.fishing[row]
            effort = np.full(replicates, history.effort[row])
            self._true_numbers[row] = history.numbers[:, row]
            self.numbers[row] = history.numbers[:, row]
            self.fishing[row] = f
            self._samples.survey_recruits(row, self._true_numbers[row])
            self._samples.take(row, self._true_numbers[row], f, self._natural[row], all_reported, effort)
            self._reported_catch[row] = self._true_numbers[row] @ (
                stock.catch_weight * f * mean_alive(f + self._natural[row])
            )

    def series(self, year: int) -> tuple[Numbers, Numbers]:
        """SSB and recruits as they are now believed, replicates by the years before this one."""
        known = slice(self._past_years + year)
        ssb = (self.numbers[known] * self._ssb_per_fish[known, None]).sum(axis=-1)
        recruits = self.numbers[known, :, 0]
        return ssb.T, recruits.T

    def record(self, year: int, fished: FishedYear) -> None:
        row = self._past_years + year
        stock = self._stock
        # A quota that the stock could not give is not landed either.
        reported = np.minimum(fished.reported_catch, fished.catch)
        self._reported_catch[row] = reported
        fraction = np.divide(reported, fished.catch, out=np.ones(len(reported)), where=fished.catch > 0)
        self._true_numbers[row] = fished.numbers
        fishing = fished.f[:, None] * stock.selection
        self._samples.take(row, fished.numbers, fishing, stock.natural_mortality, fraction, fished.reported_effort)

    def perceive(self, year: int, numbers: Numbers) -> PerceivedStock:
        """Assess the years that have data, and carry the estimates forward to 1 January of this one."""
        now = self._past_years + year
        control = self._programme.control
        end = now - 1 if self._programme.intermediate_year else now
        # Earlier years have no weight in the tuning, so they cannot change what it says of the last.
        years_needed = max(control.tsrange, control.shk_yrs + 1, 2)
        assessed = slice(max(0, end - years_needed), end)
        self._samples.survey_recruits(now, numbers)
        failed = self._assess(assessed)
        self.failed[:, year] = failed

        recent_f = self.fishing[max(0, end - _YEARS_OF_SELECTION) : end].sum(axis=0)
        level = self.level(recent_f)[:, None]
        np.divide(recent_f, level, out=self._selection, where=(level > 0) & ~failed[:, None])

        for row in range(end - 1, now):
            self._fill_in_f(row, is_unknown=failed | (row >= end))
            survivors = self.numbers[row] * np.exp(-self._natural[row] - self.fishing[row])
            self.numbers[row + 1] = self._stock.a_year_older(survivors)
            self.numbers[row + 1, :, 0] = self._recruits(row + 1, assessed)
        return PerceivedStock(self.numbers[now].copy(), self._selection, self.level(self.fishing[now - 1]))

    def _fill_in_f(self, row: int, is_unknown: NDArray[np.bool_]) -> None:
        """Where no assessment gives a year's F, it is the one that takes the reported catch."""
        if is_unknown.any():
            catch_at = self._stock.catch_of(self.numbers[row], self._selection)
            f = solve_for_f(self._reported_catch[row], catch_at, self._stock.f_cap)
            self.fishing[row, is_unknown] = (f[:, None] * self._selection)[is_unknown]

    def level(self, fishing: Numbers) -> Numbers:
        """The mean F, on the scale of the true F."""
        columns = self._programme.mean_f_columns
        level: Numbers = fishing[..., columns].sum(axis=-1) / self._stock.selection[columns].sum()
        return level

    def _assess(self, rows: slice) -> NDArray[np.bool_]:
        """Revise the estimates of these years, and say for which replicates XSA failed."""
        programme = self._programme
        plus_group = self._programme.true_ages
        stock, fleets = self._samples.for_xsa(rows, self._natural, self._stock.first_age)
        fish, succeeded = assess_replicates(stock, fleets, programme.control, programme.iterations)
        xsa_column_of_age = np.minimum(np.arange(self.numbers.shape[-1]), plus_group)
        numbers = fish.numbers.swapaxes(1, 2)[..., xsa_column_of_age]
        fishing = fish.removal_rate.swapaxes(1, 2)[..., xsa_column_of_age]
        # The mix of ages in the plus group is known, as its mean weight would be.
        older = self._true_numbers[rows, :, plus_group:]
        total = older.sum(axis=-1, keepdims=True)
        with np.errstate(invalid="ignore"):
            numbers[..., plus_group:] *= older / np.where(total > 0, total, 1)
        np.copyto(self.numbers[rows], numbers, where=succeeded[:, None] & (numbers > 0))
        np.copyto(self.fishing[rows], fishing, where=succeeded[:, None])
        return ~succeeded

    def _recruits(self, row: int, assessed: slice) -> Numbers:
        """Their survey, scaled to the recruits that were assessed; without a survey, those recruits' geometric mean."""
        index = self._samples.recruit_index
        if self._programme.recruit_error is None:
            index = np.ones(index.shape)
        estimated = self.numbers[assessed, :, 0]
        is_known = (estimated > 0) & (index[assessed] > 0)
        recruits_per_index = np.divide(estimated, index[assessed], out=np.full(estimated.shape, np.nan), where=is_known)
        geometric_mean = np.exp(mean_of_known(np.log(recruits_per_index), axis=0))
        return np.asarray(np.nan_to_num(index[row] * geometric_mean))
