"""The years after an assessment."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ._assessment import Assessment
from ._data import Numbers, Stock
from ._summary import Biology, summarise

_RECENT_YEARS = 3


@dataclass(frozen=True)
class Prediction:
    """Tables are predicted years by ages; the rest is by year."""

    assumed: Mapping[str, Numbers]  # by age
    numbers: Numbers
    fishing_mortality: Numbers
    catch_numbers: Numbers
    eaten: Numbers
    total_biomass: Numbers
    ssb: Numbers
    catch: Numbers
    fbar: Numbers


def predict(
    assessment: Assessment,
    stock: Stock,
    biology: Biology,
    fbar_ages: tuple[int, int],
    *,
    recruits: ArrayLike,
    f_multipliers: ArrayLike,
    scale_to_last_year: bool = False,
    given: Mapping[str, ArrayLike] | None = None,
) -> Prediction:
    """One year for each of `recruits`, at the means of the last three years.

    `given` holds values by age to use instead, for `natural_mortality` or a field of Biology; NaN keeps the mean.
    """
    tables = {field.name: getattr(biology, field.name) for field in fields(biology)} | {
        "natural_mortality": stock.natural_mortality,
        "cannibalism_mortality": assessment.cannibalism_mortality,
        "fishing_mortality": assessment.fishing_mortality,
    }
    shape = assessment.numbers.shape
    assumed = {name: np.broadcast_to(table, shape)[-_RECENT_YEARS:].mean(axis=0) for name, table in tables.items()}
    for name, values in (given or {}).items():
        if name not in assumed:
            raise ValueError(f"{name!r} is not among {', '.join(assumed)}")
        assumed[name] = np.where(np.isnan(values), assumed[name], values)
    in_mean = (assessment.ages >= fbar_ages[0]) & (assessment.ages <= fbar_ages[1])
    pattern = assumed["fishing_mortality"]
    eating = assumed["cannibalism_mortality"]
    if scale_to_last_year and pattern[in_mean].any():
        pattern = pattern * summarise(assessment, stock, biology, fbar_ages).fbar[-1] / pattern[in_mean].mean()
    arriving = np.asarray(recruits, float)
    fishing = np.broadcast_to(np.asarray(f_multipliers, float), arriving.shape)[:, None] * pattern
    natural = assumed["natural_mortality"] + eating
    total = fishing + natural
    numbers = np.zeros(total.shape)
    surviving = assessment.numbers[-1] * np.exp(-assessment.total_mortality[-1])
    for year, count in enumerate(arriving):
        numbers[year] = [count, *surviving[:-2], surviving[-2:].sum()]
        surviving = numbers[year] * np.exp(-total[year])
    mean_numbers = numbers * -np.expm1(-total) / total
    biomass = numbers * assumed["stock_weight"]
    spawning = np.exp(-assumed["f_before_spawning"] * fishing - assumed["m_before_spawning"] * natural)
    return Prediction(
        assumed,
        numbers,
        fishing,
        fishing * mean_numbers,
        eating * mean_numbers,
        biomass.sum(axis=1),
        (biomass * spawning) @ assumed["maturity"],
        (fishing * mean_numbers) @ assumed["catch_weight"],
        fishing[:, in_mean].mean(axis=1),
    )
