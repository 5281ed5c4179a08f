"""Expressions as formula text, once the tables have their places."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from fishsheets._vocabulary import column_letters, sheet_prefix

from ._axis import Axis
from ._expression import Call, Constant, Expression, Operation, Range, Reference, Window
from ._limits import DEEPEST_NESTING, LONGEST_FORMULA, BuildError
from ._table import Positions, Table

_COMPARISON, _JOIN, _SUM, _PRODUCT, _POWER, _NEGATION, _ATOM = range(7)
_PRECEDENCE = {"&": _JOIN, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


@dataclass(frozen=True)
class Formula:
    text: str
    is_exception: bool  # it follows another rule than most of its table


def render(table: Table) -> dict[tuple[int, int], Formula]:
    """The formula of each cell of a computed table, by row and column within it."""
    cells: dict[tuple[int, int], tuple[int, Positions]] = {}
    try:
        for number, rule in enumerate(table.rules):
            cells.update((offset, (number, positions)) for offset, positions in table.cells(rule))
        if table.has_gaps and not cells:
            return {}
        if len(cells) < table.height * table.width and not table.has_gaps:
            raise BuildError(f"{table.height * table.width - len(cells)} of its cells have no formula")
        patterns = [list(_pieces(rule.formula, table, (), 0)) for rule in table.rules]
        main_rule, count = Counter(number for number, _ in cells.values()).most_common(1)[0]
        has_main_rule = 2 * count > len(cells)
        return {
            offset: Formula(_fill(patterns[number], positions), has_main_rule and number != main_rule)
            for offset, (number, positions) in cells.items()
        }
    except BuildError as error:
        raise BuildError(f"table {table.name!r}: {error}") from None


def address(table: Table) -> str:
    """The whole table as an absolute address without its sheet."""
    place = table.placed
    first = f"${column_letters(place.left)}${place.top}"
    last = f"${column_letters(place.left + table.width - 1)}${place.top + table.height - 1}"
    return first if first == last else f"{first}:{last}"


class _Address:
    """A reference as seen from a table, anchored so that the formula can be filled across the block."""

    def __init__(
        self, reference: Reference, home: Table, spans: tuple[Axis, ...], window: Window | None = None
    ) -> None:
        self.window = window
        self.table = reference.table
        self.place = self.table.placed
        self.indices = reference.indices
        self.spans = {axis.whole: axis.positions for axis in spans}
        self.prefix = "" if self.place.sheet == home.placed.sheet else sheet_prefix(self.place.sheet)
        moving = {axis.whole for axis in reference.free_axes()} - self.spans.keys()
        down = moving & {axis.whole for axis in home.rows} & {axis.whole for axis in self.table.rows}
        across = moving & {axis.whole for axis in home.axes[len(home.rows) :]}
        across &= {axis.whole for axis in self.table.axes[len(self.table.rows) :]}
        self.row_anchor = "" if down else "$"
        self.column_anchor = "" if across or (down and home.columns is None) else "$"
        self.shape = self._shape()
        if window is not None:
            length = window.length or 2
            self.shape = (
                (length, 1)
                if self.table.columns is None or self.table.columns.whole is not window.axis.whole
                else (1, length)
            )

    def _shape(self) -> tuple[int, int]:
        lengths = [
            len(self.spans[index.axis.whole]) if index.fixed is None and index.axis.whole in self.spans else 1
            for index in self.indices
        ]
        height = 1
        for axis, length in zip(self.table.rows, lengths, strict=False):
            if height > 1 and length < len(axis):
                raise BuildError(f"the cells taken from {self.table.name!r} do not lie together")
            height *= length
        return height, 1 if self.table.columns is None else lengths[-1]

    def at(self, positions: Positions) -> str:
        if self.window is not None:
            return f"{self.prefix}{self._window_start(self.window, positions)}:{self._corner(positions, -1)}"
        first = self._corner(positions, 0)
        return self.prefix + (first if self.shape == (1, 1) else f"{first}:{self._corner(positions, -1)}")

    def _window_start(self, window: Window, positions: Positions) -> str:
        whole = window.axis.whole
        if window.length is not None:
            return self._corner({**positions, whole: positions[whole] - window.length + 1}, 0)
        shift = next(index.shift for index in self.indices if index.axis.whole is whole)
        start = next(axis.positions[0] for axis in self.table.axes if axis.whole is whole)
        corner = self._corner({**positions, whole: start - shift}, 0)
        # The start stays put as the formula is filled along.
        return re.sub(r"^\$?", "$", corner) if self.shape[0] == 1 else re.sub(r"\$?([0-9]+)$", r"$\1", corner)

    def _corner(self, positions: Positions, end: int) -> str:
        target = []
        for index in self.indices:
            axis = index.axis.whole
            if index.fixed is not None:
                target.append(index.fixed)
            else:
                target.append(index.shift + (self.spans[axis][end] if axis in self.spans else positions[axis]))
        row, column = self.table.locate(target)
        letters = column_letters(self.place.left + column)
        return f"{self.column_anchor}{letters}{self.row_anchor}{self.place.top + row}"


def _fill(pattern: list[str | _Address], positions: Positions) -> str:
    text = "=" + "".join([piece if isinstance(piece, str) else piece.at(positions) for piece in pattern])
    if len(text) > LONGEST_FORMULA:
        raise BuildError(f"a formula has {len(text)} characters; Excel allows {LONGEST_FORMULA}")
    return text


def _pieces(term: Expression, home: Table, spans: tuple[Axis, ...], depth: int) -> Iterator[str | _Address]:
    match term:
        case Constant(str(text)):
            yield '"' + text.replace('"', '""') + '"'
        case Constant(number):
            yield repr(number).removesuffix(".0").upper()
        case Reference():
            yield _Address(term, home, spans)
        case Window(reference):
            yield _Address(reference, home, (), term)
        case Range(inner, axes):
            yield from _pieces(inner, home, axes, depth)
        case Call():
            yield from _call(term, home, depth + 1)
        case Operation(symbol, terms):
            for number, operand in enumerate(terms):
                is_last = number == len(terms) - 1
                bracketed = _needs_brackets(operand, term, is_last)
                yield (symbol if is_last else "") + ("(" if bracketed else "")
                yield from _pieces(operand, home, spans, depth)
                yield ")" if bracketed else ""


def _call(term: Call, home: Table, depth: int) -> list[str | _Address]:
    if depth > DEEPEST_NESTING:
        raise BuildError(f"functions are nested more than {DEEPEST_NESTING} deep")
    pieces: list[str | _Address] = [term.function + "("]
    for number, argument in enumerate(term.arguments):
        pieces += ["," if number else "", *_pieces(argument, home, (), depth)]
    shapes = {piece.shape for piece in pieces if isinstance(piece, _Address)} - {(1, 1)}
    if term.function == "SUMPRODUCT" and len(shapes) > 1:
        raise BuildError("the tables in a sum must run the same way, all down or all across")
    return [*pieces, ")"]


def _needs_brackets(operand: Expression, parent: Operation, is_last: bool) -> bool:
    inner, outer = _precedence(operand), _precedence(parent)
    if inner == _NEGATION:
        # Excel reads -2^2 as 4, and most readers do not.
        return is_last or outer == _POWER
    if inner == outer:
        # Excel works from the left, powers included; brackets on the right also keep the rounding as written.
        return is_last or outer in (_POWER, _COMPARISON)
    return inner < outer


def _precedence(term: Expression) -> int:
    if isinstance(term, Operation):
        return _NEGATION if len(term.terms) == 1 else _PRECEDENCE.get(term.symbol, _COMPARISON)
    if isinstance(term, Constant) and repr(term.value).startswith("-"):
        return _NEGATION
    return _ATOM
