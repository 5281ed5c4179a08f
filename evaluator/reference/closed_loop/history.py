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
    """So many years at one F, for a stock that has no assessed past."""

    years: int
    f: float


def steady_history(stock: Population, start: Numbers, past: SteadyPast) -> History:
    """A past that leads exactly to these starting numbers, which are replicates by ages.

    Year classes that are older than the start's true ages all have one size: that which fills the plus group,
    or without one the mean of the others.
    """
    fishing = past.f * stock.selection
    z = stock.natural_mortality + fishing
    per_recruit = np.exp(z - np.cumsum(z))
    if stock.plus_group:
        per_recruit[-1] /= -np.expm1(-z[-1])

    # The size of each year class at recruitment, by years before the first.
    of_the_start = start / per_recruit
    if stock.plus_group:
        usual = of_the_start[:, -1]
        of_the_start = of_the_start[:, :-1]
    else:
        usual = of_the_start[:, 1:].mean(axis=1)
    recruits = np.column_stack([of_the_start, np.repeat(usual[:, None], past.years + 1, axis=1)])

    years_since_recruitment = np.arange(past.years, 0, -1)[:, None] + np.arange(len(z))  # past years by ages
    every_year = np.ones((past.years, 1))
    return History(
        numbers=recruits[:, years_since_recruitment] * per_recruit,
        fishing=every_year * fishing,
        natural=every_year * stock.natural_mortality,
        output=every_year * stock.output,
        effort=np.full(past.years, past.f, float),
    )
