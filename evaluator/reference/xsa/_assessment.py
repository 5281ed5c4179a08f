"""A whole XSA, and what it reports."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _diagnostics, _solve
from ._cohorts import Population
from ._data import Control, Flags, Fleet, Numbers, Stock
from ._diagnostics import Catchability, SurvivorEstimate
from ._problem import Problem

_CONVERGED = 1e-6
_RUNAWAY = 1e6  # times the largest catch: a stock without bound stands still too, since catches no longer matter
_LARGEST_LIKELY_SLOPE = 5


@dataclass(frozen=True)
class Assessment:
    """Tables are years by ages, with the plus group last."""

    years: NDArray[np.int64]
    ages: NDArray[np.int64]
    numbers: Numbers
    fishing_mortality: Numbers
    cannibalism_mortality: Numbers
    total_mortality: Numbers
    eaten: Numbers
    year_classes: NDArray[np.int64]
    survivors: Numbers  # by year class, as the last iteration estimates them
    iterations: int
    last_change: float  # the largest, in log survivors
    converged: bool
    catchability: Sequence[Catchability]
    survivor_estimates: Sequence[SurvivorEstimate]
    warnings: Sequence[str]


def xsa(
    stock: Stock,
    fleets: Sequence[Fleet],
    control: Control | None = None,
    *,
    iterations: int | Literal["flxsa"] | None = None,
) -> Assessment:
    """Extended Survivors Analysis. It raises ValueError for inputs that the method cannot use.

    By default it is accelerated to convergence: see `converged`. `iterations` asks for exactly so many plain
    iterations, or with "flxsa" for plain ones until `maxit` or `tol` stops them.
    """
    problem = Problem(stock, fleets, control or Control())
    with np.errstate(all="ignore"):
        if iterations is None:
            last, has_settled = _solve.converge(problem)
            if not has_settled:
                problem.warnings.append(f"the survivors have not settled after {last.number} iterations")
            return report(problem, last)
        if (problem.control.maxit if iterations == "flxsa" else iterations) < 1:
            raise ValueError("there must be at least one iteration")
        if iterations == "flxsa":
            rounds = _solve.until_flxsa_stops(problem)
        else:
            rounds = list(itertools.islice(_solve.plain(problem), iterations))
        return report(problem, rounds[-1])


def assess_replicates(
    stock: Stock, fleets: Sequence[Fleet], control: Control, iterations: int | None = None
) -> tuple[Population, Flags]:
    """`xsa` for a catch and indices with a last axis of replicates, and for which of them it succeeded.

    With a set number of iterations, any finite answer is a success.
    """
    problem = Problem(stock, fleets, control, replicated=True)
    with np.errstate(all="ignore"):
        if iterations is None:
            last, _ = _solve.converge(problem)
        else:
            last = next(itertools.islice(_solve.plain(problem), iterations - 1, None))
        fish = last.iteration.population
        is_finite = np.isfinite(fish.numbers).all(axis=(0, 1)) & np.isfinite(last.iteration.survivors).all(axis=0)
        return fish, is_finite & (_has_converged(problem, last) | (iterations is not None))


def _has_converged(problem: Problem, last: _solve.Round) -> Flags:
    is_bounded: Flags = last.going_in.max(axis=0) < _RUNAWAY * problem.catch.max(axis=(0, 1))
    return is_bounded & (last.largest_change() < _CONVERGED)


def report(problem: Problem, last: _solve.Round) -> Assessment:
    fish = last.iteration.population
    if not (np.isfinite(fish.numbers).all() and np.isfinite(last.iteration.survivors).all()):
        raise ValueError("the iteration ran away, and gives no finite numbers")
    removed = problem.catch + fish.eaten
    eaten_share = np.divide(fish.eaten, removed, out=np.zeros(removed.shape), where=removed > 0)
    fished_share = np.divide(problem.catch, removed, out=np.ones(removed.shape), where=removed > 0)
    catchability = [_diagnostics.catchability(problem, fit) for fit in last.iteration.calibrations]
    return Assessment(
        problem.years,
        problem.ages,
        fish.numbers,
        fish.removal_rate * fished_share,
        fish.removal_rate * eaten_share,
        fish.total_mortality,
        fish.eaten,
        problem.year_classes,
        last.iteration.survivors,
        last.number,
        float(last.largest_change()),
        bool(_has_converged(problem, last)),
        catchability,
        _diagnostics.survivor_estimates(problem, last.iteration),
        [*problem.warnings, *_warnings(problem, last, catchability)],
    )


def _warnings(problem: Problem, last: _solve.Round, catchability: Sequence[Catchability]) -> list[str]:
    found = [
        f"the power model of the fleet {one.fleet!r} at age {one.age} has the unlikely slope {one.regression.slope:.3g}"
        for one in catchability
        if one.is_power and not 0 < one.regression.slope < _LARGEST_LIKELY_SLOPE
    ]
    if (empty := problem.year_classes[last.iteration.survivors == 0]).size:
        found.append(f"no index or shrinkage bears on the year classes {_listed(empty)}, so they have no survivors")
    if (lost := problem.years[(last.iteration.population.numbers[:, -1] == 0) & (problem.catch[:, -1] > 0)]).size:
        found.append(f"the oldest true ages have no F in {_listed(lost)}, so the plus group is 0 despite its catch")
    return found


def _listed(labels: NDArray[np.int64]) -> str:
    runs = np.split(labels, np.flatnonzero(np.diff(labels) > 1) + 1)
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
