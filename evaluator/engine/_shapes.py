"""Formulas grouped by shape: their text with each cell address taken out.

A sheet of 100,000 formulas has a few dozen shapes, and only those are parsed.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Cell, FormulaError, Integers, MalformedError, Workbook, attributes_of, unescape
from fishsheets.file_format import HOLE

from ._addresses import DROPPED, QUOTED, Addresses as Addresses, take_out_addresses

_FORMULAS_AT_ONCE = 4000  # so that their text stays in the processor's cache


@dataclass(frozen=True)
class Group:
    """The cells of one sheet that share a shape."""

    shape: str
    sheet: int
    rows: Integers
    columns: Integers
    addresses: Addresses
    first_address: Integers  # for each cell, where the addresses of its text start
    shift: tuple[Integers, Integers] | None = None  # rows and columns from the cell whose text it shares
    array_size: tuple[int, int] | None = None
    spills: bool = False
    # If the numbers differ from cell to cell: a row of them for each cell. The shape then has their columns instead.
    constants: NDArray[np.float64] | None = None

    @property
    def first_cell(self) -> Cell:
        return Cell(self.sheet, int(self.rows[0]), int(self.columns[0]))

    def cells(self) -> list[Cell]:
        places = zip(self.rows.tolist(), self.columns.tolist(), strict=True)
        return [Cell(self.sheet, row, column) for row, column in places]

    def take(self, members: Integers) -> "Group":
        return replace(
            self,
            rows=self.rows[members],
            columns=self.columns[members],
            first_address=self.first_address[members],
            shift=None if self.shift is None else (self.shift[0][members], self.shift[1][members]),
            constants=None if self.constants is None else self.constants[members],
        )


class Shapes(NamedTuple):
    shapes: list[str]  # the distinct ones
    shape_of: Integers  # for each formula
    addresses: Addresses
    first_address: Integers  # for each formula, where its addresses start


def find_shapes(formula: str) -> Shapes:
    return _shapes_of([formula], is_xml=False)


def _shapes_of(texts: list[str], *, is_xml: bool) -> Shapes:
    numbers: dict[str, int] = {}
    shape_of: list[int] = []
    parts = []
    for start in range(0, len(texts), _FORMULAS_AT_ONCE):
        some = texts[start : start + _FORMULAS_AT_ONCE]
        each, shapes, addresses = _shapes_in_xml(some) if is_xml else _shapes_in_text("\0".join(some))
        number_of = {written: numbers.setdefault(shape, len(numbers)) for written, shape in shapes.items()}
        shape_of += map(number_of.__getitem__, each)
        parts.append(addresses)
    holes = np.array([shape.count(HOLE) for shape in numbers])[shape_of]
    return Shapes(list(numbers), np.array(shape_of), Addresses.joined(parts), np.cumsum(holes) - holes)


class _Found(NamedTuple):
    each: list[bytes]  # each formula's shape, as it is written
    shapes: dict[bytes, str]  # the distinct ones, as they read
    addresses: Addresses


def _shapes_in_text(joined: str) -> _Found:
    with_holes, addresses = take_out_addresses(joined.encode(), minds_quotes=True)
    each = with_holes.split(b"\0")
    return _Found(each, {shape: shape.decode() for shape in dict.fromkeys(each)}, addresses)


def _shapes_in_xml(texts: list[str]) -> _Found:
    """Quotation marks and entities seldom hide an address, so they are looked for in the distinct shapes alone."""
    joined = "\0".join(texts)
    if HOLE in joined or DROPPED in joined:
        raise MalformedError("a formula holds a control character")
    with_holes, addresses = take_out_addresses(joined.encode(), minds_quotes=False)
    each = with_holes.split(b"\0")
    if len(each) > len(texts):
        raise MalformedError("a formula holds a control character")
    distinct = list(dict.fromkeys(each))
    written = b"\0".join(distinct).decode()
    if "&#" not in written:
        shapes = unescape(written)
        if HOLE.encode() not in b"".join(QUOTED.findall(shapes.encode())):
            return _Found(each, dict(zip(distinct, shapes.split("\0"), strict=True)), addresses)
    return _shapes_in_text(unescape(joined))


def group_formulas(workbook: Workbook) -> list[Group]:
    groups = [group for number in range(len(workbook.sheets)) for group in _sheet_groups(workbook, number)]
    if sum(len(group.rows) * group.shape.count(HOLE) for group in groups) > limits.REFERENCES:
        raise workbook.package.refusal(f"its formulas hold more than the limit of {limits.REFERENCES:,} references")
    return groups


def _sheet_groups(workbook: Workbook, number: int) -> Iterator[Group]:
    sheet = workbook.sheets[number]
    cells = np.flatnonzero(sheet.has_formula)
    if not len(cells):
        return
    texts = list(filter(None, sheet.formula_texts))
    is_plain = len(texts) == len(cells) and set(sheet.formula_attributes) <= {None, ""}
    if len(texts) < len(cells) and sheet.array_formulas:
        cells = cells[~np.isin(cells, marks_in_arrays(workbook, number))]
    written, source = (cells, cells) if is_plain else _sources(workbook, number, cells)
    shapes, shape_of, addresses, first_address = _shapes_on_sheet(workbook, number, texts, written)
    text_of = np.arange(len(cells)) if is_plain else np.searchsorted(written, source)
    kinds = shape_of[text_of]
    # An array formula is a group of its own.
    arrays = np.searchsorted(cells, list(sheet.array_formulas))
    kinds[arrays] = len(shapes) + np.arange(len(arrays))
    order = stable_order(kinds)
    own = cells[order]
    rows = sheet.rows[own]
    columns = sheet.columns[own]
    first_address = first_address[text_of[order]]
    shape_of = shape_of[text_of[order]]
    is_shared = bool((source != cells).any())
    rows_down = rows - sheet.rows[source[order]]
    columns_across = columns - sheet.columns[source[order]]
    starts = np.flatnonzero(np.diff(kinds[order], prepend=-1)).tolist()
    for start, stop in itertools.pairwise([*starts, len(cells)]):
        members = slice(start, stop)
        yield Group(
            shapes[shape_of.item(start)],
            number,
            rows[members],
            columns[members],
            addresses,
            first_address[members],
            (rows_down[members], columns_across[members]) if is_shared else None,
            sheet.array_formulas.get(own.item(start)),
            "cm" in attributes_of(sheet.attributes[own.item(start)]),
        )


def marks_in_arrays(workbook: Workbook, number: int) -> list[int]:
    """The indices of the empty formulas, <f ca="1"/>, that Excel may write in the cells that an array formula fills."""
    sheet = workbook.sheets[number]
    filled = (index for first in sheet.array_formulas for index in sheet.find(*sheet.array_cells(first))[1:].tolist())
    return [index for index in filled if index >= 0 and sheet.has_formula[index] and not sheet.formula_texts[index]]


def stable_order(keys: Integers) -> Integers:
    """For keys from 0 up. numpy sorts 16-bit keys in linear time."""
    return np.argsort(keys.astype(np.uint16) if keys.max(initial=0) < 1 << 16 else keys, kind="stable")


def split_by(keys: Integers) -> Sequence[Integers]:
    """The indices of each distinct key, in order."""
    order = stable_order(keys)
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def _shapes_on_sheet(workbook: Workbook, number: int, texts: list[str], cells: Integers) -> Shapes:
    sheet = workbook.sheets[number]
    try:
        if max(map(len, texts)) > limits.FORMULA_CHARACTERS:
            lengths = [len(unescape(text)) for text in texts]
            if max(lengths) > limits.FORMULA_CHARACTERS:
                cause = f"the formula is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters"
                raise sheet.refusal(int(cells[np.argmax(lengths)]), cause)
        return _shapes_of(texts, is_xml=True)
    except MalformedError as error:
        raise workbook.package.refusal(f"sheet {sheet.name!r}: {error}") from None


def _sources(workbook: Workbook, number: int, cells: Integers) -> tuple[Integers, Integers]:
    """The cells that have a formula's text, and for each formula the cell whose text it uses."""
    sheet = workbook.sheets[number]
    written = []
    source = []
    masters: dict[str | None, int] = {}
    for index in cells.tolist():
        given = attributes_of(sheet.formula_attributes[index] or "")
        is_shared = given.get("t") == "shared"
        if given.get("t") != "dataTable" and sheet.formula_texts[index]:
            written.append(index)
            source.append(index)
            if is_shared and "ref" in given:
                masters[given.get("si")] = index
        elif is_shared and given.get("si") in masters:
            source.append(masters[given.get("si")])
        else:
            cell = Cell(number, int(sheet.rows[index]), int(sheet.columns[index]))
            is_table = given.get("t") == "dataTable"
            raise FormulaError(workbook, cell, "data tables are not supported" if is_table else "the formula is empty")
    return np.array(written), np.array(source)
