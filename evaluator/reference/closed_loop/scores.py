"""How a procedure has done: over the whole run, and over any period of it."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.reference.hcl import Paths, Yardsticks
from fishsheets.evaluator.reference.per_recruit import Numbers

from .loop import Outcome

__all__: list[str] = []


def perception_logs(outcome: Outcome) -> dict[str, Numbers]:
    """The logs of perceived over true, for the years in which both are above 0."""
    paths = outcome.paths
    compared = {
        "perceived_ssb_ratio": (outcome.perceived_ssb, paths.ssb),
        "perceived_F_ratio": (outcome.perceived_last_f[:, 1:], paths.fishing_mortality[:, :-1]),
    }
    logs = {}
    for name, (seen, true) in compared.items():
        are_positive = (seen > 0) & (true > 0)
        logs[name] = np.log(seen[are_positive] / true[are_positive])
    return logs


def median_ratios(outcome: Outcome) -> dict[str, Numbers]:
    """By year: the median of what was perceived, over the median of the truth."""
    paths = outcome.paths
    # A year's F is perceived in the next, so the last year's never is.
    perceived_f = np.column_stack([outcome.perceived_last_f[:, 1:], np.full(len(paths.ssb), np.nan)])
    return {
        "ssb_ratio": _ratio_of_medians(outcome.perceived_ssb, paths.ssb),
        "f_ratio": _ratio_of_medians(perceived_f, paths.fishing_mortality),
        "catch_ratio": _ratio_of_medians(outcome.reported_catch, paths.catch),
    }


def _ratio_of_medians(perceived: Numbers, true: Numbers) -> Numbers:
    true_median = np.median(true, axis=0)
    ratio: Numbers = np.median(perceived, axis=0) / np.where(true_median > 0, true_median, np.nan)
    return ratio


def outcome_from(tables: Mapping[str, Numbers]) -> Outcome:
    """From the trajectories that a workbook keeps, among which are no recruits."""
    paths = Paths(tables["ssb"], np.full(tables["ssb"].shape, np.nan), tables["f"], tables["catch"])
    return Outcome(
        paths, tables["perceived_ssb"], tables["perceived_last_f"], tables["reported_catch"], tables["failed"]
    )


def failures(outcome: Outcome) -> dict[str, float]:
    return {"failure_count": outcome.failed.sum(), "replicates_with_a_failure": outcome.failed.any(axis=1).sum()}


def by_period(
    outcome: Outcome, yardsticks: Yardsticks, years: Sequence[int], periods: Sequence[tuple[float, float]]
) -> dict[str, list[float]]:
    """Each period is its first and its last year."""
    scores = []
    for first, last in periods:
        is_within = (np.array(years) >= first) & (np.array(years) <= last)
        if not is_within.any():
            raise ValueError("a period holds no simulated year")
        scores.append(in_period(outcome, yardsticks, is_within))
    return {name: [period[name] for period in scores] for name in scores[0]}


def in_period(outcome: Outcome, yardsticks: Yardsticks, years: NDArray[np.bool_]) -> dict[str, float]:
    """The scores over the marked years. The risk is the highest yearly chance that SSB is below the limit."""
    paths = outcome.paths
    ssb = paths.ssb[:, years]
    fishing = paths.fishing_mortality[:, years]
    catch = paths.catch[:, years]
    is_below_limit = ssb < yardsticks.b_limit
    catch_changes = np.abs(np.diff(paths.catch))[:, years[1:]]
    risk = is_below_limit.mean(axis=0).max()
    return {
        "mean_yield": catch.mean(),
        "risk": risk,
        "risk_error": np.sqrt(risk * (1 - risk) / len(ssb)),
        "risk_at_least_once": is_below_limit.any(axis=1).mean(),
        "mean_ssb": ssb.mean(),
        "above_target_at_end": (ssb[:, -1] > yardsticks.b_target).mean(),
        "years_overfished": (fishing > yardsticks.f_limit + 1e-9).mean(),
        "years_closed": (fishing == 0).mean(),
        "catch_change": catch_changes.sum() / catch.sum() if catch.any() else 0.0,
        "failed_assessments": outcome.failed[:, years].mean(),
    }
