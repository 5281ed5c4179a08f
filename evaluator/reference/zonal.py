"""Zonal attachment: a stock's biomass, or its growth, shared among zones over a year class's life.

Hamre, J. 1993. A model of estimating biological attachment of fish stocks to exclusive economic
zones. ICES C.M. 1993/D:43.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Attachment", "YearClass", "attachment", "year_class"]

_Numbers = NDArray[np.float64]

_PERCENT_TOLERANCE = 0.01
_YEAR_TOLERANCE = 0.005  # lets a month be typed as 0.083


@dataclass(frozen=True)
class YearClass:
    """One value for each step of life. The three indices are what can be shared among zones."""

    total_mortality: _Numbers  # over the step, not per year
    numbers: _Numbers
    deaths: _Numbers
    biomass: _Numbers
    increment: _Numbers  # growth since the step before, as in Hamre's Table 2; may be negative
    increment_equation: _Numbers  # growth until the step after, as in his text; may be negative
    biomass_index: _Numbers
    production_index: _Numbers
    production_equation_index: _Numbers

    @property
    def survival(self) -> _Numbers:
        return np.exp(-self.total_mortality)

    @property
    def mean_biomass_index(self) -> _Numbers:
        """With the mean biomass over each step, in place of that at its start."""
        z = self.total_mortality
        mean: _Numbers = self.biomass_index * np.divide(-np.expm1(-z), z, out=np.ones(z.shape), where=z > 0)
        return mean


@dataclass(frozen=True)
class Attachment:
    by_step: _Numbers  # steps by zones
    by_zone: _Numbers
    share: _Numbers  # fractions; NaN if the index is zero everywhere


@dataclass(frozen=True, kw_only=True)
class Stock:
    """A year class before its F is chosen, with one value for each step of life."""

    weight: _Numbers
    duration: _Numbers
    natural_mortality: _Numbers
    selection: _Numbers
    plus_group_steps: int
    recruits: float = 100.0
    maturity: _Numbers | None = None

    def year_class(self, fishing_mortality: float) -> YearClass:
        return year_class(
            self.weight,
            duration=self.duration,
            natural_mortality=self.natural_mortality,
            fishing_mortality=fishing_mortality,
            selection=self.selection,
            plus_group_steps=self.plus_group_steps,
            recruits=self.recruits,
        )

    @property
    def relative_duration(self) -> _Numbers:
        relative: _Numbers = self.duration / self.duration.mean()
        return relative

    @property
    def weight_before(self) -> _Numbers:
        return np.append(self.weight[0], self.weight[:-1])

    @property
    def weight_after(self) -> _Numbers:
        """The last step is followed by the first of the plus group, or else by itself."""
        return np.append(self.weight[1:], self.weight[-max(self.plus_group_steps, 1)])


@dataclass(frozen=True)
class Allocation:
    """An attachment with its margins, as in Hamre's tables."""

    weighted: _Numbers  # the index times K
    by_step: _Numbers
    all_zones: _Numbers  # by step
    by_zone: _Numbers
    total: float
    share: _Numbers
    all_shares: float


