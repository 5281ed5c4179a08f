"""A sheet's cells as XML. openpyxl writes all else; an object of its own for each cell would double a build's time."""

import re
from collections.abc import Mapping
from typing import TypeVar
from xml.sax.saxutils import escape

import numpy as np

from fishsheets.blueprint import Offsets
from fishsheets.file_format import LAST_COLUMN, column_letters, escape_cell_text

# openpyxl leaves out the closing tag if a sheet has no rows of its own.
_SHEET_DATA = re.compile(rb"<sheetData>.*</sheetData>|<sheetData ?/>", re.DOTALL)
_ROW_STRIDE = LAST_COLUMN + 1

Lines = TypeVar("Lines", int, Offsets)


def value_xml(value: str | float | None) -> str:
    """What follows a cell's address and style."""
    if value is None or value == "":
        return "/>"
    if not isinstance(value, str):
        return f"><v>{value:.16g}</v></c>"
    space = "" if value == value.strip() else ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{escape(escape_cell_text(value))}</t></is></c>'


def formulas_xml(formulas: list[str]) -> list[str]:
    """The same for many formulas. No formula holds a NUL."""
    joined = escape("\0".join(formulas)).replace("\0", "</f></c>\0><f>")
    return f"><f>{joined}</f></c>".split("\0")


def key_of(row: Lines, column: Lines) -> Lines:
    """A cell's place as one number. Such numbers sort as the cells stand in the file."""
    return row * _ROW_STRIDE + column


def with_cells(
    sheet: bytes, styles: Mapping[int, int], contents: Mapping[int, str], heights: Mapping[int, float]
) -> bytes:
    """`styles` and `contents` give the number of each cell's style and its XML, by key."""
    keys = sorted(contents)
    rows, columns = np.divmod(keys, _ROW_STRIDE)
    cells = [
        f'<c r="{letters}{row}" s="{styles[key]}"{contents[key]}'
        for key, row, letters in zip(keys, rows.tolist(), map(column_letters, columns.tolist()), strict=True)
    ]
    for first in np.flatnonzero(np.diff(rows, prepend=0)).tolist():
        row = int(rows[first])
        height = f' ht="{heights[row]:g}" customHeight="1"' if row in heights else ""
        cells[first] = f'<row r="{row}"{height}>{cells[first]}'
        cells[first - 1] += "</row>"  # the first row's turn closes the last
    extent = f"A1:{column_letters(int(columns.max()))}{rows[-1]}"
    sheet = re.sub(rb'(?<=<dimension ref=")[^"]*', extent.encode(), sheet, count=1)
    before, after = _SHEET_DATA.split(sheet, maxsplit=1)
    return b"".join([before, b"<sheetData>", "".join(cells).encode(), b"</sheetData>", after])
