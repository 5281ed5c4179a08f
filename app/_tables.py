"""The one reader of users' tables: CSV as people and spreadsheets save it, or a sheet of an .xlsx."""

import codecs
import csv
import io
import logging
import re
from collections import Counter
from pathlib import Path

from ._vocabulary import FishsheetsError
from .evaluator.xlsx import Workbook, read_file
from .templates._source import InputTable, checked_text

_log = logging.getLogger("fishsheets")
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Rows = dict[int, list[str]]  # by line number


def decode(content: bytes, file: str) -> str:
    encoding = next((name for mark, name in _MARKED_ENCODINGS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if encoding != "utf-8" or b"\0" in content:
            raise FishsheetsError(f"{file}, row {line}: this is not readable text; save it as UTF-8") from None
    text = content.decode("cp1252", "replace")
    word = re.search(r"\w*[^\0-\x7f]\w*", text)
    _log.warning(
        "%s, row %d: the file is not UTF-8, so it was read as Windows-1252. If %r is wrong, save it as UTF-8",
        *(file, line, word and word[0]),
    )
    return text


def read_table(path: Path) -> InputTable:
    content, file = read_file(path), str(path)
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls") or content.startswith(b"PK\x03\x04"):
        return _as_table(_sheet_rows(Workbook(content, file)), file)
    return _as_table(_text_rows(decode(content, file), file), file)


def _text_rows(text: str, file: str) -> Rows:
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        return _split(text[declared.end() :], declared[1], file)
    lines = [line for line in text.splitlines() if line.strip()]
    # A comma comes last, since with the other separators it may be the decimal mark.
    separator = next((mark for mark in "\t;|" if 2 * sum(mark in line for line in lines) > len(lines)), ",")
    return _split(text, separator, file)


def _split(text: str, separator: str, file: str) -> Rows:
    reader = csv.reader(io.StringIO(text.rstrip("\x1a"), newline=""), delimiter=separator, skipinitialspace=True)
    rows, start = {}, 1
    try:
        for cells in reader:
            if not (cells and cells[0].startswith("#")):
                rows[start] = cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise FishsheetsError(f"{file}, row {start}: {error}") from None
    return rows


def _sheet_rows(workbook: Workbook) -> Rows:
    """The first sheet that holds anything."""
    for number, sheet in enumerate(workbook.sheets):
        rows: Rows = {}
        values = workbook.at(number, sheet.rows, sheet.columns)
        for index, (row, column, value) in enumerate(
            zip(sheet.rows.tolist(), sheet.columns.tolist(), values, strict=True)
        ):
            if value is None and sheet.has_formula[index]:
                raise sheet.refusal(index, "the formula has no stored value: open the file and save it again")
            if value is not None:
                cells = rows.setdefault(row, [])
                cells += [""] * (column - 1 - len(cells))
                cells.append(repr(value).removesuffix(".0") if isinstance(value, float) else str(value))
        if rows:
            return rows
    return {}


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
    body = {line: cells for line, cells in rows.items() if line > header_line}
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
    mark = _decimal_mark([cell for cells in cells_by_row for cell in cells])
    return InputTable(file, [header[column] for column in columns], header_line, cells_by_row, list(body), mark)


def _decimal_mark(cells: list[str]) -> str:
    """The mark that most decimals use. 1,234 and 1.234 could be thousands, so they have no vote."""
    votes = Counter(
        found[1]
        for cell in cells
        if (found := re.fullmatch(r"[-+−]?[0-9]*([.,])[0-9]+(?:[eE][-+]?[0-9]+)? ?%?", cell))
        and not re.fullmatch(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}", cell)
    )
    return "," if votes[","] > votes["."] else "."
