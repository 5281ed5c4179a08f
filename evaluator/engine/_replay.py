"""Single formulas computed from the stored values of the cells that they read.

That tests a formula against its own stored value, whatever else in the file is out of date.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fishsheets.evaluator.xlsx import Cell

from ._decimal_mark import COMMA, POINT, using_decimal_mark
from ._doubts import cells_filled, is_same_value
from ._plan import Plan
from ._tree import UnsupportedError

if TYPE_CHECKING:
    from ._interpreter import Interpreter


class Replay:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def gives_stored_value(self, cell: Cell, mark: str) -> bool:
        plan = self._plan
        formula = plan.owner[plan.grid.ids(cell.sheet, np.array([cell.row]), np.array([cell.column]))].item()
        compiled, member = plan.find(formula)
        self._interpreter.store.doubted.clear()
        try:
            with np.errstate(all="ignore"), using_decimal_mark(mark):
                values = self._interpreter.compute(compiled.block, member, compiled.cells_read)
        except UnsupportedError:
            return False
        stored = plan.workbook.at(cell.sheet, *cells_filled(plan.workbook, cell))
        return all(map(is_same_value, values.flat, stored))

    def shows_a_comma(self, cell: Cell) -> bool:
        if not self.gives_stored_value(cell, COMMA):
            return False
        # A guess, such as that "0.5" is no number there, may fit a value that is merely out of date.
        is_guessed = any(each.doubt.is_guess for each in self._interpreter.store.doubted)
        return not is_guessed and not self.gives_stored_value(cell, POINT)

    def shows_a_point(self, cell: Cell) -> bool:
        return self.gives_stored_value(cell, POINT) and not self.gives_stored_value(cell, COMMA)

    @cached_property
    def _interpreter(self) -> "Interpreter":
        # Imported only if a cell needs them.
        from ._interpreter import Interpreter
        from ._subtotals import Subtotals

        workbook = self._plan.workbook
        store = self._plan.start.copy()
        for number, sheet in enumerate(workbook.sheets):
            store.put_all(store.grid.ids(number, *sheet.computed_cells), workbook.at(number, *sheet.computed_cells))
        return Interpreter(store, Subtotals(workbook, self._plan.blocks, ()), None)
