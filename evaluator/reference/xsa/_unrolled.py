"""An XSA of a fixed number of rounds, as a workbook has. Internal."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from . import _solve
from ._assessment import Assessment, report
from ._data import Control, Fleet, Numbers, Stock
from ._problem import Problem


class Unrolled:
    def __init__(
        self,
        stock: Stock,
        fleets: Sequence[Fleet],
        control: Control,
        first_tuned_year: int | None,
        *,
        plus_group_borrows: bool = True,
    ) -> None:
        """With a year, the cohorts that reach it are accelerated; without, all are iterated plainly."""
        self._problem = problem = Problem(stock, fleets, control)
        problem.plus_group_borrows &= plus_group_borrows
        self.first_cohort = 0 if first_tuned_year is None else first_tuned_year - stock.first_year
        if self.first_cohort > problem.first_tuned_row():
            raise ValueError(f"the rounds begin in {first_tuned_year}, but earlier years bear on the tuning")
        is_plain = first_tuned_year is None
        self._more: Iterator[_solve.Round] = (
            _solve.plain(problem) if is_plain else _solve.accelerated(problem, self.first_cohort)
        )
        self.rounds: list[_solve.Round] = []

    def run_to(self, count: int) -> None:
        with np.errstate(all="ignore"):
            self.rounds += itertools.islice(self._more, count - len(self.rounds))

    def largest_change(self, number: int) -> float:
        return float(np.abs(self.rounds[number - 1].change[self.first_cohort :]).max())

    def last_survivors(self) -> Numbers:
        """Going into the last round."""
        with np.errstate(all="ignore"):
            return _solve.with_early_cohorts(self._problem, self.rounds[-1].going_in, self.first_cohort)

    def last_round(self, survivors: Numbers) -> Assessment:
        with np.errstate(all="ignore"):
            return report(self._problem, _solve.one_round(self._problem, survivors, len(self.rounds)), len(self.rounds))
