"""Reference points as the 1997 report finds them: rows of a table of F in steps of 0.01."""

import numpy as np

from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers, per_recruit
from fishsheets.evaluator.reference.stock_recruit import Curve


class PointTable:
    """The life history and the curve may have a first axis of replicates, before one of length 1 for the table."""

    def __init__(self, life: LifeHistory, curve: Curve, f_top: float) -> None:
        self._life = life
        self._f = f = np.arange(round(100 * f_top) + 1) / 100
        each = per_recruit(life, f)
        self._spawners = each.spawners
        ssb = curve.equilibrium(each.spawners)
        catch = ssb * each.catch / each.spawners
        best = catch.argmax(axis=-1)
        self.msy: Numbers = catch.max(axis=-1)
        # The highest F stands in for a point that the table does not reach.
        self.points: dict[str, Numbers] = {
            "F0.1": np.where(each.catch_slope <= each.catch_slope[..., :1] / 10, f, f_top).min(axis=-1),
            "Fmax": f[each.catch.argmax(axis=-1)],
            "Fmsy": f[best],
            "Fcrash": np.where(ssb == 0, f, f_top).min(axis=-1),
            "Bmsy": np.take_along_axis(ssb, best[..., None], -1)[..., 0],
            "B50": curve.b50.reshape(best.shape),
        }

    def survival_at(self, f: float) -> Numbers:
        """The recruits per spawner that would hold the stock steady at this F."""
        return 1 / per_recruit(self._life, f).spawners

    def fmed(self, survival: Numbers) -> Numbers:
        """The F that balances the median of each replicate's recruits per spawner."""
        with np.errstate(divide="ignore"):
            wanted = -1 / np.median(survival, axis=1)
        if self._spawners.ndim == 1:
            return np.asarray(np.interp(wanted, -self._spawners, self._f))
        return np.array([np.interp(one, -row, self._f) for one, row in zip(wanted, self._spawners, strict=True)])
