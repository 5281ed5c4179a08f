"""A user's table turned from long to wide, from wide to long, or on its side. Each cell keeps its line in the file."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .source import InputTable, plain

_VALUE_HEADINGS = ("value", "percent", "percentage", "share", "index", "amount")
_MOST_SPREAD_COLUMNS = 200


def label_in(heading: str) -> int | None:
    """An age or a year as a heading. R writes the heading 3 as X3."""
    found = re.fullmatch(r"(?:age|a|x|)[ _.]?([0-9]{1,4})(?:\.0|\+|\.)?", heading, re.IGNORECASE)
    return int(found[1]) if found else None


def upright(table: InputTable) -> InputTable:
    """One that has its ages or years across the top, and a row for each quantity."""
    names = [row[0] for row in table.rows]
    if (
        len(table.header) < 3
        or plain(table.header[0]) not in ("age", "year", "year_class")
        or None in map(label_in, table.header[1:])
        or not all(name and label_in(name) is None and table.notation.read(name) is None for name in names)
    ):
        return table
    columns = range(1, len(table.header))
    lines = [table.header_line, *table.lines]
    rows = [[line[column] for line in (table.header, *table.rows)] for column in columns]
    return replace(
        table,
        header=[table.header[0], *names],
        rows=rows,
        lines=[table.header_line] * len(rows),
        cell_lines=[lines] * len(rows),
    )


def spread(table: InputTable, name_headings: Sequence[str]) -> InputTable:
    """A column of names and one of values become a column for each name. Any other table stays as it is."""
    if (name := table.find(*name_headings)) is None:
        return table
    values = [n for n, heading in enumerate(table.header) if plain(heading) in _VALUE_HEADINGS]
    if not values or any(
        table.notation.read(row[name]) is not None and label_in(row[name]) is None for row in table.rows
    ):
        return table
    keys = [column for column in range(len(table.header)) if column not in (name, values[-1])]
    names = dict[str, str]()
    found = dict[tuple[str, ...], dict[str, int]]()
    for row, cells in enumerate(table.rows):
        if not cells[name]:
            raise table.refusal(row, "the cell is empty, but must say whose value this is", name)
        names.setdefault(plain(cells[name]), cells[name])
        if len(names) > _MOST_SPREAD_COLUMNS:
            raise table.refusal(row, f"the limit is {_MOST_SPREAD_COLUMNS} different values", name)
        rows = found.setdefault(tuple(cells[key] for key in keys), {})
        if (first := rows.setdefault(plain(cells[name]), row)) != row:
            raise table.refusal(row, f"it repeats row {table.lines[first]}")
    lines = [table.lines[min(rows.values())] for rows in found.values()]
    return replace(
        table,
        header=[*(table.header[key] for key in keys), *names.values()],
        rows=[
            [*key, *(table.rows[rows[n]][values[-1]] if n in rows else "" for n in names)]
            for key, rows in found.items()
        ],
        lines=lines,
        cell_lines=[
            [line] * len(keys) + [table.lines[rows[n]] if n in rows else line for n in names]
            for line, rows in zip(lines, found.values(), strict=True)
        ],
    )


def gathered(table: InputTable, key: str, value: str) -> InputTable:
    """A column for each age, or the like, becomes the columns `key` and `value`. An empty cell gives no row."""
    labels = {column: label for column, heading in enumerate(table.header) if (label := label_in(heading)) is not None}
    if not labels or table.find(key) is not None or table.find(value) is not None:
        return table
    others = [column for column in range(len(table.header)) if column not in labels]
    filled = [(row, column) for row, cells in enumerate(table.rows) for column in labels if cells[column]]
    if not filled:
        raise table.refusal(None, f"no {key} has a value")
    return replace(
        table,
        header=[*(table.header[column] for column in others), key, value],
        rows=[
            [*(table.rows[row][n] for n in others), str(labels[column]), table.rows[row][column]]
            for row, column in filled
        ],
        lines=[table.line(row, column) for row, column in filled],
        cell_lines=None,
    )
