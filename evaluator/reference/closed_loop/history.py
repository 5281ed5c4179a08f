"""The true stock in the years before the first, of which the first assessment needs data."""

from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.hcl import Population
from fishsheets.evaluator.reference.per_recruit import Numbers

__all__: list[str] = []


@dataclass(frozen=True)
class History:
    """Years by ages."""

    numbers: Numbers  # with a first axis of replicates, which may have length 1
    fishing: Numbers
    natural: Numbers
    output: Numbers  # SSB for each fish
    effort: Numbers  # by year, in the unit of F

    @property
    def ssb(self) -> Numbers:
        ssb: Numbers = (self.numbers * self.output).sum(axis=-1)
        return ssb


@dataclass(frozen=True)
class SteadyPast:
    years: int
    f: float


def steady_history(stock: Population, start: Numbers, past: SteadyPast) -> History:
    """One that leads to these starting numbers exactly.

    Year classes that are older than the start's true ages all have one size: that which fills the plus group,
    or without one the mean of the others.
    """
    years = past.years
    fishing = past.f * stock.selection
    z = stock.natural_mortality + fishing
    true_ages = len(fishing) - stock.plus_group
    per_recruit = np.exp(z - np.cumsum(z))
    per_recruit[-1] /= -np.expm1(-z[-1]) if stock.plus_group else 1
    born = start / per_recruit  # by years before the first
    usual = born[:, -1] if stock.plus_group else born[:, 1:].mean(axis=1)
    recruits = np.column_stack([born[:, :true_ages], np.repeat(usual[:, None], years + 1, axis=1)])
    numbers = recruits[:, np.arange(years, 0, -1)[:, None] + np.arange(len(z))] * per_recruit
    each = np.ones((years, 1))
    return History(numbers, each * fishing, each * stock.natural_mortality, each * stock.output, each[:, 0] * past.f)
