"""The catches and indices that the true stock yields to an assessment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference._mortality import mean_alive
from fishsheets.evaluator.reference.hcl import lognormal
from fishsheets.evaluator.reference.per_recruit import Numbers
from fishsheets.evaluator.reference.xsa import Control, Fleet, Stock

__all__: list[str] = []


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """A survey, or the fishery's reported catch for each unit of its reported effort."""

    name: str
    columns: range  # ages, counted from the youngest
    error: Numbers  # log standard deviations, by age
    alpha: float = 0.0
    beta: float = 1.0
    is_commercial: bool = False
    trend: float = 0.0  # the yearly change in its catchability from the first year on, as a fraction
    weight: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Programme:
    """How a stock is sampled and assessed."""

    true_ages: int  # how many; the rest form the plus group
    fleets: Sequence[Tuning]
    control: Control
    mean_f_columns: list[int]
    iterations: int | None = None
    catch_error: float = 0.0
    recruit_error: float | None = None  # of a survey of the coming year class; without one, the mean is assumed
    intermediate_year: bool = False  # only the total of last year's catch is known yet

    @property
    def draws_in_a_year(self) -> int:
        """One for the recruit survey, one for each age of the catch and its plus group, and one for each index."""
        return 1 + (self.true_ages + 1) + sum(len(fleet.columns) for fleet in self.fleets)


class Samples:
    """Tables are years by ages by replicates, as XSA takes them."""

    def __init__(self, programme: Programme, draws: Numbers, past_years: int) -> None:
        """`draws` are standard normal: years, past ones first, by the programme's draws in a year, by replicates."""
        self._programme = programme
        self._past_years = past_years
        edges = np.cumsum([1, programme.true_ages + 1, *(len(fleet.columns) for fleet in programme.fleets)])
        recruits, catch, *indices = np.split(draws, edges[:-1], axis=1)
        # Each starts as its error, and is multiplied by the truth when its year comes.
        self.recruit_index = lognormal(programme.recruit_error or 0, recruits[:, 0])
        self._catch = lognormal(programme.catch_error, catch)
        self._indices = [
            lognormal(fleet.error[:, None], normal) for fleet, normal in zip(programme.fleets, indices, strict=True)
        ]

    def survey_recruits(self, row: int, numbers: Numbers) -> None:
        self.recruit_index[row] *= numbers[:, 0]

    def take(
        self, row: int, numbers: Numbers, fishing: Numbers, natural: Numbers, reported: Numbers, effort: Numbers
    ) -> None:
        """Sample one year. `numbers` is replicates by ages, and `reported` the fraction of each one's catch."""
        z = fishing + natural
        plus_group = self._programme.true_ages
        catch = (numbers * fishing * mean_alive(z)).T * reported
        self._catch[row] *= np.vstack([catch[:plus_group], catch[plus_group:].sum(axis=0)])
        for fleet, index in zip(self._programme.fleets, self._indices, strict=True):
            if fleet.is_commercial:
                true_index = catch / np.where(effort > 0, effort, np.nan)
            else:
                true_index = (numbers * np.exp(-fleet.alpha * z) * mean_alive((fleet.beta - fleet.alpha) * z)).T
            years_of_trend = max(0, row + 1 - self._past_years)
            index[row] *= true_index[fleet.columns] * (1 + fleet.trend) ** years_of_trend

    def for_xsa(self, rows: slice, natural: Numbers, first_age: int) -> tuple[Stock, list[Fleet]]:
        plus_group = self._programme.true_ages
        stock = Stock(
            catch=self._catch[rows],
            natural_mortality=natural[rows, : plus_group + 1],
            first_year=0,
            first_age=first_age,
        )
        fleets = [
            Fleet(
                name=fleet.name,
                index=index[rows],
                first_year=0,
                first_age=first_age + fleet.columns[0],
                alpha=fleet.alpha,
                beta=fleet.beta,
                weight=fleet.weight,
            )
            for fleet, index in zip(self._programme.fleets, self._indices, strict=True)
        ]
        return stock, fleets
