"""The short-term forecast: a stock carried from one year to the next, and the F that meets a catch or an SSB."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .hcl import catch_and_slope, solve_for_f
from .per_recruit import LifeHistory, Numbers, turning_point

__all__ = ["Year"]


@dataclass(frozen=True, kw_only=True)
class Year:
    """A stock on 1 January. The life history's catch weight is that of the landings."""

    life: LifeHistory
    numbers: ArrayLike
    discard_weight: ArrayLike = 0.0
    tac_covers_discards: bool = True

    def landings(self, f: float) -> float:
        return self._weight_caught(self._landed_weight, f)

    def discards(self, f: float) -> float:
        return self._weight_caught(self._discarded_weight, f)

    def tac(self, f: float) -> float:
        """The part of the catch that counts against a TAC."""
        return self._weight_caught(self.tac_weight, f)

    def ssb(self, f: float) -> float:
        """At spawning time."""
        life = self.life
        f_before = self._by_age(life.f_before_spawning) * f * self._selection
        m_before = self._by_age(life.m_before_spawning) * self._natural_mortality
        at_spawning = np.asarray(self.numbers) * np.exp(-f_before - m_before)
        return float(at_spawning @ (self._by_age(life.maturity) * self._by_age(life.stock_weight)))

    def next(self, f: float, recruits: float) -> "Year":
        """The stock a year later, after fishing at this F."""
        survivors = np.asarray(self.numbers) * np.exp(-self._natural_mortality - f * self._selection)
        oldest = survivors[-2]
        if self.life.plus_group:
            oldest += survivors[-1]
        return replace(self, numbers=np.hstack([recruits, survivors[:-2], oldest]))

    def f_for_tac(self, tac: float, f_top: float) -> float:
        """The F that takes this TAC. NaN if the stock cannot give so much at any F up to `f_top`."""
        if not tac <= self.tac(f_top):
            return math.nan
        biomass = np.asarray(self.numbers) * self.tac_weight
        catch_at = partial(catch_and_slope, biomass, self._natural_mortality, self._selection)
        return float(solve_for_f(np.array([tac], float), catch_at, f_top)[0])

    def f_for_next_ssb(self, ssb: float, recruits: float, f_top: float) -> float:
        """The F that leaves this SSB next year, if it lasts until that spawning: 0 or `f_top` if none does."""

        def leaves_more(f: ArrayLike) -> np.ndarray:
            rate = np.asarray(f).item()
            return np.asarray(self.next(rate, recruits).ssb(rate) > ssb)

        return float(turning_point(leaves_more, 0, f_top)) if leaves_more(0.0) else 0.0

    @property
    def tac_weight(self) -> Numbers:
        """The weight that counts against a TAC for each fish caught, by age."""
        if self.tac_covers_discards:
            return self._landed_weight + self._discarded_weight
        return self._landed_weight

    @property
    def _natural_mortality(self) -> Numbers:
        return self._by_age(self.life.natural_mortality)

    @property
    def _selection(self) -> Numbers:
        return self._by_age(self.life.selection)

    @property
    def _landed_weight(self) -> Numbers:
        return self._by_age(self.life.landed) * self._by_age(self.life.catch_weight)

    @property
    def _discarded_weight(self) -> Numbers:
        weight: Numbers = (1 - self._by_age(self.life.landed)) * np.asarray(self.discard_weight, float)
        return weight

    def _weight_caught(self, weight: Numbers, f: float) -> float:
        if not (self._natural_mortality > 0).all():
            raise ValueError("natural mortality must be above 0")
        biomass = np.asarray(self.numbers) * weight
        catch, _ = catch_and_slope(biomass, self._natural_mortality, self._selection, np.array([f], float))
        return float(catch[0])

    def _by_age(self, values: ArrayLike) -> Numbers:
        """One value stands for all ages."""
        by_age: Numbers = np.zeros(np.shape(self.numbers)) + np.asarray(values, float)
        return by_age
