"""A saved workbook: its sheets, its defined names and its stored values."""

from __future__ import annotations

import copy
import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator import limits
from fishsheets.file_format import Value, column_letters, sheet_prefix

from ._cells import Area, Cell, Integers, Objects, parse_corners
from ._package import Package, read_file
from ._sheet import Context, Sheet
from ._xml import MalformedError, rich_text

_TRUE = ("1", "true")


@dataclass(frozen=True)
class DefinedName:
    name: str
    scope: int | None  # the sheet that it belongs to, if it is not the whole workbook's
    formula: str


class Workbook:
    def __init__(self, content: bytes | dict[str, bytes], source: str) -> None:
        self.source = source
        self.package = package = Package(content, source)
        main = next((r.part for r in package.relationships("").values() if r.kind == "officeDocument"), "")
        if not main.endswith(".xml") or (root := package.tree(main)).tag != "workbook":
            raise package.refusal("not an .xlsx workbook: save it as an Excel Workbook (.xlsx)")
        related = package.relationships(main)
        self.shared_strings_part = next((r.part for r in related.values() if r.kind == "sharedStrings"), None)
        self.styles_part = next((r.part for r in related.values() if r.kind == "styles"), None)
        strings = package.tree(self.shared_strings_part).iterfind("si") if self.shared_strings_part else ()
        self.context = Context(
            source, [rich_text(item) for item in strings], _setting(root, "workbookPr", "date1904") in _TRUE
        )
        self.rounds_to_display = _setting(root, "calcPr", "fullPrecision") in ("0", "false")
        links = (related.get(item.get("id", "")) for item in root.iterfind("externalReferences/externalReference"))
        self.link_parts = [None if link is None else link.part for link in links]  # of [1], [2] and so on

        self.sheets: list[Sheet] = []
        self.hidden_sheets: set[int] = set()
        scopes: dict[str | None, int | None] = {None: None}
        for position, item in enumerate(root.iterfind("sheets/sheet")):
            relationship = related.get(item.get("id", ""))
            if relationship is None:
                raise package.refusal(f"the sheet {item.get('name')!r} is listed but missing")
            if relationship.kind == "worksheet":
                scopes[str(position)] = len(self.sheets)
                if item.get("state", "visible") != "visible":
                    self.hidden_sheets.add(len(self.sheets))
                self._add_sheet(item.get("name", ""), relationship.part)
        self._sheet_numbers = {sheet.name.casefold(): number for number, sheet in enumerate(self.sheets)}
        if len(self._sheet_numbers) < len(self.sheets):
            raise package.refusal("two sheets have one name")
        names = [
            DefinedName(item.get("name", ""), scopes[item.get("localSheetId")], item.text or "")
            for item in root.iterfind("definedNames/definedName")
            if item.get("localSheetId") in scopes
        ]
        self.names = {(name.scope, name.name.casefold()): name for name in names}

    @classmethod
    def open(cls, path: Path) -> Workbook:
        return cls(read_file(path), str(path))

    def with_sheets(self, contents: Mapping[str, bytes]) -> Workbook:
        """A copy, in memory only, with more sheets after its own. They are given as XML, by name."""
        other = copy.copy(self)
        other.sheets = self.sheets + [Sheet(name, name, content, self.context) for name, content in contents.items()]
        if sum(len(sheet.rows) for sheet in other.sheets) > limits.CELLS:
            raise self.package.refusal(f"it has more than the limit of {limits.CELLS:,} cells")
        other._sheet_numbers = {sheet.name.casefold(): number for number, sheet in enumerate(other.sheets)}
        return other

    def _add_sheet(self, name: str, part: str) -> None:
        if any(sheet.part == part for sheet in self.sheets):
            raise self.package.refusal(f"two sheets share the part {part}")
        try:
            self.sheets.append(Sheet(name, part, self.package.part(part), self.context))
        except MalformedError as error:
            raise self.package.refusal(f"sheet {name!r}: {error}") from None
        if sum(len(sheet.rows) for sheet in self.sheets) > limits.CELLS:
            raise self.package.refusal(f"it has more than the limit of {limits.CELLS:,} cells")

    @property
    def formula_count(self) -> int:
        return sum(int(sheet.has_formula.sum()) for sheet in self.sheets)

    def has_the_same_cells(self, other: Workbook) -> bool:
        """Whether the two differ in nothing that a formula's result rests on. Stored results may differ."""
        if (self.names, self.rounds_to_display) != (other.names, other.rounds_to_display):
            return False
        if self.context.uses_1904_dates != other.context.uses_1904_dates or len(self.sheets) != len(other.sheets):
            return False
        if list(self.context.shared_strings) != list(other.context.shared_strings):
            return False
        return all(map(Sheet.has_the_same_cells, self.sheets, other.sheets))

    def at(self, sheet: int, rows: Integers, columns: Integers) -> Objects:
        """The values stored in the file."""
        return self.sheets[sheet].stored(self.sheets[sheet].find(rows, columns))

    def sheet_number(self, written: str) -> int | None:
        """The sheet that a formula names, with or without quotes."""
        is_quoted = len(written) > 1 and written[0] == written[-1] == "'"
        name = written[1:-1].replace("''", "'") if is_quoted else written
        return self._sheet_numbers.get(name.casefold())

    def defined(self, name: str, sheet: int | None = None) -> DefinedName | None:
        """A name as a sheet's formulas see it: the sheet's own before the workbook's."""
        return self.names.get((sheet, name.casefold())) or self.names.get((None, name.casefold()))

    def area(self, name: str) -> Area:
        """The cells meant by a defined name, `Sheet!name`, `Sheet!A1` or `Sheet!A1:B2`."""
        if area := self.addressed(name):
            return area
        written_sheet, _, bare = name.rpartition("!")
        sheet = self.sheet_number(written_sheet)
        if written_sheet and sheet is None:
            known = [sheet.name for sheet in self.sheets]
            raise self.package.refusal(f"it has no sheet {written_sheet!r}{_nearest(written_sheet, known)}")
        defined = self.defined(bare, sheet)
        namesakes = [] if defined else [found for key, found in self.names.items() if key[1] == bare.casefold()]
        defined = defined or (namesakes[0] if len(namesakes) == 1 and sheet is None else None)
        if defined is None:
            if sheet is None and (namesakes or parse_corners(bare)):
                raise self.package.refusal(f"say which sheet's {bare} is meant, as in Sheet!{bare}")
            known = [found.name for found in self.names.values()]
            raise self.package.refusal(f"it has no defined name or cell {name!r}{_nearest(bare, known)}")
        if area := self.addressed(defined.formula):
            return area
        raise self.package.refusal(f"the name {name!r} stands for {defined.formula}, not for one block of cells")

    def addressed(self, text: str) -> Area | None:
        written_sheet, _, address = text.rpartition("!")
        sheet = self.sheet_number(written_sheet)
        corners = parse_corners(address)
        return None if sheet is None or corners is None else Area(sheet, *corners)

    def address(self, cell: Cell) -> str:
        return f"{sheet_prefix(self.sheets[cell.sheet].name)}{column_letters(cell.column)}{cell.row}"

    def area_address(self, area: Area) -> str:
        end = "" if area.shape == (1, 1) else f":{column_letters(area.right)}{area.bottom}"
        return self.address(Cell(area.sheet, area.top, area.left)) + end

    def value_at(self, cell: Cell) -> Value:
        value: Value = self.at(cell.sheet, np.array([cell.row]), np.array([cell.column]))[0]
        return value


class FormulaError(FishsheetsError):
    """A formula that cannot be computed with confidence."""

    def __init__(self, workbook: Workbook, cell: Cell, cause: str) -> None:
        super().__init__(f"{workbook.source}: {workbook.address(cell)}: {cause}")
        self.cell = cell
        self.cause = cause


def _setting(root: Element, tag: str, attribute: str) -> str | None:
    element = root.find(tag)
    return None if element is None else element.get(attribute)


def _nearest(word: str, known: list[str]) -> str:
    return "".join(f"; did you mean {match!r}?" for match in difflib.get_close_matches(word, known, 1))
