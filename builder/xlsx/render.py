"""A table's rules as runs of formulas, and those as text once the tables have their places."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from fishsheets.blueprint import Offsets
from fishsheets.builder.model.axis import Axis
from fishsheets.builder.model.expression import Call, Constant, Expression, Operation, Range, Reference, Window
from fishsheets.builder.model.limits import DEEPEST_NESTING, LONGEST_FORMULA, BuildError
from fishsheets.builder.model.region import Position, filling
from fishsheets.builder.model.table import Table
from fishsheets.file_format import column_letters, sheet_prefix

from ._spelling import spelt
from .addresses import Address, Corner, Home, shapes_in

_COMPARISON, _JOIN, _SUM, _PRODUCT, _POWER, _NEGATION, _ATOM = range(7)
_PRECEDENCE = {"&": _JOIN, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


@dataclass(frozen=True)
class Run:
    """The cells of a table that one rule fills, counted from its first."""

    rows: Offsets
    columns: Offsets
    pieces: list[str | Corner]
    is_exception: bool  # it follows another rule than most of its table


class Renderer:
    """Spells the formulas of one workbook as a format version has them."""

    def __init__(self, version: int) -> None:
        self._version = version
        self._filling = cache(filling)  # most tables are filled as some other is

    def runs_of(self, table: Table) -> list[Run]:
        """A computed table's formulas."""
        try:
            return list(self._runs(table))
        except BuildError as error:
            raise BuildError(f"table {table.name!r}: {error}") from None

    def _runs(self, table: Table) -> Iterator[Run]:
        regions, gaps = self._filling(table.lengths, table.spans())
        if gaps and not table.has_gaps:
            raise BuildError(f"{gaps} of its cells have no formula")
        counts = [region.count for region in regions]
        largest = max(counts, default=0)
        has_main_rule = 2 * largest > sum(counts)
        for rule, region in zip(table.rules, regions, strict=True):
            if not region.count:
                continue
            own_cells = [Position(number, index.shift) for number, index in enumerate(rule.target)]
            rows, columns = table.locate(own_cells, region)
            speller = _Speller(Home(table, region), self._version)
            speller.add(spelt(rule.formula, self._version), (), 0)
            yield Run(rows, columns, speller.pieces, has_main_rule and region.count < largest)


def formulas_of(run: Run, home: Table) -> list[str]:
    """The text of each, without its "="."""
    parts: list[Iterable[str]] = []  # each gives its piece of every formula
    text = ""
    for piece in run.pieces:
        if isinstance(piece, str):
            text += piece
            continue
        place = piece.table.placed
        if not piece.ends_range and place.sheet != home.placed.sheet:
            text += sheet_prefix(place.sheet)
        parts.append(repeat(text + "$" if piece.column_is_fixed else text))
        parts.append(_spelt_lines(column_letters, piece.columns, place.left, piece.table.width))
        if piece.row_is_fixed:
            parts.append(repeat("$"))
        parts.append(_spelt_lines(str, piece.rows, place.top, piece.table.height))
        text = ""
    parts.append(repeat(text, len(run.rows)))
    texts = list(map("".join, zip(*parts, strict=False)))
    length = 1 + max(map(len, texts))
    if length > LONGEST_FORMULA:
        raise BuildError(f"table {home.name!r}: a formula has {length} characters; Excel allows {LONGEST_FORMULA}")
    return texts


def _spelt_lines(spell: Callable[[int], str], offsets: Offsets, first: int, count: int) -> list[str]:
    """Some of a table's `count` rows or columns, as an address spells them."""
    every_line = _spelt_up_to(spell, 1 << (first + count).bit_length())
    lines: list[str] = every_line[first:][offsets].tolist()
    return lines


@cache
def _spelt_up_to(spell: Callable[[int], str], end: int) -> NDArray[np.object_]:
    return np.array(["", *map(spell, range(1, end))], object)


def address(table: Table) -> str:
    """The whole table as an absolute address without its sheet."""
    place = table.placed
    first = f"${column_letters(place.left)}${place.top}"
    last = f"${column_letters(place.left + table.width - 1)}${place.top + table.height - 1}"
    return first if first == last else f"{first}:{last}"


class _Speller:
    """Gathers the pieces of one formula, from left to right."""

    def __init__(self, home: Home, version: int) -> None:
        self.pieces: list[str | Corner] = []
        self._home = home
        self._version = version

    def add(self, term: Expression, spans: tuple[Axis, ...], depth: int) -> None:
        match term:
            case Reference():
                self._add_address(Address(term, spans))
            case Operation():
                self._add_operation(term, spans, depth)
            case Constant(str(text)):
                self.pieces.append('"' + text.replace('"', '""') + '"')
            case Constant(number):
                self.pieces.append(f"{number:.15G}")  # Excel keeps no more digits
            case Call():
                self._add_call(term, depth + 1)
            case Range(inner, axes):
                self.add(inner, axes, depth)
            case Window(reference):
                self._add_address(Address(reference, (), term))

    def _add_address(self, cells: Address) -> None:
        if self._version > 1 and cells.table.is_called_by_name:
            self.pieces.append(cells.table.name)
            return
        for corner in cells.corners(self._home):
            if corner.ends_range:
                self.pieces.append(":")
            self.pieces.append(corner)

    def _add_operation(self, term: Operation, spans: tuple[Axis, ...], depth: int) -> None:
        for number, operand in enumerate(term.terms, start=1):
            is_last = number == len(term.terms)
            if is_last:
                self.pieces.append(term.symbol)
            if _needs_brackets(operand, term, is_last):
                self.pieces.append("(")
                self.add(operand, spans, depth)
                self.pieces.append(")")
            else:
                self.add(operand, spans, depth)

    def _add_call(self, term: Call, depth: int) -> None:
        if depth > DEEPEST_NESTING:
            raise BuildError(f"functions are nested more than {DEEPEST_NESTING} deep")
        if term.function == "SUMPRODUCT" and len(shapes_in(term.arguments) - {(1, 1)}) > 1:
            raise BuildError("the tables in a sum must run the same way, all down or all across")
        self.pieces.append(term.function + "(")
        for number, argument in enumerate(term.arguments):
            if number:
                self.pieces.append(",")
            self.add(argument, (), depth)
        self.pieces.append(")")


def _needs_brackets(operand: Expression, parent: Operation, is_last: bool) -> bool:
    inner = _precedence(operand)
    outer = _precedence(parent)
    if inner == _NEGATION:
        # Excel reads -2^2 as 4, and most readers do not.
        return is_last or outer == _POWER
    if inner == outer:
        # Excel works from the left, powers included; brackets on the right also keep the rounding as written.
        return is_last or outer in (_POWER, _COMPARISON)
    return inner < outer


def _precedence(term: Expression) -> int:
    if isinstance(term, Range):
        return _precedence(term.term)
    if isinstance(term, Operation):
        return _NEGATION if len(term.terms) == 1 else _PRECEDENCE.get(term.symbol, _COMPARISON)
    if isinstance(term, Constant) and repr(term.value).startswith("-"):
        return _NEGATION
    return _ATOM
