"""What the rounds of a workbook's run should hold.

Plain rounds are held to the reference's own. Acceleration magnifies rounding, so no two programs take quite the
same way. There each round is held to what the reference makes of the sheet's survivors, and the last survivors to
the reference's own fixed point.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._assessment import Assessment
from ._data import Control, Fleet, Numbers, Stock
from ._solve import Round, logarithm
from ._unrolled import Unrolled as Unrolled

_WELL_SETTLED = 1e-8  # a hundred times finer than a sheet's own check, to leave room for edits
_MOST_ROUNDS = 1000


class UnsettledError(Exception):
    """The rounds are too few for these inputs."""


@dataclass(frozen=True, kw_only=True)
class ShownRounds:
    """A run as a workbook has it."""

    count: int
    plain: int  # before any acceleration
    earlier_survivors: Numbers | None  # going into each round but the last, one round after another
    last_survivors: Numbers
    plus_group_borrows: bool


@dataclass(frozen=True)
class EarlierRounds:
    """All rounds but the last."""

    log_coming_out: list[Numbers]  # by round and tuned cohort
    largest_change: list[float]
    terminal_f: Numbers  # by true age, in the last of them


@dataclass(frozen=True)
class Followed:
    """What the reference expects of a workbook's run."""

    survivors: Numbers | None  # that should go into the last round; None if the run has not converged
    is_accelerated: bool  # then they are the fixed point, which a sheet only comes close to
    earlier: EarlierRounds | None
    last: Assessment
    log_coming_out: Numbers


def settles_on(target: Numbers, run: Unrolled, plain: int, count: int) -> bool:
    """Whether `count` rounds, the first `plain` of them not accelerated, converge on the target survivors."""
    try:
        last = run.rounds(plain, count)[-1]
    except ValueError:  # it ran away
        return False
    is_settled = float(last.largest_change(run.first_cohort)) < _WELL_SETTLED
    return is_settled and np.allclose(run.survivors(last), target, rtol=100 * _WELL_SETTLED, atol=0)


def follow(stock: Stock, fleets: Sequence[Fleet], control: Control, shown: ShownRounds, *, is_nudged: bool) -> Followed:
    """Repeat a workbook's rounds. Nudged inputs must settle within them, or it raises UnsettledError."""
    count = shown.count
    plain = shown.plain
    if not 1 <= plain <= count <= _MOST_ROUNDS:
        raise ValueError(f"the cover gives {count} rounds, {plain} of them plain")
    going_in = _going_into_earlier_rounds(shown)
    first_tuned = 0 if going_in is None else shown.last_survivors.size - going_in.shape[1]
    run = Unrolled(stock, fleets, control, first_tuned, plus_group_borrows=shown.plus_group_borrows)
    is_accelerated = plain < count

    rounds = run.rounds(plain, count if is_nudged else plain)
    survivors = run.survivors(rounds[-1])
    target: Numbers | None = survivors
    if going_in is not None and is_accelerated:
        if is_nudged and not rounds[-1].largest_change(first_tuned) < _WELL_SETTLED:
            raise UnsettledError
        if (shown.last_survivors >= 0).all():
            survivors = shown.last_survivors
        if not is_nudged:
            # If it has not converged, the sheet's own check says so.
            target = run.fixed_point() if run.last_round(survivors, count).converged else None
        rounds[plain:] = [run.round_from(going_in[number - 1], number) for number in range(plain + 1, count)]
    last = run.last_round(survivors, count)
    return Followed(
        survivors=target,
        is_accelerated=is_accelerated,
        earlier=None if going_in is None else _earlier_rounds(rounds[: count - 1], first_tuned),
        last=last,
        log_coming_out=logarithm(last.survivors),
    )


def _going_into_earlier_rounds(shown: ShownRounds) -> Numbers | None:
    """The workbook's survivors, rounds by tuned cohorts. None if it has only one round."""
    if shown.count == 1:
        return None
    if shown.earlier_survivors is None:
        raise ValueError(f"the cover gives {shown.count} rounds, but there is only one")
    return shown.earlier_survivors.reshape(shown.count - 1, -1)


def _earlier_rounds(rounds: Sequence[Round], first_tuned: int) -> EarlierRounds:
    return EarlierRounds(
        log_coming_out=[logarithm(done.iteration.survivors[first_tuned:]) for done in rounds],
        largest_change=[float(done.largest_change(first_tuned)) for done in rounds],
        terminal_f=rounds[-1].iteration.population.removal_rate[-1, :-1],
    )
