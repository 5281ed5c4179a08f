"""Formulas grouped by shape: their text with each cell address taken out.

A sheet of 100,000 formulas has a few dozen shapes, and only those are parsed. The addresses are
found in all the text at once with numpy, several times faster than a regular expression finds them.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Cell, FormulaError, Integers, MalformedError, Workbook, attributes_of, unescape
from fishsheets.file_format import HOLE, LAST_COLUMN, LAST_ROW

_DROPPED = b"\x02"
_OTHER, _ENDS_A_NAME, _DIGIT, _LETTER, _DOLLAR, _IN_A_NAME = range(6)
_CLASSES = bytes(
    _DIGIT if chr(code) in "0123456789"
    else _IN_A_NAME if code > 127 or chr(code) in "_.\\"
    else _LETTER if chr(code).isalpha()
    else _DOLLAR if chr(code) == "$"
    else _ENDS_A_NAME if chr(code) in "(!["
    else _OTHER
    for code in range(256)
)  # fmt: skip
_QUOTED = re.compile(rb"""("[^"\0]*+"|'[^'\0]*+'|\[[^\[\]\0]*+\])""")


class Addresses(NamedTuple):
    rows: Integers
    columns: Integers
    row_is_fixed: NDArray[np.bool_]
    column_is_fixed: NDArray[np.bool_]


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

    @property
    def first_cell(self) -> Cell:
        return Cell(self.sheet, int(self.rows[0]), int(self.columns[0]))

    def take(self, members: Integers) -> "Group":
        shift = None if self.shift is None else (self.shift[0][members], self.shift[1][members])
        rows = self.rows[members]
        columns = self.columns[members]
        return replace(self, rows=rows, columns=columns, first_address=self.first_address[members], shift=shift)


def find_shapes(text: str) -> tuple[list[str], Integers, Addresses, Integers]:
    """Of formulas joined by NUL: the shapes, each formula's shape, the addresses, and where each one's start."""
    content = b"\0" + text.encode() + b"\0"
    starts, lengths, addresses = _find_addresses(content)
    blanked = np.frombuffer(content, np.uint8).copy()
    blanked[starts] = ord(HOLE)
    for offset in range(1, int(lengths.max(initial=0))):
        blanked[starts + np.minimum(offset, lengths - 1)] = _DROPPED[0]
    each = blanked[1:-1].tobytes().translate(None, _DROPPED).split(b"\0")
    numbers = {shape: number for number, shape in enumerate(dict.fromkeys(each))}
    shape_of = np.fromiter(map(numbers.__getitem__, each), np.int64, len(each))
    shapes = [shape.decode() for shape in numbers]
    holes = np.array([shape.count(HOLE) for shape in shapes])[shape_of]
    return shapes, shape_of, addresses, np.cumsum(holes) - holes


def _find_addresses(content: bytes) -> tuple[Integers, Integers, Addresses]:
    codes = np.frombuffer(content, np.uint8)
    classes = np.frombuffer(content.translate(_CLASSES), np.uint8)
    in_word = classes >= _DIGIT
    starts, ends = (np.flatnonzero(in_word[1:] != in_word[:-1]) + 1).reshape(-1, 2).T
    likely = (classes[ends - 1] == _DIGIT) & (classes[starts] != _DIGIT) & (classes[ends] == _OTHER)
    if any(mark in content for mark in (b'"', b"'", b"[")):
        edges = np.cumsum(np.fromiter(map(len, _QUOTED.split(content)), np.int64))
        likely &= np.searchsorted(edges, starts, "right") % 2 == 0
    starts = starts[likely]
    ends = ends[likely]

    cursor = starts.copy()

    def take_dollar() -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = classes[cursor] == _DOLLAR
        np.add(cursor, found, out=cursor)
        return found

    def take_number(kind: int, most: int, base: int, mask: int) -> Integers:
        number = np.zeros(len(cursor), np.int64)
        for _ in range(most):
            found = classes[cursor] == kind
            if not found.any():
                break
            number = np.where(found, number * base + (codes[cursor] & mask), number)
            np.add(cursor, found, out=cursor)
        return number

    column_is_fixed = take_dollar()
    columns = take_number(_LETTER, 3, 26, 0b11111)
    row_is_fixed = take_dollar()
    rows = take_number(_DIGIT, 7, 10, 0b1111)
    valid = (cursor == ends) & (columns >= 1) & (columns <= LAST_COLUMN) & (rows >= 1) & (rows <= LAST_ROW)
    addresses = Addresses(rows[valid], columns[valid], row_is_fixed[valid], column_is_fixed[valid])
    return starts[valid], (ends - starts)[valid], addresses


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
    written, source = (cells, cells) if is_plain else _sources(workbook, number, cells)
    shapes, shape_of, addresses, first_address = find_shapes(_joined(workbook, number, texts, written))
    text_of = np.arange(len(cells)) if is_plain else np.searchsorted(written, source)
    kinds = shape_of[text_of]
    # An array formula is a group of its own.
    arrays = np.searchsorted(cells, list(sheet.array_formulas))
    kinds[arrays] = len(shapes) + np.arange(len(arrays))
    is_shared = bool((source != cells).any())
    for members in split_by(kinds):
        own = cells[members]
        lender = source[members]
        rows = sheet.rows[own]
        columns = sheet.columns[own]
        yield Group(
            shapes[shape_of[text_of[members[0]]]],
            number,
            rows,
            columns,
            addresses,
            first_address[text_of[members]],
            (rows - sheet.rows[lender], columns - sheet.columns[lender]) if is_shared else None,
            sheet.array_formulas.get(int(own[0])),
            "cm" in attributes_of(sheet.attributes[own[0]]),
        )


def stable_order(keys: Integers) -> Integers:
    """For keys from 0 up. numpy sorts 16-bit keys in linear time."""
    return np.argsort(keys.astype(np.uint16) if keys.max(initial=0) < 1 << 16 else keys, kind="stable")


def split_by(keys: Integers) -> Sequence[Integers]:
    """The indices of each distinct key, in order."""
    order = stable_order(keys)
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def _joined(workbook: Workbook, number: int, texts: list[str], cells: Integers) -> str:
    sheet = workbook.sheets[number]
    joined = "\0".join(texts)
    try:
        if HOLE in joined or _DROPPED.decode() in joined or joined.count("\0") >= len(texts):
            raise MalformedError("a formula holds a control character")
        if max(map(len, texts)) > limits.FORMULA_CHARACTERS:
            index = max(range(len(texts)), key=lambda n: len(unescape(texts[n])))
            if len(unescape(texts[index])) > limits.FORMULA_CHARACTERS:
                cause = f"the formula is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters"
                raise sheet.refusal(int(cells[index]), cause)
        return unescape(joined)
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
