"""Native, live charts."""

import bisect
import itertools
from collections.abc import Iterator, Sequence

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumFmt, NumRef, StrData, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import Legend
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.worksheet.worksheet import Worksheet

from fishsheets.builder.layout import theme
from fishsheets.builder.layout.placement import Layout
from fishsheets.builder.model.blocks import Chart, Charts, Grid, Plot, Trace
from fishsheets.builder.model.book import Book
from fishsheets.builder.model.limits import BuildError, check_text
from fishsheets.builder.model.table import Table
from fishsheets.file_format import column_letters, sheet_prefix

from .render import address

_EMU_PER_DIGIT = 7 * 9525
_MOST_LABELLED_BARS = 18
_MOST_LARGE_MARKERS = 15
_MOST_TICKS = 7


def draw_charts(worksheet: Worksheet, block: Charts, top: int, layout: Layout, book: Book) -> None:
    share = layout.page_width / len(block.charts)
    for number, chart in enumerate(block.charts):
        drawn = _plot(chart, book) if isinstance(chart, Plot) else _chart(chart, book)
        drawn.anchor = TwoCellAnchor(  # type: ignore[assignment]
            _from=_marker(layout, number * share + 0.2, top),
            to=_marker(layout, (number + 1) * share - 0.5, top + block.height),
        )
        worksheet.add_chart(drawn)


def _numbers(cells: str, number_format: str = "General") -> NumRef:
    """With room for the points, which the evaluator stores: Protected View and previews draw only those."""
    return NumRef(cells, NumData(formatCode=number_format, ptCount=0))


def _texts(cells: str) -> StrRef:
    return StrRef(cells, StrData(ptCount=0))


def _marker(layout: Layout, across: float, row: int) -> AnchorMarker:
    edges = [0.0, *itertools.accumulate(layout.widths)]
    column = bisect.bisect_right(edges, across) - 1
    return AnchorMarker(col=column, colOff=int((across - edges[column]) * _EMU_PER_DIGIT), row=row - 1)


def _chart(chart: Chart, book: Book) -> BarChart | ScatterChart:
    grid = _grid_of(chart.tables, book)
    live = book.live_labels.get(grid.rows[-1].whole)
    labels = sheet_prefix(grid.labels.placed.sheet) + address(grid.labels)
    drawn: BarChart | ScatterChart
    if chart.style == "bars":
        drawn = _bars(chart, labels, grid.labels.height)
    elif live is None and any(isinstance(label, str) for label in grid.rows[-1].labels):
        raise BuildError(f"the chart {chart.title!r} draws lines, so its rows need numbers as labels")
    else:
        drawn = _lines(chart, labels, grid.labels.height)
        if live is None:
            _span_labels(drawn.x_axis, [float(label) for label in grid.rows[-1].labels])
    _finish(drawn, chart.title)
    _dress(drawn.x_axis, grid.labels.title if live is None else live.title, "General")
    _dress(drawn.y_axis, chart.value_title, chart.value_format)
    drawn.y_axis.scaling.min = 0 if chart.from_zero else None
    return drawn


def _finish(drawn: BarChart | ScatterChart, title: str) -> None:
    drawn.title = _title(title, 12, bold=True)
    drawn.legend = Legend(legendPos="b", overlay=False, txPr=_lettering(10)) if len(drawn.series) > 1 else None
    drawn.varyColors = False
    drawn.roundedCorners = False
    drawn.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(solidFill=theme.RULE))
    drawn.x_axis.axPos = "b"
    drawn.x_axis.tickLblPos = "low"
    drawn.x_axis.majorGridlines = None
    drawn.y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill=theme.RULE)))


