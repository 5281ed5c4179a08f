"""New values for some cells, in a form that serves a million of them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsheets.file_format import Value

from ._cells import Cell, Changes, Integers, Objects


class ChangedCells(NamedTuple):
    """Some cells of one sheet, in parallel arrays."""

    sheet: int
    rows: Integers
    columns: Integers
    values: Objects


class ChangedTable(NamedTuple):
    """The cells where some rows and columns meet."""

    sheet: int
    rows: Integers
    columns: Integers
    values: NDArray[np.float64] | Objects  # rows by columns; NaN empties a cell

    def cells(self) -> ChangedCells:
        values = self.values.ravel()
        if values.dtype != object:
            values = np.where(np.isnan(values), np.array(None), values)
        rows = np.repeat(self.rows, len(self.columns))
        return ChangedCells(self.sheet, rows, np.tile(self.columns, len(self.rows)), values)


class ChangedTables(Mapping[Cell, Value]):
    """Changes that are kept as whole tables, until someone asks for a single cell."""

    def __init__(self, tables: Sequence[ChangedTable]) -> None:
        self.tables = tables

    def __getitem__(self, cell: Cell) -> Value:
        return self._by_cell[cell]

    def __iter__(self) -> Iterator[Cell]:
        return iter(self._by_cell)

    def __len__(self) -> int:
        return len(self._by_cell)

    def __bool__(self) -> bool:
        return bool(self.tables)

    @cached_property
    def _by_cell(self) -> dict[Cell, Value]:
        found = {}
        for sheet, rows, columns, values in in_arrays(self):
            for row, column, value in zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True):
                found[Cell(sheet, row, column)] = value
        return found


def in_arrays(changes: Changes) -> Iterator[ChangedCells]:
    if isinstance(changes, ChangedTables):
        yield from (table.cells() for table in changes.tables)
        return
    sheets, rows, columns = np.array(list(changes), np.int64).reshape(-1, 3).T
    values = np.fromiter(changes.values(), object, len(sheets))
    for sheet in dict.fromkeys(sheets.tolist()):
        own = sheets == sheet
        yield ChangedCells(sheet, rows[own], columns[own], values[own])
