"""Which cells of a table a reference takes, for all the cells that a formula fills at once."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from fishsheets.blueprint import Offsets
from fishsheets.builder.model.axis import Axis
from fishsheets.builder.model.expression import Call, Expression, Range, Reference, Window
from fishsheets.builder.model.limits import BuildError
from fishsheets.builder.model.region import Position, Region
from fishsheets.builder.model.table import Table

_FIRST = 0
_LAST = -1


class Corner(NamedTuple):
    """A cell, or one end of a range, counted from its table's first cell."""

    table: Table
    rows: Offsets
    columns: Offsets
    # As a formula is filled across its block, these parts of the address stay put.
    row_is_fixed: bool
    column_is_fixed: bool
    ends_range: bool = False


class Home:
    """The table in which a formula stands, and the cells of it that the formula fills."""

    def __init__(self, table: Table, region: Region) -> None:
        self.table = table
        self.region = region
        self.down = _wholes(table.rows)
        self.across = _wholes(table.across)
        self.positions = {axis.whole: Position(number, 0) for number, axis in enumerate(table.axes)}


class Address:
    """A reference, taken along the axes `spans` or as the end of a window."""

    def __init__(self, reference: Reference, spans: tuple[Axis, ...] = (), window: Window | None = None) -> None:
        self.table = reference.table
        self._reference = reference
        self._window = window
        self._spans = {axis.whole: axis.positions for axis in spans}
        if window is not None:
            self.shape = self._shape_of_window(window)
        else:
            self.shape = self._shape_of_spans() if spans else (1, 1)

    def corners(self, home: Home) -> list[Corner]:
        """One for a cell and two for a range."""
        moves_down, moves_across = self._moves(home)
        row_is_fixed = not moves_down
        column_is_fixed = not (moves_across or (moves_down and home.table.columns is None))
        last = self._cells(home.positions, _LAST, home.region)
        if self._window is None and self.shape == (1, 1):
            return [Corner(self.table, *last, row_is_fixed, column_is_fixed)]
        grows = self._window is not None and self._window.length is None
        first = Corner(
            self.table,
            *self._cells(self._start(home.positions), _FIRST, home.region),
            row_is_fixed or (grows and self.shape[0] > 1),
            column_is_fixed or (grows and self.shape[0] == 1),
        )
        return [first, Corner(self.table, *last, row_is_fixed, column_is_fixed, ends_range=True)]

    def _moves(self, home: Home) -> tuple[bool, bool]:
        """Whether the address goes down with its formula, and whether it goes across with it."""
        moves_down = False
        moves_across = False
        for level, index in enumerate(self._reference.indices):
            axis = index.axis.whole
            if index.fixed is not None or axis in self._spans:
                continue
            if level < len(self.table.rows):
                moves_down |= axis in home.down
            else:
                moves_across = axis in home.across
        return moves_down, moves_across

    def _start(self, positions: Mapping[Axis, Position]) -> Mapping[Axis, Position]:
        """The positions from which a window's reference reaches its first cell."""
        if self._window is None:
            return positions
        whole = self._window.axis.whole
        if self._window.length is not None:
            return {**positions, whole: positions[whole].plus(1 - self._window.length)}
        shift = next(index.shift for index in self._reference.indices if index.axis.whole is whole)
        start = next(axis.positions[0] for axis in self.table.axes if axis.whole is whole)
        return {**positions, whole: Position(None, start - shift)}

    def _cells(self, positions: Mapping[Axis, Position], end: int, region: Region) -> tuple[Offsets, Offsets]:
        target = []
        for index in self._reference.indices:
            axis = index.axis.whole
            if index.fixed is not None:
                target.append(Position(None, index.fixed))
            elif axis in self._spans:
                target.append(Position(None, self._spans[axis][end] + index.shift))
            else:
                target.append(positions[axis].plus(index.shift))
        return self.table.locate(target, region)

    def _shape_of_window(self, window: Window) -> tuple[int, int]:
        length = window.length or 2  # one that grows counts as several cells throughout
        return (1, length) if window.axis.whole in _wholes(self.table.across) else (length, 1)

    def _shape_of_spans(self) -> tuple[int, int]:
        lengths = [
            len(self._spans[index.axis.whole]) if index.fixed is None and index.axis.whole in self._spans else 1
            for index in self._reference.indices
        ]
        height = 1
        for axis, length in zip(self.table.rows, lengths, strict=False):
            if height > 1 and length < len(axis):
                raise BuildError(f"the cells taken from {self.table.name!r} do not lie together")
            height *= length
        return height, 1 if self.table.columns is None else lengths[-1]


def shape_of(term: Expression) -> tuple[int, int]:
    """The rows and columns of what a function is given as one argument."""
    return max(shapes_in([term]), default=(1, 1))


def shapes_in(terms: Iterable[Expression]) -> set[tuple[int, int]]:
    return {address.shape for term in terms for address in _addresses_in(term, ())}


def _addresses_in(term: Expression, spans: tuple[Axis, ...]) -> Iterator[Address]:
    match term:
        case Reference():
            yield Address(term, spans)
        case Window(reference):
            yield Address(reference, (), term)
        case Range(inner, axes):
            yield from _addresses_in(inner, axes)
        case Call():
            return  # it gives one value
        case _:
            for operand in term.operands:
                yield from _addresses_in(operand, spans)


def _wholes(axes: tuple[Axis, ...]) -> set[Axis]:
    return {axis.whole for axis in axes}
