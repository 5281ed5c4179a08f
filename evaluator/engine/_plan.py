"""A workbook compiled once into ordered steps."""

import copy
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Cell, FormulaError, Integers, Workbook

from ._blocks import Block
from ._grid import Grid
from ._kernels import Compiler, Kernel, Members
from ._order import CircularError, find_levels
from ._shapes import stable_order
from ._store import NUMBER, Store, fits
from ._tree import UnsupportedError

_MOST_CELLS_AT_ONCE = 200_000
_LONGEST_CYCLE_SHOWN = 6


@dataclass(frozen=True, slots=True)
class Compiled:
    block: Block
    cells: Integers  # where each member's result goes; all the cells of an array formula
    cells_read: list[Integers | None]
    kernel: Kernel
    most_members: int


Step = tuple[Compiled, Members]


class Plan:
    """Formulas are numbered block by block."""

    def __init__(self, workbook: Workbook, blocks: Sequence[Block], extra: Collection[Cell] = ()) -> None:
        """`extra` are cells that the file does not have, but that a run may set."""
        self.workbook = workbook
        self.blocks = blocks
        self.grid = _grid(workbook, extra)
        self._check_sizes(blocks)
        self._compiled = [self._compile(block) for block in blocks]
        self._first_formula = np.cumsum([0, *(len(block.rows) for block in blocks)])
        self.formula_count = int(self._first_formula[-1])
        self.owner: NDArray[Any] = np.full(self.grid.size, -1, np.int32)  # the formula that fills each cell
        for compiled, first in zip(self._compiled, self._first_formula.tolist(), strict=False):
            self.owner[compiled.cells] = np.arange(first, first + len(compiled.block.rows))
        self.steps, self._step_of_formula = self._schedule(self._levels(blocks))
        self.start = self._constants()
        self.computes_references = any(block.computes_references for block in blocks)

    def for_copy(self, workbook: Workbook) -> "Plan":
        """For a workbook that differs in nothing but the stored values of its formulas."""
        other = copy.copy(self)
        other.workbook = workbook
        return other

    def find(self, formula: int) -> tuple[Compiled, int]:
        """The block and the member that a formula's number stands for."""
        home = int(np.searchsorted(self._first_formula, formula, "right")) - 1
        return self._compiled[home], formula - int(self._first_formula[home])

    def step_of(self, formula: int) -> int:
        return int(self._step_of_formula[formula])

    def _check_sizes(self, blocks: Sequence[Block]) -> None:
        reads = 0
        for block in blocks:
            for reference in block.references:
                if reference.is_read and reference.shape != (1, 1):
                    shape = self.grid.trimmed(reference.shape)
                    reads += math.prod(shape) * len(block.rows)
                    if not fits(shape) or reads > limits.RANGE_READS:
                        cause = (
                            f"ranges are past the limit of {limits.ARRAY_CELLS:,} cells in one "
                            f"or {limits.RANGE_READS:,} read in all"
                        )
                        raise FormulaError(self.workbook, block.cell(0), cause)

    def _compile(self, block: Block) -> Compiled:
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
        return Compiled(block, self.grid.ids(block.sheet, rows, columns), cells_read, compiler.kernel, most_members)

    def _levels(self, blocks: Sequence[Block]) -> Integers:
        try:
            return find_levels(blocks, [compiled.cells_read for compiled in self._compiled], self.grid, self.owner)
        except UnsupportedError as error:
            raise self.workbook.package.refusal(str(error)) from None
        except CircularError as error:
            raise self.refusal_of_circle(error) from None

    def refusal_of_circle(self, error: CircularError) -> "CircularReferenceError":
        cells = [compiled.block.cell(member) for compiled, member in map(self.find, error.formulas)]
        path = [self.workbook.address(cell) for cell in cells[:_LONGEST_CYCLE_SHOWN]]
        if len(cells) > len(path):
            path.append("...")
        path.append(path[0])
        return CircularReferenceError(self.workbook, cells[0], f"circular reference: {' reads '.join(path)}")

    def _schedule(self, levels: Integers) -> tuple[list[Step], Integers]:
        """One step for the members of a block that share a level; and the step of each formula."""
        homes = np.repeat(np.arange(len(self._compiled)), np.diff(self._first_formula))
        order = stable_order(levels)
        members = order - self._first_formula[homes[order]]
        keys = levels[order] * len(self._compiled) + homes[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        steps: list[Step] = []
        sizes = []
        runs = zip(starts.tolist(), [*starts[1:].tolist(), len(order)], homes[order[starts]].tolist(), strict=False)
        for start, stop, home in runs:
            compiled = self._compiled[home]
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
            store.put_all(cells, sheet.stored(typed))
        store.kinds[self.owner >= 0] = NUMBER  # so that the fast path need write only the number
        return store


class CircularReferenceError(FormulaError):
    """No engine is asked to compute such a workbook."""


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
