"""The table of catch options: the F of each, and what it takes and leaves. NaN stands for what does not exist."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import hcl
from .forecast import Year
from .per_recruit import Numbers

__all__: list[str] = []

# The reference point that a law's empty parameter takes, where it is not the one of the same name.
_POINT_FOR = {"btr": "bmsy", "btrigger": "bpa", "threshold": "bpa", "mbal": "blim", "ftarget": "fmsy"}


@dataclass(frozen=True, kw_only=True)
class Start:
    year: Year  # the intermediate one
    recruits: Sequence[float]  # of the next two
    status_quo_f: float
    f_top: float
    points: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Assumed:
    intermediate_catch: float
    last_tac: float
    given_f: float
    given_tac: float
    target_ssb: float
    bycatch_f: float


@dataclass(frozen=True)
class Law:
    type: str
    parameters: Mapping[str, float]  # NaN takes the reference point
    quota_rules: Mapping[str, Any]  # arguments of hcl.Management


@dataclass(frozen=True)
class ByLaw:
    """What a harvest control law advises. The TAC is its catch, within any limits on change."""

    f: float
    catch: float  # at that F
    tac: float


@dataclass(frozen=True, kw_only=True)
class Outcomes:
    """Of one year, for each of several F."""

    landings: Numbers
    discards: Numbers
    catch: Numbers
    tac: Numbers
    ssb: Numbers
    next_ssb: Numbers

    @property
    def ssb_change(self) -> Numbers:
        return self.next_ssb / np.where(self.ssb > 0, self.ssb, np.nan) - 1

    def tac_change(self, last_tac: float) -> Numbers:
        return self.tac / (last_tac or np.nan) - 1


@dataclass(frozen=True, kw_only=True)
class Options:
    start: Start
    assumed: Assumed
    intermediate_f: float
    year: Year  # of the advice
    seen_ssb: float  # what a control law takes the SSB to be: that of the advice year, at status quo F
    by_law: Sequence[ByLaw]
    f: Sequence[float]  # by option

    def with_tac(self, tac: float) -> "Options":
        """With one more option."""
        return replace(self, f=[*self.f, self.year.f_for_tac(tac, self.start.f_top)])

    def intermediate_outcomes(self) -> Outcomes:
        return _outcomes(self.start.year, [self.intermediate_f], self.start.recruits[0])

    def outcomes(self) -> Outcomes:
        return _outcomes(self.year, self.f, self.start.recruits[1])


def catch_options(start: Start, assumed: Assumed, laws: Sequence[Law]) -> Options:
    """Carry the stock through the intermediate year, and find the F of each option in the table's order."""
    f_top = start.f_top
    points = start.points
    intermediate_f = start.status_quo_f
    if not math.isnan(assumed.intermediate_catch):
        intermediate_f = start.year.f_for_tac(assumed.intermediate_catch, f_top)
        if math.isnan(intermediate_f):  # the stock cannot give so much
            intermediate_f = float(f_top)
    year = start.year.next(intermediate_f, start.recruits[0])
    seen_ssb = year.ssb(start.status_quo_f)

    def f_for_next_ssb(ssb: float) -> float:
        return year.f_for_next_ssb(ssb, start.recruits[1], f_top)

    now = hcl.Perceived(
        ssb=np.array([seen_ssb]),
        last_f=np.array([intermediate_f]),
        replacement_f=lambda: np.array([f_for_next_ssb(seen_ssb)]),
    )
    by_law = [_by_law(law, start, year, now, assumed.last_tac) for law in laws]
    least_ssb, most_ssb = _outcomes(year, [f_top, 0], start.recruits[1]).next_ssb
    precautionary = {"bmsy": points["bmsy"], "f01": points["f01"], "fby": assumed.bycatch_f}
    f = [
        0,
        start.status_quo_f,
        points["f01"],
        points["fmsy"],
        points["fpa"],
        assumed.given_f,
        f_for_next_ssb(assumed.target_ssb) if least_ssb <= assumed.target_ssb <= most_ssb else math.nan,
        _law_f("precautionary", precautionary, now),
        year.f_for_tac(assumed.given_tac, f_top),
        *(year.f_for_tac(law.tac, f_top) for law in by_law),
    ]
    return Options(
        start=start, assumed=assumed, intermediate_f=intermediate_f, year=year, seen_ssb=seen_ssb, by_law=by_law, f=f
    )


def _outcomes(year: Year, rates: Sequence[float], next_recruits: float) -> Outcomes:
    landings = np.array([year.landings(f) for f in rates])
    discards = np.array([year.discards(f) for f in rates])
    return Outcomes(
        landings=landings,
        discards=discards,
        catch=landings + discards,
        tac=np.array([year.tac(f) for f in rates]),
        ssb=np.array([year.ssb(f) for f in rates]),
        next_ssb=np.array([year.next(f, next_recruits).ssb(f) for f in rates]),
    )


def _by_law(law: Law, start: Start, year: Year, now: hcl.Perceived, last_tac: float) -> ByLaw:
    parameters = dict(law.parameters)
    for key, value in law.parameters.items():
        if math.isnan(value):
            parameters[key] = start.points[_POINT_FOR.get(key, key)]
    if law.type == "ices-msy" and math.isnan(parameters["blim"]):
        parameters["blim"] = 0  # the one law that can do without it
    f = float(np.minimum(start.f_top, _law_f(law.type, parameters, now)))
    if math.isnan(f):
        return ByLaw(math.nan, math.nan, math.nan)
    catch = year.tac(f)
    management = hcl.Management(law=law.type, parameters=parameters, **law.quota_rules)
    (tac,) = management.quota(np.array([catch]), np.nan_to_num([last_tac]), now.ssb)
    return ByLaw(f, catch, tac)


def _law_f(law: str, parameters: Mapping[str, float], now: hcl.Perceived) -> float:
    if any(map(math.isnan, parameters.values())) or _is_out_of_order(law, parameters):
        return math.nan
    return float(hcl.LAWS[law](now, **parameters)[0])


def _is_out_of_order(law: str, parameters: Mapping[str, float]) -> bool:
    """Whether the lower of a law's two biomasses is above the upper."""
    if law == "nafo":
        return parameters["blim"] * math.exp(2 * parameters["s"]) > parameters["btr"]
    lower = parameters.get("blim", parameters.get("mbal", 0))
    upper = parameters.get("bpa", parameters.get("btrigger", math.inf))
    return lower > upper
