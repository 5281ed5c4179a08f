"""The cells that INDEX, OFFSET and the colon point to."""

from typing import Any

from fishsheets.evaluator.xlsx import Area, Cell
from fishsheets.file_format import LAST_COLUMN, LAST_ROW

from ._doubts import presume
from ._functions.parameters import to_whole
from ._values import REF, VALUE, as_array, require, tidy


def in_line_with(area: Area, cell: Cell) -> Area | None:
    """The one cell of a range that stands in a formula's row or column."""
    row = area.top if area.top == area.bottom else cell.row
    column = area.left if area.left == area.right else cell.column
    is_inside = area.top <= row <= area.bottom and area.left <= column <= area.right
    return Area(area.sheet, row, column, row, column) if is_inside else None


def spanning(one: Area, other: Area) -> Area:
    require(one.sheet == other.sheet, VALUE)
    top = min(one.top, other.top)
    left = min(one.left, other.left)
    return Area(one.sheet, top, left, max(one.bottom, other.bottom), max(one.right, other.right))


def indexed(source: Any, places: list[int]) -> Any:
    """A part of a range or an array. The place 0 takes a whole row or column."""
    is_range = isinstance(source, Area)
    height, width = source.shape if is_range else as_array(source).shape
    require(min(places) >= 0, VALUE)
    if len(places) == 2:
        row, column = places
    elif height == 1:
        row = 0
        column = places[0]
    else:
        row = places[0]
        column = 0
        if is_range and row and width > 1:
            presume("INDEX is given one position in a range of several rows and columns")
            return REF
    require(row <= height and column <= width, REF)
    rows = range(row - 1, row) if row else range(height)
    columns = range(column - 1, column) if column else range(width)
    if not is_range:
        return tidy(as_array(source)[rows.start : rows.stop, columns.start : columns.stop])
    top = source.top
    left = source.left
    return Area(source.sheet, top + rows[0], left + columns[0], top + rows[-1], left + columns[-1])


def offset(anchor: Area, down: float, across: float, height: float, width: float) -> Area:
    top, bottom = _ends(anchor.top + to_whole(down), height, LAST_ROW)
    left, right = _ends(anchor.left + to_whole(across), width, LAST_COLUMN)
    return Area(anchor.sheet, top, left, bottom, right)


def _ends(start: int, size: float, last_line: int) -> tuple[int, int]:
    """A size below zero reaches backwards, and one between 0 and 1 is 1."""
    require(size != 0, REF)
    if size < 0:
        presume("OFFSET is given a size below zero")
    further = max(1, abs(to_whole(size))) - 1
    first = start if size > 0 else start - further
    require(first >= 1 and first + further <= last_line, REF)
    return first, first + further
