"""Harvest control laws and their simulation (ICES CM 1997/Assess:15, sections 3 and 4), for all replicates at once."""

from ._experiment import Errors, Experiment, ModelDraws, ModelLaw, ModelStock
from ._laws import LAWS, Perceived
from ._measures import Paths, Yardsticks, measures
from ._model import AroundCurve, Draws, Management, Population, Resampled
from ._projection import project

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
