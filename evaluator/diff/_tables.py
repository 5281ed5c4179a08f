"""Which table a cell belongs to, and how a reader would name it."""

import itertools
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.catalogue import read_catalogue
from fishsheets.evaluator.cells.alignment import named_areas
from fishsheets.evaluator.cells.keys import NOWHERE, places_in, to_cell, to_keys
from fishsheets.evaluator.findings import shown_label
from fishsheets.evaluator.named import NamedTable, read_table
from fishsheets.evaluator.xlsx import Area, Integers, Values, Workbook
from fishsheets.file_format import COLUMN_LABELS, ROW_LABELS, Role, Value


class Tables:
    def __init__(self, workbook: Workbook, values: Values, axis_titles: Mapping[str, Sequence[str]]) -> None:
        self.entries = read_catalogue(workbook, values)
        areas = named_areas(workbook)
        areas = {name: area for name, area in areas.items() if area.shape[0] * area.shape[1] <= limits.ARRAY_CELLS}
        self.names = [name for name in self.entries if name in areas]
        self.read = cache(lambda name: read_table(workbook, values, name))
        self._axis_titles = axis_titles
        self.cells, self._owners = _sorted([cells_of(areas[name]) for name in self.names])
        labelled: dict[Area, str] = {}
        for name, suffix in itertools.product(self.names, (ROW_LABELS, COLUMN_LABELS)):
            if name + suffix in areas:
                labelled.setdefault(areas[name + suffix], name)
        self._labelled = list(labelled.values())
        self.label_cells, self._label_owners = _sorted(list(map(cells_of, labelled)))

    def with_role(self, *roles: Role) -> Integers:
        chosen = np.array([self.entries[name].role in roles for name in self.names], bool)
        return np.compress(chosen[self._owners], self.cells)

    def owner(self, key: int) -> str:
        """The table that holds a cell, or "" if none does."""
        index = int(places_in(self.cells, np.asarray(key)))
        return "" if index == NOWHERE else self.names[self._owners[index]]

    def labelled_by(self, key: int) -> str:
        """The first table that a cell is a label of, or ""."""
        index = int(places_in(self.label_cells, np.asarray(key)))
        return "" if index == NOWHERE else self._labelled[self._label_owners[index]]

    def labels(self, key: int) -> tuple[Value, ...]:
        if not (name := self.owner(key)):
            return ()
        table = self.read(name)
        cell = to_cell(key)
        if cell.row not in table.rows or cell.column not in table.columns:
            return ()
        return table.labels_at(*_place(table, cell.row, cell.column))

    def words(self, name: str, labels: Sequence[Value] = ()) -> str:
        """As in "Catch in numbers at age, year 2010, age 3". A number needs its axis's title; a name does not."""
        titles = self._axis_titles.get(name, ())
        titles = titles if len(titles) == len(labels) else [""] * len(labels)
        parts = [
            shown_label(label) if isinstance(label, str) else f"{_in_a_sentence(title)} {shown_label(label)}".strip()
            for title, label in zip(titles, labels, strict=True)
        ]
        return ", ".join([self.entries[name].title if name in self.entries else name, *parts])


def cells_of(area: Area) -> Integers:
    rows = np.arange(area.top, area.bottom + 1)
    columns = np.arange(area.left, area.right + 1)
    return to_keys(area.sheet, rows[:, None], columns).ravel()


def _sorted(cells: list[Integers]) -> tuple[Integers, Integers]:
    """All the cells in order, and for each the number of the list that it came from."""
    every = np.concatenate([np.zeros(0, np.int64), *cells])
    order = np.argsort(every, kind="stable")
    return every[order], np.repeat(np.arange(len(cells)), list(map(len, cells)))[order]


def _place(table: NamedTable, row: int, column: int) -> tuple[int, int]:
    return int(np.searchsorted(table.rows, row)), int(np.searchsorted(table.columns, column))


def _in_a_sentence(title: str) -> str:
    return title[:1].lower() + title[1:] if title[1:2].islower() else title
