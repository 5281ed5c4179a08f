"""Where everything goes: column widths, printed pages, and the first cell of each block and table."""

import itertools
import math
from dataclasses import dataclass

from fishsheets.builder.model.blocks import Block, Cells, Charts, Grid, Listing, Text
from fishsheets.builder.model.book import Sheet
from fishsheets.builder.model.limits import BuildError
from fishsheets.builder.model.table import Place, Table
from fishsheets.file_format import LAST_COLUMN, LAST_ROW

from .text import lines_of, width_of

STATUS_ROW = 3
# Widths are counted in digits, as Excel counts them.
PORTRAIT_WIDTH = 112
_NARROWEST_PAGE = 100
_WIDEST_PAGE = 180
_WIDEST_HEADING = 22
_ROWS_ON_A_SCREEN = 20


@dataclass(frozen=True)
class Layout:
    widths: list[float]
    pages: list[range]  # the columns of each printed page, counted from 1
    repeated_columns: int  # labels printed again on each page
    tops: list[int]  # the first row of each block, its caption included
    bottom: int

    @property
    def page_width(self) -> float:
        """The width of the first page, which text and charts fill."""
        return sum(self.widths[: len(self.pages[0])])


def lay_out(sheet: Sheet) -> Layout:
    """Place the sheet's tables, and say where its blocks go."""
    widths = _column_widths(sheet)
    grids = [block for block in sheet.blocks if isinstance(block, Grid)]
    widest = max(grids, key=lambda grid: sum(table.width for table in grid.tables), default=None)
    pages = _pages(widths, None if sheet.is_one_page else widest)
    page_width = sum(widths[: len(pages[0])])
    if sheet.status is not None:
        sheet.status.place = Place(sheet.name, STATUS_ROW, 1)
    row = STATUS_ROW + 2
    tops = []
    for previous, block in zip([None, *sheet.blocks], sheet.blocks, strict=False):
        if isinstance(previous, Text) and isinstance(block, Text) and not block.caption:
            row -= 1
        tops.append(row)
        row += bool(caption_of(block))
        row += _place(block, sheet.name, row, page_width) + 1
    if row > LAST_ROW or len(widths) > LAST_COLUMN:
        raise BuildError(f"the sheet {sheet.name!r} would need {row} rows and {len(widths)} columns")
    return Layout(widths, pages, 0 if widest is None else len(widest.rows), tops, row - 2)


def caption_of(block: Block) -> str:
    return "" if isinstance(block, Charts) else block.caption


def heading_of(table: Table) -> str:
    return f"{table.title} ({table.unit})" if table.unit else table.title


def has_groups(grid: Grid) -> bool:
    """Whether a line of table titles stands above the column headings."""
    return any(table.columns is not None for table in grid.tables)


def long_grid(sheet: Sheet) -> Grid | None:
    """The sheet's only grid, if its headings would scroll away."""
    grids = [block for block in sheet.blocks if isinstance(block, Grid)]
    return grids[0] if len(grids) == 1 and grids[0].labels.height > _ROWS_ON_A_SCREEN else None


def footer_labels(grid: Grid) -> list[str]:
    return list(dict.fromkeys(footer.label for footer in grid.footers))


def _place(block: Block, sheet: str, top: int, page_width: float) -> int:
    """Place a block's tables from a row down, and return the block's height."""
    match block:
        case Text(content=str(paragraph)):
            return len(lines_of(paragraph, page_width))
        case Text(content=Table() as sentence):
            sentence.place = Place(sheet, top, 1)
            return 1
        case Charts():
            return block.height
        case Cells():
            for row, table in enumerate(block.tables, start=top):
                table.place = Place(sheet, row, 2)
            return len(block.tables)
        case Listing():
            for row, line in enumerate(block.rows, start=top + bool(block.headings)):
                for column, cell in enumerate(line, start=1):
                    if isinstance(cell, Table):
                        cell.place = Place(sheet, row, column)
            return len(block.rows) + bool(block.headings)
    assert isinstance(block, Grid)
    first = top + 1 + has_groups(block)
    column = 1
    for table in (*block.label_columns, *block.tables):
        table.place = Place(sheet, first, column)
        column += table.width
    end = first + block.labels.height
    labels = footer_labels(block)
    for footer in block.footers:
        for table in footer.tables:
            table.place = Place(sheet, end + labels.index(footer.label), footer.above.placed.left)
    return end + len(labels) - top


def _column_widths(sheet: Sheet) -> list[float]:
    wanted = itertools.zip_longest(*map(_wanted_widths, sheet.blocks), fillvalue=0.0)
    widths: list[float] = [math.ceil(max(column)) for column in wanted]
    if sum(widths) < _NARROWEST_PAGE:
        widths.append(math.ceil(_NARROWEST_PAGE - sum(widths)))  # room for text and charts
    return widths


def _wanted_widths(block: Block) -> list[float]:
    if isinstance(block, Listing):
        return list(block.widths)
    if isinstance(block, Cells) and block.tables:
        titles = max(width_of(table.title) for table in block.tables)
        return [titles + 2, max(table.format.width for table in block.tables) + 1]
    if not isinstance(block, Grid):
        return []
    widths: list[float] = [
        2 + max(7, *(width_of(str(label)) for label in (*axis.labels, *axis.title.split(), *footer_labels(block))))
        for axis in block.rows
    ]
    for table in block.tables:
        if table.columns is None:
            widths.append(max(table.format.width + 1, _heading_width(heading_of(table))))
            continue
        # The group's title is not wrapped, so its columns must carry it.
        share = math.ceil((width_of(heading_of(table)) + 2) / table.width)
        widths += [max(table.format.width + 1, share, _heading_width(str(label))) for label in table.columns.labels]
    return widths


def _heading_width(heading: str) -> int:
    """Wide enough for the longest word, and for the whole in about three lines."""
    longest = max(map(width_of, heading.split()), default=0)
    return math.ceil(min(_WIDEST_HEADING, max(longest + 3, width_of(heading) / 3 + 4)))


def _pages(widths: list[float], grid: Grid | None) -> list[range]:
    """Break a wide sheet between tables where possible."""
    if grid is None or sum(widths) <= _WIDEST_PAGE:
        return [range(1, len(widths) + 1)]
    label_width = sum(widths[: len(grid.rows)])
    starts = [1]
    column = len(grid.rows) + 1
    used = label_width
    for table in grid.tables:
        own = widths[column - 1 : column - 1 + table.width]
        fits_on_a_page = label_width + sum(own) <= _WIDEST_PAGE
        unbroken = [own] if fits_on_a_page else [[width] for width in own]
        for columns in unbroken:
            width = sum(columns)
            if used + width > _WIDEST_PAGE and used > label_width:
                starts.append(column)
                used = label_width
            used += width
            column += len(columns)
    return [range(start, stop) for start, stop in itertools.pairwise([*starts, len(widths) + 1])]
