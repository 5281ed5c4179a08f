"""How many iterations, and what goes into each."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ._cohorts import population
from ._data import Numbers
from ._iteration import Iteration, f_shrinkage, iterate
from ._problem import Problem

_CONSTANT_ROUNDS = 5  # before the power model starts
_DEPTH = 3


@dataclass(frozen=True)
class Round:
    going_in: Numbers
    iteration: Iteration

    @property
    def change(self) -> Numbers:
        """In log survivors. A cohort without survivors has none."""
        return np.where(self.iteration.survivors > 0, logarithm(self.iteration.survivors) - logarithm(self.going_in), 0)


def logarithm(survivors: Numbers) -> Numbers:
    return np.log(np.where(survivors > 0, survivors, 1))


def one_round(problem: Problem, survivors: Numbers, number: int) -> Round:
    return Round(survivors, iterate(problem, survivors, number > _CONSTANT_ROUNDS))


def _start(problem: Problem) -> Numbers:
    last_catches: Numbers = problem.catch[problem.last_row, problem.last_column]
    return last_catches.clip(min=1)


def plain(problem: Problem) -> Iterator[Round]:
    survivors = _start(problem)
    for number in itertools.count(1):
        done = one_round(problem, survivors, number)
        yield done
        survivors = done.iteration.survivors


def until_flxsa_stops(problem: Problem) -> list[Round]:
    """It compares the last year's F with that of two iterations before."""
    rounds: list[Round] = []
    earlier = [np.ones(problem.true_ages), np.zeros(problem.true_ages)]
    for done in itertools.islice(plain(problem), problem.control.maxit):
        rounds.append(done)
        earlier.append(done.iteration.population.removal_rate[-1, :-1])
        if np.mean((earlier[-1] - earlier[-3]) ** 2) <= problem.control.tol:
            break
    return rounds


def accelerated(problem: Problem, first_cohort: int) -> Iterator[Round]:
    """Anderson acceleration of the cohorts from one on. The earlier ones must not affect them."""
    survivors, tuned = _start(problem), slice(first_cohort, None)
    outputs: list[Numbers] = []
    changes: list[Numbers] = []
    for number in itertools.count(1):
        done = one_round(problem, survivors, number)
        yield done
        survivors = done.iteration.survivors.copy()
        if number > _CONSTANT_ROUNDS:
            outputs = [*outputs[-_DEPTH:], logarithm(survivors[tuned])]
            changes = [*changes[-_DEPTH:], done.change[tuned]]
        if len(changes) > 1:
            steps = np.diff(changes, axis=0)
            products = steps @ steps.T
            products += np.diag(1e-8 * products.diagonal() + 1e-30)
            mix = np.linalg.solve(products, steps @ changes[-1])
            survivors[tuned] *= np.exp(-mix @ np.diff(outputs, axis=0))


def with_early_cohorts(problem: Problem, survivors: Numbers, first_cohort: int) -> Numbers:
    """Those that rest on F shrinkage alone, latest first: each mean F involves only later cohorts."""
    settled = survivors.copy()
    for cohort in reversed(range(first_cohort)):
        terms = f_shrinkage(problem, population(problem, settled))
        settled[cohort] = np.exp(terms.log_survivors[cohort]) if terms.weight[cohort] else 0
    return settled
