"""A sheet's hidden rows, and which of them a filter may have hidden."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ._cells import parse_corners
from ._sheet import attributes_of
from ._workbook import Workbook
from ._xml import parse

_ROW = re.compile(r"<row( [^<>]*hidden=[^<>]*)>")
_TRUE = ("1", "true")


@dataclass(frozen=True)
class HiddenRows:
    all: list[int]
    under_a_filter: list[int]  # below the heading of a filter that has a condition
    has_a_filter: bool

    @classmethod
    def of(cls, workbook: Workbook, number: int) -> HiddenRows:
        sheet = workbook.sheets[number]
        tags = map(attributes_of, _ROW.findall("".join(sheet.gaps)))
        hidden = [int(tag["r"]) for tag in tags if tag.get("hidden") in _TRUE]
        if not hidden:
            return cls([], [], has_a_filter=False)
        root = parse((sheet.head + sheet.tail).encode())
        related = workbook.package.relationships(sheet.part).values()
        tables = [workbook.package.tree(link.part) for link in related if link.kind == "table"]
        filters = [found for owner in (root, *tables) for found in owner.iterfind("autoFilter")]
        active = [parse_corners(found.get("ref", "")) for found in filters if found.find("filterColumn/*") is not None]
        spans = [range(corners[0] + 1, corners[2] + 1) for corners in active if corners]
        under_a_filter = [row for row in hidden if any(row in span for span in spans)]
        is_in_filter_mode = any(found.get("filterMode") in _TRUE for found in root.iterfind("sheetPr"))
        return cls(hidden, under_a_filter, has_a_filter=bool(spans) or is_in_filter_mode)
