"""A described workbook as the bytes of an .xlsx, set up for the screen and for print."""

import io
import re
import zipfile
from datetime import datetime

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from fishsheets.builder.layout import theme
from fishsheets.builder.layout.generated import completed
from fishsheets.builder.layout.placement import Layout, lay_out, long_grid
from fishsheets.builder.model.book import Book, Sheet
from fishsheets.file_format import FORMAT_VERSION, column_letters

from ._canvas import Canvas
from ._draw import Painter
from ._print import set_up_print
from ._styles import named_styles
from .render import Renderer

# The same input gives the same bytes, so the file records no real time.
_NO_TIME = datetime(2000, 1, 1)
_FONT_ORDER = b"b i strike condense extend outline shadow u vertAlign sz color name family charset scheme".split()
_MOST_FROZEN_ROWS = 8


def written(described: Book) -> bytes:
    book = completed(described, FORMAT_VERSION)
    layouts = [lay_out(sheet) for sheet in book.sheets]
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for style in named_styles():
        workbook.add_named_style(style)
    renderer = Renderer(FORMAT_VERSION)
    canvases = []
    for sheet, layout in zip(book.sheets, layouts, strict=True):
        worksheet = workbook.create_sheet(sheet.name)
        canvases.append(Canvas(worksheet, renderer))
        Painter(canvases[-1], sheet, layout).paint()
        _set_up_screen(worksheet, sheet, layout)
        set_up_print(worksheet, sheet, layout)
    workbook.active = workbook.sheetnames.index(book.opens_on)
    properties = workbook.properties
    properties.title = book.title
    properties.subject = book.subtitle
    properties.creator = "fishsheets"
    properties.language = "en-GB"
    properties.created = _NO_TIME
    properties.modified = _NO_TIME
    return _packed(workbook, canvases)


def _set_up_screen(worksheet: Worksheet, sheet: Sheet, layout: Layout) -> None:
    for column, width in enumerate(layout.widths, start=1):
        worksheet.column_dimensions[column_letters(column)].width = min(255, width)
    worksheet.sheet_view.showGridLines = False
    worksheet.sheet_format.defaultRowHeight = theme.LINE_HEIGHT
    roles = {table.role for table in sheet.tables()}
    colours = [colour for role, colour in theme.TAB_COLOURS.items() if role in roles]
    worksheet.sheet_properties.tabColor = colours[0] if colours else None
    grid = long_grid(sheet)
    if grid is not None and grid.labels.placed.top <= _MOST_FROZEN_ROWS:
        worksheet.freeze_panes = f"{column_letters(len(grid.rows) + 1)}{grid.labels.placed.top}"
    worksheet.protection.sheet = True
    worksheet.protection.formatColumns = worksheet.protection.formatRows = False  # False means allowed


def _in_order(name: str, part: bytes) -> bytes:
    """openpyxl writes a font's properties in another order than Excel does, and than Microsoft's validator asks."""

    def ordered(font: re.Match[bytes]) -> bytes:
        properties = re.findall(rb"(<(\w+)[^>]*/>)", font[1])
        return b"<font>%s</font>" % b"".join(
            xml for xml, _ in sorted(properties, key=lambda p: _FONT_ORDER.index(p[1]))
        )

    return re.sub(rb"<font>(.*?)</font>", ordered, part) if name == "xl/styles.xml" else part


def _packed(workbook: Workbook, canvases: list[Canvas]) -> bytes:
    loose = io.BytesIO()
    packed = io.BytesIO()
    # Workbook.save would stamp the time into the properties, and zipfile stamps each part.
    ExcelWriter(workbook, zipfile.ZipFile(loose, "w")).save()
    canvas_of = {canvas.worksheet.path.lstrip("/"): canvas for canvas in canvases}
    with zipfile.ZipFile(loose) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            part = zipfile.ZipInfo(name, _NO_TIME.timetuple()[:6])
            part.create_system = 0
            content = source.read(name)
            content = canvas_of[name].with_cells(content) if name in canvas_of else _in_order(name, content)
            target.writestr(part, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()
