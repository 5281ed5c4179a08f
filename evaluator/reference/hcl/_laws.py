"""The control laws: each gives the F that it allows, from what the managers perceive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..per_recruit import Numbers


@dataclass(frozen=True)
class Perceived:
    """For each replicate."""

    ssb: Numbers
    last_f: Numbers
    replacement_f: Callable[[], Numbers]  # the F that would leave next year's SSB equal to this year's


def _ramp(ssb: Numbers, low: float, high: float, f_low: float, f_high: float, power: float = 1) -> Numbers:
    if low > high:
        raise ValueError("the law's lower biomass is above its upper one")
    share = np.clip((ssb - low) / (high - low), 0, 1) if high > low else 1.0 * (ssb >= high)
    return f_low + (f_high - f_low) * share**power


def constant(now: Perceived, f: float) -> Numbers:
    return np.full(now.ssb.shape, f)


def ices(now: Perceived, blim: float, bpa: float, flim: float, s: float, fmin: float) -> Numbers:
    return _ramp(now.ssb, blim, bpa, fmin, flim * np.exp(-2 * s))


def nafo(now: Perceived, blim: float, btr: float, flim: float, s: float, ftarget: float) -> Numbers:
    return _ramp(now.ssb, blim * np.exp(2 * s), btr, 0, min(ftarget, flim * np.exp(-2 * s)))


def four_region(now: Perceived, blim: float, bpa: float, fpa: float, fclosure: float) -> Numbers:
    taper = _ramp(now.ssb, blim, bpa, fclosure, fpa)
    return np.where(now.last_f > taper, taper, (now.last_f + taper) / 2)


def replacement(now: Perceived, fraction: float) -> Numbers:
    return fraction * now.replacement_f()


def mean_of_three(now: Perceived, fmed: float, fmbal: float) -> Numbers:
    return (now.last_f + fmed + fmbal) / 3


def herring(now: Perceived, blim: float, bpa: float, fpa: float) -> Numbers:
    return _ramp(now.ssb, blim, bpa, 0, fpa)


def _haddock(below: Callable[[Numbers], Numbers | float]) -> Callable[..., Numbers]:
    def law(now: Perceived, threshold: float, f: float) -> Numbers:
        return f * np.where(now.ssb >= threshold, 1, below(now.ssb / threshold))

    return law


def curved(now: Perceived, blim: float, bpa: float, fpa: float, power: float) -> Numbers:
    return _ramp(now.ssb, blim, bpa, 0, fpa, power)


def three_step(now: Perceived, mbal: float, bpa: float, fhigh: float, flow: float) -> Numbers:
    return np.select([now.ssb >= bpa, now.ssb >= mbal], [fhigh, fhigh / 2], flow)


def precautionary(now: Perceived, bmsy: float, f01: float, fby: float) -> Numbers:
    return np.maximum(fby, _ramp(now.ssb, bmsy / 2, bmsy, 0, f01))


def ices_msy(now: Perceived, fmsy: float, btrigger: float, blim: float) -> Numbers:
    return np.where(now.ssb < blim, 0, _ramp(now.ssb, 0, btrigger, 0, fmsy))


LAWS: dict[str, Callable[..., Numbers]] = {
    "constant": constant,
    "ices": ices,
    "nafo": nafo,
    "four-region": four_region,
    "replacement": replacement,
    "mean-of-three": mean_of_three,
    "herring": herring,
    "haddock-1": _haddock(lambda fullness: fullness),
    "haddock-2": _haddock(lambda _: 0.5),
    "haddock-3": _haddock(lambda _: 0),
    "haddock-4": _haddock(lambda _: 1),
    "curved": curved,
    "three-step": three_step,
    "precautionary": precautionary,
    "ices-msy": ices_msy,
}
