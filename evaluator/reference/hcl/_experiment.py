"""The experiment of ICES CM 1997/Assess:15, section 4.4: a depleted stock, observed with error, under one law."""

from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers, per_recruit, turning_point
from fishsheets.evaluator.reference.stock_recruit import Curve

from ._fishing import catch_and_slope, solve_for_f
from ._measures import Paths, Yardsticks, lognormal
from ._model import AroundCurve, Population
from ._points import PointTable

_AGES = np.arange(36)
_GREATEST_WEIGHT = 100  # fish mature at half of it
_GREATEST_RECRUITS = 1000


@dataclass(frozen=True, kw_only=True)
class ModelStock:
    """One of the report's stocks, with von Bertalanffy growth and Beverton and Holt's recruitment."""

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
        self.weight = _GREATEST_WEIGHT * (1 - np.exp(-stock.growth * _AGES)) ** 3
        self.mature = np.where(self.weight >= _GREATEST_WEIGHT / 2, 1.0, 0.0)
        self.selection = self.mature if stock.spares_young else np.ones(len(_AGES))
        life = LifeHistory(
            natural_mortality=stock.natural_mortality,
            maturity=self.mature,
            stock_weight=self.weight,
            catch_weight=self.weight,
            selection=self.selection,
        )
        # The SSB that gives half the greatest recruitment.
        self.bhalf = float(stock.b * _GREATEST_RECRUITS * per_recruit(life, 0).spawners)
        self._curve = Curve(is_ricker=False, a=np.array(_GREATEST_RECRUITS / self.bhalf), b=np.array(1 / self.bhalf))
        self._table = PointTable(life, self._curve, stock.f_top)
        self.fmsy = float(self._table.points["Fmsy"])
        self.bmsy = float(self._table.points["Bmsy"])
        self.fcrash = float(self._table.points["Fcrash"])
        self.f01 = float(self._table.points["F0.1"])
        self.msy = float(self._table.msy)

        # The stock starts in equilibrium at half of Bmsy.
        spawners_per_recruit = (self.bmsy / 2 + self.bhalf) / _GREATEST_RECRUITS
        self.fstart = float(
            turning_point(lambda f: per_recruit(life, f).spawners > spawners_per_recruit, 0, stock.f_top)
        )
        at_start = per_recruit(life, self.fstart)
        recruits = _GREATEST_RECRUITS - self.bhalf / at_start.spawners
        self._start = at_start.numbers * recruits

    @property
    def yardsticks(self) -> Yardsticks:
        return Yardsticks(b_target=self.bmsy, b_limit=self.bmsy / 2, f_limit=self.fmsy, msy=self.msy)

    def population(self, errors: Errors) -> Population:
        """The same stock in the general form. Its start has a draw for age 0 too, which is not used."""
        stock = self.stock
        start_error = np.concatenate([[0], _start_error_from_age_1(errors)])
        natural = np.full(len(_AGES), stock.natural_mortality, float)
        last_catch, _ = catch_and_slope(self._start * self.weight, natural, self.selection, np.array([self.fstart]))
        return Population(
            first_age=0,
            numbers=self._start * lognormal(start_error, np.zeros(len(_AGES))),
            natural_mortality=natural,
            stock_weight=self.weight,
            catch_weight=self.weight,
            maturity=self.mature,
            selection=self.selection,
            start_error=start_error,
            observation_error=np.full(len(_AGES), errors.observation, float),
            plus_group=False,
            recruitment=AroundCurve(self._curve, np.sqrt(stock.recruitment_variance), is_mean=True),
            last_f=self.fstart,
            last_catch=float(last_catch[0]),
            f_cap=stock.f_top,
        )

    def run(self, law: ModelLaw, draws: ModelDraws, errors: Errors | None = None) -> Paths:
        """Each year the managers see the SSB with error, and set a quota that the fleet takes from the true stock."""
        stock = self.stock
        errors = errors or Errors()
        if not 0 <= law.blow <= 1:
            raise ValueError("Blim must not be above Bpa")
        f_points = self._perceived_f_points(draws, errors)
        bpa = self.bmsy * lognormal(errors.reference_points, draws.bmsy)
        numbers = np.zeros((len(bpa), len(_AGES)))
        numbers[:, 1:] = self._start[1:] * lognormal(_start_error_from_age_1(errors), draws.start)
        ssb, recruits, fishing, catch, survival = np.zeros((5, *draws.recruitment.shape))
        survival[:, :1] = self._table.survival_at(self.fstart)  # recruits per spawner, of the year before

        for year in range(ssb.shape[1]):
            spawners = numbers @ (self.weight * self.mature)
            deviation = lognormal(np.sqrt(stock.recruitment_variance), draws.recruitment[:, year])
            numbers[:, 0] = _GREATEST_RECRUITS * spawners / (self.bhalf + spawners) * deviation
            ssb[:, year] = spawners
            recruits[:, year] = numbers[:, 0]
            if "Fmed" in law.points:
                if year > 0:
                    survival[:, year] = recruits[:, year - 1] / ssb[:, year - 1]
                f_points["Fmed"] = self._table.fmed(survival[:, : year + 1])

            perceived_over_true = lognormal(errors.observation, draws.observation[:, year])
            share = np.interp(perceived_over_true * spawners / bpa, [law.blow, 1], [0, 1])
            lowest_point = np.min([f_points[name] for name in law.points], axis=0)
            intended_f = share * lowest_point * np.exp(-2 * law.kappa)
            intended_rate, _ = self._harvest_rate(intended_f)
            f = solve_for_f(perceived_over_true * intended_rate, self._harvest_rate, stock.f_top)

            harvest_rate, _ = self._harvest_rate(f)
            fishing[:, year] = f
            catch[:, year] = harvest_rate * (numbers @ (self.weight * self.selection))
            survivors = numbers * np.exp(-stock.natural_mortality - f[:, None] * self.selection)
            numbers[:, 1:] = survivors[:, :-1]
        return Paths(ssb, recruits, fishing, catch)

    def _perceived_f_points(self, draws: ModelDraws, errors: Errors) -> dict[str, Numbers]:
        """For each replicate. Fmsy and Fcrash share one error, and F0.1 has none."""
        f_top = self.stock.f_top
        error = lognormal(errors.reference_points, draws.f_points)
        return {
            "Fmsy": np.minimum(min(f_top, errors.fmsy_limit), self.fmsy * error),
            "Fcrash": np.minimum(f_top, self.fcrash * error),
            "F0.1": np.full(error.shape, self.f01),
        }

    def _harvest_rate(self, f: Numbers) -> tuple[Numbers, Numbers]:
        """The fraction of the fishable biomass that is caught, and its slope in F."""
        one = np.ones(1)
        return catch_and_slope(biomass=one, natural=np.array([self.stock.natural_mortality]), selection=one, f=f)


def _start_error_from_age_1(errors: Errors) -> Numbers:
    at_age_1, at_age_2, older = errors.start
    return np.array([at_age_1, at_age_2, *[older] * (len(_AGES) - 3)], float)
