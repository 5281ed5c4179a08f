"""The general path: one cell at a time.

A term's value is a single value, an array, or an Area that has not been read yet.
"""

import math
import operator
from collections.abc import Callable
from enum import Enum, auto
from typing import Any

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Area, Integers, Objects

from . import _areas
from ._blocks import Block
from ._doubts import DoubtedCell, guess, noting_doubts, presume
from ._floats import difference
from ._functions import function_named
from ._functions.conversions import to_number, to_truth
from ._functions.definitions import OMITTED, blank_as_zero
from ._functions.parameters import Given, Parameter, Takes, to_whole
from ._store import ERROR, Store
from ._subtotals import Aggregate, Subtotals, blanked
from ._tree import Call, Chain, Literal, Node, Omitted, Slot, UnsupportedError, Varying
from ._values import (
    EMPTY,
    NA,
    REF,
    VALUE,
    ResultError,
    as_array,
    check_size,
    each,
    first_item,
    is_array,
    is_error,
    require,
    stop_at_error,
    stretched,
    tidy,
    to_cell,
    to_library,
)

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_MOST_CACHED_RANGES = 16
_TESTS_OF_TYPE = {"ISBLANK", "ISERR", "ISERROR", "ISLOGICAL", "ISNA", "ISNONTEXT", "ISNUMBER", "ISTEXT"}
_TAKE_ERRORS = _TESTS_OF_TYPE | {"IFERROR", "IFNA", "ERROR.TYPE"}


class _Mode(Enum):
    SINGLE = auto()  # an ordinary formula: a range in place of a value is cut to the formula's row or column
    FORCED = auto()  # inside SUMPRODUCT and its like
    ARRAY = auto()  # an array formula

    @property
    def forced(self) -> "_Mode":
        return _Mode.FORCED if self is _Mode.SINGLE else self


