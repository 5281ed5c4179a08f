"""From data as a workbook holds them to the arguments of an XSA."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ._data import Fleet, Numbers, Stock
from ._summary import without_last_years as without_last_years


def consumption_of(
    years: range, ages: range, predators: range, share: Numbers, eaten: Mapping[int, Numbers], *, is_on: bool = True
) -> Numbers:
    """The `consumption` of a `Stock`: years by halves of the year by predator ages by prey ages.

    `share` is the part of a predator age that is in each area, and `eaten` gives, for each prey age, the number that
    one predator eats there. Both are years by halves by areas by predators, and end with the last year and the oldest
    predator. NaN is 0.
    """
    table = np.zeros((len(years), 2, len(ages), len(ages)))
    if not is_on:
        return table
    for prey, per_predator in eaten.items():
        its_predators = slice(-per_predator.shape[-1], None)
        columns = [ages.index(age) for age in predators[its_predators]]
        over_all_areas = np.nansum(per_predator * share[..., its_predators], axis=2)
        table[-len(share) :, :, columns, ages.index(prey)] = over_all_areas
    return table


def whole_ages(first: float, last: float) -> tuple[int, int]:
    """The youngest and the oldest whole age between two bounds, which a cell may hold as fractions."""
    return math.ceil(first), math.floor(last)


def reported_stock(stock: Stock, fraction: Numbers) -> Stock:
    """The stock with only this fraction of each year's catch."""
    return replace(stock, catch=np.asarray(stock.catch, float) * fraction[:, None])


def reported_fleets(fleets: Sequence[Fleet], fractions: Numbers, first_year: int) -> list[Fleet]:
    """The fleets with only a fraction of each index. `fractions` is years, from `first_year`, by fleets."""
    reported = []
    for fleet, fraction in zip(fleets, fractions.T, strict=True):
        index = np.asarray(fleet.index, float)
        own_years = fraction[fleet.first_year - first_year :][: len(index)]
        reported.append(replace(fleet, index=index * own_years[:, None]))
    return reported
