"""The cells that SUBTOTAL leaves out: other subtotals, and rows that are filtered away or hidden."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.xlsx import Area, Cell, HiddenRows, Integers, Objects, Workbook

from ._blocks import Block
from ._doubts import guess
from ._values import EMPTY, VALUE, require

_FUNCTIONS = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")
_WITHOUT_HIDDEN_ROWS = 100  # added to a function's number


class Subtotals:
    def __init__(self, workbook: Workbook, blocks: Sequence[Block], typed_over: Collection[Cell]) -> None:
        self._workbook = workbook
        self._blocks = blocks
        self._typed_over = typed_over
        self._hidden: dict[int, HiddenRows] = {}

    @staticmethod
    def function_name(code: int) -> str:
        number = code - _WITHOUT_HIDDEN_ROWS if code > _WITHOUT_HIDDEN_ROWS else code
        require(1 <= number <= len(_FUNCTIONS), VALUE)
        return _FUNCTIONS[number - 1]

    def counted(self, code: int, area: Area, values: Objects) -> Objects:
        """The values of a range, with those that are left out made blank."""
        rows = np.arange(area.top, area.top + len(values))
        counted = values.copy()
        blank = np.array(EMPTY, object)
        counted[self._is_left_out(code, area.sheet, rows)] = blank
        sheets, own_rows, own_columns = self._own_cells
        down = own_rows - area.top
        across = own_columns - area.left
        in_rows = (down >= 0) & (down < values.shape[0])
        in_columns = (across >= 0) & (across < values.shape[1])
        is_inside = (sheets == area.sheet) & in_rows & in_columns
        counted[down[is_inside], across[is_inside]] = blank
        return counted

    def _is_left_out(self, code: int, sheet: int, rows: Integers) -> NDArray[np.bool_]:
        if sheet not in self._hidden:
            self._hidden[sheet] = HiddenRows.of(self._workbook, sheet)
        hidden = self._hidden[sheet]
        is_hidden = np.isin(rows, hidden.all)
        if code > _WITHOUT_HIDDEN_ROWS:
            return is_hidden
        is_filtered = np.isin(rows, hidden.under_a_filter)
        if hidden.has_a_filter and (is_hidden & ~is_filtered).any():
            # The file does not say why a row is hidden.
            guess("SUBTOTAL over hidden rows outside the filter of a filtered sheet")
            return is_hidden
        return is_filtered

    @cached_property
    def _own_cells(self) -> Integers:
        """The sheets, rows and columns of the cells whose formula calls SUBTOTAL anywhere."""
        cells = []
        for block in self._blocks:
            if "SUBTOTAL" in block.functions:
                height, width = block.array_size or (1, 1)
                for sheet, row, column in map(block.cell, range(len(block.rows))):
                    cells += [Cell(sheet, row + down, column + across) for down, across in np.ndindex(height, width)]
        return np.array([cell for cell in cells if cell not in self._typed_over], np.int64).reshape(-1, 3).T
