"""Two workbooks, computed, and their cells set side by side."""

from collections.abc import Mapping, Sequence

import numpy as np

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.cells.alignment import Alignment, corners_of
from fishsheets.evaluator.cells.forms import Forms
from fishsheets.evaluator.cells.keys import NOWHERE, to_cell, to_keys
from fishsheets.evaluator.cells.own_sheets import without_data_tables, without_unread_formulas
from fishsheets.evaluator.engine import Formulas, FormulasEngine, group_formulas
from fishsheets.evaluator.named import NamedTable, read_table
from fishsheets.evaluator.xlsx import FormulaError, Integers, Values, Workbook
from fishsheets.file_format import AS_BUILT, COLUMN_LABELS, ROW_LABELS, Value

from ._tables import Tables
from .comparison import Change, Sort


class ComputedWorkbook:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.values: Values = workbook  # the stored ones, if it cannot be computed
        self.formulas: Formulas | None = None
        self.engine: FormulasEngine | None = None
        self.failure: FormulaError | None = None
        try:
            self.formulas = Formulas(without_unread_formulas(workbook))
            engine = FormulasEngine(self.formulas)
            self.values = next(engine.compute([{}]))
            self.engine = engine
        except FormulaError as error:
            self.failure = error
        if self.formulas is not None and self.formulas.workbook is workbook:
            self.forms = Forms.of(workbook, self.formulas.groups)
        else:
            self.forms = Forms.of(workbook, group_formulas(without_data_tables(workbook)))


class Pair:
    def __init__(
        self, sent: ComputedWorkbook, returned: ComputedWorkbook, axis_titles: Mapping[str, Sequence[str]]
    ) -> None:
        self.sent = sent
        self.returned = returned
        self.tables = Tables(sent.workbook, sent.values, axis_titles)
        self.alignment = Alignment(sent.workbook, returned.workbook)
        # Whether the second was built anew, so that its cells are found by name and label instead.
        self.is_rebuilt = self._has_another_structure()

    def _has_another_structure(self) -> bool:
        if any(stray.is_resized for stray in self.alignment.strays()):
            return True
        try:
            listed = Tables(self.returned.workbook, self.returned.values, {}).entries
        except FishsheetsError:
            return False
        added = set(self.alignment.new_names) & listed.keys()
        removed = [name for name in self.tables.names if name not in listed and self.theirs(name) is None]
        settings = [
            (self.tables.read(name), self.theirs(name)) for name in self.tables.names if name.endswith(AS_BUILT)
        ]
        return bool(added or removed) or any(b is not None and a.values[0, 0] != b.values[0, 0] for a, b in settings)

    def theirs(self, name: str) -> NamedTable | None:
        try:
            return read_table(self.returned.workbook, self.returned.values, name)
        except FishsheetsError:
            return None

    def cells(self, name: str) -> tuple[Integers, Integers]:
        """A table's cells in the first, and the same cells in the second; NOWHERE for one that is gone."""
        table = self.tables.read(name)
        ours = to_keys(table.sheet, table.rows[:, None], table.columns).ravel()
        if not self.is_rebuilt:
            return ours, self.alignment.follow(ours)
        if (other := self.theirs(name)) is None:
            return ours, np.full(ours.shape, NOWHERE)
        rows = other.rows
        columns = other.columns
        # Labels that are formulas change with the inputs, and their lines are the same ones all the same.
        if len(rows) != len(table.rows) or not self._are_live(name + ROW_LABELS):
            rows = _lines_by_label(table.row_labels, other.row_labels, rows, len(table.rows))
        if len(columns) != len(table.columns) or not self._are_live(name + COLUMN_LABELS):
            columns = _lines_by_label(table.column_labels, other.column_labels, columns, len(table.columns))
        rows = rows[:, None]
        return ours, np.where((rows > 0) & (columns > 0), to_keys(other.sheet, rows, columns), NOWHERE).ravel()

    def _are_live(self, labels: str) -> bool:
        area = self.alignment.areas.get(labels)
        return area is not None and bool((self.sent.forms.find(np.array(corners_of(area))) != NOWHERE).any())

    def change(
        self, sort: Sort, key: int, place: int, message: str, before: Value = None, after: Value = None
    ) -> Change:
        """About the cell `key` of the first workbook, which is at `place` in the second."""
        tables = self.tables
        cell = (
            self.sent.workbook.address(to_cell(key))
            if place == NOWHERE
            else self.returned.workbook.address(to_cell(place))
        )
        name = tables.owner(key)
        labels = tables.labels(key)
        if name:
            subject = tables.words(name, labels)
        elif name := tables.labelled_by(key):
            subject = f"A label of {tables.words(name)}"
        else:
            subject = f"Sheet {self.sent.workbook.sheets[to_cell(key).sheet].name}"
        return Change(sort, subject, message, name, labels, cell, before, after)


def _lines_by_label(
    ours: Sequence[object] | None, theirs: Sequence[object] | None, lines: Integers, count: int
) -> Integers:
    if ours is None or theirs is None or ours == theirs:
        return lines if len(lines) == count else np.zeros(count, np.int64)
    known = dict(zip(theirs, lines.tolist(), strict=True))
    return np.array([known.get(label, 0) for label in ours], np.int64)
