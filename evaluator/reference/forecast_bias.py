"""The bias that misreporting puts into a biomass-dynamic forecast (ICES CM 1997/Assess:15, section 5.5)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["forecast_ratios"]


def forecast_ratios(reported: ArrayLike, alpha: float, x: float) -> NDArray[np.float64]:
    """The catch that is forecast from misreported data, over the correct forecast.

    The last axis has four cases: status quo F and a target F with a survey at the start of the year, and then both with
    a survey at its end. The first two are NaN if the perceived stock is gone.

    `reported` is reported over true catch in the last year, `alpha` true over reported in the past, and `x` the last
    true catch over next year's true biomass.
    """
    fraction = np.asarray(reported, float)
    # In units of next year's true biomass, what the stock would be without the last catch is 1 + x.
    perceived = (1 + x) / alpha - fraction * x
    perceived = np.where(perceived > 0, perceived, np.nan)
    return np.stack(
        [fraction * alpha * perceived, perceived, fraction, np.where(np.isfinite(fraction), 1 / alpha, np.nan)], axis=-1
    )
