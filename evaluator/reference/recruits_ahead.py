"""Recruits for the years after an XSA: by RCT3 where a survey has seen the year class, else the geometric mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .rct3 import Recruitment, rct3
from .xsa import Assessment

__all__: list[str] = []

Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Surveyed:
    """By predicted year class. The mean alone is not taken for a prediction, so without a survey there is NaN."""

    predictions: Sequence[Recruitment]
    recruits: Numbers
    log_recruits: Numbers
    internal_se: Numbers
    share_of_mean: Numbers
    shares: list[float]  # of each survey in turn; NaN for prediction that is not used


def known_recruits(assessment: Assessment, first_year: int) -> Numbers:
    """The assessed recruits by year, with NaN where there are none and before `first_year`."""
    recruits = assessment.numbers[:, 0]
    return np.where((recruits > 0) & (assessment.years >= first_year), recruits, np.nan)


def geometric_mean(known: Numbers) -> float:
    return math.exp(np.log(known[~np.isnan(known)]).mean())


def from_surveys(known: Numbers, indices: Numbers, **controls: Any) -> Surveyed:
    """A prediction for each row that the indices have beyond the known recruits. The controls are those of `rct3`."""
    recruits = np.pad(known, (0, len(indices) - len(known)), constant_values=np.nan)
    predictions = [rct3(recruits, indices, row, **controls) for row in range(len(known), len(indices))]
    # The last of the weights is that of the mean.
    is_surveyed = [prediction.weights[:-1].any() for prediction in predictions]
    return Surveyed(
        predictions,
        recruits=np.where(is_surveyed, [prediction.recruits for prediction in predictions], np.nan),
        log_recruits=np.where(is_surveyed, [prediction.log_recruits for prediction in predictions], np.nan),
        internal_se=np.where(is_surveyed, [prediction.internal_se for prediction in predictions], np.nan),
        share_of_mean=np.where(is_surveyed, [prediction.weights[-1] for prediction in predictions], np.nan),
        shares=[weight or math.nan for prediction in predictions for weight in prediction.weights[:-1]],
    )


def recruits_ahead(years: int, mean: float, surveyed: Surveyed | None) -> Numbers:
    if surveyed is None:
        return np.full(years, mean)
    return np.where(np.isnan(surveyed.recruits), mean, surveyed.recruits)
