"""The cells that SUBTOTAL and AGGREGATE leave out: other subtotals, and rows that are filtered away or hidden."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.xlsx import Area, Cell, HiddenRows, Integers, Objects, Workbook

from ._blocks import Block
from ._doubts import guess
from ._values import EMPTY, VALUE, require

_FUNCTIONS = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")
_WITHOUT_HIDDEN_ROWS = 100  # added to a function's number
_WITH_A_PLACE = ("LARGE", "SMALL", "PERCENTILE.INC", "QUARTILE.INC", "PERCENTILE.EXC", "QUARTILE.EXC")
_AGGREGATES = (*_FUNCTIONS, "MEDIAN", "MODE.SNGL", *_WITH_A_PLACE)


class Aggregate(NamedTuple):
    """What the first two arguments of AGGREGATE ask for."""

    function_name: str
    skips_totals: bool
    skips_hidden_rows: bool
    skips_errors: bool

    @classmethod
    def of(cls, code: int, option: int) -> "Aggregate":
        require(1 <= code <= len(_AGGREGATES) and 0 <= option <= 7, VALUE)
        return cls(_AGGREGATES[code - 1], option < 4, option in (1, 3, 5, 7), option in (2, 3, 6, 7))

    @property
    def takes_a_place(self) -> bool:
        return self.function_name in _WITH_A_PLACE


def blanked(values: Objects, where: NDArray[np.bool_]) -> Objects:
    result = values.copy()
    result[where] = np.array(EMPTY, object)
    return result


class Subtotals:
    def __init__(self, workbook: Workbook, blocks: Sequence[Block], typed_over: Collection[Cell]) -> None:
        self._workbook = workbook
        self._blocks = blocks
        self._typed_over = typed_over
        self._hidden: dict[int, HiddenRows] = {}
        self._callers: dict[str, Integers] = {}

    @staticmethod
    def function_name(code: int) -> str:
        number = code - _WITHOUT_HIDDEN_ROWS if code > _WITHOUT_HIDDEN_ROWS else code
        require(1 <= number <= len(_FUNCTIONS), VALUE)
        return _FUNCTIONS[number - 1]

    def counted(self, code: int, area: Area, values: Objects) -> Objects:
        """The values of a range, with those that are left out made blank."""
        rows = np.arange(area.top, area.top + len(values))
        if self._calls("AGGREGATE", area, values).any():
            guess("SUBTOTAL over cells that call AGGREGATE")
        is_left_out = self._is_left_out(code, area.sheet, rows)
        return blanked(values, self._calls("SUBTOTAL", area, values) | is_left_out[:, None])

    def aggregated(self, aggregate: Aggregate, area: Area, values: Objects) -> Objects:
        """The same for AGGREGATE, errors aside."""
        rows = np.arange(area.top, area.top + len(values))
        hidden = self._hidden_on(area.sheet)
        is_total = self._calls("SUBTOTAL", area, values) | self._calls("AGGREGATE", area, values)
        if aggregate.skips_totals:
            values = blanked(values, is_total)
        elif is_total.any():
            guess("AGGREGATE that is to count other subtotals")
        if aggregate.skips_hidden_rows:
            return blanked(values, np.isin(rows, hidden.all))
        if hidden.has_a_filter and np.isin(rows, hidden.all).any():
            guess("AGGREGATE that is to count the hidden rows of a filtered sheet")
        return values

    def _calls(self, function: str, area: Area, values: Objects) -> NDArray[np.bool_]:
        """Which cells of a range call the function."""
        if function not in self._callers:
            self._callers[function] = self._cells_that_call(function)
        sheets, rows, columns = self._callers[function]
        down = rows - area.top
        across = columns - area.left
        in_rows = (down >= 0) & (down < values.shape[0])
        in_columns = (across >= 0) & (across < values.shape[1])
        is_inside = (sheets == area.sheet) & in_rows & in_columns
        calls = np.zeros(values.shape, bool)
        calls[down[is_inside], across[is_inside]] = True
        return calls

    def _hidden_on(self, sheet: int) -> HiddenRows:
        if sheet not in self._hidden:
            self._hidden[sheet] = HiddenRows.of(self._workbook, sheet)
        return self._hidden[sheet]

    def _is_left_out(self, code: int, sheet: int, rows: Integers) -> NDArray[np.bool_]:
        hidden = self._hidden_on(sheet)
        is_hidden = np.isin(rows, hidden.all)
        if code > _WITHOUT_HIDDEN_ROWS:
            return is_hidden
        is_filtered = np.isin(rows, hidden.under_a_filter)
        if hidden.has_a_filter and (is_hidden & ~is_filtered).any():
            # The file does not say why a row is hidden.
            guess("SUBTOTAL over hidden rows outside the filter of a filtered sheet")
            return is_hidden
        return is_filtered

    def _cells_that_call(self, function: str) -> Integers:
        """The sheets, rows and columns of the cells whose formula calls the function anywhere."""
        cells = []
        for block in self._blocks:
            if function in block.functions:
                height, width = block.array_size or (1, 1)
                for sheet, row, column in map(block.cell, range(len(block.rows))):
                    cells += [Cell(sheet, row + down, column + across) for down, across in np.ndindex(height, width)]
        return np.array([cell for cell in cells if cell not in self._typed_over], np.int64).reshape(-1, 3).T
