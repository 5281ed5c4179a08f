"""A workbook compiled once into ordered steps, and run as often as wanted."""

import logging
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Cell, Changes, FormulaError, Integers, Value, Workbook

from ._blocks import Block
from ._kernels import Compiler, Kernel, Members
from ._on_demand import OnDemand
from ._order import CircularError, find_levels
from ._shapes import stable_order
from ._store import FALSE, NUMBER, Grid, Store, fits
from ._tree import UnsupportedError

if TYPE_CHECKING:
    from ._interpreter import Interpreter

_log = logging.getLogger("fishsheets.progress")
_MOST_CELLS_AT_ONCE = 1_000_000
_STEPS_BETWEEN_REPORTS = 2000
_LONGEST_CYCLE_SHOWN = 6

_Pinned = dict[int, list[tuple[int, Value]]]  # by step, the cells of formulas that are typed over, and their values


@dataclass(frozen=True, slots=True)
class _Compiled:
    block: Block
    cells: Integers  # where each member's result goes; all the cells of an array formula
    cells_read: list[Integers | None]
    kernel: Kernel
    most_members: int


class Plan:
    def __init__(self, workbook: Workbook, blocks: Sequence[Block], extra: Collection[Cell] = ()) -> None:
        """`extra` are cells that the file does not have, but that a run may set."""
        self.workbook = workbook
        self.grid = grid = _grid(workbook, extra)
        self._check_sizes(blocks)
        self._blocks = [self._compile(block) for block in blocks]
        self._first_formula = np.cumsum([0, *(len(block.rows) for block in blocks)])
        self._owner = np.full(grid.size, -1, np.int32)
        for compiled, first in zip(self._blocks, self._first_formula.tolist(), strict=False):
            self._owner[compiled.cells] = first + np.arange(len(compiled.block.rows))
        self._steps, self._step_of_formula = self._schedule(self._levels(blocks))
        self._start = self._constants()
        self._computes_references = any(block.computes_references for block in blocks)

    def run(self, changes: Changes, use_kernels: bool = True) -> Store:
        store = self._start.copy()
        pinned = self._apply(changes, store)
        on_demand = OnDemand(self._owner, self._first_formula[-1]) if self._computes_references else None
        interpret = self._general_path(store, changes, pinned, on_demand)
        steps = enumerate(self._steps) if on_demand is None else self._steps_left(on_demand)
        with np.errstate(all="ignore"):
            for number, (compiled, at) in steps:
                if not number % _STEPS_BETWEEN_REPORTS:
                    _log.info("Computing: %d%%", 100 * number // len(self._steps))
                result = compiled.kernel.compute(store, at) if use_kernels else np.nan
                if type(at) is int and not compiled.kernel.is_logical and math.isfinite(result):
                    store.numbers[compiled.cells[at]] = result
                else:
                    _keep(store, compiled, at, result, interpret)
                if number in pinned:
                    for cell, value in pinned[number]:
                        store.put(cell, value)
        return store

    def _general_path(
        self, store: Store, changes: Changes, pinned: _Pinned, on_demand: OnDemand | None
    ) -> Callable[[_Compiled, int], None]:
        """How one member of a block is computed when its kernel declines."""
        interpreter: Interpreter | None = None

        def interpret(compiled: _Compiled, member: int) -> None:
            nonlocal interpreter
            if interpreter is None:
                # Imported only if a cell needs them.
                from ._interpreter import Interpreter
                from ._subtotals import Subtotals

                subtotals = Subtotals(self.workbook, [each.block for each in self._blocks], changes)
                interpreter = Interpreter(store, subtotals, on_demand.before_reading if on_demand else None)
            self._interpret(interpreter, compiled, member)

        if on_demand is None:
            return interpret

        def compute_formula(formula: int) -> None:
            interpret(*self._find(formula))
            for cell, value in pinned.get(int(self._step_of_formula[formula]), []):
                store.put(cell, value)

        def interpret_on_demand(compiled: _Compiled, member: int) -> None:
            try:
                on_demand.finish(int(self._owner[compiled.cells[member]]), compute_formula)
            except CircularError as error:
                raise self._circle(error) from None

        return interpret_on_demand

    def _steps_left(self, on_demand: OnDemand) -> Iterator[tuple[int, tuple[_Compiled, Members]]]:
        """Each step and its number, without the members that were computed before their turn."""
        for number, (compiled, at) in enumerate(self._steps):
            members = np.atleast_1d(at)
            formulas = self._owner[compiled.cells[members]]
            is_left = ~on_demand.is_done[formulas]
            if is_left.all():
                yield number, (compiled, at)
            elif is_left.any():
                yield number, (compiled, members[is_left])
            on_demand.is_done[formulas] = True

    def _find(self, formula: int) -> tuple[_Compiled, int]:
        """The block and the member that a formula's number stands for."""
        home = int(np.searchsorted(self._first_formula, formula, "right")) - 1
        return self._blocks[home], formula - int(self._first_formula[home])

    def _apply(self, changes: Changes, store: Store) -> _Pinned:
        """Set the changed cells. Those that hold formulas are returned by step, to be set again after it."""
        places = np.array(list(changes), np.int64).reshape(-1, 3)
        values = list(changes.values())
        cells = np.zeros(len(places), np.int64)
        for sheet in set(places[:, 0].tolist()):
            own = places[:, 0] == sheet
            cells[own] = self.grid.ids(sheet, places[own, 1], places[own, 2])
        is_formula = self._owner[cells] >= 0
        store.put_all(cells[~is_formula], [value for value, skip in zip(values, is_formula, strict=True) if not skip])
        pinned: _Pinned = {}
        for index in np.flatnonzero(is_formula).tolist():
            step = int(self._step_of_formula[self._owner[cells[index]]])
            pinned.setdefault(step, []).append((int(cells[index]), values[index]))
        return pinned

    def _interpret(self, interpreter: "Interpreter", compiled: _Compiled, member: int) -> None:
        block = compiled.block
        store = interpreter.store
        try:
            values = interpreter.compute(block, member, compiled.cells_read)
        except UnsupportedError as error:
            raise FormulaError(self.workbook, block.cell(member), str(error)) from None
        cells = compiled.cells.tolist() if block.array_size else [compiled.cells.item(member)]
        for cell, value in zip(cells, values.flat, strict=True):
            store.put(cell, value)
        if store.text_size > limits.COMPUTED_TEXT_CHARACTERS:
            cause = f"formulas give more than the limit of {limits.COMPUTED_TEXT_CHARACTERS:,} characters of text"
            raise FormulaError(self.workbook, block.cell(member), cause)

    def _check_sizes(self, blocks: Sequence[Block]) -> None:
        reads = 0
        for block in blocks:
            for reference in block.references:
                if reference.is_read and reference.top is not reference.bottom:
                    shape = self.grid.trimmed(reference.shape)
                    reads += math.prod(shape) * len(block.rows)
                    if not fits(shape) or reads > limits.RANGE_READS:
                        cause = (
                            f"ranges are past the limit of {limits.ARRAY_CELLS:,} cells in one "
                            f"or {limits.RANGE_READS:,} read in all"
                        )
                        raise FormulaError(self.workbook, block.cell(0), cause)

    def _compile(self, block: Block) -> _Compiled:
        rows = block.rows
        columns = block.columns
        if block.array_size:
            sheet = self.workbook.sheets[block.sheet]
            rows, columns = sheet.array_cells(int(sheet.find(rows, columns)[0]))
        cells_read = [
            self.grid.ids(reference.sheet, reference.top, reference.left)
            if reference.is_read and reference.shape == (1, 1)
            else None
            for reference in block.references
        ]
        compiler = Compiler(block, cells_read, self.grid)
        most_members = max(1, _MOST_CELLS_AT_ONCE // compiler.cells_per_member)
        return _Compiled(block, self.grid.ids(block.sheet, rows, columns), cells_read, compiler.kernel, most_members)

    def _levels(self, blocks: Sequence[Block]) -> Integers:
        try:
            return find_levels(blocks, [compiled.cells_read for compiled in self._blocks], self.grid, self._owner)
        except UnsupportedError as error:
            raise self.workbook.package.refusal(str(error)) from None
        except CircularError as error:
            raise self._circle(error) from None

    def _circle(self, error: CircularError) -> "CircularReferenceError":
        cells = [compiled.block.cell(member) for compiled, member in map(self._find, error.formulas)]
        path = [self.workbook.address(cell) for cell in cells[:_LONGEST_CYCLE_SHOWN]]
        if len(cells) > len(path):
            path.append("...")
        path.append(path[0])
        return CircularReferenceError(self.workbook, cells[0], f"circular reference: {' reads '.join(path)}")

    def _schedule(self, levels: Integers) -> tuple[list[tuple[_Compiled, Members]], Integers]:
        """One step for the members of a block that share a level; and the step of each formula."""
        homes = np.repeat(np.arange(len(self._blocks)), np.diff(self._first_formula))
        order = stable_order(levels)
        members = order - self._first_formula[homes[order]]
        keys = levels[order] * len(self._blocks) + homes[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        steps: list[tuple[_Compiled, Members]] = []
        sizes = []
        runs = zip(starts.tolist(), [*starts[1:].tolist(), len(order)], homes[order[starts]].tolist(), strict=False)
        for start, stop, home in runs:
            compiled = self._blocks[home]
            for first in range(start, stop, compiled.most_members):
                size = min(compiled.most_members, stop - first)
                steps.append((compiled, members.item(first) if size == 1 else members[first : first + size]))
                sizes.append(size)
        step_of_formula = np.empty(len(order), np.int64)
        step_of_formula[order] = np.repeat(np.arange(len(steps)), np.array(sizes, np.int64))
        return steps, step_of_formula

    def _constants(self) -> Store:
        store = Store(self.grid)
        for number, sheet in enumerate(self.workbook.sheets):
            typed = np.flatnonzero(~sheet.has_formula)
            cells = self.grid.ids(number, sheet.rows[typed], sheet.columns[typed])
            store.put_all(cells, sheet.stored(typed).tolist())
        store.kinds[self._owner >= 0] = NUMBER  # so that the fast path need write only the number
        return store


class CircularReferenceError(FormulaError):
    """No engine is asked to compute such a workbook."""


def _keep(
    store: Store,
    compiled: _Compiled,
    at: Members,
    result: object,
    interpret: Callable[[_Compiled, int], None],
) -> None:
    """Store what a kernel gave, and have the general path compute the members that it declined."""
    cells, is_plain = compiled.cells[at], np.isfinite(result)  # type: ignore[call-overload]
    if compiled.kernel.is_logical:
        store.numbers[cells] = np.nan
        store.kinds[cells] = FALSE + (result != 0)
    else:
        store.numbers[cells] = result
    if not is_plain.all():
        members = np.atleast_1d(at)
        for member in members[~np.broadcast_to(is_plain, members.shape)].tolist():
            interpret(compiled, member)


def _grid(workbook: Workbook, extra: Collection[Cell]) -> Grid:
    used = []
    for number, sheet in enumerate(workbook.sheets):
        added = np.array([cell[1:] for cell in extra if cell.sheet == number], np.int64).reshape(-1, 2).T
        filled = sheet.computed_cells if sheet.array_formulas else added
        used.append((np.r_[sheet.rows, added[0], filled[0]], np.r_[sheet.columns, added[1], filled[1]]))
    grid = Grid(used)
    if grid.size > limits.GRID_CELLS:
        raise workbook.package.refusal(
            f"its rows in use times its columns in use are past the limit of {limits.GRID_CELLS:,}"
        )
    return grid
