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
    assumed = _recent_means(assessment, stock, biology)
    for name, values in (given or {}).items():
        if name not in assumed:
            raise ValueError(f"{name!r} is not among {', '.join(assumed)}")
        assumed[name] = np.where(np.isnan(values), assumed[name], values)
    is_in_fbar = (assessment.ages >= fbar_ages[0]) & (assessment.ages <= fbar_ages[1])
    f_at_age = assumed["fishing_mortality"]
    cannibalism = assumed["cannibalism_mortality"]
    if scale_to_last_year and f_at_age[is_in_fbar].any():
        f_at_age = f_at_age * summarise(assessment, stock, biology, fbar_ages).fbar[-1] / f_at_age[is_in_fbar].mean()
    recruits_by_year = np.asarray(recruits, float)
    fishing = np.broadcast_to(np.asarray(f_multipliers, float), recruits_by_year.shape)[:, None] * f_at_age
    natural = assumed["natural_mortality"] + cannibalism
    total = fishing + natural
    numbers = np.zeros(total.shape)
    surviving = assessment.numbers[-1] * np.exp(-assessment.total_mortality[-1])
    for year, recruitment in enumerate(recruits_by_year):
        plus_group = surviving[-2:].sum()
        numbers[year] = [recruitment, *surviving[:-2], plus_group]
        surviving = numbers[year] * np.exp(-total[year])
    mean_numbers = numbers * -np.expm1(-total) / total
    biomass = numbers * assumed["stock_weight"]
    survival_to_spawning = np.exp(-assumed["f_before_spawning"] * fishing - assumed["m_before_spawning"] * natural)
    return Prediction(
        assumed=assumed,
        numbers=numbers,
        fishing_mortality=fishing,
        catch_numbers=fishing * mean_numbers,
        eaten=cannibalism * mean_numbers,
        total_biomass=biomass.sum(axis=1),
        ssb=(biomass * survival_to_spawning) @ assumed["maturity"],
        catch=(fishing * mean_numbers) @ assumed["catch_weight"],
        fbar=fishing[:, is_in_fbar].mean(axis=1),
    )


def _recent_means(assessment: Assessment, stock: Stock, biology: Biology) -> dict[str, Numbers]:
    """The biology and the mortalities by age, each as the mean of the last years."""
    tables = {field.name: getattr(biology, field.name) for field in fields(biology)}
    tables["natural_mortality"] = stock.natural_mortality
    tables["cannibalism_mortality"] = assessment.cannibalism_mortality
    tables["fishing_mortality"] = assessment.fishing_mortality
    shape = assessment.numbers.shape
    return {name: np.broadcast_to(table, shape)[-_RECENT_YEARS:].mean(axis=0) for name, table in tables.items()}
