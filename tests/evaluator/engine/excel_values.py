"""Our engine held to the values that Excel stored. Run as a script, it prints the counts that docs/engines.md gives."""

import logging
from collections import Counter
from typing import NamedTuple

import numpy as np
from support import SHARED

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.engine import Binder, Formulas, FormulasEngine, group_formulas
from fishsheets.evaluator.engine._doubts import is_same_value
from fishsheets.evaluator.engine._interpreter import Interpreter
from fishsheets.evaluator.engine._plan import _grid
from fishsheets.evaluator.engine._screen import Screened
from fishsheets.evaluator.engine._store import Store
from fishsheets.evaluator.engine._subtotals import Subtotals
from fishsheets.evaluator.engine._tree import UnsupportedError
from fishsheets.evaluator.xlsx import Cell, FormulaError, Workbook

FILES = sorted((SHARED / "excel-functions").glob("*.xlsx"))


class Outcome(NamedTuple):
    verdict: str  # equal, refused, vetoed (in doubt, and refused for its stored value) or wrong
    cell: Cell
    functions: frozenset
    detail: object


def whole_workbook(path):
    """The verdict, and the refusal or the cells that are wrong."""
    workbook = Workbook.open(path)
    try:
        computed = next(FormulasEngine(Formulas(workbook, uses_kept_values=True)).compute([{}]))
    except FormulaError as error:
        return "refused", error.cause
    wrong = []
    for number, sheet in enumerate(workbook.sheets):
        rows, columns = sheet.computed_cells
        pairs = zip(computed.at(number, rows, columns), workbook.at(number, rows, columns), strict=True)
        wrong += [
            (sheet.name, row, column, *pair)
            for row, column, pair in zip(rows, columns, pairs, strict=True)
            if not is_same_value(*pair)
        ]
    return ("wrong" if wrong else "equal"), wrong


def cell_by_cell(path, most_of_a_shape=None):
    """Each formula computed from Excel's values of the cells that it reads, so that one refusal hides nothing."""
    workbook = Workbook.open(path)
    store = Store(_grid(workbook, ()))
    for number, sheet in enumerate(workbook.sheets):
        cells = store.grid.ids(number, sheet.rows, sheet.columns)
        store.put_all(cells, sheet.stored(np.arange(len(cells))))
    binder = Binder(workbook)
    blocks = []
    for group in group_formulas(workbook):
        try:
            Screened(workbook, [group])
            blocks += binder.blocks(group)
        except FishsheetsError as error:
            yield from (Outcome("refused", cell, frozenset(), error.cause) for cell in group.cells())
    store.doubted |= binder.doubted
    interpreter = Interpreter(store, Subtotals(workbook, blocks, ()), None)
    for block in blocks:
        for member in range(len(block.rows))[:most_of_a_shape]:
            yield _outcome(workbook, interpreter, block, member)


def _outcome(workbook, interpreter, block, member):
    cell = block.cell(member)
    try:
        with np.errstate(all="ignore"):
            ours = interpreter.compute(block, member, [None] * len(block.references))
    except UnsupportedError as error:
        return Outcome("refused", cell, block.functions, str(error))
    down, across = np.indices(ours.shape)
    stored = workbook.at(cell.sheet, cell.row + down, cell.column + across)
    if all(map(is_same_value, ours.flat, stored.flat)):
        return Outcome("equal", cell, block.functions, None)
    doubts = [doubt.cause for doubted, doubt in interpreter.store.doubted if doubted == cell]
    return Outcome("vetoed" if doubts else "wrong", cell, block.functions, (ours.tolist(), stored.tolist(), doubts))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print("Workbooks:", dict(Counter(whole_workbook(path)[0] for path in FILES)))
    print("Formulas:", dict(Counter(outcome.verdict for path in FILES for outcome in cell_by_cell(path))))
