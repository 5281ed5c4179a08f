"""Sheets that a reader added. What stands there does no harm, unless the workbook's tables read it."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.catalogue import read_catalogue
from fishsheets.evaluator.engine import Binder, Group, group_formulas
from fishsheets.evaluator.xlsx import Area, FormulaError, Workbook, attributes_of, with_formulas_frozen
from fishsheets.file_format import INDEX_NAME, LAST_COLUMN, LAST_ROW

from .alignment import named_areas


def without_unread_formulas(workbook: Workbook) -> Workbook:
    """A copy in which the added sheets' formulas are just their stored values, but for those that our tables need."""
    added = {number for number in added_sheets(workbook) if workbook.sheets[number].has_formula.any()}
    if not added:
        return workbook
    workbook = without_data_tables(workbook)
    groups = group_formulas(workbook)
    is_needed = _needed(workbook, groups, added)
    unread: defaultdict[int, list[int]] = defaultdict(list)
    for group, needed in zip(groups, is_needed, strict=True):
        unread[group.sheet] += workbook.sheets[group.sheet].find(group.rows[~needed], group.columns[~needed]).tolist()
    return with_formulas_frozen(workbook, {sheet: indices for sheet, indices in unread.items() if indices})


def without_data_tables(workbook: Workbook) -> Workbook:
    """A what-if table on an added sheet has no formula to read, so its values count as typed."""
    tables = {
        number: [
            index
            for index, given in enumerate(workbook.sheets[number].formula_attributes)
            if given and attributes_of(given).get("t") == "dataTable"
        ]
        for number in added_sheets(workbook)
    }
    return with_formulas_frozen(workbook, {sheet: indices for sheet, indices in tables.items() if indices})


def added_sheets(workbook: Workbook) -> set[int]:
    """A false list of names gains nothing here: a table whose formulas are left out fails the rebuild."""
    try:
        listed = {INDEX_NAME, *read_catalogue(workbook, workbook)}
    except FishsheetsError:
        return set()
    ours = {area.sheet for name, area in named_areas(workbook).items() if name in listed}
    return set(range(len(workbook.sheets))) - ours if len(listed) > 1 else set()


def _needed(workbook: Workbook, groups: list[Group], added: set[int]) -> list[NDArray[np.bool_]]:
    """For each group, the members that are ours or that ours read, at any remove."""
    is_needed = [np.full(len(group.rows), group.sheet not in added) for group in groups]
    binder = Binder(workbook)
    theirs = [(group, needed) for group, needed in zip(groups, is_needed, strict=True) if group.sheet in added]
    pending = [group for group in groups if group.sheet not in added]
    followed: set[Area] = set()
    while pending:
        for area in set(_areas_read(binder, pending.pop(), added)) - followed:
            followed.add(area)
            for group, needed in theirs:
                fresh = _members_within(group, area) & ~needed
                if fresh.any():
                    fresh |= _lenders(workbook, group) & ~needed
                    needed |= fresh
                    pending.append(group.take(np.flatnonzero(fresh)))
    return is_needed


def _areas_read(binder: Binder, group: Group, sheets: set[int]) -> Iterator[Area]:
    try:
        blocks = list(binder.blocks(group))
    except FormulaError:
        return  # it stays in the workbook, and is refused by its cell there
    for block in blocks:
        for reference in block.references:
            if reference.sheet in sheets and block.computes_references:
                yield Area(reference.sheet, 1, 1, LAST_ROW, LAST_COLUMN)  # OFFSET may reach any cell
            elif reference.sheet in sheets:
                yield from map(reference.area, range(len(block.rows)))


def _members_within(group: Group, area: Area) -> NDArray[np.bool_]:
    height, width = group.array_size or (1, 1)
    in_rows = (group.rows <= area.bottom) & (group.rows + height > area.top)
    in_columns = (group.columns <= area.right) & (group.columns + width > area.left)
    return np.asarray(in_rows & in_columns & (group.sheet == area.sheet))


def _lenders(workbook: Workbook, group: Group) -> NDArray[np.bool_]:
    """The members that hold the text of a shared formula, which the others cannot do without."""
    sheet = workbook.sheets[group.sheet]
    given = (sheet.formula_attributes[index] or "" for index in sheet.find(group.rows, group.columns).tolist())
    return np.array(["ref" in attributes_of(each) for each in given])
