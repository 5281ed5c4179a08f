"""The value of every cell, in flat arrays that a whole block can read at once."""

from __future__ import annotations

import copy
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Area, CellError, Integers, Objects, Value

from ._doubts import DoubtedCell
from ._grid import Grid

BLANK, NUMBER, FALSE, TRUE, TEXT, ERROR = range(6)


class Store:
    """In `numbers` a blank is 0 and all else that is no number is NaN, which spoils any sum it enters."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.numbers = np.zeros(grid.size)
        self.kinds = np.zeros(grid.size, np.uint8)
        self.texts: dict[int, str] = {}
        self.text_size = 0
        self.doubted: set[DoubtedCell] = set()

    def copy(self) -> Store:
        other = copy.copy(self)
        other.numbers = self.numbers.copy()
        other.kinds = self.kinds.copy()
        other.texts = dict(self.texts)
        other.text_size = 0
        other.doubted = set()
        return other

    def numbers_found(self, cells: Integers) -> Any:
        """For cells that the formula itself picked, as INDEX does."""
        return self.numbers[cells]

    def put(self, cell: int, value: Value) -> None:
        if isinstance(value, str):
            self.numbers[cell] = np.nan
            self.texts[cell] = value
            self.kinds[cell] = ERROR if isinstance(value, CellError) else TEXT
            self.text_size += len(value)
        elif isinstance(value, bool):
            self.numbers[cell] = np.nan
            self.kinds[cell] = FALSE + value
        elif value is None:
            self.numbers[cell] = 0.0
            self.kinds[cell] = BLANK
        else:
            self.numbers[cell] = value
            self.kinds[cell] = NUMBER

    def put_all(self, cells: Integers, values: Objects) -> None:
        types = np.fromiter(map(type, values.tolist()), object, len(values))
        is_number = np.equal(types, np.array(float))
        is_blank = np.equal(types, np.array(type(None)))
        self.numbers[cells[is_number]] = values[is_number]
        self.kinds[cells[is_number]] = NUMBER
        self.numbers[cells[is_blank]] = 0.0
        self.kinds[cells[is_blank]] = BLANK
        others = ~(is_number | is_blank)
        for cell, value in zip(cells[others].tolist(), values[others].tolist(), strict=True):
            self.put(cell, value)

    def get(self, cell: int) -> Value:
        kind = self.kinds.item(cell)
        if kind == NUMBER:
            number: float = self.numbers.item(cell)
            return number
        if kind >= TEXT:
            return self.texts[cell]
        return None if kind == BLANK else bool(kind == TRUE)

    def get_all(self, cells: Integers, blank: object = None) -> Objects:
        kinds = self.kinds[cells]
        values = self.numbers[cells].astype(object)
        if (kinds == NUMBER).all():
            return values
        values[kinds == BLANK] = np.array(blank, object)
        others = np.flatnonzero(kinds > NUMBER)
        flat = values.reshape(-1)
        for index, cell in zip(others.tolist(), cells.ravel()[others].tolist(), strict=True):
            flat[index] = self.get(cell)
        return values

    def at(self, sheet: int, rows: Integers, columns: Integers) -> Objects:
        return self.get_all(self.grid.ids(sheet, rows, columns))

    def area_ids(self, area: Area, shape: tuple[int, int]) -> Integers:
        rows = np.arange(area.top, area.top + shape[0])
        columns = np.arange(area.left, area.left + shape[1])
        return self.grid.ids(area.sheet, rows[:, None], columns)


def fits(shape: tuple[int, ...]) -> bool:
    return math.prod(shape) <= limits.ARRAY_CELLS


class _Layers:
    """An array with a layer for each scenario, indexed as one layer is. What it gives has the scenario first."""

    def __init__(self, layer: NDArray[Any], count: int) -> None:
        self.array = np.tile(layer, (count, 1))

    def __getitem__(self, cells: Integers) -> NDArray[Any]:
        return self.array.take(cells, axis=1)

    def __setitem__(self, cells: Integers, values: Any) -> None:
        self.array[:, cells] = values


class Batch:
    """The stores of several scenarios, which a kernel reads as it reads one, so that they share its overhead."""

    def __init__(self, start: Store, count: int) -> None:
        self.numbers = _Layers(start.numbers, count)
        self.kinds = _Layers(start.kinds, count)
        self.stores = [start.copy() for _ in range(count)]
        for store, numbers, kinds in zip(self.stores, self.numbers.array, self.kinds.array, strict=True):
            store.numbers = numbers
            store.kinds = kinds
        self._scenarios = np.arange(count)[:, None]

    def numbers_found(self, cells: Integers) -> Any:
        """Each scenario may have picked other cells."""
        return self.numbers.array[self._scenarios, cells]
