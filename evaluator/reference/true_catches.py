"""The methods of `misreporting` run in turn, and their catches scaled to the trusted landings.

Tables are years by true ages.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .misreporting import Population, Survey, from_proportions, survey_only, with_catch_sampling
from .stock_data import per_effort

__all__: list[str] = []

_Numbers = NDArray[np.float64]
_LEAST_F = 0.01  # that the VPA from proportions takes from a survey-only model


@dataclass(frozen=True, kw_only=True)
class Data:
    catch: _Numbers
    natural_mortality: _Numbers
    catch_weight: _Numbers
    stock_weight: _Numbers
    survey_catch: _Numbers
    effort: _Numbers
    survey_period: tuple[float, float]
    reference: int  # the place of the reference age
    is_suspect: NDArray[np.bool_]
    # In these five, NaN takes the value of an earlier method.
    catchability: _Numbers
    selection: _Numbers
    reference_f: _Numbers
    oldest_f: _Numbers
    survivors: _Numbers
    smoothing: float
    typical_f: float
    survey_error: float
    sampling_variance: float
    trusted_error: float
    suspect_error: float
    f_change: float

    @property
    def reported_landings(self) -> _Numbers:
        landings: _Numbers = (self.catch * self.catch_weight).sum(axis=1)
        return landings


def estimate(data: Data, fits: Collection[str]) -> dict[str, Population]:
    """The stock by each method: those of "linear", "full" and "sampling" that are in `fits`, and "proportions"."""
    index = per_effort(data.survey_catch, data.effort)
    survey = Survey(index=index, natural_mortality=data.natural_mortality, timing=sum(data.survey_period) / 2)
    catchability = _given_or(data.catchability, 1)
    selection = _given_or(data.selection, 1)
    sampled = None
    if "sampling" in fits:
        sampled = with_catch_sampling(
            survey,
            data.catch,
            data.catch_weight,
            data.reference,
            landings_error=np.where(data.is_suspect, data.suspect_error, data.trusted_error),
            survey_error=data.survey_error,
            sampling_variance=data.sampling_variance,
            f_change=data.f_change,
        )
        catchability = _given_or(data.catchability, sampled.catchability(survey))
        selection = _given_or(data.selection, _selection_of(sampled, data.reference))

    populations = {}
    for name in ("linear", "full"):
        if name not in fits:
            continue
        populations[name] = survey_only(
            survey,
            catchability,
            selection,
            data.reference,
            smoothing=data.smoothing,
            typical_f=data.typical_f,
            estimate_selection=name == "full",
        )
    best = populations.get("full", populations["linear"])
    if sampled is not None:
        populations["sampling"] = sampled
    f = _given_or(data.reference_f, best.fishing_mortality[:, data.reference].clip(_LEAST_F))
    survivors = _given_or(data.survivors, best.survivors[:-1])
    oldest_f = _given_or(data.oldest_f, f)
    populations["proportions"] = from_proportions(
        data.catch, data.natural_mortality, data.reference, f, oldest_f, survivors
    )
    return populations


@dataclass(frozen=True, kw_only=True)
class Compared:
    """With a column for each method."""

    numbers: Mapping[str, _Numbers]  # by method
    true_landings: _Numbers
    fraction_reported: _Numbers
    suspect_fraction: _Numbers
    recruits: _Numbers
    biomass: _Numbers
    reference_age_f: _Numbers
    selection: _Numbers  # of the separable models


def compare(data: Data, populations: Mapping[str, Population]) -> Compared:
    """The methods side by side. All but "sampling" give only relative sizes, and are scaled to the trusted landings."""
    reported = data.reported_landings
    numbers = {}
    landings = []
    for name, population in populations.items():
        relative = (population.catch * data.catch_weight).sum(axis=1)
        scale = 1 if name == "sampling" else _scale(reported, relative, ~data.is_suspect)
        numbers[name] = scale * population.numbers
        landings.append(scale * relative)
    true_landings = np.transpose(landings)
    true_when_suspect = true_landings[data.is_suspect].sum(axis=0)
    separable = [population for name, population in populations.items() if name != "proportions"]
    return Compared(
        numbers=numbers,
        true_landings=true_landings,
        fraction_reported=reported[:, None] / np.where(true_landings > 0, true_landings, np.nan),
        suspect_fraction=reported[data.is_suspect].sum() / np.where(true_when_suspect > 0, true_when_suspect, np.nan),
        recruits=np.transpose([of_method[:, 0] for of_method in numbers.values()]),
        biomass=np.transpose([(of_method * data.stock_weight).sum(axis=1) for of_method in numbers.values()]),
        reference_age_f=np.transpose(
            [of_method.fishing_mortality[:, data.reference] for of_method in populations.values()]
        ),
        selection=np.transpose([_selection_of(of_method, data.reference) for of_method in separable]),
    )


def _scale(reported: _Numbers, relative: _Numbers, is_trusted: NDArray[np.bool_]) -> float:
    """The geometric mean of reported over relative landings, in the trusted years."""
    is_counted = is_trusted & (relative > 0)
    return float(np.exp(np.log(reported[is_counted] / relative[is_counted]).mean())) if is_counted.any() else 0


def _selection_of(population: Population, reference: int) -> _Numbers:
    selection: _Numbers = population.fishing_mortality[0] / population.fishing_mortality[0, reference]
    return selection


def _given_or(given: _Numbers, otherwise: _Numbers | float) -> _Numbers:
    return np.where(np.isnan(given), otherwise, given)
