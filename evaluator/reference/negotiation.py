"""A whole negotiation: every key under one set of assumptions, and the parties' proposals beside one another.

`sharing` has the keys one by one. Shares are fractions, and NaN where nothing counts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import sharing
from .sharing import as_shares
from .zonal import Stock, attachment

__all__: list[str] = []

_Numbers = NDArray[np.float64]

# The assumptions by name. A proposal keeps that of the basis wherever it has none, or NaN.
Position = Mapping[str, Any]

# The names in a position of the two ends of each series' period.
_PERIODS = {
    "survey": ("survey_from", "survey_to"),  # an input's survey_period
    "catch": ("catch_from", "catch_to"),  # an input's catch_period
}


@dataclass(frozen=True, kw_only=True)
class Stages:
    """The evidence for the attachment, by step of life."""

    stock: Stock
    ages: Sequence[int]
    distribution: _Numbers  # by zone too, in percent; NaN is 0
    stage_weight: _Numbers
    own: _Numbers | None
    zone_weights: _Numbers | float


@dataclass(frozen=True, kw_only=True)
class Series:
    """Surveys or catches."""

    amounts: _Numbers  # years by ages by zones or parties; without ages there is one
    years: Sequence[Any]
    ages: Sequence[Any] | None = None
    year_weights: _Numbers | float = 1.0
    age_weights: _Numbers | float = 1.0
    is_by_zone: bool = True


@dataclass(frozen=True)
class Scale:
    """A sliding scale: the parties' shares at each of several sizes of the spawning stock."""

    spawning_stock: float
    breakpoints: _Numbers
    percent: _Numbers  # breakpoints by parties; NaN is 0
    is_linear: bool


@dataclass(frozen=True)
class Credit:
    """How much of each zone counts for each party."""

    percent: _Numbers  # parties by zones; NaN is 0
    takes_part: Sequence[bool]
    zones: Sequence[str]


@dataclass(frozen=True)
class PhaseIn:
    """A straight path from one blend of the keys to another, over `years` from `start`. `year` is the one to share."""

    first_weights: _Numbers
    start: float
    years: float
    year: float


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The evidence and rules that all parties share. None marks what a negotiation does without."""

    attachment: Stages | None
    survey: Series | None
    catch: Series | None
    scale: Scale | None
    current: _Numbers | None  # in percent; NaN is 0
    credit: Credit | None
    phase_in: PhaseIn | None

    @property
    def series(self) -> dict[str, Series]:
        given = {"survey": self.survey, "catch": self.catch}
        return {key: series for key, series in given.items() if series is not None}


@dataclass(frozen=True)
class Keys:
    by_zone: dict[str, _Numbers]  # of the keys whose evidence is by zone
    credited: dict[str, _Numbers]  # by party, before any is shared out
    shares: _Numbers  # keys by parties


@dataclass(frozen=True)
class Yearly:
    """A series' shares in each year, years by zones or parties, with their range."""

    shares: _Numbers
    lowest: _Numbers
    highest: _Numbers
    by_age: _Numbers  # pooled over the years that count


@dataclass(frozen=True)
class Claims:
    """What each party claims for itself, and by how much those claims exceed the whole."""

    offered: _Numbers  # offers by parties
    own: _Numbers
    excess: float
    rounding_of_excess: float  # it is a difference of sums that may be equal


def keys(terms: Terms, position: Position) -> Keys:
    """The shares that each key gives, under these assumptions."""
    by_key = {}
    if terms.attachment is not None:
        by_key["attachment"] = _attachment(terms.attachment, position)
    for key, series in terms.series.items():
        amounts = _amounts_by_year(key, series, position)
        is_pooled = position["averaging"] == "Pooled"
        by_key[key] = sharing.observed_shares(amounts, _year_weights(key, series, position), pooled=is_pooled)
    by_zone = {
        key: key_shares for key, key_shares in by_key.items() if key == "attachment" or terms.series[key].is_by_zone
    }
    scale = terms.scale
    if scale is not None:
        percent = np.nan_to_num(scale.percent)
        by_key["scale"] = sharing.sliding_scale(
            scale.spawning_stock, scale.breakpoints, percent, linear=scale.is_linear
        )
    if terms.current is not None:
        by_key["current"] = as_shares(np.nan_to_num(terms.current))
    if terms.credit is None:
        return Keys(by_zone, by_key, as_shares(list(by_key.values())))
    credit = np.nan_to_num(terms.credit.percent)
    try:
        credited = by_key | {key: sharing.credited(key_shares, credit) for key, key_shares in by_zone.items()}
    except ValueError:
        raise ValueError(_fault_in_credit(credit, terms.credit.zones)) from None
    return Keys(by_zone, credited, as_shares(np.array(list(credited.values())) * terms.credit.takes_part))


