"""A sheet of an .xlsx, as rows of cells."""

import logging

from fishsheets.evaluator.xlsx import Appearance, Workbook, meaning_of
from fishsheets.templates.framework.notation import is_ambiguous
from fishsheets.templates.framework.source import hint_among, place_among

from ._text import Rows

_log = logging.getLogger("fishsheets")


def sheet_rows(workbook: Workbook, wanted: str | None) -> Rows:
    """The rows of the sheet with this name, or else of the first that holds anything."""
    names = [sheet.name for sheet in workbook.sheets]
    if wanted is not None:
        if (number := place_among(wanted, names)) is None:
            raise workbook.package.refusal(f"there is no sheet {wanted!r}; {hint_among(wanted, names)}")
        return _rows(workbook, number)
    for number, name in enumerate(names):
        if rows := _rows(workbook, number):
            if any(len(sheet.rows) for sheet in workbook.sheets[number + 1 :]):
                _log.warning(
                    "%s: the sheet %r was read; for another, add #its name to the file's", workbook.source, name
                )
            return rows
    return {}


def _rows(workbook: Workbook, number: int) -> Rows:
    sheet = workbook.sheets[number]
    rows = Rows()
    values = workbook.at(number, sheet.rows, sheet.columns)
    formats = Appearance(workbook).number_formats(number, sheet.rows, sheet.columns)
    for index, (row, column, value) in enumerate(zip(sheet.rows.tolist(), sheet.columns.tolist(), values, strict=True)):
        if value is None and sheet.has_formula[index]:
            raise sheet.refusal(index, "the formula has no stored value: open the file and save it again")
        if value is not None:
            cells = rows.setdefault(row, [])
            cells += [""] * (column - 1 - len(cells))
            cells.append(_as_typed(value, formats[index]) if isinstance(value, float) else str(value))
    return rows


def _as_typed(number: float, number_format: str) -> str:
    """A cell's number as a CSV file would have it."""
    is_percent = "%" in meaning_of(number_format)
    text = f"{100 * number:.15g}" if is_percent else repr(number).removesuffix(".0")
    if is_ambiguous(text):
        text += "0"  # unlike 1.234, 1.2340 cannot be taken for thousands
    return text + "%" if is_percent else text
