"""Values for single input cells, from the table that the key `edits_file` names."""

import itertools
import math

from fishsheets.builder import Book, Table
from fishsheets.templates.framework.source import InputTable, nearest

HEADINGS = ("name", "row", "column", "value")


def labels_of(table: Table) -> tuple[list[str], list[str]]:
    """Its rows and its columns as the file spells them."""
    rows = [" / ".join(map(str, labels)) for labels in itertools.product(*(axis.labels for axis in table.rows))]
    return rows, [""] if table.columns is None else list(map(str, table.columns.labels))


def numeric_inputs(book: Book) -> dict[str, Table]:
    tables = (table for sheet in book.sheets for table in sheet.tables())
    return {table.name: table for table in tables if table.allowed is not None and not table.allowed.choices}


def apply_edits(book: Book, edits: InputTable) -> None:
    name, row, column, value = map(edits.require, HEADINGS)
    inputs = numeric_inputs(book)
    places: dict[str, list[dict[str, int]]] = {}
    for line, cells in enumerate(edits.rows):
        if (table := inputs.get(cells[name])) is None:
            hint = "".join(f"; did you mean {match!r}?" for match in filter(None, [nearest(cells[name], inputs)]))
            raise edits.refusal(line, f"the workbook has no input of numbers named {cells[name]!r}{hint}", name)
        if table.name not in places:
            places[table.name] = [{label: n for n, label in enumerate(labels)} for labels in labels_of(table)]
        for known, heading in zip(places[table.name], (row, column), strict=True):
            if cells[heading] not in known:
                example = f"the first is {next(iter(known))!r}"
                raise edits.refusal(line, f"{table.name} has no label {cells[heading]!r}; {example}", heading)
        assert table.values is not None and table.allowed is not None
        number = edits.number(line, value, table.allowed)
        (rows, columns) = places[table.name]
        table.values[rows[cells[row]], columns[cells[column]]] = None if math.isnan(number) else number
