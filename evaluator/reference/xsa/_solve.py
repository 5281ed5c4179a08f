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
_NEARLY_SETTLED, _SETTLED = 1e-4, 1e-12
_MOST_ROUNDS = 1000


@dataclass(frozen=True)
class Round:
    number: int
    going_in: Numbers
    iteration: Iteration

    @property
    def change(self) -> Numbers:
        """In log survivors. A cohort without survivors has none."""
        return np.where(self.iteration.survivors > 0, logarithm(self.iteration.survivors) - logarithm(self.going_in), 0)

    def largest_change(self, first_cohort: int = 0) -> float:
        return float(np.abs(self.change[first_cohort:]).max())


def logarithm(survivors: Numbers) -> Numbers:
    return np.log(np.where(survivors > 0, survivors, 1))


def one_round(problem: Problem, survivors: Numbers, number: int) -> Round:
    return Round(number, survivors, iterate(problem, survivors, number > _CONSTANT_ROUNDS))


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


def accelerated(problem: Problem, first_cohort: int, done: Round) -> Iterator[Round]:
    """The rounds after one, with Anderson acceleration from one cohort on. Earlier ones must not affect those."""
    tuned = slice(first_cohort, None)
    outputs: list[Numbers] = []
    changes: list[Numbers] = []
    while True:
        survivors = done.iteration.survivors.copy()
        outputs = [*outputs[-_DEPTH:], logarithm(survivors[tuned])]
        changes = [*changes[-_DEPTH:], done.change[tuned]]
        if len(changes) > 1:
            steps = np.diff(changes, axis=0)
            products = steps @ steps.T
            products += np.diag(1e-8 * products.diagonal() + 1e-30)
            mix = np.linalg.solve(products, steps @ changes[-1])
            survivors[tuned] *= np.exp(-mix @ np.diff(outputs, axis=0))
        done = one_round(problem, survivors, done.number + 1)
        yield done


def converge(problem: Problem) -> tuple[Round, bool]:
    """The fixed point and True; or, if plain iteration does not settle, its last round and False.

    The equations can have several solutions, and acceleration from afar may find one that plain XSA never
    would. So it only finishes what plain iteration has nearly done.
    """
    first = problem.first_tuned_row()
    for done in itertools.islice(plain(problem), _MOST_ROUNDS):
        if done.number > _CONSTANT_ROUNDS and not done.largest_change(first) > _NEARLY_SETTLED:
            break
    if not done.largest_change(first) <= _NEARLY_SETTLED:
        return done, False
    for later in itertools.islice(accelerated(problem, first, done), _MOST_ROUNDS):
        if not later.largest_change(first) > _SETTLED:
            break
    return one_round(problem, with_early_cohorts(problem, later.going_in, first), later.number), True


def with_early_cohorts(problem: Problem, survivors: Numbers, first_cohort: int) -> Numbers:
    """Those that rest on F shrinkage alone, latest first: each mean F involves only later cohorts."""
    settled = survivors.copy()
    for cohort in reversed(range(first_cohort)):
        terms = f_shrinkage(problem, population(problem, settled))
        settled[cohort] = np.exp(terms.log_survivors[cohort]) if terms.weight[cohort] else 0
    return settled
