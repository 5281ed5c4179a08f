"""The order of calculation where a formula computes which cells it reads, as OFFSET does.

The plan orders formulas by the references that are written in them. If a computed one reaches a formula whose turn has
not come, that formula is computed first, and so on back, without recursion. Only a true circle is refused.
"""

from collections.abc import Callable

import numpy as np

from fishsheets.evaluator.xlsx import Integers

from ._order import CircularError


class _NotReadyError(Exception):
    def __init__(self, formulas: list[int]) -> None:
        self.formulas = formulas


class OnDemand:
    """Formulas are known by their numbers in the plan."""

    def __init__(self, owner: Integers, count: int) -> None:
        self._owner = owner  # the formula that fills each cell, or -1
        self.is_done = np.zeros(count, bool)

    def before_reading(self, cells: Integers) -> None:
        formulas = self._owner[cells.ravel()]
        formulas = formulas[formulas >= 0]
        waiting = formulas[~self.is_done[formulas]]
        if len(waiting):
            raise _NotReadyError(np.unique(waiting).tolist())

    def finish(self, formula: int, compute: Callable[[int], None]) -> None:
        """Compute a formula, after all that it turns out to read."""
        pending = [formula]
        started: dict[int, None] = {}  # each waits for the next
        while pending:
            latest = pending[-1]
            if self.is_done[latest]:
                started.pop(pending.pop(), None)
                continue
            started[latest] = None
            try:
                compute(latest)
                self.is_done[latest] = True
            except _NotReadyError as needed:
                met_again = next((other for other in needed.formulas if other in started), None)
                if met_again is not None:
                    path = list(started)
                    raise CircularError(path[path.index(met_again) :]) from None
                pending += reversed(needed.formulas)
