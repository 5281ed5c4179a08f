"""Values patched into a saved workbook. All else stays as it was, which a save through openpyxl would not."""

import re
from functools import lru_cache

import numpy as np

from fishsheets.file_format import KIND_NAME, CellError, Value, column_letters, escape_cell_text

from ._cells import Changes, Values
from ._chart_points import charts_with_points
from ._package import pack
from ._sheet import Sheet, attributes_of
from ._workbook import Workbook
from ._xml import escape, unescape

_ROW_TAG = re.compile(r'<row r="([0-9]+)"([^<>]*?)(/?)>')


def with_values(workbook: Workbook, changes: Changes, computed: Values) -> bytes:
    """The file with inputs changed and every formula's value stored. In one of ours the charts' points follow."""
    parts = dict(workbook.package.parts)
    for number, sheet in enumerate(workbook.sheets):
        if sheet.has_formula.any() or any(cell.sheet == number for cell in changes):
            cells = sheet_data(workbook, number, changes, computed)
            parts[sheet.part] = f"{sheet.head}<sheetData>{cells}</sheetData>{sheet.tail}".encode()
    if workbook.defined(KIND_NAME) is not None:
        parts |= charts_with_points(workbook, computed)
    return pack(parts)


def sheet_data(workbook: Workbook, number: int, changes: Changes, computed: Values | None) -> str:
    """One sheet's rows as XML. Without computed values, formulas are left with none stored."""
    sheet = workbook.sheets[number]
    attributes = list(sheet.attributes)
    bodies = list(sheet.bodies)
    formulas = [
        "" if given is None else f"<f{given}>{text}</f>" if text else f"<f{given}/>"
        for given, text in zip(sheet.formula_attributes, sheet.formula_texts, strict=True)
    ]
    added: dict[tuple[int, int], tuple[str, str]] = {}

    def put(index: int, row: int, column: int, value: Value, is_computed: bool) -> None:
        kind, body = _encoded(value, is_computed)
        if index >= 0:
            attributes[index] = _retyped(attributes[index], kind)
            bodies[index] = body
        elif body:
            added[row, column] = _retyped("", kind), body

    rows, columns = sheet.computed_cells
    values = [None] * len(rows) if computed is None else computed.at(number, rows, columns).tolist()
    for place in zip(sheet.find(rows, columns).tolist(), rows.tolist(), columns.tolist(), values, strict=True):
        put(*place, True)
    own = {cell: value for cell, value in changes.items() if cell.sheet == number}
    _, rows, columns = np.array(list(own), np.int64).reshape(-1, 3).T
    indices = sheet.find(rows, columns).tolist()
    for index in indices:
        if index >= 0 and sheet.formula_texts[index]:
            _unshare(sheet, index, formulas)
    for index, (cell, value) in zip(indices, own.items(), strict=True):
        put(index, cell.row, cell.column, value, False)
        if index >= 0:
            formulas[index] = ""

    cells = [
        f'{gap}<c r="{column_letters(column)}{row}"{given}>{formula}{body}</c>'
        if formula or body
        else f'{gap}<c r="{column_letters(column)}{row}"{given}/>'
        for gap, row, column, given, formula, body in zip(
            sheet.gaps[:-1],
            sheet.rows.tolist(),
            sheet.columns.tolist(),
            attributes,
            formulas,
            [body or "" for body in bodies],
            strict=True,
        )
    ]
    cells.append(sheet.gaps[-1])
    # Last first, so that what precedes each new cell is still the file's own.
    for (row, column), (given, body) in sorted(added.items(), reverse=True):
        index = int(sheet.insertion_point(row, column))
        continues_row = index > 0 and sheet.rows[index - 1] == row
        cell_xml = f'<c r="{column_letters(column)}{row}"{given}>{body}</c>'
        cells[index] = cell_xml + cells[index] if continues_row else _begin_row(cells[index], row, cell_xml)
    return "".join(cells)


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


def _unshare(sheet: Sheet, master: int, formulas: list[str]) -> None:
    """Write out the formulas that lean on one which is about to be replaced."""
    shared = attributes_of(sheet.formula_attributes[master] or "")
    if shared.get("t") != "shared":
        return
    from openpyxl.formula.translate import Translator

    translator = Translator("=" + unescape(sheet.formula_texts[master] or ""), sheet.address(master))
    for index, given in enumerate(sheet.formula_attributes):
        if given and not sheet.formula_texts[index] and attributes_of(given).get("si") == shared.get("si"):
            formulas[index] = f"<f>{escape(translator.translate_formula(sheet.address(index))[1:])}</f>"


def _encoded(value: Value, is_computed: bool) -> tuple[str, str]:
    """A value's type attribute and XML."""
    if value is None:
        return "", ""
    if isinstance(value, bool):
        return "b", f"<v>{int(value)}</v>"
    if not isinstance(value, str):
        return "", f"<v>{repr(value + 0.0).removesuffix('.0')}</v>"  # + 0.0 drops the sign of a zero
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
