"""A workbook's tables, found by their defined names alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fishsheets.file_format import COLUMN_LABELS, ROW_LABELS

from . import limits
from .xlsx import Area, Cell, Integers, Objects, Sheet, Value, Values, Workbook, read_area

Label = Value | tuple[Value, ...]
Labels = tuple[Label, ...]


@dataclass(frozen=True)
class NamedTable:
    """The cells under a name and their labels. A row or column that someone inserted is left out."""

    name: str
    sheet: int
    rows: Integers
    columns: Integers
    values: Objects  # always rows by columns
    row_labels: Labels | None
    column_labels: Labels | None

    @property
    def axes(self) -> tuple[Labels, ...]:
        return tuple(labels for labels in (self.row_labels, self.column_labels) if labels is not None)

    @property
    def dimensions(self) -> int:
        """One for each set of labels, or without labels for each direction that has several cells."""
        has_labels = (self.row_labels is not None, self.column_labels is not None)
        return sum(labelled or size != 1 for labelled, size in zip(has_labels, self.values.shape, strict=True))

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """NaN where a cell holds no number."""
        return as_numbers(self.values)

    def cell(self, row: int, column: int) -> Cell:
        return Cell(self.sheet, int(self.rows[row]), int(self.columns[column]))

    def labels_at(self, row: int, column: int) -> tuple[Value, ...]:
        found = [
            labels[place]
            for labels, place in ((self.row_labels, row), (self.column_labels, column))
            if labels is not None
        ]
        return tuple(part for label in found for part in (label if isinstance(label, tuple) else (label,)))


def as_numbers(values: Objects) -> NDArray[np.float64]:
    numbers = [value if type(value) is float else np.nan for value in values.flat]
    return np.array(numbers, float).reshape(values.shape)


def read_table(workbook: Workbook, values: Values, name: str) -> NamedTable:
    area = _in_use(workbook, workbook.area(name), name)
    rows = np.arange(area.top, area.bottom + 1)
    columns = np.arange(area.left, area.right + 1)
    sheet = workbook.sheets[area.sheet]
    cells = read_area(values, area)
    row_labels = _labels(workbook, values, name + ROW_LABELS, len(rows), False)
    column_labels = _labels(workbook, values, name + COLUMN_LABELS, len(columns), True)
    if row_labels is not None:
        kept = _not_inserted(
            row_labels, cells, lambda n: _is_only_words(sheet, rows[n]), lambda n: _has_formula(sheet, rows[n], columns)
        )
        rows = rows[kept]
        cells = cells[kept]
        row_labels = row_labels[kept]
    if column_labels is not None:
        kept = _not_inserted(column_labels, cells.T, lambda _: False, lambda n: _has_formula(sheet, rows, columns[n]))
        columns = columns[kept]
        cells = cells[:, kept]
        column_labels = column_labels[kept]
    return NamedTable(name, area.sheet, rows, columns, cells, _as_labels(row_labels), _as_labels(column_labels))


def _in_use(workbook: Workbook, area: Area, name: str) -> Area:
    """A whole column or row, cut to the part of the sheet that is in use."""
    if area.shape[0] * area.shape[1] > 10_000:
        sheet = workbook.sheets[area.sheet]
        bottom = min(area.bottom, max(area.top, int(sheet.rows.max(initial=0))))
        right = min(area.right, max(area.left, int(sheet.columns.max(initial=0))))
        area = area._replace(bottom=bottom, right=right)
    if area.shape[0] * area.shape[1] > limits.ARRAY_CELLS:
        raise workbook.package.refusal(f"{name} covers more than the limit of {limits.ARRAY_CELLS:,} cells")
    return area


def _labels(workbook: Workbook, values: Values, name: str, count: int, across: bool) -> Objects | None:
    """One line for each label."""
    if workbook.defined(name) is None:
        return None
    labels = read_area(values, _in_use(workbook, workbook.area(name), name))
    labels = labels.T if across else labels
    if len(labels) != count:
        raise workbook.package.refusal(f"the name {name} covers {len(labels)} labels, but its table has {count}")
    return labels


def _not_inserted(
    labels: Objects, cells: Objects, is_note: Callable[[int], bool], has_formula: Callable[[int], bool]
) -> NDArray[np.bool_]:
    kept = np.array([any(value is not None for value in line) for line in cells], bool)
    for line in np.flatnonzero(~kept).tolist():
        kept[line] = (any(part is not None for part in labels[line]) and not is_note(line)) or has_formula(line)
    return kept


def _has_formula(sheet: Sheet, rows: Integers, columns: Integers) -> bool:
    indices = sheet.find(rows, columns)
    return bool(sheet.has_formula[indices[indices >= 0]].any())


def _is_only_words(sheet: Sheet, row: int) -> bool:
    """A table's own row has a number or a formula somewhere: a template sees to that where inputs may be empty."""
    cells = np.arange(*sheet.insertion_point(np.array([row, row + 1]), 0).tolist())
    return not sheet.has_formula[cells].any() and not any(type(value) is float for value in sheet.stored(cells))


def _as_labels(lines: Objects | None) -> Labels | None:
    if lines is None:
        return None
    labels = [tuple(part for part in line if part is not None) for line in lines.tolist()]
    return tuple(label[0] if len(label) == 1 else label or None for label in labels)
