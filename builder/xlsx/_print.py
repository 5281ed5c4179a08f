"""How a sheet falls on A4 pages."""

import itertools

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from fishsheets.builder.layout import theme
from fishsheets.builder.layout.placement import PORTRAIT_WIDTH, Layout, has_groups, long_grid
from fishsheets.builder.model.blocks import Charts, Listing
from fishsheets.builder.model.book import Sheet
from fishsheets.file_format import column_letters

# In digits and in points, at full size, with some room for other fonts.
_PAGE_WIDTH = {"portrait": 92, "landscape": 136}
_PAGE_HEIGHT = {"portrait": 690, "landscape": 460}
_WIDEST_SQUEEZED = 210  # rather than a further page for a column or two
_ROW_IN_DIGITS = 2.9
_MOST_ROWS_SQUEEZED = {"portrait": 72, "landscape": 52}


def set_up_print(worksheet: Worksheet, sheet: Sheet, layout: Layout) -> None:
    setup = worksheet.page_setup
    setup.paperSize = 9  # A4
    is_tall = sheet.is_one_page and layout.bottom * _ROW_IN_DIGITS > sum(layout.widths)
    setup.orientation = "portrait" if is_tall or sum(layout.widths) <= PORTRAIT_WIDTH else "landscape"
    worksheet.page_margins = PageMargins(left=0.55, right=0.55, top=0.6, bottom=0.75, header=0.3, footer=0.35)
    is_one_wide = len(layout.pages) == 1 or (sum(layout.widths) <= _WIDEST_SQUEEZED and not sheet.printed_rows)
    # Repeating the label column would repeat a cut-off title, so a wide sheet's goes in the page header.
    top = 1 if is_one_wide else layout.tops[0]
    right = layout.pages[0][-1] if sheet.printed_rows else len(layout.widths)
    bottom = min(layout.bottom, sheet.printed_rows or layout.bottom)
    worksheet.print_area = f"A{top}:{column_letters(right)}{bottom}"
    assert worksheet.oddHeader is not None and worksheet.oddFooter is not None
    worksheet.oddFooter.left.text = "&F: &A"
    worksheet.oddFooter.right.text = "Page &P of &N"
    if (grid := long_grid(sheet)) is not None:
        headings = grid.labels.placed.top - 1
        worksheet.print_title_rows = f"{headings - has_groups(grid)}:{headings}"
    for block, row in zip(sheet.blocks, layout.tops, strict=True):
        if isinstance(block, Listing) and block.headings:
            worksheet.print_title_rows = f"{row}:{row}"
    if is_one_wide:
        worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        has_charts = any(isinstance(block, Charts) for block in sheet.blocks)
        squeezed = bottom <= _MOST_ROWS_SQUEEZED[setup.orientation] * (1.25 if has_charts else 1)
        setup.fitToWidth = 1
        setup.fitToHeight = int(squeezed or sheet.is_one_page)
        if not setup.fitToHeight:
            _break_between_blocks(worksheet, layout, min(1, _PAGE_WIDTH[setup.orientation] / sum(layout.widths)))
        return
    worksheet.oddHeader.left.text = "&B" + sheet.title[:100].replace("&", "&&")
    # Fitting to pages would override the breaks between tables.
    labels = sum(layout.widths[: layout.repeated_columns])
    later = [labels + sum(layout.widths[page.start - 1 : page.stop - 1]) for page in layout.pages[1:]]
    setup.scale = max(10, min(100, int(100 * _PAGE_WIDTH["landscape"] / max(layout.page_width, *later))))
    worksheet.print_title_cols = f"A:{column_letters(layout.repeated_columns)}"
    for page in layout.pages[:-1]:
        worksheet.col_breaks.append(Break(id=page[-1]))


def _break_between_blocks(worksheet: Worksheet, layout: Layout, scale: float) -> None:
    """So that a table which fits on a page is not parted from its headings."""
    room = _PAGE_HEIGHT[worksheet.page_setup.orientation or "portrait"] / scale
    heights = {row: size.height for row, size in worksheet.row_dimensions.items() if size.height}
    used = 0.0
    for top, end in itertools.pairwise([1, *layout.tops[1:], layout.bottom + 1]):
        height = sum(heights.get(row, theme.LINE_HEIGHT) for row in range(top, end))
        if height <= room < used + height:
            worksheet.row_breaks.append(Break(id=top - 1))
            used = 0
        used = (used + height) % room
