"""The one reader of users' tables: CSV as people and spreadsheets save it, or a sheet of an .xlsx."""

import logging
import re
from collections import Counter
from pathlib import Path

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.xlsx import Workbook, read_file
from fishsheets.templates.framework.notation import Notation, is_ambiguous
from fishsheets.templates.framework.source import InputTable, checked_text
from fishsheets.templates.framework.table_shapes import spread, upright

from ._extras import without_notes, without_remarks_and_totals
from ._sheet import sheet_rows
from ._text import Rows, decode as decode, text_rows

_log = logging.getLogger("fishsheets")


def file_and_sheet(path: Path) -> tuple[Path, str | None]:
    """`data.xlsx#Catch` names a sheet."""
    found = re.fullmatch(r"(.*?\.xls[xm])#(.+)", path.name, re.IGNORECASE)
    return (path, None) if found is None or path.exists() else (path.with_name(found[1]), found[2])


def read_table(path: Path) -> InputTable:
    whole, sheet = file_and_sheet(path)
    content = read_file(whole)
    file = str(path)
    separator = ","
    if whole.suffix.lower() in (".xlsx", ".xlsm", ".xls") or content.startswith(b"PK\x03\x04"):
        rows = sheet_rows(Workbook(content, str(whole)), sheet)
    else:
        rows, separator = text_rows(decode(content, file), file)
    table = _as_table(rows, file)
    _state_doubts(table, separator)
    return spread(upright(without_remarks_and_totals(table)), ("variable",))


def _as_table(rows: Rows, file: str) -> InputTable:
    rows = {line: [" ".join(cell.split()) for cell in cells] for line, cells in rows.items()}
    rows = {line: cells for line, cells in rows.items() if any(cells)}
    if not rows:
        raise FishsheetsError(f"{file}: the file holds no table")
    filled = {line: sum(map(bool, cells)) for line, cells in rows.items()}
    usual = Counter(filled.values()).most_common(1)[0][0]
    # A title above the header fills fewer cells than a row does.
    header_line = next(line for line, count in filled.items() if 2 * count > usual)
    header = rows[header_line]
    columns = [column for column, heading in enumerate(header) if heading]
    body = without_notes({line: cells for line, cells in rows.items() if line > header_line}, file)
    for line, cells in {header_line: header, **body}.items():
        for column, cell in enumerate(cells):
            try:
                checked_text(cell)
            except ValueError as error:
                raise FishsheetsError(f"{file}, row {line}, column {column + 1}: {error}") from None
            if cell and (column >= len(header) or not header[column]):
                raise FishsheetsError(
                    f"{file}, row {line}: {cell[:40]!r} stands in column {column + 1}, "
                    f"which has no heading in row {header_line}"
                )
    heading, count = Counter(header[column].casefold() for column in columns).most_common(1)[0]
    if count > 1:
        raise FishsheetsError(f"{file}, row {header_line}: {count} columns are headed {heading!r}")
    if not body:
        raise FishsheetsError(f"{file}, row {header_line}: no rows follow the headings")
    cells_by_row = [[cells[column] if column < len(cells) else "" for column in columns] for cells in body.values()]
    notation = Notation.of(cell for cells in cells_by_row for cell in cells)
    return InputTable(file, [header[column] for column in columns], header_line, cells_by_row, list(body), notation)


def _state_doubts(table: InputTable, separator: str) -> None:
    """Of the first number, if any, that someone may have meant otherwise."""
    notation = table.notation
    for row, cells in enumerate(table.rows):
        for cell in filter(is_ambiguous, cells):
            is_doubtful = notation.mark not in cell if notation.is_certain else separator != ","
            if is_doubtful and (number := notation.read(cell)) is not None:
                other = re.sub("[.,]", "" if notation.mark in cell else notation.mark, cell)
                _log.warning(
                    "%s: %s is read as %g, and others likewise; if it is %s, write that",
                    table.place(row),
                    cell,
                    number,
                    other,
                )
                return
