"""A copy of a workbook, in memory only, with other formulas in some cells."""

import copy
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ._cells import Cell
from ._sheet import Sheet, attributes_of
from ._workbook import Workbook
from ._xml import escape, unescape


def with_contents(
    workbook: Workbook, formulas: Mapping[Cell, str | None], text_of: Callable[[Cell], str | None]
) -> Workbook:
    """None empties a cell. `text_of` spells out a formula that is shared, since its first cell may be replaced."""
    other = copy.copy(workbook)
    other.sheets = list(workbook.sheets)
    for number in {cell.sheet for cell in formulas}:
        sheet = workbook.sheets[number]
        shared = (
            n for n, given in enumerate(sheet.formula_attributes) if given and attributes_of(given).get("t") == "shared"
        )
        cells = (Cell(number, int(sheet.rows[index]), int(sheet.columns[index])) for index in shared)
        own = {cell: text_of(cell) for cell in cells} | {c: text for c, text in formulas.items() if c.sheet == number}
        other.sheets[number] = _rewritten(sheet, own)
    return other


def with_formulas_frozen(workbook: Workbook, cells: Mapping[int, Sequence[int]]) -> Workbook:
    """These cells, given by sheet and index, keep their stored values and lose their formulas."""
    if not cells:
        return workbook
    other = copy.copy(workbook)
    other.sheets = list(workbook.sheets)
    for number, indices in cells.items():
        other.sheets[number] = sheet = workbook.sheets[number].copy()
        sheet.has_formula = sheet.has_formula.copy()
        sheet.formula_attributes = list(sheet.formula_attributes)
        sheet.formula_texts = list(sheet.formula_texts)
        for index in indices:
            sheet.has_formula[index] = False
            sheet.formula_attributes[index] = sheet.formula_texts[index] = None
    return other


def with_formulas_respelt(workbook: Workbook, respell: Callable[[str], str]) -> Workbook:
    def respelt(written: str) -> str:
        formula = unescape(written)
        other = respell(formula)
        return written if other == formula else escape(other)

    other = copy.copy(workbook)
    other.sheets = [sheet.copy() for sheet in workbook.sheets]
    for sheet in other.sheets:
        sheet.formula_texts = [text and respelt(text) for text in sheet.formula_texts]
    return other


def _rewritten(original: Sheet, formulas: Mapping[Cell, str | None]) -> Sheet:
    sheet = original.copy()
    _, rows, columns = np.array(sorted(formulas)).T
    is_new = original.find(rows, columns) < 0
    places = original.insertion_point(rows[is_new], columns[is_new])
    sheet.rows = np.insert(original.rows, places, rows[is_new])
    sheet.columns = np.insert(original.columns, places, columns[is_new])
    for name, filler in (("attributes", ""), ("formula_attributes", None), ("formula_texts", None), ("bodies", None)):
        setattr(
            sheet, name, np.insert(np.array(getattr(original, name), object), places, np.array(filler, object)).tolist()
        )
    sheet.has_formula = np.insert(original.has_formula, places, False)
    sheet.index_cells()
    for cell, text in formulas.items():
        index = int(sheet.find(cell.row, cell.column))
        sheet.has_formula[index] = text is not None
        sheet.bodies[index] = None
        sheet.formula_attributes[index] = None if text is None else ""
        sheet.formula_texts[index] = None if text is None else escape(text[1:])
    return sheet