class Interpreter:
    def __init__(self, store: Store, subtotals: Subtotals, before_reading: Callable[[Integers], None] | None) -> None:
        """`before_reading` is told of all cells that are about to be read, and raises if they are not ready."""
        self.store = store
        self._subtotals = subtotals
        self._before_reading = before_reading
        self._ranges: dict[tuple[Area, tuple[int, int]], Objects] = {}

    def compute(self, block: Block, member: int, cells_read: list[Integers | None]) -> Objects:
        """The values of one formula: one, or as many as its array formula fills."""
        self._block = block
        self._member = member
        self._cell = block.cell(member)
        self._cells_read = cells_read
        self._known_ids: dict[Area, int] = {}
        self._was_trimmed = False
        with noting_doubts() as doubts:
            result = self._result(margin=1)
            # Whole columns are trimmed. If one more empty row changes the answer, they all count.
            if self._was_trimmed and result.tolist() != self._result(margin=2).tolist():
                result = self._result(margin=limits.GRID_CELLS)
        for doubt in doubts:
            self.store.doubted.add(DoubtedCell(self._cell, doubt))
        return result

    def _result(self, margin: int) -> Objects:
        self._margin = margin
        size = self._block.array_size
        mode = _Mode.SINGLE if size is None else _Mode.ARRAY
        term = self._term(self._block.tree, mode, is_whole_formula=True)
        value = self._as_value(term, mode)
        if size is None:
            return as_array(to_cell(first_item(value) if is_array(value) else value))
        result = as_array(value)
        if self._block.spills and result.shape != size and not (result.size == 1 and is_error(first_item(result))):
            raise UnsupportedError(f"the formula now spills over {result.shape} cells, but was saved over {size}")
        falls_short = any(1 < have < want for have, want in zip(result.shape, size, strict=True))
        missing = self._past_the_end() if falls_short and not self._block.spills else NA
        return as_array(each(to_cell, stretched(result, size, missing)))

    def _past_the_end(self) -> Any:
        """What an array formula gives in cells that its input does not reach. Excel takes that input for #N/A."""
        tree = self._block.tree
        if isinstance(tree, Call) and tree.name in _TESTS_OF_TYPE:
            presume(f"{tree.name} fills more cells than it is given")
            return function_named(tree.name)(NA)
        if self._block.functions & _TAKE_ERRORS:
            guess("an array formula that tests for errors, and fills more cells than it is given")
        return NA

    def _term(self, node: Node, mode: _Mode, is_whole_formula: bool = False) -> Any:
        match node:
            case Literal(value):
                return value
            case Slot(number):
                return self._area_of(number)
            case Varying(column):
                assert self._block.constants is not None
                return self._block.constants.item(self._member, column)
            case Chain():
                return self._chain(node, mode, is_whole_formula)
        assert isinstance(node, Call)
        compute = _SPECIAL_FORMS.get(node.name, Interpreter._call)
        try:
            return compute(self, node, mode)
        except ResultError as stop:
            return stop.error

    def _area_of(self, slot: int) -> Area:
        area = self._block.references[slot].area(self._member)
        cells = self._cells_read[slot]
        if cells is not None:
            self._known_ids[area] = cells.item(self._member)
        return area

    def _chain(self, node: Chain, mode: _Mode, is_whole_formula: bool) -> Any:
        left = self._value(node.first, mode)
        for count, (symbol, term) in enumerate(node.steps, start=1):
            right = self._value(term, mode)
            is_last_step = is_whole_formula and count == len(node.steps)
            if is_last_step and _cancel(left, symbol, right):
                return 0.0
            left = _operate(symbol, left, right)
        return left

    def _call(self, node: Call, mode: _Mode) -> Any:
        function = function_named(node.name)
        parameters = [function.parameter_at(place) for place in range(len(node.arguments))]
        terms = [
            self._argument(argument, parameter, mode)
            for argument, parameter in zip(node.arguments, parameters, strict=True)
        ]
        # An array that was computed from a whole column is trimmed, so the ranges beside it must be as long.
        is_beside_trimmed = self._was_trimmed and any(map(is_array, terms))
        arguments = []
        for term, parameter in zip(terms, parameters, strict=True):
            if term is OMITTED or parameter.takes is Takes.VALUE:
                arguments.append(term)
            else:
                arguments.append(self._given(term, parameter.counts_blanks or is_beside_trimmed))
        return function(*arguments)

    def _argument(self, node: Node, parameter: Parameter, mode: _Mode) -> Any:
        if isinstance(node, Omitted):
            return OMITTED
        term = self._term(node, mode.forced if parameter.takes is Takes.ARRAY else mode)
        if parameter.takes is not Takes.VALUE:
            return term
        if parameter.is_of_toolpak and isinstance(term, Area) and term.shape != (1, 1):
            return VALUE
        return self._as_value(term, mode)

    def _given(self, term: Any, counts_blanks: bool) -> Given:
        if not isinstance(term, Area):
            return Given.of(term)
        values = self._read(term, counts_blanks)
        shape = (values.shape[0], values.shape[1]) if counts_blanks else term.shape
        return Given(values, shape, is_reference=True, is_direct=False)

    def _value(self, node: Node, mode: _Mode) -> Any:
        cells = self._cells_read[node.number] if type(node) is Slot else None
        if cells is not None:
            return self._value_in(cells.item(self._member))
        return self._as_value(self._term(node, mode), mode)

    def _as_value(self, term: Any, mode: _Mode) -> Any:
        """A term where a value belongs."""
        if not isinstance(term, Area):
            return term
        if term.shape != (1, 1):
            if mode is not _Mode.SINGLE:
                return self._read(term, counts_blanks=True)
            term = _areas.in_line_with(term, self._cell)
            if term is None:
                return VALUE
        cell = self._known_ids.get(term)
        if cell is None:
            cell = self.store.area_ids(term, (1, 1)).item()
        return self._value_in(cell)

    def _value_in(self, cell: int) -> Any:
        if self._before_reading:
            self._before_reading(np.array([cell]))
        return to_library(self.store.get(cell))

    def _read(self, area: Area, counts_blanks: bool) -> Objects:
        if area.shape == (1, 1):
            return as_array(self._as_value(area, _Mode.SINGLE))
        shape = self.store.grid.trimmed(area.shape, self._margin if counts_blanks else 0)
        self._was_trimmed |= counts_blanks and shape != area.shape
        check_size(shape)
        values = self._ranges.pop((area, shape), None)
        if values is None:
            cells = self.store.area_ids(area, shape)
            if self._before_reading:
                self._before_reading(cells)
            values = self.store.get_all(cells, EMPTY)
            for place in zip(*np.nonzero(self.store.kinds[cells] == ERROR), strict=True):
                values[place] = to_library(values[place])
        # A range is final before anything reads it, so the latest few can be kept for the next formula.
        self._ranges[area, shape] = values
        if len(self._ranges) > _MOST_CACHED_RANGES:
            del self._ranges[next(iter(self._ranges))]
        return values

    def _one_value(self, call: Call, place: int, mode: _Mode) -> Any:
        value = self._value(call.arguments[place], mode)
        if is_array(value):
            raise UnsupportedError(f"{call.name} is not supported with an array of positions")
        return value

    def _area(self, call: Call, place: int, mode: _Mode) -> Area:
        term = self._term(call.arguments[place], mode)
        if isinstance(term, Area):
            return term
        stop_at_error(term)
        what = "the end of a range" if call.name == ":" else f"the range of {call.name}"
        raise UnsupportedError(f"a value is not supported as {what}")

    def _if(self, node: Call, mode: _Mode) -> Any:
        test = self._value(node.arguments[0], mode)
        then = node.arguments[1]
        otherwise = node.arguments[2] if len(node.arguments) > 2 else Literal(False)
        if not is_array(test):
            return self._term(then if to_truth(test) else otherwise, mode)
        if mode is _Mode.FORCED:
            raise UnsupportedError("IF over a range needs an array formula: without one, programs disagree")
        return each(_chosen, test, self._value(then, mode), self._value(otherwise, mode))

    def _choose(self, node: Call, mode: _Mode) -> Any:
        place = to_whole(self._one_value(node, 0, mode))
        require(1 <= place < len(node.arguments), VALUE)
        return self._term(node.arguments[place], mode)

    def _index(self, node: Call, mode: _Mode) -> Any:
        source = self._term(node.arguments[0], mode.forced)
        if is_error(source):
            return source
        places = [to_whole(self._one_value(node, place, mode)) for place in range(1, len(node.arguments))]
        if len(places) == 3:
            which_area = places.pop()
            presume("INDEX is given the number of an area")
            require(which_area >= 0, VALUE)
            require(which_area <= 1, REF)
        return _areas.indexed(source, places)

    def _offset(self, node: Call, mode: _Mode) -> Area:
        anchor = self._area(node, 0, mode)
        numbers = [0.0, 0.0, *map(float, anchor.shape)]  # rows down, columns across, height, width
        for place in range(1, len(node.arguments)):
            if not isinstance(node.arguments[place], Omitted):
                numbers[place - 1] = to_number(self._one_value(node, place, mode))
        return _areas.offset(anchor, *numbers)

    def _range(self, node: Call, mode: _Mode) -> Area:
        return _areas.spanning(self._area(node, 0, mode), self._area(node, 1, mode))

    def _subtotal(self, node: Call, mode: _Mode) -> Any:
        code = to_whole(self._one_value(node, 0, mode))
        function = function_named(self._subtotals.function_name(code))
        ranges = []
        for place in range(1, len(node.arguments)):
            area = self._area(node, place, mode)
            values = self._read(area, counts_blanks=False)
            counted = self._subtotals.counted(code, area, values)
            ranges.append(Given(counted, area.shape, is_reference=True, is_direct=False))
        return function(*ranges)

    def _aggregate(self, node: Call, mode: _Mode) -> Any:
        aggregate = Aggregate.of(to_whole(self._one_value(node, 0, mode)), to_whole(self._one_value(node, 1, mode)))
        function = function_named(aggregate.function_name)
        presume("AGGREGATE is computed as its description has it")
        if not aggregate.takes_a_place:
            areas = [self._area(node, place, mode) for place in range(2, len(node.arguments))]
            return function(*[self._aggregated(aggregate, area) for area in areas])
        require(len(node.arguments) == 4, VALUE)
        source = self._term(node.arguments[2], mode.forced)
        return function(self._aggregated(aggregate, source), self._value(node.arguments[3], mode))

    def _aggregated(self, aggregate: Aggregate, source: Any) -> Given:
        if isinstance(source, Area):
            values = self._subtotals.aggregated(aggregate, source, self._read(source, counts_blanks=False))
        else:
            values = as_array(source)
        if aggregate.skips_errors:
            values = blanked(values, each(is_error, values).astype(bool))
        return Given.of(values)

    def _size(self, node: Call, mode: _Mode) -> Any:
        """ROWS and COLUMNS."""
        term = self._term(node.arguments[0], _Mode.ARRAY)
        if is_error(term):
            return term
        height, width = term.shape if isinstance(term, Area) else as_array(term).shape
        return float(height if node.name == "ROWS" else width)

    def _position(self, node: Call, mode: _Mode) -> Any:
        """ROW and COLUMN."""
        area = self._area(node, 0, mode) if node.arguments else self._own_area()
        is_row = node.name == "ROW"
        first = area.top if is_row else area.left
        if mode is _Mode.SINGLE:
            return float(first)
        side = 0 if is_row else 1
        count = self.store.grid.trimmed(area.shape, self._margin)[side]
        self._was_trimmed |= count < area.shape[side]
        lines = np.arange(first, first + count, dtype=float)
        return tidy(lines[:, None] if is_row else lines[None, :])

    def _own_area(self) -> Area:
        sheet, row, column = self._cell
        height, width = (1, 1) if self._block.spills else self._block.array_size or (1, 1)
        return Area(sheet, row, column, row + height - 1, column + width - 1)

    def _single(self, node: Call, mode: _Mode) -> Any:
        """The @ operator, as it is saved."""
        return first_item(self._as_value(self._term(node.arguments[0], mode), _Mode.SINGLE))


