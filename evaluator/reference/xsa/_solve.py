"""How many iterations, and what goes into each."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._cohorts import population
from ._data import Flags, Numbers
from ._iteration import Iteration, f_shrinkage, iterate
from ._problem import Problem, among

_CONSTANT_ROUNDS = 5  # before the power model starts
_DEPTH = 3
_NEARLY_SETTLED = 1e-4
_SETTLED = 1e-12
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

    def largest_change(self, first_cohort: int = 0) -> Numbers:
        largest: Numbers = np.abs(self.change[first_cohort:]).max(axis=0)
        return largest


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


class _Anderson:
    """Acceleration from one cohort on. Earlier ones must not affect those."""

    def __init__(self, first_cohort: int, depth: int) -> None:
        self._tuned = slice(first_cohort, None)
        self._depth = depth
        self._outputs: list[Numbers] = []
        self._changes: list[Numbers] = []

    def after(self, done: Round) -> Numbers:
        """The survivors that go into the next round."""
        survivors = done.iteration.survivors.copy()
        if not self._depth:
            return survivors
        self._outputs = [*self._outputs[-self._depth :], logarithm(survivors[self._tuned])]
        self._changes = [*self._changes[-self._depth :], done.change[self._tuned]]
        if len(self._changes) > 1:
            steps = np.diff(self._changes, axis=0)
            products = np.einsum("ic...,jc...->...ij", steps, steps)
            products += np.eye(len(steps)) * (1e-8 * products + 1e-30)
            mix = np.linalg.solve(products, np.einsum("ic...,c...->...i", steps, self._changes[-1])[..., None])
            survivors[self._tuned] *= np.exp(
                -np.einsum("...i,ic...->c...", mix[..., 0], np.diff(self._outputs, axis=0))
            )
        return survivors

    def keep(self, chosen: Flags) -> None:
        self._outputs = [among(values, chosen) for values in self._outputs]
        self._changes = [among(values, chosen) for values in self._changes]


def accelerated(problem: Problem, first_cohort: int, done: Round) -> Iterator[Round]:
    """The rounds after one."""
    anderson = _Anderson(first_cohort, _DEPTH)
    while True:
        done = one_round(problem, anderson.after(done), done.number + 1)
        yield done


def converge(problem: Problem) -> tuple[Round, Flags]:
    """The fixed point and True; or, if plain iteration does not settle, its last round and False.

    The equations can have several solutions, and acceleration from afar may find one that plain XSA never
    would. So it only finishes what plain iteration has nearly done.
    """
    first = problem.first_tuned_row()
    shape = problem.catch.shape[2:]
    every = problem.of_replicates(np.ones(shape, bool))
    survivors, rounds, has_settled = _settle(every, _start(every), first, is_accelerated=False)
    if has_settled.any():
        near = every.of_replicates(has_settled)
        settled, further, _ = _settle(near, among(survivors, has_settled), first, is_accelerated=True)
        survivors[:, has_settled] = with_early_cohorts(near, settled, first)
        rounds[has_settled] += further - 1  # the last plain round was done again
    return one_round(problem, survivors.reshape(-1, *shape), int(rounds.max())), has_settled.reshape(shape)


def _settle(
    problem: Problem, survivors: Numbers, first_cohort: int, *, is_accelerated: bool
) -> tuple[Numbers, NDArray[np.int64], Flags]:
    """For each replicate: what went into its last round, its count of rounds, and whether it settled.

    One that has settled or run away takes no more rounds, so a slow one costs the others nothing.
    """
    depth, bound, before = (_DEPTH, _SETTLED, _CONSTANT_ROUNDS) if is_accelerated else (0, _NEARLY_SETTLED, 0)
    anderson = _Anderson(first_cohort, depth)
    places = np.arange(survivors.shape[1])
    going_in = survivors.copy()
    rounds = np.zeros(len(places), np.int64)
    has_settled = np.zeros(len(places), bool)
    for count in range(1, _MOST_ROUNDS + 1):
        done = one_round(problem, survivors, before + count)
        change = done.largest_change(first_cohort)
        going_in[:, places] = survivors
        rounds[places] = count
        has_settled[places] = change <= bound
        goes_on = (change > bound) | (done.number <= _CONSTANT_ROUNDS + is_accelerated)
        if not goes_on.any():
            break
        survivors = anderson.after(done)
        if not goes_on.all():
            problem = problem.of_replicates(goes_on)
            survivors = among(survivors, goes_on)
            places = places[goes_on]
            anderson.keep(goes_on)
    return going_in, rounds, has_settled


def with_early_cohorts(problem: Problem, survivors: Numbers, first_cohort: int) -> Numbers:
    """Those that rest on F shrinkage alone, latest first: each mean F involves only later cohorts."""
    settled = survivors.copy()
    for cohort in reversed(range(first_cohort)):
        terms = f_shrinkage(problem, population(problem, settled))
        settled[cohort] = np.where(terms.weight[cohort], np.exp(terms.log_survivors[cohort]), 0)
    return settled
