"""A described workbook as a blueprint: what a file of some format version must hold, wherever it holds it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishsheets.blueprint import Blueprint, Contents, FormulaRun, NamedCells, PlannedTable
from fishsheets.file_format import HOLE, INDEX_NAME, ROW_LABELS, STATUS_PREFIX

from .layout.generated import completed
from .layout.labels import column_labels, row_labels
from .layout.placement import caption_of, footer_labels, heading_of
from .model.blocks import Block, Cells, Grid, Link, Listing, Sample, Text
from .model.book import Book, Sheet
from .model.table import Table
from .xlsx.addresses import Corner
from .xlsx.render import Renderer, Run


def blueprint_of(described: Book, version: int) -> Blueprint:
    book = completed(described, version)
    blocks = [block for sheet in book.sheets for block in sheet.blocks]
    planner = _Planner(book, version, [block for block in blocks if isinstance(block, Grid)])
    every_table = [table for sheet in book.sheets for table in sheet.tables()]
    tables = {table.name: planner.plain(table) for table in planner.present(every_table)}
    for block in blocks:
        tables.update(planner.with_headings(block))
    lines = [tables.pop(name) for name in list(tables) if name.startswith(STATUS_PREFIX)]
    captions = {text for sheet in book.sheets for text in _captions_on(sheet)}
    return Blueprint(
        tables=tables,
        status=lines[0].cells.runs[0],
        named_texts=[block.name for block in blocks if isinstance(block, Listing) and block.name],
        sheets={sheet.name for sheet in book.sheets},
        words=captions | {text for table in every_table for text in (table.title, heading_of(table))},
        captions=captions,
    )


class _Planner:
    def __init__(self, book: Book, version: int, grids: list[Grid]) -> None:
        self._book = book
        self._version = version
        self._renderer = Renderer(version)
        self._contents: dict[Table, Contents] = {}
        # A grid's labels have no name of their own, so they go by that of a table beside them.
        self._label_homes: dict[Table, tuple[str, int]] = {}
        for grid in grids:
            if tables := self.present(grid.tables):
                for level, labels in enumerate(grid.label_columns):
                    self._label_homes[labels] = (tables[0].name + ROW_LABELS, level)

    def present(self, tables: list[Table]) -> list[Table]:
        return [table for table in tables if table.since <= self._version]

    def plain(
        self, table: Table, heading: str = "", rows: Contents | None = None, columns: Contents | None = None
    ) -> PlannedTable:
        if table not in self._contents:
            self._contents[table] = self._side_by_side([table])
        return PlannedTable(table.role, heading, self._contents[table], rows, columns, table.since)

    def with_headings(self, block: Block) -> Iterator[tuple[str, PlannedTable]]:
        if isinstance(block, Cells):
            for table in self.present(block.tables):
                yield table.name, self.plain(table, table.title)
        if isinstance(block, Listing):
            for term, cell, *_ in block.rows:
                if isinstance(term, str) and isinstance(cell, Table) and cell.since <= self._version:
                    yield cell.name, self.plain(cell, term)
        if isinstance(block, Grid) and (tables := self.present(block.tables)):
            rows = self._side_by_side(row_labels(self._book, block))
            for table in tables:
                yield table.name, self.plain(table, heading_of(table), rows, self._columns(block, table))
            for footer in block.footers:
                for table in self.present(footer.tables):
                    columns = None if table.columns is None else self._columns(block, footer.above)
                    planned = self.plain(table, footer.label, columns=columns)
                    yield table.name, replace(planned, footer_of=footer.above.name)

    def _columns(self, grid: Grid, table: Table) -> Contents | None:
        return None if table.columns is None else self._side_by_side([column_labels(self._book, grid, table.columns)])

    def _side_by_side(self, tables: list[Table]) -> Contents:
        values = []
        runs = []
        left = 0
        for table in tables:
            if table.values is None:
                values.append(np.full((table.height, table.width), None, object))
                runs += [self._by_name(run, left) for run in self._renderer.runs_of(table)]
            else:
                values.append(table.values)
            left += table.width
        return Contents(np.hstack(values), runs)

    def _by_name(self, run: Run, left: int) -> FormulaRun:
        shape = "".join([piece if isinstance(piece, str) else HOLE for piece in run.pieces])
        addresses = [self._named(piece) for piece in run.pieces if isinstance(piece, Corner)]
        return FormulaRun(shape, run.rows, run.columns + left, addresses)

    def _named(self, corner: Corner) -> NamedCells:
        if corner.table not in self._label_homes:
            return NamedCells(corner.table.name, corner.rows, corner.columns)
        name, level = self._label_homes[corner.table]
        return NamedCells(name, corner.rows, corner.columns + level)


def _captions_on(sheet: Sheet) -> Iterator[str]:
    yield from (sheet.title, sheet.purpose)
    yield from (table.unit for table in sheet.tables())
    for block in sheet.blocks:
        yield caption_of(block)
        if isinstance(block, Text) and isinstance(block.content, str):
            yield block.content
        elif isinstance(block, Grid):
            yield from (axis.title for axis in block.rows)
            yield from footer_labels(block)
        elif isinstance(block, Listing) and block.name == INDEX_NAME:
            yield from block.headings  # its lines repeat the titles of the tables
        elif isinstance(block, Listing):
            for item in (item for row in block.rows for item in row):
                match item:
                    case Link(text) | Sample(text) | str(text):
                        yield text
