"""The short-term forecast: a stock carried from one year to the next, and the F that meets a catch or an SSB."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .hcl import caught, rise_to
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
        pf, pm, mature, weight = self._by_age("f_before_spawning", "m_before_spawning", "maturity", "stock_weight")
        m, s = self._by_age("natural_mortality", "selection")
        return float((np.asarray(self.numbers) * np.exp(-pf * f * s - pm * m)) @ (mature * weight))

    def next(self, f: float, recruits: float) -> "Year":
        m, s = self._by_age("natural_mortality", "selection")
        left = np.asarray(self.numbers) * np.exp(-m - f * s)
        return replace(self, numbers=np.r_[recruits, left[:-2], left[-2] + self.life.plus_group * left[-1]])

    def f_for_tac(self, tac: float, f_top: float) -> float:
        """NaN if the stock cannot give so much at any F up to `f_top`."""
        if not tac <= self.tac(f_top):
            return math.nan
        mass = np.asarray(self.numbers) * self.tac_weight
        (m, s) = self._by_age("natural_mortality", "selection")
        return float(rise_to(np.array([tac], float), lambda f: caught(mass, m, s, f), f_top)[0])

    def f_for_next_ssb(self, ssb: float, recruits: float, f_top: float) -> float:
        """The F that leaves this SSB next year, if it lasts until that spawning: 0 or `f_top` if none does."""

        def leaves_more(f: ArrayLike) -> np.ndarray:
            return np.asarray(self.next(rate := np.asarray(f).item(), recruits).ssb(rate) > ssb)

        return float(turning_point(leaves_more, 0, f_top)) if leaves_more(0.0) else 0.0

    @property
    def tac_weight(self) -> Numbers:
        """For each fish caught, by age."""
        return self._landed_weight + self.tac_covers_discards * self._discarded_weight

    @property
    def _landed_weight(self) -> Numbers:
        landed, weight = self._by_age("landed", "catch_weight")
        return landed * weight

    @property
    def _discarded_weight(self) -> Numbers:
        weight: Numbers = (1 - self._by_age("landed")[0]) * np.asarray(self.discard_weight, float)
        return weight

    def _weight_caught(self, weight: Numbers, f: float) -> float:
        m, s = self._by_age("natural_mortality", "selection")
        if not (m > 0).all():
            raise ValueError("natural mortality must be above 0")
        return float(caught(np.asarray(self.numbers) * weight, m, s, np.array([f], float))[0][0])

    def _by_age(self, *fields: str) -> list[Numbers]:
        return [np.zeros(np.shape(self.numbers)) + np.asarray(getattr(self.life, name), float) for name in fields]
