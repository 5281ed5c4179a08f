"""The general path: one cell at a time, through the library's functions.

A term's value is a single value, an array, or an Area that has not been read yet.
"""

import math
from enum import Enum, auto
from typing import Any

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Area, Cell, Integers, Objects

from ._blocks import Block
from ._corrections import corrected
from ._floats import difference
from ._functions import BY_CRITERIA, ELEMENTWISE, GIVE_ARRAYS, ONE_VALUE_AT, TAKE_ARRAYS
from ._library_values import (
    EMPTY,
    NA,
    NUM,
    REF,
    VALUE,
    XlError,
    as_array,
    as_number,
    each,
    is_text,
    single,
    to_cell,
    to_library,
)
from ._store import ERROR, Store, fits
from ._tree import Call, Chain, Literal, Node, Slot, UnsupportedError

_MOST_CACHED_RANGES = 16
# An empty cell more or less changes nothing for these, so a trimmed range needs no second look.
_IGNORE_TRAILING_BLANKS = {"VLOOKUP", "HLOOKUP", "MATCH", "SUM", "MAX", "MIN", "AVERAGE", "COUNT", "COUNTA"}


class _Mode(Enum):
    SINGLE = auto()  # an ordinary formula: a range in place of a value is cut to the formula's row or column
    FORCED = auto()  # inside SUMPRODUCT and its like
    ARRAY = auto()  # an array formula


