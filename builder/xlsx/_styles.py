"""The theme as openpyxl's cell styles and conditional formats."""

from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Alignment, Border, Color, Font, NamedStyle, PatternFill, Protection, Side
from openpyxl.styles.differential import DifferentialStyle

from fishsheets.builder.layout import theme


def named_styles() -> list[NamedStyle]:
    thin = Side("thin", color=theme.RULE)
    ruled = Border(bottom=thin)
    boxed = Border(left=thin, right=thin, top=thin, bottom=thin)
    # No indent on the right: LibreOffice drops it from some cells of a row, and the columns then zigzag.
    left = Alignment("left", "center")
    right = Alignment("right", "center")
    wrapped = Alignment("left", "center", wrap_text=True)
    total = Border(top=Side("thin", color=theme.NAVY))
    on_navy = _font("FFFFFF", bold=True)
    return [
        NamedStyle(theme.TITLE, _font(theme.NAVY, 18, bold=True), alignment=left),
        NamedStyle(theme.PURPOSE, _font(theme.GREY), alignment=left),
        NamedStyle(theme.STATUS, _font("1B6E3C", bold=True), alignment=left),
        NamedStyle(theme.CAPTION, _font(theme.NAVY, 13, bold=True), alignment=left),
        NamedStyle(theme.TEXT, _font(), alignment=left),
        NamedStyle(theme.ASIDE, _font(theme.GREY), alignment=Alignment("left", "center", indent=1)),
        NamedStyle(theme.SENTENCE, _font(bold=True), alignment=left),
        NamedStyle(theme.GROUP, _font(theme.NAVY, bold=True), _fill("DCE6F1"), alignment=left),
        NamedStyle(
            theme.HEADING,
            on_navy,
            _fill(theme.NAVY),
            Border(left=Side("thin", color="5B7497")),
            alignment=Alignment("right", "bottom", wrap_text=True),
        ),
        NamedStyle(
            theme.LABEL_HEADING, on_navy, _fill(theme.NAVY), alignment=Alignment("left", "bottom", wrap_text=True)
        ),
        NamedStyle(theme.LABEL, _font(), border=ruled, alignment=left),
        NamedStyle(theme.TERM, _font(bold=True), border=ruled, alignment=wrapped),
        NamedStyle(theme.LISTED, _font(), border=ruled, alignment=wrapped),
        NamedStyle(theme.LINK, Font(theme.FONT, 11, color="0B5CAD", u="single"), border=ruled, alignment=wrapped),
        NamedStyle(theme.INPUT, _font("0000C0"), _fill("FFF8DC"), boxed, right, protection=Protection(locked=False)),
        NamedStyle(theme.FIXED, _font(theme.GREY), border=ruled, alignment=right),
        NamedStyle(theme.WORKING, _font(), border=ruled, alignment=right),
        NamedStyle(theme.EXCEPTION, _font(italic=True), _fill("EFEFEF"), ruled, right),
        NamedStyle(theme.RESULT, _font(theme.NAVY, bold=True), _fill("EAF2FA"), ruled, right),
        NamedStyle(theme.VERDICT, _font("1B6E3C", bold=True), border=ruled, alignment=right),
        NamedStyle(theme.TOTAL, _font(bold=True), border=total, alignment=right),
        NamedStyle(theme.TOTAL_LABEL, _font(bold=True), border=total, alignment=left),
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


def _font(colour: str = theme.INK, size: int = 11, *, bold: bool = False, italic: bool = False) -> Font:
    return Font(theme.FONT, size, b=bold, i=italic, color=colour)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", colour)