def year_class(
    weight: ArrayLike,
    *,
    duration: ArrayLike,
    natural_mortality: ArrayLike,
    fishing_mortality: float = 0.0,
    selection: ArrayLike = 1.0,
    plus_group_steps: int = 0,
    recruits: float = 100.0,
) -> YearClass:
    """Follow one year class through its steps in a steady state.

    Mortalities are per year and durations in years; each may be one number for all steps. The last
    `plus_group_steps` steps, which must span a year, stand for that age and all older ones.
    """
    weights = _checked("weight", weight)
    if weights.ndim != 1 or not weights.size:
        raise ValueError("weight must have one value for each step")
    years = _checked("duration", duration, weights.shape)
    m = _checked("natural_mortality", natural_mortality, weights.shape)
    f = _checked("fishing_mortality", fishing_mortality, ()) * _checked("selection", selection, weights.shape)
    if not years.all():
        raise ValueError("duration must be above 0")
    if not 0 <= plus_group_steps <= weights.size:
        raise ValueError(f"plus_group_steps must be from 0 to {weights.size}, not {plus_group_steps}")

    z = (m + f) * years
    numbers = _checked("recruits", recruits, ()) * np.exp(-np.concatenate([[0.0], np.cumsum(z[:-1])]))
    # With no growth into the first step or out of the last, neither can have a positive increment.
    weight_before = np.concatenate([weights[:1], weights[:-1]])
    weight_after = np.concatenate([weights[1:], weights[-1:]])
    if plus_group_steps:
        plus_group = slice(weights.size - plus_group_steps, None)
        if abs(years[plus_group].sum() - 1) > _YEAR_TOLERANCE:
            raise ValueError(f"the plus group must span one year, not {years[plus_group].sum():g}")
        if not z[plus_group].any():
            raise ValueError("the plus group has no mortality, so it would grow without end")
        numbers[plus_group] /= 1 - np.exp(-z[plus_group].sum())
        weight_after[-1] = weights[plus_group][0]
    increment = numbers * (np.exp(-z) * weights - weight_before)
    increment_equation = numbers * (np.exp(-z) * weight_after - weights)
    return YearClass(
        total_mortality=z,
        numbers=numbers,
        deaths=numbers * (1 - np.exp(-z)),
        biomass=numbers * weights,
        increment=increment,
        increment_equation=increment_equation,
        biomass_index=numbers * weights * years / years.mean(),
        production_index=increment.clip(min=0),
        production_equation_index=increment_equation.clip(min=0),
    )


def attachment(
    index: ArrayLike, distribution: ArrayLike, stage_weight: ArrayLike = 1.0, zone_weight: ArrayLike = 1.0
) -> Attachment:
    """Share an index among zones. `distribution` is steps by zones, in percent; `stage_weight` is Hamre's K.

    `zone_weight` is a further K for each zone, or for each step and zone.
    """
    amounts = _checked("index", index)
    percent = _checked("distribution", distribution)
    if amounts.ndim != 1 or percent.ndim != 2 or len(percent) != len(amounts):
        raise ValueError(
            f"distribution must have a row for each of {amounts.size} steps, not the shape {percent.shape}"
        )
    totals = percent.sum(axis=1)
    is_not_100 = np.round(np.abs(totals - 100), 9) > _PERCENT_TOLERANCE
    if is_not_100.any():
        step = is_not_100.argmax()
        raise ValueError(f"the distribution of step {step + 1} adds to {totals[step]:g}, not 100")
    weighted = _checked("stage_weight", stage_weight, amounts.shape) * amounts
    by_step = weighted[:, None] * percent / 100 * _checked("zone_weight", zone_weight)
    by_zone = by_step.sum(axis=0)
    share = by_zone / by_zone.sum() if by_zone.any() else np.full(by_zone.shape, np.nan)
    return Attachment(by_step, by_zone, share)


def allocation(index: _Numbers, distribution: _Numbers, stage_weight: _Numbers) -> Allocation:
    """Here and below, NaN in the distribution is 0%."""
    found = attachment(index, np.nan_to_num(distribution), stage_weight)
    return Allocation(
        weighted=stage_weight * index,
        by_step=found.by_step,
        all_zones=found.by_step.sum(axis=1),
        by_zone=found.by_zone,
        total=found.by_zone.sum(),
        share=found.share,
        all_shares=found.share.sum(),
    )


def zone_credit(distribution: _Numbers, stage_weight: _Numbers) -> _Numbers:
    """Steps by zones: what one unit of an index counts for."""
    return stage_weight[:, None] * np.nan_to_num(distribution) / 100


def over_all_zones(by_zone: _Numbers) -> _Numbers:
    totals: _Numbers = np.nansum(by_zone, axis=1)
    return totals


def gap_in_points(first_share: _Numbers, second_share: _Numbers) -> _Numbers:
    """How far apart two shares are, in percentage points."""
    gap: _Numbers = 100 * np.abs(first_share - second_share)
    return gap


def as_columns(each: Sequence[_Numbers]) -> _Numbers:
    return np.column_stack(each)


def _checked(name: str, given: ArrayLike, shape: tuple[int, ...] | None = None) -> _Numbers:
    """The values as an array of this shape, to which one number is spread."""
    values = np.asarray(given, dtype=float)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError(f"{name} must be finite and not negative")
    if shape is not None and values.shape not in (shape, ()):
        raise ValueError(f"{name} has the shape {values.shape}, where {shape} is needed")
    return values if shape is None else np.broadcast_to(values, shape)