class Interpreter:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._ranges: dict[tuple[Area, tuple[int, int]], Objects] = {}

    def compute(self, block: Block, member: int, cells_read: list[Integers | None]) -> Objects:
        """The values of one formula: one, or as many as its array formula fills."""
        self._block = block
        self._member = member
        self._cell = block.cell(member)
        self._known = {
            reference.area(member): cells.item(member)
            for reference, cells in zip(block.references, cells_read, strict=True)
            if cells is not None
        }
        self._was_trimmed = False
        result = self._result(margin=1)
        # Whole columns are trimmed. If one more empty row changes the answer, they all count.
        if self._was_trimmed and result.tolist() != self._result(margin=2).tolist():
            result = self._result(margin=limits.GRID_CELLS)
        return result

    def _result(self, margin: int) -> Objects:
        self._margin = margin
        size = self._block.array_size
        mode = _Mode.SINGLE if size is None else _Mode.ARRAY
        result = as_array(self._value(self._term(self._block.tree, mode, is_whole=True), mode))
        if size is None:
            return as_array(to_cell(result.flat[0]))
        if self._block.spills and result.shape != size and not isinstance(result.flat[0], XlError):
            raise UnsupportedError(f"the formula now spills over {result.shape} cells, but was saved over {size}")
        return as_array(each(to_cell, _stretched(result, size)))

    def _term(self, node: Node, mode: _Mode, is_whole: bool = False) -> Any:
        match node:
            case Literal(value):
                return value
            case Slot(number):
                return self._block.references[number].area(self._member)
            case Chain(first, steps):
                left = self._value(self._term(first, mode), mode)
                for count, (symbol, term) in enumerate(steps, start=1):
                    right = self._value(self._term(term, mode), mode)
                    if is_whole and count == len(steps) and symbol in "+-" and _cancel(left, symbol, right):
                        return 0.0
                    left = _apply(symbol, _broadcast([left, right]))
                return left
        assert isinstance(node, Call)
        special = _SPECIAL.get(node.name)
        return special(self, node, mode) if special else self._call(node, mode)

    def _call(self, node: Call, mode: _Mode) -> Any:
        name = node.name
        inner = _Mode.FORCED if mode is _Mode.SINGLE and name in TAKE_ARRAYS else mode
        arguments = []
        given_range = False
        for place, argument in enumerate(node.arguments):
            term = self._term(argument, inner)
            is_criterion = name in BY_CRITERIA and place > 0 and place % 2 == (name == "COUNTIFS")
            if name in ELEMENTWISE or place in ONE_VALUE_AT.get(name, ()) or (is_criterion and name.endswith("S")):
                arguments.append(self._value(term, inner))
            elif isinstance(term, Area):
                given_range |= term.shape != (1, 1)
                arguments.append(self._read(term, name not in _IGNORE_TRAILING_BLANKS))
            else:
                arguments.append(term)
        if name == "MMULT" and len(arguments) == 2:
            _check_size((as_array(arguments[0]).shape[0], as_array(arguments[1]).shape[1]))
        result = _apply(name, _broadcast(arguments) if name in ELEMENTWISE else arguments)
        spread = given_range and isinstance(result, np.ndarray) and name not in GIVE_ARRAYS
        if (
            spread
            and mode is _Mode.SINGLE
            and not any(isinstance(a, Literal) and np.ndim(a.value) for a in node.arguments)
        ):
            raise UnsupportedError(f"{name} gives several values here, but the cell holds no array formula")
        return result

    def _value(self, term: Any, mode: _Mode) -> Any:
        """A term where a value belongs."""
        if not isinstance(term, Area):
            return term
        if term.shape != (1, 1):
            if mode is not _Mode.SINGLE:
                return self._read(term, True)
            term = _intersection(term, self._cell)
            if term is None:
                return VALUE
        known = self._known.get(term)
        return to_library(self.store.get(self.store.area_ids(term, (1, 1)).item() if known is None else known))

    def _read(self, area: Area, counts_blanks: bool) -> Objects:
        if area.shape == (1, 1):
            return as_array(self._value(area, _Mode.SINGLE))
        shape = self.store.grid.trimmed(area.shape, self._margin if counts_blanks else 0)
        self._was_trimmed |= counts_blanks and shape != area.shape
        _check_size(shape)
        values = self._ranges.pop((area, shape), None)
        if values is None:
            cells = self.store.area_ids(area, shape)
            values = self.store.get_all(cells, EMPTY)
            for place in zip(*np.nonzero(self.store.kinds[cells] == ERROR), strict=True):
                values[place] = to_library(values[place])
        # A range is final before anything reads it, so the latest few can be kept for the next formula.
        self._ranges[area, shape] = values
        if len(self._ranges) > _MOST_CACHED_RANGES:
            del self._ranges[next(iter(self._ranges))]
        return values

    def _if(self, node: Call, mode: _Mode) -> Any:
        test = self._value(self._term(node.arguments[0], mode), mode)
        branches = (*node.arguments[1:], Literal(False))[:2]
        if not isinstance(test, np.ndarray):
            truth = _truth(test)
            return truth if isinstance(truth, XlError) else self._term(branches[not truth], mode)
        if mode is _Mode.FORCED:
            raise UnsupportedError("IF over a range needs an array formula: without one, programs disagree")
        values = [self._value(self._term(branch, mode), mode) for branch in branches]
        return each(_chosen, *_broadcast([each(_truth, test), *values]))

    def _choose(self, node: Call, mode: _Mode) -> Any:
        place = self._place(node, 0, mode)
        if isinstance(place, XlError):
            return place
        return self._term(node.arguments[place], mode) if 1 <= place < len(node.arguments) else VALUE

    def _place(self, node: Call, argument: int, mode: _Mode) -> Any:
        value = self._value(self._term(node.arguments[argument], mode), mode)
        if isinstance(value, np.ndarray):
            raise UnsupportedError(f"{node.name} is not supported with an array of positions")
        number = as_number(value)
        return number if isinstance(number, XlError) else int(single(corrected("TRUNC")(number)))

    def _index(self, node: Call, mode: _Mode) -> Any:
        """A reference, or with 0 a whole row or column, of which the library gives only the first cell."""
        source = self._term(node.arguments[0], _Mode.FORCED if mode is _Mode.SINGLE else mode)
        places = [self._place(node, argument, mode) for argument in range(1, len(node.arguments))]
        if error := next((value for value in (source, *places) if isinstance(value, XlError)), None):
            return error
        height, width = source.shape if isinstance(source, Area) else as_array(source).shape
        row, column = places if len(places) == 2 else (0, places[0]) if height == 1 else (places[0], 0)
        if min(row, column) < 0:
            return VALUE
        if row > height or column > width or (len(places) == 1 and row and min(height, width) > 1):
            return REF
        rows, columns = (range(n - 1, n) if n else range(size) for n, size in ((row, height), (column, width)))
        if isinstance(source, Area):
            top = source.top
            left = source.left
            return Area(source.sheet, top + rows[0], left + columns[0], top + rows[-1], left + columns[-1])
        part = as_array(source)[rows.start : rows.stop, columns.start : columns.stop]
        return part if part.size > 1 else part.flat[0]

    def _position(self, node: Call, mode: _Mode) -> Any:
        """ROW, COLUMN, ROWS and COLUMNS."""
        (sheet, row, column) = self._cell
        (height, width) = self._block.array_size or (1, 1)
        own = Area(sheet, row, column, row + height - 1, column + width - 1)
        term = self._term(node.arguments[0], _Mode.ARRAY) if node.arguments else own
        is_row = node.name.startswith("ROW")
        if isinstance(term, XlError):
            return term
        if node.name.endswith("S"):
            return float((term if isinstance(term, Area) else as_array(term)).shape[not is_row])
        if not isinstance(term, Area):
            return VALUE
        count = 1 if mode is _Mode.SINGLE else self.store.grid.trimmed(term.shape, self._margin)[not is_row]
        self._was_trimmed |= 1 < count < term.shape[not is_row]
        lines = np.arange(count, dtype=float) + (term.top if is_row else term.left)
        return _tidy(lines[:, None] if is_row else lines[None, :])

    def _single(self, node: Call, mode: _Mode) -> Any:
        """The @ operator, as it is saved."""
        return single(self._value(self._term(node.arguments[0], mode), _Mode.SINGLE))


