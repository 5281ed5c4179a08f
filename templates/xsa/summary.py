"""From a run's last round to mortality by cause, spawning stock and mean F."""

from collections.abc import Mapping
from dataclasses import dataclass

from fishsheets.builder import Expression, Table, exp, where

from .inputs import Data
from .run import Run


@dataclass(frozen=True)
class Mortality:
    fishing: Expression
    cannibalism: Expression | None


def mortality_by_cause(run: Run, data: Data) -> Mortality:
    rate, eaten = run.last.fish.rate[run.final], run.last.fish.eaten
    if eaten is None:
        return Mortality(rate, None)
    taken = eaten[run.final]
    removed = data.catch + taken
    return Mortality(where(taken > 0, rate * data.catch / removed, rate), where(taken > 0, rate * taken / removed, 0))


def spawners(
    numbers: Expression, fishing: Expression, natural: Expression, biology: Mapping[str, Expression]
) -> Expression:
    dying = biology["f_before_spawning"] * fishing + biology["m_before_spawning"] * natural
    return numbers * exp(-dying) * biology["stock_weight"] * biology["maturity"]


def mean_f(fishing: Table, in_mean: Table, data: Data) -> Expression:
    return (fishing * in_mean).sum(data.ages) / in_mean.sum(data.ages)
