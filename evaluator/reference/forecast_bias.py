"""The bias that misreporting puts into a biomass-dynamic forecast (ICES CM 1997/Assess:15, section 5.5)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["forecast_ratios"]


def forecast_ratios(reported: ArrayLike, alpha: float, x: float) -> NDArray[np.float64]:
    """Forecast over correct forecast, along the last axis: status quo and target F with a survey at the start of the
    year, then with one at its end. The first two are NaN if the perceived stock is gone.

    `reported` is reported over true catch in the last year, `alpha` true over reported in the past, and `x` the last
    true catch over next year's true biomass.
    """
    c = np.asarray(reported, float)
    # In units of next year's true biomass, what the stock would be without the last catch is 1 + x.
    perceived = (1 + x) / alpha - c * x
    perceived = np.where(perceived > 0, perceived, np.nan)
    return np.stack([c * alpha * perceived, perceived, c, 0 * c + 1 / alpha], axis=-1)