def shares(terms: Terms, position: Position) -> _Numbers:
    """The blend of the keys, in the year to share."""
    years_on = 0.0 if terms.phase_in is None else terms.phase_in.year - terms.phase_in.start
    in_that_year: _Numbers = path_of_phase_in(terms, position, [years_on])[0]
    return in_that_year


def path_of_phase_in(terms: Terms, position: Position, years_on: ArrayLike) -> _Numbers:
    """The shares so many years after the start of the phase-in, years by parties."""
    by_key = keys(terms, position).shares
    last = sharing.blend(by_key, position["key_weights"])
    if terms.phase_in is None:
        return np.tile(last, (np.size(years_on), 1))
    first = sharing.blend(by_key, terms.phase_in.first_weights)
    progress = np.clip(np.asarray(years_on, float) / terms.phase_in.years, 0, 1)
    path: _Numbers = first + progress[:, None] * (last - first)
    return path


def side_by_side(terms: Terms, basis: Position, proposals: Sequence[Position]) -> _Numbers:
    """A row for the current shares if there are any, one for the basis, and one for each proposal."""
    rows = [] if terms.current is None else [as_shares(np.nan_to_num(terms.current))]
    rows.append(shares(terms, basis))
    rows += [shares(terms, _over_basis(basis, own, list(basis))) for own in proposals]
    return np.array(rows)


def lacks_shares(offered: _Numbers) -> bool:
    """Whether any position of `side_by_side` gives no shares."""
    return bool(np.isnan(offered).any())


def require_shares(terms: Terms, basis: Position, proposals: Mapping[str, Position]) -> None:
    """Raises ValueError for the first position that gives no shares, and says why. `proposals` are by party."""
    positions = {"the basis": basis}
    for party, own in proposals.items():
        positions[f"the proposal of {party}"] = _over_basis(basis, own, list(basis))
    for whose, position in positions.items():
        weights = position["key_weights"]
        if not weights.any():
            raise ValueError(f"{whose} gives weight to no key")
        if terms.phase_in is not None:
            weights = weights + terms.phase_in.first_weights
        by_key = keys(terms, position)
        for key, weight, key_shares in zip(by_key.credited, weights, by_key.shares, strict=True):
            if weight > 0 and np.isnan(key_shares).any():
                raise ValueError(f"{whose} gives weight to the {key} key, which has no data under its assumptions")


def rows_of_own_claims(terms: Terms, parties: Sequence[str], proposers: Sequence[str]) -> list[int]:
    """Each party's row in `side_by_side`. One without a proposal claims what the basis gives it."""
    basis = 0 if terms.current is None else 1
    return [basis + 1 + proposers.index(party) if party in proposers else basis for party in parties]


def claims(offered: _Numbers, own_rows: Sequence[int], whole: float) -> Claims:
    own = offered[own_rows, np.arange(len(own_rows))]
    return Claims(offered, own, excess=own.sum() - whole, rounding_of_excess=1e-12 * whole)


def left_to_share(tac: float, set_asides: ArrayLike, *, may_be_closed: bool = False) -> float:
    """If the fishery may be closed, set-asides above the TAC leave nothing."""
    rest = tac - float(np.sum(set_asides))
    return max(rest, 0.0) if may_be_closed else rest


def quotas_of(offered: _Numbers, total: float, unit: float) -> _Numbers:
    try:
        return np.array([sharing.quotas(total, row, unit) for row in offered])
    except ValueError:
        left = f"the TAC less any set-asides is {total:,.15g} tonnes"
        raise ValueError(f"{left}, but must be 0 or more, in whole quota units of {unit:g}") from None


def gain(quotas: _Numbers) -> _Numbers:
    """Each party's quota under the basis, less that under the current shares."""
    difference: _Numbers = quotas[1] - quotas[0]
    return difference


