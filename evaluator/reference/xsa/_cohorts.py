"""Cohort analysis: numbers and mortality from the catches and each cohort's survivors."""

from dataclasses import dataclass

import numpy as np

from ._data import Numbers
from ._problem import Problem

_MIDDLE_OF_HALF = np.array([0.25, 0.75])


@dataclass(frozen=True)
class Population:
    """By year and age, with the plus group."""

    numbers: Numbers
    removal_rate: Numbers  # fishing and cannibalism together
    total_mortality: Numbers
    eaten: Numbers


def back_step(later: Numbers, removed: Numbers, natural: Numbers, exact: bool) -> tuple[Numbers, Numbers]:
    """Numbers at the start of a year and F, from the numbers at its end."""
    numbers = later * np.exp(natural) + removed * np.exp(natural / 2)
    fished = (removed > 0) & (later > 0)
    ratio = np.divide(removed, later, out=np.zeros(numbers.shape), where=fished)
    f = np.log1p(ratio * np.exp(-natural / 2))
    if not exact:
        return numbers, f
    for _ in range(50):
        z = f + natural
        risen = np.expm1(z)
        growth = risen / z
        change = (f * growth - ratio) / (growth + f * (1 + risen - growth) / z)
        f = f - change
        if not (np.abs(change) > 1e-8 * f).any():  # what is left after a Newton step is of the size of its square
            break
    return np.where(fished, later * np.exp(f + natural), numbers), f


def population(problem: Problem, survivors: Numbers) -> Population:
    """One age at a time from the oldest, so that predators are known before their prey."""
    catch = problem.catch
    natural = problem.natural
    plus = problem.true_ages
    numbers, rate, total, eaten = np.zeros((4, *catch.shape))
    lender = plus - 2 if problem.plus_group_borrows else plus - 1
    for age in reversed(range(plus)):
        if problem.consumption is not None and problem.is_prey[age]:
            predators = numbers[:, None] * np.exp(-total[:, None] * problem.for_all(_MIDDLE_OF_HALF[:, None]))
            eaten[:, age] = (problem.for_all(problem.consumption[..., age]) * predators).sum(axis=(1, 2))
        later = survivors[problem.cohort[:, age]]
        if age < plus - 1:
            later[:-1] = numbers[1:, age + 1]
        removed = catch[:, age] + eaten[:, age]
        numbers[:, age], rate[:, age] = back_step(later, removed, natural[:, age], problem.control.vpa)
        total[:, age] = rate[:, age] + natural[:, age]
        if age == lender:
            rate[:, plus] = f = np.where(rate[:, plus - 1] > 0, rate[:, plus - 1], rate[:, lender])
            total[:, plus] = z = f + natural[:, plus - 1]
            np.divide(catch[:, plus] * z, -f * np.expm1(-z), out=numbers[:, plus], where=f > 0)
    return Population(numbers, rate, total, eaten)


def summed_to_last_cell(rates: Numbers) -> Numbers:
    """Along each cohort, both ends included. The plus group is dropped."""
    sums = rates[:, :-1].copy()
    for age in reversed(range(sums.shape[1] - 1)):
        sums[:-1, age] += sums[1:, age + 1]
    return sums