def _plot(plot: Plot, book: Book) -> ScatterChart:
    drawn = ScatterChart(scatterStyle="lineMarker")
    symbols = itertools.cycle(theme.SERIES_MARKERS)
    for trace in plot.traces:
        for column, (heading, x, y) in enumerate(_runs_of(trace, book)):
            number = len(drawn.series)
            place_in_theme = number if trace.colour is None else trace.colour
            colour = theme.SERIES_COLOURS[place_in_theme % len(theme.SERIES_COLOURS)]
            series = XYSeries(number, number, tx=heading)
            series.xVal = AxDataSource(_numbers(x))
            series.yVal = NumDataSource(_numbers(y))
            series.smooth = False
            if trace.style in ("line", "dashes", "fan"):
                line = LineProperties(solidFill=colour, w=22_000)
                if trace.style == "dashes" or (trace.style == "fan" and column != trace.y.width // 2):
                    line = LineProperties(solidFill=colour, w=12_000, prstDash="dash")
                series.marker = Marker("none")
            else:
                line = LineProperties(noFill=True)
                filled = GraphicalProperties(solidFill=colour)
                if trace.style == "marks":
                    series.marker = Marker(next(symbols), 9, filled)
                else:
                    series.marker = Marker("circle", 4, filled)
            series.graphicalProperties = GraphicalProperties(ln=line)
            drawn.series.append(series)
    _finish(drawn, plot.title)
    _dress(drawn.x_axis, plot.x_title, plot.x_format)
    _dress(drawn.y_axis, plot.y_title, plot.y_format)
    drawn.x_axis.scaling.min = drawn.y_axis.scaling.min = 0
    if plot.x_labels is not None:
        _span_labels(drawn.x_axis, [float(label) for label in plot.x_labels.labels])
    return drawn


def _runs_of(trace: Trace, book: Book) -> Iterator[tuple[SeriesLabel, str, str]]:
    """The heading, the x cells and the y cells of each series."""

    def cells(table: Table, column: int, first: int, last: int) -> str:
        place = table.placed
        letters = column_letters(table.placed.left + column)
        start = f"{sheet_prefix(place.sheet)}${letters}${place.top + first}"
        return start if first == last else f"{start}:${letters}${place.top + last}"

    x = trace.x
    y = trace.y
    if trace.style == "marks":
        labels = _grid_of([x, y], book).labels
        for row in range(y.height):
            yield SeriesLabel(_texts(cells(labels, 0, row, row))), cells(x, 0, row, row), cells(y, 0, row, row)
        return
    for column in range(y.width):
        if y.columns is None:
            heading = SeriesLabel(v=trace.name or y.title)
        else:
            heading = SeriesLabel(_texts(cells(y, column, -1, -1)))
        yield heading, cells(x, 0, 0, x.height - 1), cells(y, column, 0, y.height - 1)


def _grid_of(tables: Sequence[Table], book: Book) -> Grid:
    for block in (block for sheet in book.sheets for block in sheet.blocks):
        if isinstance(block, Grid) and all(table in block.tables for table in tables):
            return block
    raise BuildError(f"the tables of a chart of {tables[0].name!r} must stand in one grid")


def _columns(chart: Chart) -> Iterator[tuple[SeriesLabel, NumDataSource, str]]:
    """The heading, the values and the colour of each series."""
    colours = itertools.cycle(theme.SERIES_COLOURS)
    for table in chart.tables:
        place = table.placed
        for column in range(place.left, place.left + table.width):
            letters = column_letters(column)
            start = f"{sheet_prefix(place.sheet)}${letters}$"
            cells = f"{start}{place.top}:${letters}${place.top + table.height - 1}"
            heading = SeriesLabel(_texts(f"{start}{place.top - 1}"))
            if chart.series_word and table.columns is not None:
                heading = SeriesLabel(v=f"{chart.series_word} {table.columns.labels[column - place.left]}")
            yield heading, NumDataSource(_numbers(cells, table.format.code)), next(colours)


def _bars(chart: Chart, labels: str, count: int) -> BarChart:
    drawn = BarChart(gapWidth=80, overlap=-5)
    columns = list(_columns(chart))
    for number, (heading, values, colour) in enumerate(columns):
        series = Series(number, number, tx=heading, val=values, cat=AxDataSource(strRef=_texts(labels)))
        series.graphicalProperties = GraphicalProperties(solidFill=colour)
        series.invertIfNegative = False
        if chart.labelled and count * len(columns) <= _MOST_LABELLED_BARS:
            # openpyxl would write a format here without an attribute that Excel needs; the cells' own serves.
            series.dLbls = DataLabelList(txPr=_lettering(10), dLblPos="outEnd", showVal=True)
            for other in ("showLegendKey", "showCatName", "showSerName", "showPercent", "showBubbleSize"):
                setattr(series.dLbls, other, False)
        drawn.series.append(series)
    return drawn


def _span_labels(axis: NumericAxis | TextAxis, labels: list[float]) -> None:
    """Left to itself, an axis of years may start at 0, or tick at half years."""
    low = min(labels)
    high = max(labels)
    if not isinstance(axis, NumericAxis) or any(label % 1 for label in labels) or low == high:
        return
    steps = (size * 10**power for power in itertools.count() for size in (1, 2, 5))
    axis.majorUnit = step = next(step for step in steps if high - low <= _MOST_TICKS * step)
    axis.scaling.min = low - low % step
    axis.scaling.max = high + -high % step


def _lines(chart: Chart, labels: str, count: int) -> ScatterChart:
    drawn = ScatterChart(scatterStyle="lineMarker")
    symbols = itertools.cycle(theme.SERIES_MARKERS)
    for number, (heading, values, colour) in enumerate(_columns(chart)):
        series = XYSeries(number, number, tx=heading, yVal=values, xVal=AxDataSource(_numbers(labels)))
        series.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=colour, w=22_000))
        filled = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        series.marker = Marker(next(symbols), 6 if count <= _MOST_LARGE_MARKERS else 3, filled)
        series.smooth = False
        drawn.series.append(series)
    return drawn


def _dress(axis: NumericAxis | TextAxis, title: str, number_format: str) -> None:
    axis.delete = False  # openpyxl 3.1 hides axes unless told
    axis.title = _title(title, 10)
    axis.txPr = _lettering(10)
    axis.numFmt = NumFmt(number_format, sourceLinked=False)
    axis.majorTickMark = "out"
    axis.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=theme.GREY))


def _letters(size: int, bold: bool = False) -> CharacterProperties:
    colour = theme.NAVY if bold else theme.INK
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour, latin=Font(typeface=theme.FONT))


def _lettering(size: int) -> RichText:
    paragraph = Paragraph(ParagraphProperties(defRPr=_letters(size)), _letters(size))
    paragraph.r = []
    return RichText(p=[paragraph])


def _title(text: str, size: int, bold: bool = False) -> Title:
    check_text(text)
    run = RegularTextRun(_letters(size, bold), text)
    paragraph = Paragraph(ParagraphProperties(defRPr=_letters(size, bold)), r=[run])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
