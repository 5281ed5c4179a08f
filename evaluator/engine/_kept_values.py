"""What no cell of a file gives, but the file keeps: the values of linked files, and the day of its last save."""

import logging
import re
from collections.abc import Iterator, Sequence

import numpy as np

from fishsheets.evaluator.xlsx import Area, Cell, Workbook, with_formulas_frozen

from ._blocks import Block
from ._doubts import Doubt, DoubtedCell
from ._shapes import Group

_log = logging.getLogger("fishsheets")
_CLOCK = re.compile(r"\s*(?:TODAY|NOW)\(\)\s*", re.IGNORECASE)
_NOT_KEPT = Doubt("external link: the workbook keeps no value for these cells of the other file", is_guess=True)
_PARTLY_KEPT = Doubt("external link: the workbook keeps only some of these cells of the other file", is_guess=False)


def with_the_clock_stopped(workbook: Workbook, groups: Sequence[Group]) -> Workbook:
    """A cell that holds just =TODAY() or =NOW() keeps its stored value, so that no result depends on the day."""
    stopped: dict[int, list[int]] = {}
    for group in groups:
        if _CLOCK.fullmatch(group.shape) and None not in workbook.at(group.sheet, group.rows, group.columns).tolist():
            indices = workbook.sheets[group.sheet].find(group.rows, group.columns)
            stopped.setdefault(group.sheet, []).extend(indices.tolist())
            where = workbook.address(group.first_cell)
            _log.warning("%s: %s: %s keeps the value that it was saved with", workbook.source, where, group.shape)
    return with_formulas_frozen(workbook, stopped)


def warn_of_links(workbook: Workbook, cells: Sequence[Cell]) -> None:
    _log.warning(
        "%s: %s reads another file%s. No link is followed: the values that the workbook keeps for it are used, "
        "and may be out of date",
        workbook.source,
        workbook.address(min(cells)),
        f", and so do {len(cells) - 1:,} more formulas" if len(cells) > 1 else "",
    )


def unchecked_links(cells: Sequence[Cell]) -> Iterator[DoubtedCell]:
    """For formulas of which we cannot tell what they read."""
    return (DoubtedCell(cell, _NOT_KEPT) for cell in cells)


def links_without_values(workbook: Workbook, first_linked_sheet: int, block: Block) -> Iterator[DoubtedCell]:
    """Excel keeps nothing for an empty cell, so only a formula's stored value can tell that from a missing one."""
    doubts: dict[Area, Doubt | None] = {}
    for reference in block.references:
        if reference.sheet < first_linked_sheet or not (reference.is_read or block.computes_references):
            continue
        for member in range(len(block.rows)):
            area = reference.area(member)
            if area not in doubts:
                doubts[area] = _doubt_about(workbook, area)
            doubt = _NOT_KEPT if block.computes_references else doubts[area]
            if doubt is not None:
                yield DoubtedCell(block.cell(member), doubt)


def _doubt_about(workbook: Workbook, area: Area) -> Doubt | None:
    sheet = workbook.sheets[area.sheet]
    start = int(sheet.insertion_point(area.top, area.left))
    stop = int(sheet.insertion_point(area.bottom, area.right + 1))
    columns = sheet.columns[start:stop]
    kept = np.count_nonzero((columns >= area.left) & (columns <= area.right))
    if kept == area.shape[0] * area.shape[1]:
        return None
    return _PARTLY_KEPT if kept else _NOT_KEPT