_SPECIAL_FORMS: dict[str, Callable[[Interpreter, Call, _Mode], Any]] = {
    "IF": Interpreter._if,
    "CHOOSE": Interpreter._choose,
    "INDEX": Interpreter._index,
    "OFFSET": Interpreter._offset,
    ":": Interpreter._range,
    "SUBTOTAL": Interpreter._subtotal,
    "AGGREGATE": Interpreter._aggregate,
    "ROW": Interpreter._position,
    "COLUMN": Interpreter._position,
    "ROWS": Interpreter._size,
    "COLUMNS": Interpreter._size,
    "SINGLE": Interpreter._single,
}


def _operate(symbol: str, left: Any, right: Any) -> Any:
    """Most arithmetic is on two numbers, and needs none of the conversions of a function's call."""
    if type(left) is float and type(right) is float and right and symbol in _ARITHMETIC:
        result = _ARITHMETIC[symbol](left, right)
        if math.isfinite(result):
            return result
    return function_named(symbol)(left, right)


def _cancel(left: Any, symbol: str, right: Any) -> bool:
    """Whether a formula's last step leaves only rounding, which a spreadsheet shows as 0."""
    if symbol not in ("+", "-") or type(left) is not float or type(right) is not float:
        return False
    return bool(difference(left, right if symbol == "-" else -right) == 0)


def _chosen(test: Any, then: Any, otherwise: Any) -> Any:
    try:
        return blank_as_zero(then if to_truth(test) else otherwise)
    except ResultError as stop:
        return stop.error
