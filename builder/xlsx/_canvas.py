"""Cells, names and guards put on one worksheet."""

from typing import Any, NamedTuple

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Protection
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from fishsheets.builder.layout import theme
from fishsheets.builder.model.blocks import PASSED
from fishsheets.builder.model.limits import check_text
from fishsheets.builder.model.table import Allowed, Table
from fishsheets.file_format import Role, column_letters, sheet_prefix

from . import _styles as styles
from ._sheet_data import formulas_xml, key_of, value_xml, with_cells
from .render import Renderer, address, formulas_of


class _Look(NamedTuple):
    style: str
    number_format: str = "General"
    is_quoted: bool = False  # text that stays text when someone edits it
    is_sample: bool = False
    has_left_rule: bool = False


class Canvas:
    def __init__(self, worksheet: Worksheet, renderer: Renderer) -> None:
        self.worksheet = worksheet
        self._renderer = renderer
        self._styles: dict[int, int] = {}
        self._contents: dict[int, str] = {}
        self._numbers: dict[_Look, int] = {}
        self._looks: dict[int, _Look] = {}
        self._ruled: dict[int | None, int] = {}

    def with_cells(self, saved_sheet: bytes) -> bytes:
        """The sheet's XML as openpyxl saved it, with the cells put in."""
        heights = {row: size.height for row, size in self.worksheet.row_dimensions.items() if size.height}
        return with_cells(saved_sheet, self._styles, self._contents, heights)

    def put(self, row: int, column: int, value: str | float | None, style: str, number_format: str = "General") -> None:
        """A constant. Text stays text, whatever it looks like."""
        is_quoted = False
        if isinstance(value, str):
            check_text(value)
            is_quoted = value.startswith(("=", "+", "-", "@", "#"))
        self._put(key_of(row, column), _Look(style, number_format, is_quoted), value_xml(value))

    def put_sample(self, row: int, column: int, text: str, style: str) -> None:
        self._put(key_of(row, column), _Look(style, is_sample=True), value_xml(text))

    def _put(self, key: int, look: _Look, content: str) -> None:
        self._styles[key] = self._number(look)
        self._contents[key] = content

    def put_link(self, row: int, column: int, sheet: str) -> None:
        self.put(row, column, sheet, theme.LINK)
        cell = self.worksheet.cell(row, column)
        assert isinstance(cell, Cell)
        cell.hyperlink = Hyperlink(cell.coordinate, location=sheet_prefix(sheet) + "A1")

    def fill(self, table: Table, style: str | None = None) -> None:
        """A table's values or formulas, in the style of its role unless another is given."""
        place = table.placed
        style = style or theme.OF_ROLE[table.role]
        if table.values is not None:
            for row, values in enumerate(table.values.tolist(), start=place.top):
                for column, value in enumerate(values, start=place.left):
                    self.put(row, column, value, style, table.format.code)
            return
        for run in self._renderer.runs_of(table):
            number = self._number(_Look(theme.EXCEPTION if run.is_exception else style, table.format.code))
            keys = key_of(run.rows + place.top, run.columns + place.left).tolist()
            self._styles.update(dict.fromkeys(keys, number))
            self._contents.update(zip(keys, formulas_xml(formulas_of(run, table)), strict=True))

    def declare(self, table: Table, style: str | None = None) -> None:
        """Fill a table, name it and guard it."""
        self.fill(table, style)
        self.name(table.name, table.placed.top, table.placed.left, table.height, table.width)
        cells = address(table).replace("$", "")
        first = cells.partition(":")[0]
        if table.allowed is not None:
            self._guard(cells, first, table.title, table.allowed)
        elif table.role is Role.CHECK:
            self.worksheet.conditional_formatting.add(cells, styles.alarm(f'{first}<>"{PASSED}"'))
        elif table.format.shaded_to:
            self.worksheet.conditional_formatting.add(cells, styles.shading(table.format.shaded_to))
        elif word := table.format.flagged:
            self.worksheet.conditional_formatting.add(cells, styles.flag(f'LEFT({first},{len(word)})="{word}"'))

    def name(self, name: str, top: int, left: int, height: int, width: int) -> None:
        first = f"${column_letters(left)}${top}"
        last = f"${column_letters(left + width - 1)}${top + height - 1}"
        target = sheet_prefix(self.worksheet.title) + (first if first == last else f"{first}:{last}")
        assert self.worksheet.parent is not None
        self.worksheet.parent.defined_names[name] = DefinedName(name, attr_text=target)

    def rule_left(self, rows: range, column: int) -> None:
        for row in rows:
            key = key_of(row, column)
            self._styles[key] = self._with_left_rule(self._styles.get(key))
            self._contents.setdefault(key, value_xml(None))

    def _with_left_rule(self, number: int | None) -> int:
        if number not in self._ruled:
            look = _Look("Normal") if number is None else self._looks[number]
            self._ruled[number] = self._number(look._replace(has_left_rule=True))
        return self._ruled[number]

    def set_height(self, row: int, points: float) -> None:
        self.worksheet.row_dimensions[row].height = min(409.0, points)  # Excel's tallest row

    def _guard(self, cells: str, first: str, title: str, allowed: Allowed) -> None:
        """Refuse a bad value as it is typed, and show it in red if it is pasted."""
        limits = [f"{first}{symbol}{limit:.15G}" for symbol, limit in allowed.conditions()]
        if allowed.whole:
            limits.append(f"{first}=INT({first})")
        valid = f"AND({','.join([f'ISNUMBER({first})', *limits])})"
        validation = DataValidation(type="custom", formula1=valid, allow_blank=allowed.blank, sqref=cells)
        if allowed.choices:
            options = [f'{first}="{option}"' for option in allowed.choices]
            valid = f"OR({','.join(options)})"
            validation.type = "list"
            validation.formula1 = f'"{",".join(allowed.choices)}"'
        elif allowed.at_least is not None and allowed.above is None:
            # LibreOffice and older programs know the plain kinds better than a custom formula.
            validation.type = "whole" if allowed.whole else "decimal"
            validation.formula1 = f"{allowed.at_least:.15G}"
            validation.operator = "greaterThanOrEqual" if allowed.at_most is None else "between"
            validation.formula2 = None if allowed.at_most is None else f"{allowed.at_most:.15G}"
        validation.showErrorMessage = True
        validation.errorTitle = "Not a possible value"
        validation.error = f"{title[:150]} must be {allowed}."
        self.worksheet.add_data_validation(validation)
        invalid = f"NOT(OR(ISBLANK({first}),{valid}))" if allowed.blank else f"NOT({valid})"
        self.worksheet.conditional_formatting.add(cells, styles.alarm(invalid))

    def _number(self, look: _Look) -> int:
        """The number under which the workbook's styles have this look."""
        if look not in self._numbers:
            cell: Any = Cell(self.worksheet, 1, 1)
            cell.style = look.style
            cell.number_format = look.number_format
            cell.quotePrefix = look.is_quoted
            if look.is_sample:
                cell.alignment = Alignment("left", "center")
                cell.protection = Protection(locked=True)
            if look.has_left_rule:
                cell.border = styles.with_left_rule(cell.border)
            self._numbers[look] = cell.style_id
            self._looks[cell.style_id] = look
        return self._numbers[look]
