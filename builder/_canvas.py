"""Cells, names and guards put on one openpyxl worksheet."""

from copy import copy
from typing import Any

from openpyxl.cell import Cell
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from fishsheets._vocabulary import Role, column_letters, escape_cell_text, sheet_prefix

from . import _theme as theme
from ._blocks import PASSED
from ._limits import check_text
from ._render import address, render
from ._table import Allowed, Table


class Canvas:
    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        self._looks: dict[tuple[str, str], Any] = {}

    def put(self, row: int, column: int, value: str | float | None, style: str, number_format: str = "General") -> Cell:
        """A constant. Text stays text, whatever it looks like."""
        cell = self._styled(row, column, style, number_format)
        if isinstance(value, str):
            check_text(value)
            cell.value = escape_cell_text(value) or None
            if cell.data_type in ("f", "e") or value.startswith(("=", "+", "-", "@")):
                cell.data_type = "s"
                cell.quotePrefix = True  # and stays text when someone edits it
        else:
            cell.value = value
        return cell

    def fill(self, table: Table, style: str | None = None) -> None:
        """A table's values or formulas, in the style of its role unless another is given."""
        place, style = table.placed, style or theme.OF_ROLE[table.role]
        if table.values is not None:
            for row, values in enumerate(table.values.tolist(), start=place.top):
                for column, value in enumerate(values, start=place.left):
                    self.put(row, column, value, style, table.format.code)
            return
        for (row, column), formula in render(table).items():
            look = theme.EXCEPTION if formula.is_exception else style
            self._styled(place.top + row, place.left + column, look, table.format.code).value = formula.text

    def declare(self, table: Table, style: str | None = None) -> None:
        """Fill a table, name it and guard it."""
        self.fill(table, style)
        self.name(table.name, table.placed.top, table.placed.left, table.height, table.width)
        cells = address(table).replace("$", "")
        first = cells.partition(":")[0]
        if table.allowed is not None:
            self._guard(cells, first, table.title, table.allowed)
        elif table.role is Role.CHECK:
            self.worksheet.conditional_formatting.add(cells, theme.alarm(f'{first}<>"{PASSED}"'))
        elif table.format.shaded_to:
            self.worksheet.conditional_formatting.add(cells, theme.shading(table.format.shaded_to))
        elif word := table.format.flagged:
            self.worksheet.conditional_formatting.add(cells, theme.flag(f'LEFT({first},{len(word)})="{word}"'))

    def name(self, name: str, top: int, left: int, height: int, width: int) -> None:
        first = f"${column_letters(left)}${top}"
        last = f"${column_letters(left + width - 1)}${top + height - 1}"
        target = sheet_prefix(self.worksheet.title) + (first if first == last else f"{first}:{last}")
        assert self.worksheet.parent is not None
        self.worksheet.parent.defined_names[name] = DefinedName(name, attr_text=target)

    def rule_left(self, rows: range, column: int) -> None:
        ruled: dict[Any, Any] = {}
        for row in rows:
            cell: Any = self.worksheet.cell(row, column)
            before = tuple(cell._style or ())
            if before in ruled:
                cell._style = copy(ruled[before])
            else:
                cell.border = theme.with_left_rule(cell.border)
                ruled[before] = copy(cell._style)

    def set_height(self, row: int, points: float) -> None:
        self.worksheet.row_dimensions[row].height = min(409.0, points)  # Excel's tallest row

    def _guard(self, cells: str, first: str, title: str, allowed: Allowed) -> None:
        """Refuse a bad value as it is typed, and show it in red if it is pasted."""
        limits = [f"{first}{symbol}{limit:.15G}" for symbol, limit in allowed.conditions()]
        limits += [f"{first}=INT({first})"] * allowed.whole
        valid = f"AND({','.join([f'ISNUMBER({first})', *limits])})"
        validation = DataValidation(type="custom", formula1=valid, allow_blank=allowed.blank, sqref=cells)
        if allowed.choices:
            options = [f'{first}="{option}"' for option in allowed.choices]
            valid = f"OR({','.join(options)})"
            validation.type, validation.formula1 = "list", f'"{",".join(allowed.choices)}"'
        elif allowed.at_least is not None and allowed.above is None:
            # LibreOffice and older programs know the plain kinds better than a custom formula.
            validation.type, validation.formula1 = "whole" if allowed.whole else "decimal", f"{allowed.at_least:.15G}"
            validation.operator = "greaterThanOrEqual" if allowed.at_most is None else "between"
            validation.formula2 = None if allowed.at_most is None else f"{allowed.at_most:.15G}"
        validation.showErrorMessage = True
        validation.errorTitle = "Not a possible value"
        validation.error = f"{title[:150]} must be {allowed}."
        self.worksheet.add_data_validation(validation)
        invalid = f"NOT(OR(ISBLANK({first}),{valid}))" if allowed.blank else f"NOT({valid})"
        self.worksheet.conditional_formatting.add(cells, theme.alarm(invalid))

    def _styled(self, row: int, column: int, style: str, number_format: str) -> Cell:
        cell: Any = self.worksheet.cell(row, column)
        # Copying a resolved style is many times faster than having openpyxl resolve it for each cell.
        if (style, number_format) in self._looks:
            cell._style = copy(self._looks[style, number_format])
        else:
            cell.style, cell.number_format = style, number_format
            self._looks[style, number_format] = copy(cell._style)
        assert isinstance(cell, Cell)
        return cell
