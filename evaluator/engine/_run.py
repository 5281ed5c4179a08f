"""A plan's steps carried out, for one scenario or for several together."""

import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Changes, FormulaError, Integers, Value, in_arrays

from ._on_demand import OnDemand
from ._order import CircularError
from ._plan import Compiled, Plan, Step
from ._store import FALSE, Batch, Store
from ._tree import UnsupportedError

if TYPE_CHECKING:
    from ._interpreter import Interpreter

_progress = logging.getLogger("fishsheets.progress")
_STEPS_BETWEEN_REPORTS = 2000
_MOST_SCENARIOS_TOGETHER = 16
_MOST_CELLS_TOGETHER = 3_000_000


def run(plan: Plan, changes: Changes, *, use_kernels: bool = True) -> Store:
    scenario = _Scenario(plan, plan.start.copy(), changes)
    store = scenario.store
    with np.errstate(all="ignore"):
        for number, (compiled, at) in _reported(scenario.steps(), len(plan.steps)):
            result = compiled.kernel.compute(store, at) if use_kernels else np.nan
            if type(at) is int and not compiled.kernel.is_logical and math.isfinite(result):
                store.numbers[compiled.cells[at]] = result
            elif not _keep(store, compiled, compiled.cells[at], result):
                members = np.atleast_1d(at)
                for member in members[_declined(result, members.shape)].tolist():
                    scenario.interpret(compiled, member)
            if number in scenario.typed_over:
                scenario.type_over(number)
    return store


def how_many_together(plan: Plan) -> int:
    if plan.computes_references:
        return 1  # each scenario may need another order
    return max(1, min(_MOST_SCENARIOS_TOGETHER, _MOST_CELLS_TOGETHER // max(1, plan.grid.size)))


def run_together(plan: Plan, each_changes: Sequence[Changes]) -> list[Store]:
    """Most steps are so small that numpy takes hardly longer for several scenarios than for one."""
    batch = Batch(plan.start, len(each_changes))
    scenarios = [_Scenario(plan, store, changes) for store, changes in zip(batch.stores, each_changes, strict=True)]
    with_typed_over = [scenario for scenario in scenarios if scenario.typed_over]
    with np.errstate(all="ignore"):
        for number, (compiled, at) in _reported(enumerate(plan.steps), len(plan.steps)):
            members = np.array([at]) if type(at) is int else at
            result = compiled.kernel.compute(batch, members)
            if not _keep(batch, compiled, compiled.cells[members], result):
                for which, place in np.argwhere(_declined(result, (len(scenarios), len(members)))).tolist():
                    scenarios[which].interpret(compiled, members.item(place))
            for scenario in with_typed_over:
                scenario.type_over(number)
    return batch.stores


def _reported(steps: Iterable[tuple[int, Step]], count: int) -> Iterator[tuple[int, Step]]:
    for number, step in steps:
        if not number % _STEPS_BETWEEN_REPORTS:
            _progress.info("Computing: %d%%", 100 * number // count)
        yield number, step


def _keep(store: Store | Batch, compiled: Compiled, cells: Integers, result: Any) -> bool:
    """Store what a kernel gave. False if it declined any member."""
    if compiled.kernel.is_logical:
        store.numbers[cells] = np.nan
        store.kinds[cells] = FALSE + (result != 0)
    else:
        store.numbers[cells] = result
    is_plain = np.isfinite(result)
    return bool(np.count_nonzero(is_plain) == is_plain.size)


def _declined(result: Any, shape: tuple[int, ...]) -> Any:
    return np.broadcast_to(~np.isfinite(result), shape)


class _Scenario:
    """One set of changed cells, and the general path for what the kernels decline in it."""

    def __init__(self, plan: Plan, store: Store, changes: Changes) -> None:
        self.store = store
        self._plan = plan
        self._changes = changes
        self._on_demand = OnDemand(plan.owner, plan.formula_count) if plan.computes_references else None
        # By step, the changed cells that hold formulas. They are set again after it.
        self.typed_over: dict[int, list[tuple[int, Value]]] = {}
        for sheet, rows, columns, values in in_arrays(changes):
            cells = plan.grid.ids(sheet, rows, columns)
            is_formula = plan.owner[cells] >= 0
            store.put_all(cells[~is_formula], values[~is_formula])
            for cell, value in zip(cells[is_formula].tolist(), values[is_formula], strict=True):
                self.typed_over.setdefault(plan.step_of(plan.owner.item(cell)), []).append((cell, value))

    def steps(self) -> Iterable[tuple[int, Step]]:
        """Each with its number."""
        return enumerate(self._plan.steps) if self._on_demand is None else self._steps_left(self._on_demand)

    def type_over(self, step: int) -> None:
        for cell, value in self.typed_over.get(step, []):
            self.store.put(cell, value)

    def interpret(self, compiled: Compiled, member: int) -> None:
        if self._on_demand is None:
            self._compute(compiled, member)
            return
        try:
            self._on_demand.finish(int(self._plan.owner[compiled.cells[member]]), self._compute_formula)
        except CircularError as error:
            raise self._plan.refusal_of_circle(error) from None

    def _steps_left(self, on_demand: OnDemand) -> Iterator[tuple[int, Step]]:
        """Each step, without the members that were computed before their turn."""
        for number, (compiled, at) in enumerate(self._plan.steps):
            members = np.atleast_1d(at)
            formulas = self._plan.owner[compiled.cells[members]]
            is_left = ~on_demand.is_done[formulas]
            if is_left.all():
                yield number, (compiled, at)
            elif is_left.any():
                yield number, (compiled, members[is_left])
            on_demand.is_done[formulas] = True

    def _compute_formula(self, formula: int) -> None:
        self._compute(*self._plan.find(formula))
        self.type_over(self._plan.step_of(formula))

    def _compute(self, compiled: Compiled, member: int) -> None:
        block = compiled.block
        workbook = self._plan.workbook
        try:
            values = self._interpreter.compute(block, member, compiled.cells_read)
        except UnsupportedError as error:
            raise FormulaError(workbook, block.cell(member), str(error)) from None
        cells = compiled.cells.tolist() if block.array_size else [compiled.cells.item(member)]
        for cell, value in zip(cells, values.flat, strict=True):
            self.store.put(cell, value)
        if self.store.text_size > limits.COMPUTED_TEXT_CHARACTERS:
            cause = f"formulas give more than the limit of {limits.COMPUTED_TEXT_CHARACTERS:,} characters of text"
            raise FormulaError(workbook, block.cell(member), cause)

    @cached_property
    def _interpreter(self) -> "Interpreter":
        # Imported only if a cell needs them.
        from ._interpreter import Interpreter
        from ._subtotals import Subtotals

        subtotals = Subtotals(self._plan.workbook, self._plan.blocks, self._changes)
        return Interpreter(self.store, subtotals, self._on_demand.before_reading if self._on_demand else None)
