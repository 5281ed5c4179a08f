"""The experiment of ICES CM 1997/Assess:15, section 4.4: a depleted stock, observed with error, under one law."""

from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers, per_recruit, turning_point
from fishsheets.evaluator.reference.stock_recruit import Curve

from ._fishing import caught, rise_to
from ._measures import Paths, Yardsticks, lognormal
from ._model import AroundCurve, Population
from ._points import PointTable

_AGES = np.arange(36)
_GREATEST_RECRUITS = 1000


@dataclass(frozen=True, kw_only=True)
class ModelStock:
    growth: float  # von Bertalanffy's K
    b: float  # the SSB of half the greatest recruitment, as a fraction of what the greatest would give unfished
    recruitment_variance: float
    spares_young: bool  # the fishery takes mature fish only
    natural_mortality: float = 0.2
    f_top: float = 1.5


@dataclass(frozen=True, kw_only=True)
class ModelLaw:
    """F is the least of the named points times exp(-2 kappa), and falls to 0 from Bmsy down to `blow` times Bmsy."""

    points: tuple[str, ...]  # of Fcrash, Fmsy, F0.1 and Fmed
    kappa: float = 0.0
    blow: float = 0.5


@dataclass(frozen=True, kw_only=True)
class Errors:
    """Standard deviations on the log scale."""

    reference_points: float = 0.4
    observation: float = 0.2
    start: tuple[float, float, float] = (0.5, 0.45, 0.2)  # at age 1, at age 2, and older
    fmsy_limit: float = np.inf  # on the perceived Fmsy, besides the stock's f_top


@dataclass(frozen=True, kw_only=True)
class ModelDraws:
    """Standard normal, with a row for each replicate."""

    f_points: Numbers
    bmsy: Numbers
    start: Numbers  # ages 1 to 35
    recruitment: Numbers  # by year
    observation: Numbers


class Experiment:
    """One stock, with its reference points from a table of F in steps of 0.01."""

    def __init__(self, stock: ModelStock) -> None:
        if not 0 < stock.b < 1:
            raise ValueError("the stock cannot replace itself unless b is between 0 and 1")
        self.stock = stock
        self.weight = 100 * (1 - np.exp(-stock.growth * _AGES)) ** 3
        self.mature = 1.0 * (self.weight >= 50)
        self.selection = self.mature if stock.spares_young else np.ones(len(_AGES))
        life = LifeHistory(
            natural_mortality=stock.natural_mortality,
            maturity=self.mature,
            stock_weight=self.weight,
            catch_weight=self.weight,
            selection=self.selection,
        )
        self.bhalf = float(stock.b * _GREATEST_RECRUITS * per_recruit(life, 0).spawners)
        self._curve = Curve(False, np.array(_GREATEST_RECRUITS / self.bhalf), np.array(1 / self.bhalf))
        self._table = table = PointTable(life, self._curve, stock.f_top)
        self.fmsy, self.bmsy, self.fcrash, self.f01 = (
            float(table.points[name]) for name in ("Fmsy", "Bmsy", "Fcrash", "F0.1")
        )
        self.msy = float(table.msy)
        depleted = (self.bmsy / 2 + self.bhalf) / _GREATEST_RECRUITS
        self.fstart = float(turning_point(lambda f: per_recruit(life, f).spawners > depleted, 0, stock.f_top))
        start = per_recruit(life, self.fstart)
        self._start = start.numbers * (_GREATEST_RECRUITS - self.bhalf / start.spawners)

    @property
    def yardsticks(self) -> Yardsticks:
        return Yardsticks(self.bmsy, self.bmsy / 2, self.fmsy, self.msy)

    def population(self, errors: Errors) -> Population:
        """The same stock in the general form. Its start has a draw for age 0 too, which is not used."""
        stock = self.stock
        each = np.ones(len(_AGES))
        start_error = np.r_[0, np.array(errors.start)[np.minimum(_AGES[:-1], 2)]]
        natural = stock.natural_mortality * each
        last_catch, _ = caught(self._start * self.weight, natural, self.selection, np.array([self.fstart]))
        return Population(
            first_age=0,
            numbers=self._start * lognormal(start_error, 0 * each),
            natural_mortality=natural,
            stock_weight=self.weight,
            catch_weight=self.weight,
            maturity=self.mature,
            selection=self.selection,
            start_error=start_error,
            observation_error=errors.observation * each,
            plus_group=False,
            recruitment=AroundCurve(self._curve, np.sqrt(stock.recruitment_variance), is_mean=True),
            last_f=self.fstart,
            last_catch=float(last_catch[0]),
            f_cap=stock.f_top,
        )

    def run(self, law: ModelLaw, draws: ModelDraws, errors: Errors | None = None) -> Paths:
        stock = self.stock
        errors = errors or Errors()
        if not 0 <= law.blow <= 1:
            raise ValueError("Blim must not be above Bpa")
        misjudged = lognormal(errors.reference_points, draws.f_points)
        points = {
            "Fmsy": np.minimum(min(stock.f_top, errors.fmsy_limit), self.fmsy * misjudged),
            "Fcrash": np.minimum(stock.f_top, self.fcrash * misjudged),
            "F0.1": np.full(misjudged.shape, self.f01),
        }
        bpa = self.bmsy * lognormal(errors.reference_points, draws.bmsy)
        numbers = np.zeros((len(bpa), len(_AGES)))
        numbers[:, 1:] = self._start[1:] * lognormal(np.array(errors.start)[np.minimum(_AGES[:-1], 2)], draws.start)
        ssb, recruits, fishing, catch, survival = np.zeros((5, *draws.recruitment.shape))
        natural = np.array([stock.natural_mortality])
        whole = np.ones(1)

        def fraction(f: Numbers) -> tuple[Numbers, Numbers]:
            return caught(whole, natural, whole, f)

        for year in range(ssb.shape[1]):
            ssb[:, year] = b = numbers @ (self.weight * self.mature)
            deviation = lognormal(np.sqrt(stock.recruitment_variance), draws.recruitment[:, year])
            recruits[:, year] = numbers[:, 0] = _GREATEST_RECRUITS * b / (self.bhalf + b) * deviation
            if "Fmed" in law.points:
                survival[:, year] = (
                    recruits[:, year - 1] / ssb[:, year - 1] if year else self._table.survival_at(self.fstart)
                )
                points["Fmed"] = self._table.fmed(survival[:, : year + 1])
            seen = lognormal(errors.observation, draws.observation[:, year])
            share = np.interp(seen * b / bpa, [law.blow, 1], [0, 1])
            intended = share * np.min([points[name] for name in law.points], axis=0) * np.exp(-2 * law.kappa)
            fishing[:, year] = f = rise_to(seen * fraction(intended)[0], fraction, stock.f_top)
            catch[:, year] = fraction(f)[0] * (numbers @ (self.weight * self.selection))
            numbers[:, 1:] = (numbers * np.exp(-stock.natural_mortality - f[:, None] * self.selection))[:, :-1]
        return Paths(ssb, recruits, fishing, catch)
