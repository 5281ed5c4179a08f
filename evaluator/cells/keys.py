"""A cell's sheet, row and column as one integer, so that a million of them compare at once."""

import numpy as np
from numpy.typing import ArrayLike

from fishsheets.evaluator.xlsx import Cell, Integers, Objects, Value, Values, Workbook

NOWHERE = -1
UNKNOWN_SHEET = 1 << 20  # one that a formula names and the workbook lacks
_ROW_BITS = 21
_COLUMN_BITS = 15


def to_keys(sheets: ArrayLike, rows: ArrayLike, columns: ArrayLike) -> Integers:
    sheet, row, column = (np.asarray(part, np.int64) for part in (sheets, rows, columns))
    return np.asarray((((sheet << _ROW_BITS) + row) << _COLUMN_BITS) + column)


def parts_of(keys: Integers) -> tuple[Integers, Integers, Integers]:
    return keys >> (_ROW_BITS + _COLUMN_BITS), (keys >> _COLUMN_BITS) % (1 << _ROW_BITS), keys % (1 << _COLUMN_BITS)


def to_cell(key: int) -> Cell:
    return Cell(*map(int, parts_of(np.asarray(key))))


def places_in(ordered: Integers, keys: Integers) -> Integers:
    """Each key's index in a sorted array, or NOWHERE."""
    if not len(ordered):
        return np.full(np.shape(keys), NOWHERE)
    index = np.searchsorted(ordered, keys)
    return np.where(ordered.take(index, mode="clip") == keys, index, NOWHERE)


def values_at(values: Values, keys: Integers) -> Objects:
    sheets, rows, columns = parts_of(keys)
    found = np.full(keys.shape, None, object)
    for sheet in np.unique(sheets[keys != NOWHERE]).tolist():
        own = sheets == sheet
        found[own] = values.at(sheet, rows[own], columns[own])
    return found


def constants_of(workbook: Workbook) -> dict[int, Value]:
    """What is typed in, by key."""
    found: dict[int, Value] = {}
    for number, sheet in enumerate(workbook.sheets):
        typed = np.flatnonzero(~sheet.has_formula)
        keys = to_keys(number, sheet.rows[typed], sheet.columns[typed])
        found.update(zip(keys.tolist(), sheet.stored(typed).tolist(), strict=True))
    return {key: value for key, value in found.items() if value is not None and value != ""}
