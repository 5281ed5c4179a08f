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
    """The file, and the sheet if the path names one, as `data.xlsx#Catch` does."""
    found = re.fullmatch(r"(.*?\.xls[xm])#(.+)", path.name, re.IGNORECASE)
    if found is None or path.exists():
        return path, None
    return path.with_name(found[1]), found[2]


def read_table(path: Path) -> InputTable:
    on_disk, sheet = file_and_sheet(path)
    content = read_file(on_disk)
    file = str(path)
    separator = ","
    if on_disk.suffix.lower() in (".xlsx", ".xlsm", ".xls") or content.startswith(b"PK\x03\x04"):
        rows = sheet_rows(Workbook(content, str(on_disk)), sheet)
    else:
        rows, separator = text_rows(decode(content, file), file)
    table = _as_table(rows, file)
    _warn_of_ambiguous_number(table, separator)
    table = without_remarks_and_totals(table)
    return spread(upright(table), ("variable",))


def _as_table(rows: Rows, file: str) -> InputTable:
    """Find the header among the rows, and keep the columns that have a heading."""
    rows = {line: [" ".join(cell.split()) for cell in cells] for line, cells in rows.items()}
    rows = {line: cells for line, cells in rows.items() if any(cells)}
    if not rows:
        raise FishsheetsError(f"{file}: the file holds no table")
    header_line = _header_line(rows)
    header = rows[header_line]
    body = without_notes({line: cells for line, cells in rows.items() if line > header_line}, file)
    _refuse_bad_cells({header_line: header, **body}, header_line, file)

    columns = [column for column, heading in enumerate(header) if heading]
    headings = [header[column] for column in columns]
    commonest, count = Counter(heading.casefold() for heading in headings).most_common(1)[0]
    if count > 1:
        raise FishsheetsError(f"{file}, row {header_line}: {count} columns are headed {commonest!r}")
    if not body:
        raise FishsheetsError(f"{file}, row {header_line}: no rows follow the headings")
    cells_by_row = []
    for cells in body.values():
        padded = cells + [""] * (len(header) - len(cells))
        cells_by_row.append([padded[column] for column in columns])
    notation = Notation.of(cell for cells in cells_by_row for cell in cells)
    return InputTable(file, headings, header_line, cells_by_row, list(body), notation)


def _header_line(rows: Rows) -> int:
    """The first that fills more than half as many cells as most rows do. A title above the header fills fewer."""
    filled_cells = {line: sum(map(bool, cells)) for line, cells in rows.items()}
    usual, _ = Counter(filled_cells.values()).most_common(1)[0]
    return next(line for line, count in filled_cells.items() if 2 * count > usual)


def _refuse_bad_cells(rows: Rows, header_line: int, file: str) -> None:
    """Those with text that a workbook cannot hold, and those under no heading."""
    header = rows[header_line]
    for line, cells in rows.items():
        for column, cell in enumerate(cells):
            try:
                checked_text(cell)
            except ValueError as error:
                raise FishsheetsError(f"{file}, row {line}, column {column + 1}: {error}") from None
            has_heading = column < len(header) and header[column]
            if cell and not has_heading:
                raise FishsheetsError(
                    f"{file}, row {line}: {cell[:40]!r} stands in column {column + 1}, "
                    f"which has no heading in row {header_line}"
                )


def _warn_of_ambiguous_number(table: InputTable, separator: str) -> None:
    """Warn of the first number, if any, that could be meant two ways, as 1,234 can."""
    notation = table.notation
    for row, cells in enumerate(table.rows):
        for cell in filter(is_ambiguous, cells):
            is_doubtful = notation.mark not in cell if notation.is_certain else separator != ","
            number = notation.read(cell)
            if is_doubtful and number is not None:
                other_meaning = re.sub("[.,]", "" if notation.mark in cell else notation.mark, cell)
                _log.warning(
                    "%s: %s is read as %g, and others likewise; if it is %s, write that",
                    table.place(row),
                    cell,
                    number,
                    other_meaning,
                )
                return
