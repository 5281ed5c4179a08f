"""Results that the formula alone does not settle, and that are therefore held to the value stored in the file.

To *presume* is to take the usual reading, such as a decimal point; it stands unless the stored value differs.
To *guess* is to answer without evidence; it stands only if the stored value is the same.
"""

import itertools
import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from fishsheets.evaluator.xlsx import Cell, FormulaError, Integers, Value, Values, Workbook

_RELATIVE_TOLERANCE = 1e-9
_ABSOLUTE_TOLERANCE = 1e-12


class Doubt(NamedTuple):
    cause: str
    is_guess: bool


class DoubtedCell(NamedTuple):
    cell: Cell
    doubt: Doubt


_noted: ContextVar[set[Doubt]] = ContextVar("doubts")


@contextmanager
def noting_doubts() -> Iterator[set[Doubt]]:
    doubts: set[Doubt] = set()
    token = _noted.set(doubts)
    try:
        yield doubts
    finally:
        _noted.reset(token)


def presume(cause: str) -> None:
    _noted.get().add(Doubt(cause, is_guess=False))


def guess(what: str) -> None:
    _noted.get().add(Doubt(f"Excel's result is not known for {what}", is_guess=True))


def confirm(workbook: Workbook, doubted: Collection[DoubtedCell], computed: Values) -> None:
    """Refuse the first doubted cell that the file does not bear out. `computed` is from the file's own inputs."""
    for sheet, own in itertools.groupby(sorted(doubted), key=lambda each: each.cell.sheet):
        on_sheet = list(own)
        _, rows, columns = np.array([each.cell for each in on_sheet]).T
        both = zip(workbook.at(sheet, rows, columns), computed.at(sheet, rows, columns), strict=True)
        for (cell, doubt), (stored, value) in zip(on_sheet, both, strict=True):
            if stored is None:
                if doubt.is_guess:
                    raise FormulaError(workbook, cell, doubt.cause)
            elif not is_same_value(value, stored) or not _its_array_is_as_stored(workbook, cell, computed):
                raise FormulaError(workbook, cell, f"{doubt.cause}, and the stored value is not the one computed")


def _its_array_is_as_stored(workbook: Workbook, cell: Cell, computed: Values) -> bool:
    if not workbook.sheets[cell.sheet].array_formulas:
        return True
    rows, columns = _cells_filled(workbook, cell)
    return all(map(is_same_value, computed.at(cell.sheet, rows, columns), workbook.at(cell.sheet, rows, columns)))


def stored_values_of(workbook: Workbook, doubted: Collection[DoubtedCell]) -> dict[Cell, Value]:
    stored: dict[Cell, Value] = {}
    for cell, _ in doubted:
        rows, columns = _cells_filled(workbook, cell)
        cells = (Cell(cell.sheet, row, column) for row, column in zip(rows.tolist(), columns.tolist(), strict=True))
        stored.update(zip(cells, workbook.at(cell.sheet, rows, columns).tolist(), strict=True))
    return {cell: value for cell, value in stored.items() if value is not None}


def differs_from_stored(workbook: Workbook, computed: Values) -> bool:
    for number, sheet in enumerate(workbook.sheets):
        pairs = zip(computed.at(number, *sheet.computed_cells), workbook.at(number, *sheet.computed_cells), strict=True)
        if any(stored is not None and not is_same_value(value, stored) for value, stored in pairs):
            return True
    return False


def _cells_filled(workbook: Workbook, cell: Cell) -> tuple[Integers, Integers]:
    sheet = workbook.sheets[cell.sheet]
    index = int(sheet.find(cell.row, cell.column))
    if index in sheet.array_formulas:
        return sheet.array_cells(index)
    return np.array([cell.row]), np.array([cell.column])


def is_same_value(computed: Value, stored: Value) -> bool:
    if type(computed) is float and type(stored) is float:
        return math.isclose(computed, stored, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
    return type(computed) is type(stored) and computed == stored