def moves(terms: Terms, basis: Position, proposals: Sequence[Position], topics: Sequence[Sequence[str]]) -> _Numbers:
    """Topics by proposals by parties: the points by which a share moves if only a topic's assumptions are adopted."""
    alone = [[shares(terms, _over_basis(basis, own, names)) for own in proposals] for names in topics]
    points: _Numbers = np.nan_to_num(100 * (np.array(alone) - shares(terms, basis)))
    return points


def largest_moves(points: _Numbers) -> _Numbers:
    """Topics by parties: the largest of the proposals' `moves`, up or down."""
    up = points.max(axis=1).round(9)
    down = points.min(axis=1).round(9)
    largest: _Numbers = np.where(up >= -down, up, down)
    return largest


def by_year(key: str, series: Series, position: Position) -> Yearly:
    amounts = _amounts_by_year(key, series, position)
    each_year = as_shares(amounts)
    is_used = (_year_weights(key, series, position) > 0) & (amounts.sum(axis=1) > 0)
    by_age = as_shares(np.nan_to_num(series.amounts)[is_used].sum(axis=0))
    return Yearly(each_year, np.fmin.reduce(each_year), np.fmax.reduce(each_year), by_age)


def _fault_in_credit(percent: _Numbers, zones: Sequence[str]) -> str:
    """Of a credit that was refused: each zone that is refused on its own."""
    faults = []
    for zone, by_party in zip(zones, percent.T, strict=True):
        try:
            sharing.credited([1.0], by_party[:, None])
        except ValueError:
            fault = "has a negative part" if (by_party < 0).any() else f"adds to {by_party.sum():g}, not 100"
            faults.append(f"the credit of the zone {zone!r} {fault}")
    return "; ".join(faults)


def _over_basis(basis: Position, own: Position, adopted: Sequence[str]) -> Position:
    """The basis, with those of a proposal's own assumptions that are adopted."""
    position = dict(basis)
    for name in own.keys() & adopted:
        if isinstance(own[name], str):
            position[name] = own[name]
        else:
            position[name] = np.where(np.isnan(own[name]), basis[name], own[name])
    return position


def _attachment(stages: Stages, position: Position) -> _Numbers:
    stock = stages.stock
    fish = stock.year_class(position["fishing_mortality"])
    indices = {
        "Biomass": fish.biomass_index,
        "Mean biomass": fish.mean_biomass_index,
        "Numbers": fish.numbers * stock.relative_duration,
        "Production": fish.production_index,
        "Production (eq.)": fish.production_equation_index,
    }
    parts: dict[str, Any] = {"All": 1.0, "Fishable": stock.selection, "Own": stages.own}
    if stock.maturity is not None:
        parts |= {"Spawners": stock.maturity, "Juveniles": 1 - stock.maturity}
    in_age_range = _within(stages.ages, position["first_age"], position["last_age"])
    counted = indices[position["index"]] * in_age_range * parts[position["stage"]]
    zone_weights = position["zone_weights"] * stages.zone_weights
    return attachment(counted, np.nan_to_num(stages.distribution), stages.stage_weight, zone_weights).share


def _within(labels: Sequence[Any], first: float, last: float) -> _Numbers:
    """1 for each year or age from `first` to `last`, and 0 for the others."""
    values = np.array(labels, float)
    return np.array((values >= first) & (values <= last), float)


def _amounts_by_year(key: str, series: Series, position: Position) -> _Numbers:
    """Years by zones or parties; all NaN in a year that was surveyed in part."""
    weights = np.ones(1)
    if series.ages is not None:
        weights = series.age_weights * _within(series.ages, position["first_age"], position["last_age"])
    amounts: _Numbers = np.einsum("yaz,a->yz", np.nan_to_num(series.amounts), weights)
    if key == "survey":
        unsurveyed = np.isnan(series.amounts).sum(axis=2)
        is_in_part = (unsurveyed > 0) & (unsurveyed < series.amounts.shape[2])
        amounts[np.any(is_in_part, axis=1)] = np.nan
    return amounts


def _year_weights(key: str, series: Series, position: Position) -> _Numbers:
    first, last = _PERIODS[key]
    return series.year_weights * _within(series.years, position[first], position[last])
