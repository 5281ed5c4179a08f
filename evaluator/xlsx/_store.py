"""Values patched into a saved workbook. All else stays as it was, which a save through openpyxl would not."""

import itertools
import re
from functools import lru_cache

import numpy as np

from fishsheets.file_format import KIND_NAME, CellError, Value, column_letters, escape_cell_text

from ._cells import Changes, Integers, Values
from ._chart_points import charts_with_points
from ._package import pack
from ._sheet import Sheet, attributes_of
from ._workbook import Workbook
from ._xml import escape, unescape

_ROW_TAG = re.compile(r'<row r="([0-9]+)"([^<>]*?)(/?)>')


def with_values(workbook: Workbook, changes: Changes, computed: Values) -> bytes:
    """The file with inputs changed and every formula's value stored. In one of ours the charts' points follow."""
    return pack(parts_with_values(workbook, changes, computed))


def parts_with_values(workbook: Workbook, changes: Changes, computed: Values) -> dict[str, bytes]:
    """The same, before it is packed."""
    parts = dict(workbook.package.parts)
    for number, sheet in enumerate(workbook.sheets):
        if sheet.has_formula.any() or any(cell.sheet == number for cell in changes):
            cells = sheet_data(workbook, number, changes, computed)
            parts[sheet.part] = f"{sheet.head}<sheetData>{cells}</sheetData>{sheet.tail}".encode()
    if workbook.defined(KIND_NAME) is not None:
        parts |= charts_with_points(workbook, computed)
    return parts


def sheet_data(workbook: Workbook, number: int, changes: Changes, computed: Values | None) -> str:
    """One sheet's rows as XML. Without computed values, formulas are left with none stored."""
    cells = _Cells(workbook.sheets[number])
    rows, columns = workbook.sheets[number].computed_cells
    values = [None] * len(rows) if computed is None else computed.at(number, rows, columns).tolist()
    cells.store(rows, columns, values)
    cells.type_in({cell: value for cell, value in changes.items() if cell.sheet == number})
    return cells.xml()


