"""What people put around a table: notes below it, a column of remarks, and totals."""

import logging
import re
from dataclasses import replace

from fishsheets.templates.framework.source import InputTable

from ._text import Rows

_TOTAL = re.compile(r"(grand )?(totals?|totalt|totale|sum|summe|all|i alt)( .*|:)?", re.IGNORECASE)
_REMARKS = re.compile(r"(note|comment|remark)s?", re.IGNORECASE)
_NOTE = re.compile(r"\*|(source|note)s?\b", re.IGNORECASE)

_log = logging.getLogger("fishsheets")


def without_notes(body: Rows, file: str) -> Rows:
    """Last lines of one sentence each, which are set off by an empty line or begin as notes do."""
    lines = list(body)
    first = None
    for place in range(len(lines) - 1, 0, -1):
        text, *others = filter(None, body[lines[place]])
        if others or not (re.search(r"[^\W\d]", text) and " " in text):
            break
        if _NOTE.match(text) or lines[place] > lines[place - 1] + 1:
            first = place
    if first is not None:
        _log.warning("%s, row %d: this and what follows is taken as a note, and not read", file, lines[first])
    return {line: body[line] for line in lines[:first]}


def without_remarks_and_totals(table: InputTable) -> InputTable:
    """A total is known by its name and by its sum, so that a zone or a party that is called so stays."""
    label = next(filter(None, table.rows[-1]), "")
    if len(table.rows) > 2 and _TOTAL.fullmatch(label):
        sums = [_adds_up(table, [row[n] for row in table.rows]) for n in range(len(table.header))]
        if any(sums):
            _log.warning(
                "%s: the row %r adds up those above it, so it is not read", table.place(len(table.rows) - 1), label
            )
            table = replace(table, rows=table.rows[:-1], lines=table.lines[:-1])
        elif label.casefold() != "all":
            _log.warning(
                "%s: the row %r does not add up those above it, so it is read", table.place(len(table.rows) - 1), label
            )
    kept = [n for n, heading in enumerate(table.header) if not (_REMARKS.fullmatch(heading) and _is_text(table, n))]
    if kept and _TOTAL.fullmatch(table.header[kept[-1]]) and _is_total_column(table, kept):
        _log.warning(
            "%s: the column %r adds up those before it, so it is not read", table.place(None), table.header[kept.pop()]
        )
    return replace(table, header=[table.header[n] for n in kept], rows=[[row[n] for n in kept] for row in table.rows])


def _is_text(table: InputTable, column: int) -> bool:
    return all(table.notation.read(row[column]) is None for row in table.rows)


def _is_total_column(table: InputTable, columns: list[int]) -> bool:
    """Of a run of two or more columns that ends just before it."""
    return any(
        all(_adds_up(table, [row[n] for n in columns[first:]], may_be_empty=True) for row in table.rows)
        for first in range(1, len(columns) - 2)
    )


def _adds_up(table: InputTable, cells: list[str], *, may_be_empty: bool = False) -> bool:
    """To its last cell, but for the rounding of the cells."""
    *parts, total = (table.notation.read(cell) or 0.0 for cell in cells)
    return abs(sum(parts) - total) <= 0.005 * abs(total) and (may_be_empty or total != 0)
