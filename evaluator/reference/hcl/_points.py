"""Reference points as the 1997 report finds them: rows of a table of F in steps of 0.01."""

import numpy as np

from fishsheets.evaluator.reference.per_recruit import LifeHistory, Numbers, per_recruit
from fishsheets.evaluator.reference.stock_recruit import Curve


class PointTable:
    """The life history and the curve may have a first axis of replicates, before one of length 1 for the table."""

    def __init__(self, life: LifeHistory, curve: Curve, f_top: float) -> None:
        f = np.arange(round(100 * f_top) + 1) / 100
        recruit = per_recruit(life, f)
        self._life = life
        self._f = f
        self._spawners = recruit.spawners
        ssb = curve.equilibrium(recruit.spawners)
        catch = ssb * recruit.catch / recruit.spawners
        msy_row = catch.argmax(axis=-1)
        is_past_f01 = recruit.catch_slope <= recruit.catch_slope[..., :1] / 10
        self.msy: Numbers = catch.max(axis=-1)
        # The highest F stands in for a point that the table does not reach.
        self.points: dict[str, Numbers] = {
            "F0.1": np.where(is_past_f01, f, f_top).min(axis=-1),
            "Fmax": f[recruit.catch.argmax(axis=-1)],
            "Fmsy": f[msy_row],
            "Fcrash": np.where(ssb == 0, f, f_top).min(axis=-1),
            "Bmsy": np.take_along_axis(ssb, msy_row[..., None], -1)[..., 0],
            "B50": curve.b50.reshape(msy_row.shape),
        }

    def survival_at(self, f: float) -> Numbers:
        """The recruits per spawner that would hold the stock steady at this F."""
        return 1 / per_recruit(self._life, f).spawners

    def fmed(self, survival: Numbers) -> Numbers:
        """The F that balances the median of each replicate's recruits per spawner, given replicates by years."""
        with np.errstate(divide="ignore"):
            targets = 1 / np.median(survival, axis=1)
        # Spawners per recruit fall with F, and interpolation needs a rising series.
        if self._spawners.ndim == 1:
            return np.asarray(np.interp(-targets, -self._spawners, self._f))
        by_replicate = zip(targets, self._spawners, strict=True)
        return np.array([np.interp(-target, -spawners, self._f) for target, spawners in by_replicate])
