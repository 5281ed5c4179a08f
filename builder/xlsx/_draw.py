"""Each kind of block, drawn where the layout put it."""

from fishsheets.builder.layout import theme
from fishsheets.builder.layout.generated import ALL_WELL
from fishsheets.builder.layout.labels import column_labels, row_labels
from fishsheets.builder.layout.placement import STATUS_ROW, Layout, caption_of, footer_labels, has_groups, heading_of
from fishsheets.builder.layout.text import lines_of
from fishsheets.builder.model.axis import Axis
from fishsheets.builder.model.blocks import Cells, Charts, Grid, Link, Listing, Sample, Text
from fishsheets.builder.model.book import Sheet
from fishsheets.builder.model.table import Place, Table
from fishsheets.file_format import COLUMN_LABELS, ROW_LABELS, Role, column_letters

from ._canvas import Canvas
from ._charts import draw_charts
from ._styles import alarm


class Painter:
    def __init__(self, canvas: Canvas, sheet: Sheet, layout: Layout) -> None:
        self.canvas = canvas
        self.sheet = sheet
        self.layout = layout

    def paint(self) -> None:
        self._masthead()
        for block, top in zip(self.sheet.blocks, self.layout.tops, strict=True):
            if caption := caption_of(block):
                self.canvas.put(top, 1, caption, theme.CAPTION)
                self.canvas.set_height(top, theme.CAPTION_HEIGHT)
                top += 1
            match block:
                case Text():
                    self._text(block, top)
                case Cells():
                    self._cells(block)
                case Listing():
                    self._listing(block, top)
                case Grid():
                    self._grid(block)
                case Charts():
                    draw_charts(self.canvas.worksheet, block, top, self.layout, self.sheet.book)

    def _masthead(self) -> None:
        self.canvas.put(1, 1, self.sheet.title, theme.TITLE)
        self.canvas.set_height(1, theme.TITLE_HEIGHT)
        self.canvas.put(2, 1, self.sheet.purpose, theme.PURPOSE)
        if self.sheet.status is not None:
            self.canvas.declare(self.sheet.status, theme.STATUS)
            line = f"A{STATUS_ROW}:{column_letters(len(self.layout.pages[0]))}{STATUS_ROW}"
            failed = f'LEFT($A${STATUS_ROW},{len(ALL_WELL)})<>"{ALL_WELL}"'
            self.canvas.worksheet.conditional_formatting.add(line, alarm(failed))

    def _text(self, block: Text, top: int) -> None:
        if isinstance(block.content, Table):
            self.canvas.declare(block.content)
            return
        # A line to a row, running over the empty cells beside it: wrapping would need merged cells.
        for row, line in enumerate(lines_of(block.content, self.layout.page_width), start=top):
            self.canvas.put(row, 1, line, theme.TEXT)

    def _cells(self, block: Cells) -> None:
        for table in block.tables:
            self.canvas.put(table.placed.top, 1, table.title, theme.LABEL)
            self.canvas.declare(table)
            self.canvas.put(table.placed.top, 3, table.unit, theme.ASIDE)
            if table.role is Role.SETTING and table.values is not None:
                lines = len(lines_of(str(table.values[0, 0]), self.layout.widths[1] - 1))
                self.canvas.set_height(table.placed.top, lines * theme.LINE_HEIGHT)

    def _listing(self, block: Listing, top: int) -> None:
        for column, heading in enumerate(block.headings, start=1):
            self.canvas.put(top, column, heading, theme.LABEL_HEADING)
        top += bool(block.headings)
        for row, line in enumerate(block.rows, start=top):
            lines = 1
            for column, item in enumerate(line, start=1):
                if isinstance(item, Table):
                    self.canvas.declare(item)
                    text = "" if item.values is None else str(item.values[0, 0])
                    lines = max(lines, len(lines_of(text, self.layout.widths[column - 1] - 1)))
                elif isinstance(item, Sample):
                    self.canvas.put_sample(row, column, item.text, item.style)
                elif isinstance(item, Link):
                    self.canvas.put_link(row, column, item.sheet)
                else:
                    is_term = column == 1 and not block.headings
                    self.canvas.put(row, column, item, theme.TERM if is_term else theme.LISTED)
                    lines = max(lines, len(lines_of(item, self.layout.widths[column - 1] - 1)))
            self.canvas.set_height(row, lines * theme.LINE_HEIGHT + 4)
        if block.name:
            self.canvas.name(block.name, top, 1, len(block.rows), len(block.widths))

    def _grid(self, grid: Grid) -> None:
        first = grid.labels.placed.top
        height = grid.labels.height
        self._headings(grid, first - 1)
        for axis, typed, labels in zip(grid.rows, grid.label_columns, row_labels(self.sheet.book, grid), strict=True):
            labels.place = typed.placed
            self._row_labels(axis, labels)
        for table in grid.tables:
            self.canvas.declare(table, theme.FIXED if table.role is Role.SETTING else None)
            self.canvas.name(table.name + ROW_LABELS, first, 1, height, len(grid.rows))
            self._name_columns(table, first - 1)
        width = len(grid.rows) + sum(table.width for table in grid.tables)
        for row, label in enumerate(footer_labels(grid), start=first + height):
            self.canvas.put(row, 1, label, theme.TOTAL_LABEL)
            for column in range(2, width + 1):
                self.canvas.put(row, column, None, theme.TOTAL)
        for table in (table for footer in grid.footers for table in footer.tables):
            self.canvas.declare(table, theme.TOTAL if table.role is Role.WORKING else None)
            self._name_columns(table, first - 1)
        groups = [table for table in grid.tables if table.columns is not None]
        edges = {edge for table in groups for edge in (table.placed.left, table.placed.left + table.width)}
        for column in sorted(edges - {width + 1}):
            self.canvas.rule_left(range(first - 2, first + height + len(footer_labels(grid))), column)

    def _name_columns(self, table: Table, heading_row: int) -> None:
        if table.columns is not None:
            self.canvas.name(table.name + COLUMN_LABELS, heading_row, table.placed.left, 1, table.width)

    def _headings(self, grid: Grid, row: int) -> None:
        lines = 1

        def put(column: int, heading: str | float, style: str, number_format: str = "General") -> None:
            nonlocal lines
            self.canvas.put(row, column, heading, style, number_format)
            lines = max(lines, len(lines_of(str(heading), self.layout.widths[column - 1] - 1.5)))

        for column, axis in enumerate(grid.rows, start=1):
            put(column, axis.title, theme.LABEL_HEADING)
        for table in grid.tables:
            left = table.placed.left
            if table.columns is None:
                put(left, heading_of(table), theme.HEADING)
                continue
            labels = column_labels(self.sheet.book, grid, table.columns)
            if labels.values is None:
                labels.place = Place(self.sheet.name, row, left)
                self.canvas.fill(labels, theme.HEADING)
                continue
            for column, label in enumerate(table.columns.labels, start=left):
                put(column, label, theme.HEADING, table.columns.format_of(label))
        self.canvas.set_height(row, lines * theme.LINE_HEIGHT + 3)
        if has_groups(grid):
            self._group_titles(grid, row - 1)

    def _group_titles(self, grid: Grid, row: int) -> None:
        for table in grid.tables:
            if table.columns is not None:
                self.canvas.put(row, table.placed.left, heading_of(table), theme.GROUP)
                for column in range(table.placed.left + 1, table.placed.left + table.width):
                    self.canvas.put(row, column, None, theme.GROUP)

    def _row_labels(self, axis: Axis, labels: Table) -> None:
        if labels.values is None:
            self.canvas.fill(labels, theme.LABEL)
            return
        for row, label in enumerate(labels.values[:, 0], start=labels.placed.top):
            self.canvas.put(row, labels.placed.left, label, theme.LABEL, axis.format_of(label))
