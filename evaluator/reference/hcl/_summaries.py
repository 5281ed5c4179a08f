"""Summaries over the replicates: mean performance by law, and percentiles and risks by year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.reference.per_recruit import Numbers

from ._measures import Paths, Yardsticks, measures

_PERCENTILES = (5, 25, 50, 75, 95)


@dataclass(frozen=True)
class Scores:
    by_replicate: Numbers  # laws by measures by replicates
    means: Numbers  # measures by laws
    sampling_errors: Numbers


def scores(laws: Sequence[Paths], yardsticks: Yardsticks) -> Scores:
    by_replicate = np.array([list(measures(paths, yardsticks).values()) for paths in laws])
    replicates = by_replicate.shape[2]
    return Scores(
        by_replicate=by_replicate,
        means=by_replicate.mean(axis=2).T,
        sampling_errors=by_replicate.std(axis=2, ddof=1).T / np.sqrt(replicates),
    )


def by_year(paths: Paths, yardsticks: Yardsticks) -> dict[str, Numbers]:
    """Percentiles, chances with their sampling errors, and the mean yield so far."""
    tables = {}
    for name, values in (("ssb", paths.ssb), ("f", paths.fishing_mortality), ("catch", paths.catch)):
        tables[f"{name}_percentiles"] = np.percentile(values, _PERCENTILES, axis=0).T
    events = {
        "above_target": paths.ssb > yardsticks.b_target,
        "below_limit": paths.ssb < yardsticks.b_limit,
        "overfished": paths.fishing_mortality > yardsticks.f_limit + 1e-9,
        "closed": paths.fishing_mortality == 0,
    }
    for name, happens in events.items():
        tables[f"chance_{name}"] = happens.mean(axis=0)
        tables[f"chance_{name}_error"] = happens.std(axis=0) / np.sqrt(len(happens))
    tables["cumulative_yield"] = paths.catch.mean(axis=0).cumsum()
    return tables
