"""Harvest control laws and their simulation (ICES CM 1997/Assess:15, sections 3 and 4), for all replicates at once.

Only the names in `__all__` are public.
"""

from ._experiment import Errors, Experiment, ModelDraws, ModelLaw, ModelStock
from ._fishing import catch_and_slope as catch_and_slope, solve_for_f as solve_for_f
from ._laws import LAWS, Level as Level, Perceived
from ._measures import Paths, Yardsticks, lognormal as lognormal, measures
from ._model import (
    AroundCurve,
    Draws,
    Management,
    Population,
    Resampled,
    curve_with as curve_with,
    greatest_gain as greatest_gain,
    life_history as life_history,
)
from ._points import PointTable as PointTable
from ._projection import (
    Compliance as Compliance,
    FishedYear as FishedYear,
    NoisyObserver as NoisyObserver,
    PerceivedStock as PerceivedStock,
    project,
    simulate_management as simulate_management,
)
from ._report import REPORT_LAWS as REPORT_LAWS, REPORT_STOCKS as REPORT_STOCKS
from ._summaries import by_year as by_year, scores as scores

__all__ = [
    "LAWS",
    "AroundCurve",
    "Draws",
    "Errors",
    "Experiment",
    "Management",
    "ModelDraws",
    "ModelLaw",
    "ModelStock",
    "Paths",
    "Perceived",
    "Population",
    "Resampled",
    "Yardsticks",
    "measures",
    "project",
]
