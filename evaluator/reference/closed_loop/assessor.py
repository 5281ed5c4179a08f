"""Managers who know the stock only through XSA."""

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.reference._mortality import mean_alive
from fishsheets.evaluator.reference.hcl import Population, Season, View, rise_to
from fishsheets.evaluator.reference.means import mean_of_known
from fishsheets.evaluator.reference.per_recruit import Numbers
from fishsheets.evaluator.reference.xsa import assess_replicates

from .history import History
from .sampling import Programme, Samples

__all__: list[str] = []

_YEARS_OF_SELECTION = 3


class Assessor:
    """It keeps a belief about every year so far, which each assessment revises.

    What an assessment cannot say, because it failed or has nothing on a year class, stays as it was believed.
    Before the first assessment the belief is the true past. Tables are years by replicates by ages.
    """

    def __init__(self, stock: Population, programme: Programme, history: History, draws: Numbers) -> None:
        self._stock = stock
        self._programme = programme
        self._past = len(history.effort)
        rows = len(draws)
        replicates = draws.shape[-1]
        self._samples = Samples(programme, draws, self._past)
        self._natural, self._output = (
            np.vstack([past, np.tile(now, (rows - self._past, 1))])
            for past, now in ((history.natural, stock.natural_mortality), (history.output, stock.output))
        )
        self._true, self.numbers, self.fishing = np.zeros((3, rows, replicates, len(stock.numbers)))
        self._reported_catch = np.zeros((rows, replicates))
        self._selection = np.tile(stock.selection, (replicates, 1))
        self.failed = np.zeros((replicates, rows - self._past), bool)
        whole = np.ones(replicates)
        for row in range(self._past):
            self._true[row] = self.numbers[row] = history.numbers[:, row]
            self.fishing[row] = f = history.fishing[row]
            self._samples.survey_recruits(row, self._true[row])
            self._samples.take(row, self._true[row], f, self._natural[row], whole, history.effort[row] * whole)
            self._reported_catch[row] = self._true[row] @ (stock.catch_weight * f * mean_alive(f + self._natural[row]))

    def series(self, year: int) -> tuple[Numbers, Numbers]:
        """SSB and recruits as they are now believed, replicates by the years before this one."""
        known = slice(self._past + year)
        return (self.numbers[known] * self._output[known, None]).sum(axis=-1).T, self.numbers[known, :, 0].T

    def hear(self, year: int, season: Season) -> None:
        row = self._past + year
        stock = self._stock
        # A quota that the stock could not give is not landed either.
        self._reported_catch[row] = reported = np.minimum(season.reported_catch, season.catch)
        fraction = np.divide(reported, season.catch, out=np.ones(len(reported)), where=season.catch > 0)
        self._true[row] = season.numbers
        fishing = season.f[:, None] * stock.selection
        self._samples.take(row, season.numbers, fishing, stock.natural_mortality, fraction, season.reported_effort)

    def look(self, year: int, numbers: Numbers) -> View:
        now = self._past + year
        stock = self._stock
        control = self._programme.control
        end = now - self._programme.intermediate_year
        # Earlier years have no weight in the tuning, so they cannot change what it says of the last.
        assessed = slice(max(0, end - max(control.tsrange, control.shk_yrs + 1, 2)), end)
        self._samples.survey_recruits(now, numbers)
        self.failed[:, year] = failed = self._assess(assessed)
        recent = self.fishing[max(0, end - _YEARS_OF_SELECTION) : end].sum(axis=0)
        level = self.level(recent)[:, None]
        np.divide(recent, level, out=self._selection, where=(level > 0) & ~failed[:, None])
        for row in range(end - 1, now):
            is_unknown = failed | (row >= end)
            if is_unknown.any():
                f = rise_to(self._reported_catch[row], stock.catch_of(self.numbers[row], self._selection), stock.f_cap)
                self.fishing[row, is_unknown] = (f[:, None] * self._selection)[is_unknown]
            self.numbers[row + 1] = stock.a_year_older(
                self.numbers[row] * np.exp(-self._natural[row] - self.fishing[row])
            )
            self.numbers[row + 1, :, 0] = self._recruits(row + 1, assessed)
        return View(self.numbers[now].copy(), self._selection, self.level(self.fishing[now - 1]))

    def level(self, fishing: Numbers) -> Numbers:
        """The mean F, on the scale of the true F."""
        columns = self._programme.mean_f_columns
        level: Numbers = fishing[..., columns].sum(axis=-1) / self._stock.selection[columns].sum()
        return level

    def _assess(self, rows: slice) -> NDArray[np.bool_]:
        """Revise the belief, and say for which replicates XSA failed."""
        programme = self._programme
        plus = self._programme.true_ages
        data = self._samples.for_xsa(rows, self._natural, self._stock.first_age)
        fish, succeeded = assess_replicates(*data, programme.control, programme.iterations)
        groups = np.minimum(np.arange(self.numbers.shape[-1]), plus)
        numbers, fishing = (values.swapaxes(1, 2)[..., groups] for values in (fish.numbers, fish.removal_rate))
        # The mix of ages in the plus group is known, as its mean weight would be.
        older = self._true[rows, :, plus:]
        total = older.sum(axis=-1, keepdims=True)
        with np.errstate(invalid="ignore"):
            numbers[..., plus:] *= older / np.where(total > 0, total, 1)
        np.copyto(self.numbers[rows], numbers, where=succeeded[:, None] & (numbers > 0))
        np.copyto(self.fishing[rows], fishing, where=succeeded[:, None])
        return ~succeeded

    def _recruits(self, row: int, assessed: slice) -> Numbers:
        """Their survey, scaled to the recruits that were assessed; without a survey, those recruits' geometric mean."""
        index = self._samples.recruit_index
        if self._programme.recruit_error is None:
            index = np.ones(index.shape)
        found = self.numbers[assessed, :, 0]
        is_known = (found > 0) & (index[assessed] > 0)
        ratio = np.divide(found, index[assessed], out=np.full(found.shape, np.nan), where=is_known)
        return np.asarray(np.nan_to_num(index[row] * np.exp(mean_of_known(np.log(ratio), 0))))
