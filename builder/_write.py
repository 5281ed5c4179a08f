"""A described workbook as the bytes of an .xlsx, set up for the screen and for print."""

import io
import re
import zipfile
from datetime import datetime

from openpyxl import Workbook
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from fishsheets._vocabulary import column_letters

from . import _theme as theme
from ._blocks import Charts, Grid, Listing
from ._book import Book, Sheet
from ._canvas import Canvas
from ._draw import Painter
from ._generated import completed
from ._layout import PORTRAIT_WIDTH, Layout, has_groups, lay_out

# The same input gives the same bytes, so the file records no real time.
_NO_TIME = datetime(2000, 1, 1)
_FONT_ORDER = b"b i strike condense extend outline shadow u vertAlign sz color name family charset scheme".split()
_LANDSCAPE_WIDTH = 136  # digits across A4 at full size, with some room for other fonts
_ROW_IN_DIGITS = 2.9
_ROWS_ON_A_SCREEN = 20
_MOST_FROZEN_ROWS = 8
_MOST_ROWS_SQUEEZED = {"portrait": 72, "landscape": 52}


def to_xlsx(described: Book) -> bytes:
    """The workbook with its formulas. Their stored values are the evaluator's to add."""
    book = completed(described)
    layouts = [lay_out(sheet) for sheet in book.sheets]
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for style in theme.styles():
        workbook.add_named_style(style)
    for sheet, layout in zip(book.sheets, layouts, strict=True):
        worksheet = workbook.create_sheet(sheet.name)
        Painter(Canvas(worksheet), sheet, layout).paint()
        _set_up_screen(worksheet, sheet, layout)
        _set_up_print(worksheet, sheet, layout)
    workbook.active = workbook.sheetnames.index(book.opens_on)
    properties = workbook.properties
    properties.title, properties.subject, properties.creator = book.title, book.subtitle, "fishsheets"
    properties.language, properties.created, properties.modified = "en-GB", _NO_TIME, _NO_TIME
    return _packed(workbook)


def _long_grid(sheet: Sheet) -> Grid | None:
    """The sheet's only grid, if its headings would scroll away."""
    grids = [block for block in sheet.blocks if isinstance(block, Grid)]
    return grids[0] if len(grids) == 1 and grids[0].labels.height > _ROWS_ON_A_SCREEN else None


def _set_up_screen(worksheet: Worksheet, sheet: Sheet, layout: Layout) -> None:
    for column, width in enumerate(layout.widths, start=1):
        worksheet.column_dimensions[column_letters(column)].width = min(255, width)
    worksheet.sheet_view.showGridLines = False
    worksheet.sheet_format.defaultRowHeight = theme.LINE_HEIGHT
    roles = {table.role for table in sheet.tables()}
    worksheet.sheet_properties.tabColor = next((c for r, c in theme.TAB_COLOURS.items() if r in roles), None)
    grid = _long_grid(sheet)
    if grid is not None and grid.labels.placed.top <= _MOST_FROZEN_ROWS:
        worksheet.freeze_panes = f"{column_letters(len(grid.rows) + 1)}{grid.labels.placed.top}"
    worksheet.protection.sheet = True
    worksheet.protection.formatColumns = worksheet.protection.formatRows = False  # False means allowed


def _set_up_print(worksheet: Worksheet, sheet: Sheet, layout: Layout) -> None:
    setup = worksheet.page_setup
    setup.paperSize = 9  # A4
    is_tall = sheet.is_one_page and layout.bottom * _ROW_IN_DIGITS > sum(layout.widths)
    setup.orientation = "portrait" if is_tall or sum(layout.widths) <= PORTRAIT_WIDTH else "landscape"
    worksheet.page_margins = PageMargins(left=0.55, right=0.55, top=0.6, bottom=0.75, header=0.3, footer=0.35)
    # Repeating the label column would repeat a cut-off title, so a wide sheet's goes in the page header.
    top = 1 if len(layout.pages) == 1 else layout.tops[0]
    right = layout.pages[0][-1] if sheet.printed_rows else len(layout.widths)
    bottom = min(layout.bottom, sheet.printed_rows or layout.bottom)
    worksheet.print_area = f"A{top}:{column_letters(right)}{bottom}"
    assert worksheet.oddHeader is not None and worksheet.oddFooter is not None
    worksheet.oddFooter.left.text, worksheet.oddFooter.right.text = "&F: &A", "Page &P of &N"
    if (grid := _long_grid(sheet)) is not None:
        headings = grid.labels.placed.top - 1
        worksheet.print_title_rows = f"{headings - has_groups(grid)}:{headings}"
    for block, row in zip(sheet.blocks, layout.tops, strict=True):
        if isinstance(block, Listing) and block.headings:
            worksheet.print_title_rows = f"{row}:{row}"
    if len(layout.pages) == 1:
        worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        has_charts = any(isinstance(block, Charts) for block in sheet.blocks)
        squeezed = bottom <= _MOST_ROWS_SQUEEZED[setup.orientation] * (1.25 if has_charts else 1)
        setup.fitToWidth, setup.fitToHeight = 1, int(squeezed or sheet.is_one_page)
        return
    worksheet.oddHeader.left.text = "&B" + sheet.title[:100].replace("&", "&&")
    # Fitting to pages would override the breaks between tables.
    labels = sum(layout.widths[: layout.repeated_columns])
    later = [labels + sum(layout.widths[page.start - 1 : page.stop - 1]) for page in layout.pages[1:]]
    setup.scale = max(10, min(100, int(100 * _LANDSCAPE_WIDTH / max(layout.page_width, *later))))
    worksheet.print_title_cols = f"A:{column_letters(layout.repeated_columns)}"
    for page in layout.pages[:-1]:
        worksheet.col_breaks.append(Break(id=page[-1]))


def _in_order(name: str, part: bytes) -> bytes:
    """openpyxl writes a font's properties in another order than Excel does, and than Microsoft's validator asks."""

    def ordered(font: re.Match[bytes]) -> bytes:
        properties = re.findall(rb"(<(\w+)[^>]*/>)", font[1])
        return b"<font>%s</font>" % b"".join(
            xml for xml, _ in sorted(properties, key=lambda p: _FONT_ORDER.index(p[1]))
        )

    return re.sub(rb"<font>(.*?)</font>", ordered, part) if name == "xl/styles.xml" else part


def _packed(workbook: Workbook) -> bytes:
    loose, packed = io.BytesIO(), io.BytesIO()
    # Workbook.save would stamp the time into the properties, and zipfile stamps each part.
    ExcelWriter(workbook, zipfile.ZipFile(loose, "w")).save()
    with zipfile.ZipFile(loose) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            part = zipfile.ZipInfo(name, _NO_TIME.timetuple()[:6])
            part.create_system = 0
            target.writestr(part, _in_order(name, source.read(name)), zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()
