"""What people put around a table: notes below it, a column of remarks, and totals."""

import logging
import re
from dataclasses import replace

from fishsheets.templates.framework.source import InputTable

from ._text import Rows

_TOTAL = re.compile(r"(grand )?(totals?|totalt|totale|sum|summe|all|i alt)( .*|:)?", re.IGNORECASE)
_REMARKS = re.compile(r"(note|comment|remark)s?", re.IGNORECASE)
_NOTE = re.compile(r"\*|(source|note)s?\b", re.IGNORECASE)
_LETTER = re.compile(r"[^\W\d]")

_log = logging.getLogger("fishsheets")


def without_notes(body: Rows, file: str) -> Rows:
    """Leave out the notes below a table.

    They are last lines of one sentence each, which are set off by an empty line or begin as notes do.
    """
    lines = list(body)
    first_note = None
    for place in range(len(lines) - 1, 0, -1):
        text, *other_cells = filter(None, body[lines[place]])
        is_sentence = " " in text and _LETTER.search(text)
        if other_cells or not is_sentence:
            break
        follows_empty_line = lines[place] > lines[place - 1] + 1
        if _NOTE.match(text) or follows_empty_line:
            first_note = place
    if first_note is not None:
        _log.warning("%s, row %d: this and what follows is taken as a note, and not read", file, lines[first_note])
    return {line: body[line] for line in lines[:first_note]}


def without_remarks_and_totals(table: InputTable) -> InputTable:
    """A total is known by its name and by its sum, so that a zone or a party that is called so stays."""
    table = _without_total_row(table)
    kept = [column for column in range(len(table.header)) if not _holds_remarks(table, column)]
    if kept and _TOTAL.fullmatch(table.header[kept[-1]]) and _is_total_column(table, kept):
        heading = table.header[kept.pop()]
        _log.warning("%s: the column %r adds up those before it, so it is not read", table.place(None), heading)
    header = [table.header[column] for column in kept]
    rows = [[row[column] for column in kept] for row in table.rows]
    return replace(table, header=header, rows=rows)


def _without_total_row(table: InputTable) -> InputTable:
    label = next(filter(None, table.rows[-1]), "")
    if len(table.rows) <= 2 or not _TOTAL.fullmatch(label):
        return table
    place = table.place(len(table.rows) - 1)
    columns = [[row[column] for row in table.rows] for column in range(len(table.header))]
    if any(_adds_up(table, cells) for cells in columns):
        _log.warning("%s: the row %r adds up those above it, so it is not read", place, label)
        return replace(table, rows=table.rows[:-1], lines=table.lines[:-1])
    if label.casefold() != "all":
        _log.warning("%s: the row %r does not add up those above it, so it is read", place, label)
    return table


def _holds_remarks(table: InputTable, column: int) -> bool:
    if not _REMARKS.fullmatch(table.header[column]):
        return False
    return all(table.notation.read(row[column]) is None for row in table.rows)


def _is_total_column(table: InputTable, columns: list[int]) -> bool:
    """Whether the last of these columns is the sum of two or more that stand just before it."""
    for first in range(1, len(columns) - 2):
        rows = ([row[column] for column in columns[first:]] for row in table.rows)
        if all(_adds_up(table, cells, may_be_empty=True) for cells in rows):
            return True
    return False


def _adds_up(table: InputTable, cells: list[str], *, may_be_empty: bool = False) -> bool:
    """Whether the last cell is the sum of the others, but for their rounding."""
    *parts, total = (table.notation.read(cell) or 0.0 for cell in cells)
    return abs(sum(parts) - total) <= 0.005 * abs(total) and (may_be_empty or total != 0)
