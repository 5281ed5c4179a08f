"""The value of every cell, in flat arrays that a whole block can read at once."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Area, CellError, Integers, Objects, Value

from ._doubts import DoubtedCell

BLANK, NUMBER, FALSE, TRUE, TEXT, ERROR = range(6)
# Ranges shorter than this are never trimmed, so that two of unequal size stay unequal.
_ALWAYS_WHOLE = (1024, 256)
_MOST_CACHED_IDS = 16_000_000


class Grid:
    """Numbers the cells. A sheet's unused rows share one number, and so do its unused columns."""

    def __init__(self, used: Sequence[tuple[Integers, Integers]]) -> None:
        self.rows = [_distinct(rows) for rows, _ in used]
        self.columns = [_distinct(columns) for _, columns in used]
        self.widths = [len(columns) + 1 for columns in self.columns]
        sizes = [(len(rows) + 1) * width for rows, width in zip(self.rows, self.widths, strict=True)]
        self.starts = [0, *np.cumsum(sizes, dtype=np.int64).tolist()]
        self.size = self.starts[-1]
        # No range has a value further than this from its first cell.
        self.extent = tuple(
            max(least, *(int(lines.max(initial=0)) for lines in every_sheet), 0)
            for least, every_sheet in zip(_ALWAYS_WHOLE, (self.rows, self.columns), strict=True)
        )
        self._cached_ids = 0

    def may_cache(self, count: int) -> bool:
        """Whether there is memory to keep so many cell numbers between runs; if so, it is now spoken for."""
        fits = self._cached_ids + count <= _MOST_CACHED_IDS
        self._cached_ids += count * fits
        return fits

    def ids(self, sheet: int, rows: Integers, columns: Integers) -> Integers:
        row_ranks = _rank(self.rows[sheet], rows)
        column_ranks = _rank(self.columns[sheet], columns)
        return self.starts[sheet] + row_ranks * self.widths[sheet] + column_ranks

    def has(self, sheet: int, rows: Integers, columns: Integers) -> bool:
        """Whether all these cells have numbers of their own."""
        return bool(np.isin(rows, self.rows[sheet]).all() and np.isin(columns, self.columns[sheet]).all())

    def trimmed(self, shape: tuple[int, int], margin: int = 0) -> tuple[int, int]:
        """The size of a range such as A:A without the empty cells past the rows and columns in use."""
        return min(shape[0], self.extent[0] + margin), min(shape[1], self.extent[1] + margin)

    def range_ids(self, sheet: int, tops: Integers, lefts: Integers, shape: tuple[int, int]) -> Integers:
        """The cells of ranges of one size, each range flattened along the last axis."""
        rows = tops[..., None, None] + np.arange(shape[0])[:, None]
        columns = lefts[..., None, None] + np.arange(shape[1])
        return self.ids(sheet, rows, columns).reshape(*tops.shape, -1)


def _distinct(lines: Integers) -> Integers:
    return np.flatnonzero(np.bincount(lines))


def _rank(used: Integers, lines: Integers) -> Integers:
    """Each line's place among those in use; one past the last for a line that is not."""
    if len(used) and used[-1] - used[0] == len(used) - 1:
        ranks = lines - used[0]  # no gaps, so no search
        return np.where((ranks < 0) | (ranks > len(used)), len(used), ranks)
    ranks = np.searchsorted(used, lines)
    return np.where(used.take(ranks, mode="clip") == lines, ranks, len(used)) if len(used) else ranks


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
        other.numbers, other.kinds, other.texts = self.numbers.copy(), self.kinds.copy(), dict(self.texts)
        other.text_size = 0
        other.doubted = set()
        return other

    def put(self, cell: int, value: Value) -> None:
        if isinstance(value, str):
            self.numbers[cell] = np.nan
            self.texts[cell] = value
            self.kinds[cell] = ERROR if isinstance(value, CellError) else TEXT
            self.text_size += len(value)
        elif isinstance(value, bool):
            self.numbers[cell] = np.nan
            self.kinds[cell] = FALSE + value
        else:
            self.numbers[cell], self.kinds[cell] = (0.0, BLANK) if value is None else (value, NUMBER)

    def put_all(self, cells: Integers, values: Sequence[Value]) -> None:
        is_number = np.fromiter((type(value) is float for value in values), bool, len(values))
        self.numbers[cells[is_number]] = [value for value in values if type(value) is float]
        self.kinds[cells[is_number]] = NUMBER
        for index in np.flatnonzero(~is_number).tolist():
            self.put(int(cells[index]), values[index])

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
        values[kinds == BLANK] = np.array(blank, object)
        others = np.flatnonzero(kinds > NUMBER)
        flat = values.reshape(-1)
        for index, cell in zip(others.tolist(), cells.ravel()[others].tolist(), strict=True):
            flat[index] = self.get(cell)
        return values

    def at(self, sheet: int, rows: Integers, columns: Integers) -> Objects:
        return self.get_all(self.grid.ids(sheet, rows, columns))

    def area_ids(self, area: Area, shape: tuple[int, int]) -> Integers:
        return self.grid.range_ids(area.sheet, np.array(area.top), np.array(area.left), shape).reshape(shape)


def fits(shape: tuple[int, ...]) -> bool:
    return int(np.prod(shape)) <= limits.ARRAY_CELLS
