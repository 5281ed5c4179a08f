"""Where a file has the tables of a blueprint. Only its defined names say that, so each must be borne out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsheets.blueprint import Blueprint, Contents, NamedCells, PlannedTable
from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.catalogue import read_catalogue
from fishsheets.evaluator.cells.alignment import is_absolute, named_areas
from fishsheets.evaluator.cells.keys import distinct, to_cell, to_keys
from fishsheets.evaluator.findings import Finding, Proof
from fishsheets.evaluator.named import read_table
from fishsheets.evaluator.xlsx import Area, Cell, Integers, Values, Workbook, read_area
from fishsheets.file_format import COLUMN_LABELS, ROW_LABELS, STATUS_PREFIX, SUMMARY_NAME

REBUILD_NEEDED = "a rebuild is needed: run `fishsheets extract`, then `fishsheets build`"


@dataclass(frozen=True)
class Lines:
    """The rows and columns of a sheet that hold a table, without any that someone inserted."""

    sheet: int
    rows: Integers
    columns: Integers

    @classmethod
    def of(cls, area: Area) -> "Lines":
        return cls(area.sheet, np.arange(area.top, area.bottom + 1), np.arange(area.left, area.right + 1))

    @property
    def keys(self) -> Integers:
        return to_keys(self.sheet, self.rows[:, None], self.columns)

    def keys_at(self, rows: Integers, columns: Integers) -> Integers:
        return np.asarray(self._row_keys[rows] + self.columns[columns])

    @cached_property
    def _row_keys(self) -> Integers:
        return to_keys(self.sheet, self.rows, 0)


def _first_cell(area: Area) -> Area:
    return area._replace(bottom=area.top, right=area.left)


class _MisplacedError(Exception):
    def __init__(self, name: str, cause: str) -> None:
        super().__init__(cause)
        self.name = name


class Placement:
    def __init__(self, blueprint: Blueprint, workbook: Workbook, values: Values) -> None:
        self.blueprint = blueprint
        self.workbook = workbook
        self.values = values
        self.areas = named_areas(workbook)
        self.lines: dict[str, Lines] = {}  # of each table that was found, and of its labels
        self.findings: list[Finding] = []
        for name, table in blueprint.tables.items():
            try:
                self.lines |= self._find(name, table)
            except _MisplacedError as error:
                self._report(error.name, str(error))
        self.status_lines = [name for name in self.areas if name.startswith(STATUS_PREFIX)]
        self.lines |= {name: Lines.of(_first_cell(self.areas[name])) for name in self.status_lines}
        self.sheets = {lines.sheet for lines in self.lines.values()}
        self._report_overlaps()
        self._report_intruders()
        self._report_strange_sheets()
        self._report_shadows()
        self._report_texts()

    def keys_of(self, cells: NamedCells) -> Integers:
        return self.lines[cells.name].keys_at(cells.rows, cells.columns)

    def labels(self) -> Iterator[tuple[str, str, Contents]]:
        """Each set of labels once: the name of its first table, its own name, and what it should hold."""
        seen = set()
        for name, table in self.blueprint.tables.items():
            for suffix, contents in ((ROW_LABELS, table.row_labels), (COLUMN_LABELS, table.column_labels)):
                if contents is not None and name in self.lines:
                    identity = contents, self.lines[name + suffix].keys.tobytes()
                    if identity not in seen:
                        seen.add(identity)
                        yield name, name + suffix, contents

    def _report(self, name: str, message: str, cell: Cell | None = None) -> None:
        if cell is None and name in self.areas:
            cell = Cell(*self.areas[name][:3])
        address = "" if cell is None else self.workbook.address(cell)
        self.findings.append(Finding("", Proof.REBUILD, message, name, cell=address))

    def _area(self, name: str) -> Area:
        if name not in self.areas:
            raise _MisplacedError(name, "its defined name was deleted, or no longer stands for cells")
        return self.areas[name]

    def _find(self, name: str, table: PlannedTable) -> dict[str, Lines]:
        area = self._area(name)
        if table.row_labels is not None:
            beside = self._area(name + ROW_LABELS)
            is_level = (beside.sheet, beside.top, beside.bottom) == (area.sheet, area.top, area.bottom)
            self._require_in_line(name, ROW_LABELS, is_level and beside.right < area.left)
        if table.column_labels is not None:
            above = self._area(name + COLUMN_LABELS)
            is_plumb = (above.sheet, above.left, above.right) == (area.sheet, area.left, area.right)
            self._require_in_line(name, COLUMN_LABELS, is_plumb and above.top == above.bottom < area.top)
        if (head := self.areas.get(table.footer_of)) is not None:
            is_plumb = (head.sheet, head.left, head.right) == (area.sheet, area.left, area.right)
            if not is_plumb or head.bottom >= area.top:
                raise _MisplacedError(name, f"a name was pointed elsewhere: it belongs under {table.footer_of}")
        own = self._own_lines(name, area, table.cells.values.shape)
        found = {name: own}
        if table.row_labels is not None:
            found[name + ROW_LABELS] = self._label_columns(name + ROW_LABELS, own, table.row_labels.values.shape[1])
        if table.column_labels is not None:
            found[name + COLUMN_LABELS] = Lines(own.sheet, np.array([above.top]), own.columns)
        return found

    def _require_in_line(self, name: str, suffix: str, is_in_line: bool) -> None:
        if not is_in_line:
            labels = self.workbook.area_address(self.areas[name + suffix])
            raise _MisplacedError(name, f"it or its labels, at {labels}, were pointed elsewhere: they are not in line")

    def _own_lines(self, name: str, area: Area, shape: tuple[int, ...]) -> Lines:
        if area.shape == shape:
            return Lines.of(area)
        try:
            table = read_table(self.workbook, self.values, name)
        except FishsheetsError:
            table = None
        if table is None or table.values.shape != shape:
            cause = f"it has other rows or columns than the inputs give it; to add or remove any, {REBUILD_NEEDED}"
            raise _MisplacedError(name, cause)
        return Lines(area.sheet, table.rows, table.columns)

    def _label_columns(self, name: str, table: Lines, count: int) -> Lines:
        area = self.areas[name]
        columns = np.arange(area.left, area.right + 1)
        if len(columns) != count:
            labels = self.values.at(area.sheet, table.rows[:1, None], columns)
            columns = columns[np.not_equal(labels[0], np.array(None))]
        if len(columns) != count:
            raise _MisplacedError(name, "its defined name covers other columns than those of the labels")
        return Lines(area.sheet, table.rows, columns)

    def _report_overlaps(self) -> None:
        """Tables may share their labels, and nothing else."""
        names = [name for name in (*self.blueprint.tables, *self.status_lines) if name in self.lines]
        labels = [self.lines[name].keys.ravel() for _, name, _ in self.labels()]
        cells = [self.lines[name].keys.ravel() for name in names]
        cells.append(distinct(*labels))
        names.append("a table's labels")
        every = np.concatenate(cells)
        order = np.argsort(every, kind="stable")
        owners = np.repeat(np.arange(len(cells)), list(map(len, cells)))[order]
        repeats = np.flatnonzero(np.diff(every[order]) == 0)
        first_shared = {(owners[index], owners[index + 1]): int(every[order[index]]) for index in repeats[::-1]}
        for (one, other), key in reversed(first_shared.items()):
            message = f"it shares cells with {names[other]}, so a defined name was pointed elsewhere"
            self._report(names[one], message, to_cell(key))

    def _report_intruders(self) -> None:
        """A single cell may hold any figure, so it must not stand among the rows of a table."""
        grids = [self.areas[name] for _, name, _ in self.labels() if name.endswith(ROW_LABELS)]
        for name, table in self.blueprint.tables.items():
            if name in self.lines and table.row_labels is None and not table.footer_of:
                own = self.areas[name]
                if any(own.sheet == grid.sheet and grid.top <= own.top <= grid.bottom for grid in grids):
                    self._report(name, "its defined name was pointed among the rows of a table")

    def _report_strange_sheets(self) -> None:
        known = {self.areas[name].sheet for name in (*self.status_lines, SUMMARY_NAME) if name in self.areas}
        for name in self.blueprint.tables:
            if name in self.lines and (sheet := self.lines[name].sheet) not in known:
                known.add(sheet)
                self._report(name, "it stands on a sheet without the line of the checks, so a name was lost or moved")

    def _report_shadows(self) -> None:
        """Formulas call single cells by name, and must get the cell that the proofs read."""
        for (scope, name), defined in self.workbook.names.items():
            if name not in self.blueprint.tables or name not in self.lines or scope not in (None, *self.sheets):
                continue
            area = self.workbook.addressed(defined.formula)
            if scope is not None and area != self.areas[name]:
                sheet = self.workbook.sheets[scope].name
                self._report(name, f"the sheet {sheet} has a name of its own like this, for {defined.formula}")
            elif not is_absolute(defined.formula):
                self._report(name, f"its defined name is {defined.formula}, which shifts with the cell that uses it")

    def _report_texts(self) -> None:
        for name in self.blueprint.named_texts:
            area = self.areas.get(name)
            if area is None:
                self._report(name, "its defined name was deleted, or no longer stands for cells")
            elif area.shape[1] < 2 or not isinstance(read_area(self.values, _first_cell(area))[0, 0], str):
                self._report(name, "its defined name was pointed elsewhere")
        try:
            roles = {name: entry.role for name, entry in read_catalogue(self.workbook, self.values).items()}
        except FishsheetsError:
            return
        unlisted = [name for name, table in self.blueprint.tables.items() if roles.get(name) is not table.role]
        if unlisted:
            name = unlisted[0]
            self._report(name, f"the list of names no longer gives it the role {self.blueprint.tables[name].role}")
