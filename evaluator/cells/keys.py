"""A cell's sheet, row and column as one integer, so that a million of them compare at once."""

import numpy as np
from numpy.typing import ArrayLike

from fishsheets.evaluator.xlsx import Cell, Integers, Objects, Value, Values, Workbook

NOWHERE = -1
UNKNOWN_SHEET = 1 << 20  # one that a formula names and the workbook lacks
_ROW_BITS = 21
_COLUMN_BITS = 15
_SHEET_SHIFT = _ROW_BITS + _COLUMN_BITS
_ROW_MASK = (1 << _ROW_BITS) - 1
_COLUMN_MASK = (1 << _COLUMN_BITS) - 1


def to_keys(sheets: ArrayLike, rows: ArrayLike, columns: ArrayLike) -> Integers:
    line = (np.asarray(sheets, np.int64) << _ROW_BITS) + np.asarray(rows, np.int64)
    return np.asarray((line << _COLUMN_BITS) + np.asarray(columns, np.int64))


def parts_of(keys: Integers) -> tuple[Integers, Integers, Integers]:
    """Sheets, rows and columns."""
    return keys >> _SHEET_SHIFT, (keys >> _COLUMN_BITS) & _ROW_MASK, keys & _COLUMN_MASK


def to_cell(key: int) -> Cell:
    return Cell(int(key >> _SHEET_SHIFT), int((key >> _COLUMN_BITS) & _ROW_MASK), int(key & _COLUMN_MASK))


def places_in(ordered: Integers, keys: Integers) -> Integers:
    """Each key's index in a sorted array, or NOWHERE."""
    if not len(ordered):
        return np.full(np.shape(keys), NOWHERE)
    index = np.searchsorted(ordered, keys)
    return np.where(ordered.take(index, mode="clip") == keys, index, NOWHERE)


def distinct(*keys: Integers) -> Integers:
    """All of these, each once and in order. np.unique hashes them first, which takes many times as long."""
    ordered = np.sort(np.concatenate([np.zeros(0, np.int64), *keys]), kind="stable")
    return np.compress(np.diff(ordered, prepend=NOWHERE - 1) != 0, ordered)


def without(keys: Integers, *others: Integers) -> Integers:
    """Those of the first that none of the others holds, each once and in order."""
    ordered = distinct(keys)
    return np.compress(places_in(distinct(*others), ordered) == NOWHERE, ordered)


def values_at(values: Values, keys: Integers) -> Objects:
    sheets, rows, columns = parts_of(keys)
    found = np.full(keys.shape, None, object)
    for sheet in distinct(sheets[keys != NOWHERE]).tolist():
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
