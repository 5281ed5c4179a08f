"""Values for single input cells, from the table that the key `edits_file` names."""

import itertools
import math

from fishsheets.builder import Book, Table
from fishsheets.templates.framework.source import InputTable, nearest

HEADINGS = ("name", "row", "column", "value")


def labels_of(table: Table) -> tuple[list[str], list[str]]:
    """Its rows and its columns as the file spells them."""
    rows = [" / ".join(map(str, labels)) for labels in itertools.product(*(axis.labels for axis in table.rows))]
    columns = [""] if table.columns is None else list(map(str, table.columns.labels))
    return rows, columns


def numeric_inputs(book: Book) -> dict[str, Table]:
    tables = (table for sheet in book.sheets for table in sheet.tables())
    return {table.name: table for table in tables if table.allowed is not None and not table.allowed.choices}


def apply_edits(book: Book, edits: InputTable) -> None:
    of_name, of_row, of_column, of_value = map(edits.require, HEADINGS)
    inputs = numeric_inputs(book)
    positions: dict[str, list[dict[str, int]]] = {}  # by table: of its rows' labels, and of its columns'
    for line, cells in enumerate(edits.rows):
        name = cells[of_name]
        if name not in inputs:
            match = nearest(name, inputs)
            hint = f"; did you mean {match!r}?" if match else ""
            raise edits.refusal(line, f"the workbook has no input of numbers named {name!r}{hint}", of_name)
        table = inputs[name]
        if name not in positions:
            positions[name] = [_positions_of(labels) for labels in labels_of(table)]
        rows, columns = positions[name]
        for known, heading in ((rows, of_row), (columns, of_column)):
            if cells[heading] not in known:
                example = f"the first is {next(iter(known))!r}"
                raise edits.refusal(line, f"{name} has no label {cells[heading]!r}; {example}", heading)
        assert table.values is not None and table.allowed is not None
        number = edits.number(line, of_value, table.allowed)
        cell = rows[cells[of_row]], columns[cells[of_column]]
        table.values[cell] = None if math.isnan(number) else number


def _positions_of(labels: list[str]) -> dict[str, int]:
    return {label: position for position, label in enumerate(labels)}