class _Cells:
    """A sheet's cells while their values are replaced."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._attributes = list(sheet.attributes)
        self._bodies = [body or "" for body in sheet.bodies]
        self._formula_attributes = list(sheet.formula_attributes)
        self._formula_texts = list(sheet.formula_texts)
        self._added: dict[tuple[int, int], tuple[str, str]] = {}  # attributes and body, by row and column

    def store(self, rows: Integers, columns: Integers, values: list[Value]) -> None:
        """The values of formulas."""
        as_number = {given: _retyped(given, "") for given in set(self._attributes)}
        for place, (index, value) in enumerate(zip(self._sheet.find(rows, columns).tolist(), values, strict=True)):
            if type(value) is float and index >= 0:  # nearly all are, so they take a short way
                self._attributes[index] = as_number[self._attributes[index]]
                self._bodies[index] = _number_xml(value)
            else:
                self._put(index, rows.item(place), columns.item(place), _encoded(value, is_computed=True))

    def type_in(self, changes: Changes) -> None:
        _, rows, columns = np.array(list(changes), np.int64).reshape(-1, 3).T
        indices = self._sheet.find(rows, columns).tolist()
        for index in indices:
            if index >= 0 and self._sheet.formula_texts[index]:
                self._unshare(index)
        for index, (cell, value) in zip(indices, changes.items(), strict=True):
            self._put(index, cell.row, cell.column, _encoded(value, is_computed=False))
            if index >= 0:
                self._formula_attributes[index] = None

    def xml(self) -> str:
        sheet = self._sheet
        parts = zip(
            sheet.gaps[:-1],
            map(column_letters, sheet.columns.tolist()),
            sheet.rows.tolist(),
            self._attributes,
            self._formula_attributes,
            self._formula_texts,
            self._bodies,
            strict=True,
        )
        cells = list(itertools.starmap(_cell_xml, parts))
        cells.append(sheet.gaps[-1])
        # Last first, so that what precedes each new cell is still the file's own.
        for (row, column), (given, body) in sorted(self._added.items(), reverse=True):
            index = int(sheet.insertion_point(row, column))
            continues_row = index > 0 and sheet.rows[index - 1] == row
            cell = _cell_xml("", column_letters(column), row, given, None, None, body)
            cells[index] = cell + cells[index] if continues_row else _begin_row(cells[index], row, cell)
        return "".join(cells)

    def _put(self, index: int, row: int, column: int, encoded: tuple[str, str]) -> None:
        kind, body = encoded
        if index >= 0:
            self._attributes[index] = _retyped(self._attributes[index], kind)
            self._bodies[index] = body
        elif body:
            self._added[row, column] = _retyped("", kind), body

    def _unshare(self, master: int) -> None:
        """Write out the formulas that lean on one which is about to be replaced."""
        sheet = self._sheet
        shared = attributes_of(sheet.formula_attributes[master] or "")
        if shared.get("t") != "shared":
            return
        from openpyxl.formula.translate import Translator

        translator = Translator("=" + unescape(sheet.formula_texts[master] or ""), sheet.address(master))
        for index, given in enumerate(sheet.formula_attributes):
            if given and not sheet.formula_texts[index] and attributes_of(given).get("si") == shared.get("si"):
                self._formula_attributes[index] = ""
                self._formula_texts[index] = escape(translator.translate_formula(sheet.address(index))[1:])


def _cell_xml(
    gap: str, letters: str, row: int, given: str, formula_attributes: str | None, formula: str | None, body: str
) -> str:
    if formula_attributes is None:
        return f'{gap}<c r="{letters}{row}"{given}>{body}</c>' if body else f'{gap}<c r="{letters}{row}"{given}/>'
    if formula:
        return f'{gap}<c r="{letters}{row}"{given}><f{formula_attributes}>{formula}</f>{body}</c>'
    return f'{gap}<c r="{letters}{row}"{given}><f{formula_attributes}/>{body}</c>'


def _begin_row(following: str, row: int, cell: str) -> str:
    """Put a row's new first cell into the XML that follows the cell before it."""
    end = len(following)
    for tag in _ROW_TAG.finditer(following):
        if int(tag[1]) == row:
            # `spans` is a hint of which columns the row uses, and the new cell may lie outside it.
            opening = f'<row r="{row}"' + re.sub(' spans="[^"]*"', "", tag[2]) + ">"
            return following[: tag.start()] + opening + cell + ("</row>" if tag[3] else "") + following[tag.end() :]
        if int(tag[1]) > row:
            end = tag.start()
            break
    return f'{following[:end]}<row r="{row}">{cell}</row>{following[end:]}'


def _number_xml(number: float) -> str:
    return f"<v>{repr(number + 0.0).removesuffix('.0')}</v>"  # + 0.0 drops the sign of a zero


def _encoded(value: Value, *, is_computed: bool) -> tuple[str, str]:
    """A value's type attribute and XML."""
    if value is None:
        return "", ""
    if isinstance(value, bool):
        return "b", f"<v>{int(value)}</v>"
    if not isinstance(value, str):
        return "", _number_xml(value)
    text = escape(escape_cell_text(value))
    if isinstance(value, CellError):
        return "e", f"<v>{text}</v>"
    if is_computed:
        return "str", f"<v>{text}</v>" if text == text.strip() else f'<v xml:space="preserve">{text}</v>'
    return "inlineStr", f'<is><t xml:space="preserve">{text}</t></is>'


@lru_cache(maxsize=4096)
def _retyped(attributes: str, kind: str) -> str:
    # `vm` ties a cell to metadata about its old value.
    return re.sub(' (t|vm)="[^"]*"', "", attributes).rstrip() + (f' t="{kind}"' if kind else "")