_SPECIAL = {
    "IF": Interpreter._if,
    "CHOOSE": Interpreter._choose,
    "INDEX": Interpreter._index,
    "SINGLE": Interpreter._single,
    **dict.fromkeys(("ROW", "COLUMN", "ROWS", "COLUMNS"), Interpreter._position),
}


def _apply(name: str, arguments: list[Any]) -> Any:
    try:
        return _tidy(corrected(name)(*arguments))
    except (UnsupportedError, MemoryError):
        raise
    except Exception as error:  # the library lets errors of many types escape
        raise UnsupportedError(f"{name} cannot be computed from these arguments ({type(error).__name__})") from error


def _tidy(result: Any) -> Any:
    """Whatever the library returned, as a plain value or a 2-D array of plain values."""
    if not isinstance(result, np.ndarray | list | tuple):
        return _plain(result)
    array = np.asarray(result, object)
    if array.size == 1:
        return _tidy(array.flat[0])
    return each(_plain, np.atleast_2d(array)) if array.size else VALUE


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return VALUE if len(value) > limits.TEXT_CHARACTERS else value
    if isinstance(value, bool):
        return value
    if isinstance(value, complex) or not abs(value) <= 1.7976931348623157e308:
        return NUM
    return float(value)


def _cancel(left: Any, symbol: str, right: Any) -> bool:
    """Whether a formula's last step leaves only rounding, which a spreadsheet shows as 0."""
    if type(left) is not float or type(right) is not float:
        return False
    return bool(difference(left, right if symbol == "-" else -right) == 0)


def _truth(value: Any) -> Any:
    if is_text(value):
        return {"TRUE": True, "FALSE": False}.get(value.upper(), VALUE)
    return value if isinstance(value, XlError) else bool(as_number(value))


def _chosen(truth: Any, then: Any, otherwise: Any) -> Any:
    value = truth if isinstance(truth, XlError) else then if truth else otherwise
    return 0.0 if value is EMPTY else value


def _intersection(area: Area, cell: Cell) -> Area | None:
    row = area.top if area.top == area.bottom else cell.row
    column = area.left if area.left == area.right else cell.column
    is_inside = area.top <= row <= area.bottom and area.left <= column <= area.right
    return Area(area.sheet, row, column, row, column) if is_inside else None


def _check_size(shape: tuple[int, ...]) -> None:
    if not fits(shape):
        raise UnsupportedError(f"an array of {math.prod(shape):,} cells is past the limit of {limits.ARRAY_CELLS:,}")


def _broadcast(values: list[Any]) -> list[Any]:
    shapes = [value.shape for value in values if isinstance(value, np.ndarray)]
    if len(shapes) < 2:
        return values
    shape = max(height for height, _ in shapes), max(width for _, width in shapes)
    _check_size(shape)
    return [_stretched(value, shape) if isinstance(value, np.ndarray) else value for value in values]


def _stretched(array: Objects, shape: tuple[int, int]) -> Objects:
    """An array at another size: a single row or column repeats, and what is still missing is #N/A."""
    result = np.empty(shape, object)
    result.fill(NA)
    height, width = (want if have == 1 else min(have, want) for have, want in zip(array.shape, shape, strict=True))
    result[:height, :width] = array[:height, :width]
    return result
