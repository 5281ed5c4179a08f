"""The harvest control laws: each gives the F that it allows, from what the managers perceive.

docs/hcl.md gives their equations and says what each parameter is.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers

Level = Numbers | float  # an estimated reference point has a value for each replicate


@dataclass(frozen=True)
class Perceived:
    """For each replicate."""

    ssb: Numbers
    last_f: Numbers
    replacement_f: Callable[[], Numbers]  # the F that would leave next year's SSB equal to this year's


def _ramp(ssb: Numbers, low: Level, high: Level, f_low: Level, f_high: Level, power: Level = 1) -> Numbers:
    """F is `f_low` up to the SSB `low`, and `f_high` from the SSB `high`. Between them it rises as a power.

    Where estimates put the upper biomass at or below the lower, F steps up at the lower.
    """
    width = np.subtract(high, low)
    is_estimated = width.ndim > 0
    if not is_estimated and width < 0:
        raise ValueError("the law's lower biomass is above its upper one")
    along_ramp = np.clip((ssb - low) / np.where(width > 0, width, 1), 0, 1)
    share = np.where(width > 0, along_ramp, ssb >= low)
    return f_low + (f_high - f_low) * share**power


def constant(now: Perceived, f: Level) -> Numbers:
    return np.full(now.ssb.shape, f)


def ices(now: Perceived, blim: Level, bpa: Level, flim: Level, s: Level, fmin: Level) -> Numbers:
    """`s` is a standard error on the log scale, and Fpa lies two of them below Flim."""
    fpa = flim * np.exp(-2 * s)
    return _ramp(now.ssb, blim, bpa, fmin, fpa)


def nafo(now: Perceived, blim: Level, btr: Level, flim: Level, s: Level, ftarget: Level) -> Numbers:
    buffer_biomass = blim * np.exp(2 * s)
    buffer_f = flim * np.exp(-2 * s)
    return _ramp(now.ssb, buffer_biomass, btr, 0, np.minimum(ftarget, buffer_f))


def four_region(now: Perceived, blim: Level, bpa: Level, fpa: Level, fclosure: Level) -> Numbers:
    """Last year's F is cut at once to the line from Fclosure to Fpa, or raised half way to it."""
    on_the_line = _ramp(now.ssb, blim, bpa, fclosure, fpa)
    return np.where(now.last_f > on_the_line, on_the_line, (now.last_f + on_the_line) / 2)


def replacement(now: Perceived, fraction: Level) -> Numbers:
    return fraction * now.replacement_f()


def mean_of_three(now: Perceived, fmed: Level, fmbal: Level) -> Numbers:
    return (now.last_f + fmed + fmbal) / 3


def herring(now: Perceived, blim: Level, bpa: Level, fpa: Level) -> Numbers:
    return _ramp(now.ssb, blim, bpa, 0, fpa)


def _haddock(multiplier_below: Callable[[Numbers], Level]) -> Callable[..., Numbers]:
    """A law with a constant F above a threshold. Below it, F is multiplied by a function of SSB / threshold."""

    def law(now: Perceived, threshold: Level, f: Level) -> Numbers:
        return f * np.where(now.ssb >= threshold, 1, multiplier_below(now.ssb / threshold))

    return law


def curved(now: Perceived, blim: Level, bpa: Level, fpa: Level, power: Level) -> Numbers:
    return _ramp(now.ssb, blim, bpa, 0, fpa, power)


def three_step(now: Perceived, mbal: Level, bpa: Level, fhigh: Level, flow: Level) -> Numbers:
    return np.select([now.ssb >= bpa, now.ssb >= mbal], [fhigh, fhigh / 2], flow)


def precautionary(now: Perceived, bmsy: Level, f01: Level, fby: Level) -> Numbers:
    """F rises from 0 at half of Bmsy to F0.1 at Bmsy, but is never below `fby`."""
    return np.maximum(fby, _ramp(now.ssb, bmsy / 2, bmsy, 0, f01))


def ices_msy(now: Perceived, fmsy: Level, btrigger: Level, blim: Level) -> Numbers:
    return np.where(now.ssb < blim, 0, _ramp(now.ssb, 0, btrigger, 0, fmsy))


LAWS: dict[str, Callable[..., Numbers]] = {
    "constant": constant,
    "ices": ices,
    "nafo": nafo,
    "four-region": four_region,
    "replacement": replacement,
    "mean-of-three": mean_of_three,
    "herring": herring,
    "haddock-1": _haddock(lambda relative_ssb: relative_ssb),
    "haddock-2": _haddock(lambda _: 0.5),
    "haddock-3": _haddock(lambda _: 0),
    "haddock-4": _haddock(lambda _: 1),
    "curved": curved,
    "three-step": three_step,
    "precautionary": precautionary,
    "ices-msy": ices_msy,
}
