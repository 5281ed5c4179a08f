"""How everything looks. No other module chooses a colour or a font."""

from typing import Literal

from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Alignment, Border, Color, Font, NamedStyle, PatternFill, Protection, Side
from openpyxl.styles.differential import DifferentialStyle

from fishsheets.file_format import Role

TITLE = "Sheet title"
PURPOSE = "Sheet purpose"
STATUS = "Status line"
CAPTION = "Caption"
TEXT = "Body text"
ASIDE = "Aside"
SENTENCE = "Live sentence"
GROUP = "Column group"
HEADING = "Column heading"
LABEL_HEADING = "Label heading"
LABEL = "Row label"
TERM = "Listed term"
LISTED = "Listed text"
LINK = "Sheet link"
INPUT = "Input cell"
FIXED = "Fixed when built"
WORKING = "Working cell"
EXCEPTION = "Other rule"
RESULT = "Result cell"
VERDICT = "Verdict"
TOTAL = "Total line"
TOTAL_LABEL = "Total label"

OF_ROLE = {
    Role.SETTING: LISTED,
    Role.INPUT: INPUT,
    Role.WORKING: WORKING,
    Role.RESULT: RESULT,
    Role.CHECK: VERDICT,
    Role.NOTE: SENTENCE,
}

FONT = "Calibri"
LINE_HEIGHT = 15.0
TITLE_HEIGHT = 30.0
CAPTION_HEIGHT = 21.0
NAVY = "17365D"
INK = "1F2933"
GREY = "52606D"
RULE = "D5DCE4"
TAB_COLOURS = {Role.INPUT: "F2C94C", Role.RESULT: NAVY}
# The first six stay distinct under colour blindness (Okabe and Ito 2008); markers tell the rest apart.
SERIES_COLOURS = (
    *("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00"),
    *("000000", "7F7F7F", "6A3D9A", "8C6D1F", "17365D", "A6B727"),
)
SERIES_MARKERS: tuple[Literal["circle", "square", "triangle", "diamond"], ...] = (
    "circle",
    "square",
    "triangle",
    "diamond",
)


def styles() -> list[NamedStyle]:
    thin = Side("thin", color=RULE)
    ruled = Border(bottom=thin)
    boxed = Border(left=thin, right=thin, top=thin, bottom=thin)
    # No indent on the right: LibreOffice drops it from some cells of a row, and the columns then zigzag.
    left = Alignment("left", "center")
    right = Alignment("right", "center")
    wrapped = Alignment("left", "center", wrap_text=True)
    total = Border(top=Side("thin", color=NAVY))
    on_navy = _font("FFFFFF", bold=True)
    return [
        NamedStyle(TITLE, _font(NAVY, 18, bold=True), alignment=left),
        NamedStyle(PURPOSE, _font(GREY), alignment=left),
        NamedStyle(STATUS, _font("1B6E3C", bold=True), alignment=left),
        NamedStyle(CAPTION, _font(NAVY, 13, bold=True), alignment=left),
        NamedStyle(TEXT, _font(), alignment=left),
        NamedStyle(ASIDE, _font(GREY), alignment=Alignment("left", "center", indent=1)),
        NamedStyle(SENTENCE, _font(bold=True), alignment=left),
        NamedStyle(GROUP, _font(NAVY, bold=True), _fill("DCE6F1"), alignment=left),
        NamedStyle(
            HEADING,
            on_navy,
            _fill(NAVY),
            Border(left=Side("thin", color="5B7497")),
            alignment=Alignment("right", "bottom", wrap_text=True),
        ),
        NamedStyle(LABEL_HEADING, on_navy, _fill(NAVY), alignment=Alignment("left", "bottom", wrap_text=True)),
        NamedStyle(LABEL, _font(), border=ruled, alignment=left),
        NamedStyle(TERM, _font(bold=True), border=ruled, alignment=wrapped),
        NamedStyle(LISTED, _font(), border=ruled, alignment=wrapped),
        NamedStyle(LINK, Font(FONT, 11, color="0B5CAD", u="single"), border=ruled, alignment=wrapped),
        NamedStyle(INPUT, _font("0000C0"), _fill("FFF8DC"), boxed, right, protection=Protection(locked=False)),
        NamedStyle(FIXED, _font(GREY), border=ruled, alignment=right),
        NamedStyle(WORKING, _font(), border=ruled, alignment=right),
        NamedStyle(EXCEPTION, _font(italic=True), _fill("EFEFEF"), ruled, right),
        NamedStyle(RESULT, _font(NAVY, bold=True), _fill("EAF2FA"), ruled, right),
        NamedStyle(VERDICT, _font("1B6E3C", bold=True), border=ruled, alignment=right),
        NamedStyle(TOTAL, _font(bold=True), border=total, alignment=right),
        NamedStyle(TOTAL_LABEL, _font(bold=True), border=total, alignment=left),
    ]


def with_left_rule(border: Border) -> Border:
    """The line between one table and the next."""
    return Border(Side("thin", color="8497B0"), border.right, border.top, border.bottom)


def alarm(condition: str) -> Rule:
    """White on red wherever a formula holds."""
    look = DifferentialStyle(font=Font(color="FFFFFF", b=True), fill=PatternFill("solid", "C00000", "C00000"))
    return Rule(type="expression", dxf=look, formula=[condition])


def flag(condition: str) -> Rule:
    """For what is no fault, but must not be missed."""
    return Rule(type="expression", dxf=DifferentialStyle(font=Font(color="B34700", b=True)), formula=[condition])


def shading(limit: float) -> Rule:
    """Blue below zero and orange above, pale enough to read the number, which carries the sign too."""
    stops = [FormatObject("num", value) for value in (-limit, 0, limit)]
    return Rule(
        type="colorScale", colorScale=ColorScale(stops, [Color(c) for c in ("FF7FB8E0", "FFFFFFFF", "FFF2A65A")])
    )


def _font(colour: str = INK, size: int = 11, *, bold: bool = False, italic: bool = False) -> Font:
    return Font(FONT, size, b=bold, i=italic, color=colour)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", colour)
