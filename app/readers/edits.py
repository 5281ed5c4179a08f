"""Values for single input cells, from the table that the key `edits_file` names."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from fishsheets.builder import Allowed, Book, Table
from fishsheets.errors import Faults
from fishsheets.templates.framework import Inputs
from fishsheets.templates.framework.source import MOST_FAULTS_IN_A_COLUMN, InputTable, nearest

HEADINGS = ("name", "row", "column", "value")
INSTEAD_OF = "instead_of"  # an optional column: what the other keys gave for the cell when it was extracted
EMPTY = "empty"  # in that column, where nothing at all means that it is not known


@dataclass(frozen=True)
class _Edit:
    line: int  # among the file's rows
    table: Table
    row: int
    column: int
    value: float  # NaN empties the cell


def labels_of(table: Table) -> tuple[list[str], list[str]]:
    """Its rows and its columns as the file spells them."""
    rows = [" / ".join(map(str, labels)) for labels in itertools.product(*(axis.labels for axis in table.rows))]
    columns = [""] if table.columns is None else list(map(str, table.columns.labels))
    return rows, columns


def numeric_inputs(book: Book) -> dict[str, Table]:
    tables = (table for sheet in book.sheets for table in sheet.tables())
    return {table.name: table for table in tables if table.allowed is not None and not table.allowed.choices}


def apply_edits(book: Book, file: InputTable, inputs: Inputs) -> None:
    edits = list(_read_edits(book, file))
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        for edit in edits:
            with faults.noted():
                _refuse_to_hide_a_change(edit, file, inputs)
    for edit in edits:
        assert edit.table.values is not None
        edit.table.values[edit.row, edit.column] = None if math.isnan(edit.value) else edit.value


def _read_edits(book: Book, edits: InputTable) -> Iterator[_Edit]:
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
        assert table.allowed is not None
        number = edits.number(line, of_value, table.allowed)
        yield _Edit(line, table, rows[cells[of_row]], columns[cells[of_column]], number)


def _refuse_to_hide_a_change(edit: _Edit, file: InputTable, inputs: Inputs) -> None:
    """A key that was changed after `extract` would have no effect on a cell that the file sets."""
    then = _given_when_extracted(edit, file)
    assert edit.table.values is not None
    given = edit.table.values[edit.row, edit.column]
    now = math.nan if given is None else float(given)
    if then is None or _is_same(now, then) or _is_same(now, edit.value):
        return
    labels = [file.rows[edit.line][file.require(heading)] for heading in ("row", "column")]
    cell = edit.table.name
    if any(labels):
        cell += f" [{', '.join(filter(None, labels))}]"
    cause = (
        f"the input gives {_in_words(now)} for {cell}, and gave {_in_words(then)} when it was extracted, "
        f"but {file.place(edit.line)} overrides that with {_in_words(edit.value)}; "
        f"delete that row to use the input, or clear its {INSTEAD_OF} to keep the override"
    )
    error = inputs.refusal_of_cell(edit.table.name, edit.row, cause)
    raise error or inputs.refusal("edits_file", cause)


def _given_when_extracted(edit: _Edit, file: InputTable) -> float | None:
    """NaN for an empty cell, and None if the file does not say."""
    column = file.find(INSTEAD_OF)
    if column is None or not file.rows[edit.line][column]:
        return None
    if file.rows[edit.line][column].casefold() == EMPTY:
        return math.nan
    return file.number(edit.line, column, Allowed())


def _is_same(one: float, other: float) -> bool:
    """The file has 15 digits, and the keys may give more."""
    return math.isclose(one, other, rel_tol=1e-12) or (math.isnan(one) and math.isnan(other))


def _in_words(number: float) -> str:
    return "an empty cell" if math.isnan(number) else f"{number:.15g}"


def _positions_of(labels: list[str]) -> dict[str, int]:
    return {label: position for position, label in enumerate(labels)}
