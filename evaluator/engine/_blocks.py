"""Parsed shapes bound to the cells that they read, with defined names written out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Area, Cell, FormulaError, Integers, Workbook, column_number
from fishsheets.file_format import LAST_COLUMN, LAST_ROW

from ._functions import POSITION_ONLY, check_supported
from ._parser import holes_in, parse
from ._shapes import Addresses, Group, find_shapes, split_by
from ._tree import Call, Chain, Node, Slot, UnsupportedError, Written


@dataclass(frozen=True, slots=True)
class Reference:
    """One reference of a shape: its corners for each cell of the block."""

    sheet: int
    top: Integers
    left: Integers
    bottom: Integers
    right: Integers
    is_read: bool  # ROW(A1) and its kin look only at where a reference is

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.bottom[0] - self.top[0]) + 1, int(self.right[0] - self.left[0]) + 1

    def area(self, member: int) -> Area:
        corners = (
            self.top.item(member),
            self.left.item(member),
            self.bottom.item(member),
            self.right.item(member),
        )
        return Area(self.sheet, *corners)

    def take(self, members: Integers) -> "Reference":
        corners = self.top[members], self.left[members], self.bottom[members], self.right[members]
        return Reference(self.sheet, *corners, self.is_read)


@dataclass(frozen=True)
class Block:
    """Cells with one tree, whose ranges are of one size."""

    tree: Node
    sheet: int
    rows: Integers
    columns: Integers
    references: list[Reference]
    array_size: tuple[int, int] | None
    spills: bool

    def cell(self, member: int) -> Cell:
        return Cell(self.sheet, self.rows.item(member), self.columns.item(member))


class Binder:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.functions: set[str] = set()
        self._trees: dict[str, Node] = {}
        self._shapes_of_names: dict[str, tuple[str, Addresses]] = {}
        self._references: list[Reference] = []
        self._names_entered: list[str] = []
        self._terms = 0

    def blocks(self, group: Group) -> Iterator[Block]:
        self._references = []
        self._terms = 0
        try:
            tree = self._bind(self._parsed(group.shape), group, 0, True)
        except UnsupportedError as error:
            raise FormulaError(self.workbook, group.first_cell, str(error)) from None
        block = Block(tree, group.sheet, group.rows, group.columns, self._references, group.array_size, group.spills)
        kinds = None
        for reference in self._references:
            if len(group.rows) > 1 and reference.top is not reference.bottom:
                sizes = (reference.bottom - reference.top) * LAST_COLUMN + reference.right - reference.left
                if reference.is_read and (sizes != sizes[0]).any():
                    kinds = _ranks(sizes if kinds is None else kinds * len(sizes) + _ranks(sizes))
        if kinds is None:
            yield block
            return
        for members in split_by(kinds):
            references = [reference.take(members) for reference in block.references]
            yield replace(block, rows=block.rows[members], columns=block.columns[members], references=references)

    def _parsed(self, shape: str) -> Node:
        if shape not in self._trees:
            self._trees[shape] = parse(shape)
        return self._trees[shape]

    def _bind(self, node: Node, group: Group, depth: int, is_read: bool) -> Node:
        self._terms += 1
        if depth > limits.FORMULA_DEPTH or self._terms > limits.FORMULA_TERMS:
            raise UnsupportedError(
                f"with its names written out, the formula is past the limit of {limits.FORMULA_DEPTH} levels "
                f"or {limits.FORMULA_TERMS:,} terms"
            )
        match node:
            case Written():
                return self._resolve(node, group, depth, is_read)
            case Chain(first, steps):
                start = self._bind(first, group, depth + 1, True)
                return Chain(start, tuple([(op, self._bind(term, group, depth + 1, True)) for op, term in steps]))
            case Call(name, arguments):
                check_supported(name, len(arguments), self.workbook.context.uses_1904_dates)
                self.functions.add(name)
                reads = name not in POSITION_ONLY
                return Call(name, tuple([self._bind(term, group, depth + 1, reads) for term in arguments]))
        return node

    def _resolve(self, written: Written, group: Group, depth: int, is_read: bool) -> Node:
        sheet = group.sheet if written.sheet is None else self.workbook.sheet_number(written.sheet)
        if sheet is None:
            if ":" in (written.sheet or ""):
                raise UnsupportedError("a range that spans several sheets is not supported")
            raise UnsupportedError(f"it refers to the sheet {written.sheet}, which is not in the workbook")
        if holes := holes_in(written):
            corners = [_corner(group, hole) for hole in holes]
        elif ":" in written.text:
            corners = _whole_lines(written.text, group)
        else:
            return self._expand(written.text, sheet, group, depth, is_read)
        (top, left) = corners[0]
        (bottom, right) = corners[-1]
        if len(corners) > 1:
            top, bottom = np.minimum(top, bottom), np.maximum(top, bottom)
            left, right = np.minimum(left, right), np.maximum(left, right)
        self._references.append(Reference(sheet, top, left, bottom, right, is_read))
        return Slot(len(self._references) - 1)

    def _expand(self, name: str, sheet: int, group: Group, depth: int, is_read: bool) -> Node:
        defined = self.workbook.defined(name, sheet)
        if defined is None:
            raise UnsupportedError(f"it uses the name {name}, which is not defined")
        if defined.formula in self._names_entered:
            raise UnsupportedError(f"circular reference: the name {name} is defined by itself")
        if defined.formula not in self._shapes_of_names:
            (shape,), _, addresses, _ = find_shapes(defined.formula)
            self._shapes_of_names[defined.formula] = shape, addresses
        shape, addresses = self._shapes_of_names[defined.formula]
        # A relative address in a name is stored as seen from A1.
        shift = group.rows - 1, group.columns - 1
        inner = replace(group, addresses=addresses, first_address=np.zeros_like(group.rows), shift=shift)
        self._names_entered.append(defined.formula)
        try:
            return self._bind(self._parsed(shape), inner, depth + 1, is_read)
        finally:
            self._names_entered.pop()


def _ranks(keys: Integers) -> Integers:
    return np.searchsorted(np.unique(keys), keys)


def _corner(group: Group, hole: int) -> tuple[Integers, Integers]:
    addresses = group.addresses
    at = group.first_address + hole
    rows = addresses.rows[at]
    columns = addresses.columns[at]
    if group.shift is None:
        return rows, columns
    return (
        _moved(rows, group.shift[0] * ~addresses.row_is_fixed[at], LAST_ROW),
        _moved(columns, group.shift[1] * ~addresses.column_is_fixed[at], LAST_COLUMN),
    )


def _moved(lines: Integers, shift: Integers, last: int) -> Integers:
    return np.asarray((lines + shift - 1) % last + 1)  # addresses wrap round the sheet's edge


def _whole_lines(text: str, group: Group) -> list[tuple[Integers, Integers]]:
    """The corners of A:C or 2:5."""
    corners = []
    for (dollar, line), is_end in zip(re.findall(r"(\$?)(\w+)", text), (False, True), strict=True):
        is_row = line.isdigit()
        number, last = (int(line[:9]), LAST_ROW) if is_row else (column_number(line), LAST_COLUMN)
        if not 1 <= number <= last:
            raise UnsupportedError(f"the range {text} lies outside any sheet")
        lines = np.full(len(group.rows), number)
        if group.shift is not None and not dollar:
            lines = _moved(lines, group.shift[0 if is_row else 1], last)
        ends = np.full(len(group.rows), (LAST_COLUMN if is_row else LAST_ROW) if is_end else 1)
        corners.append((lines, ends) if is_row else (ends, lines))
    return corners
