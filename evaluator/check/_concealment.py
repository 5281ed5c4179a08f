"""Tables that a reader is not shown. That is no fault, but something else may be shown in their place."""

from collections.abc import Iterator

import numpy as np

from fishsheets.evaluator.xlsx import Cell, hidden_columns, hidden_rows, merged_areas

from ._placement import Placement

_MOST_FOR_A_SHEET = 3
_ADVICE = "so what a reader sees there may be something else; take the figures from `check`"


def out_of_sight(placement: Placement) -> Iterator[str]:
    workbook = placement.workbook
    for number in sorted(placement.sheets):
        if number in workbook.hidden_sheets:
            yield f"the sheet {workbook.sheets[number].name} is hidden, {_ADVICE}"
            continue
        hidden = list(_hidden_tables(placement, number))
        for name, cell in hidden[:_MOST_FOR_A_SHEET]:
            yield f"{name} is hidden at {workbook.address(cell)}, by a hidden line or merged cells, {_ADVICE}"
        if len(hidden) > _MOST_FOR_A_SHEET:
            yield f"so are {len(hidden) - _MOST_FOR_A_SHEET} more tables on the sheet {workbook.sheets[number].name}"


def _hidden_tables(placement: Placement, number: int) -> Iterator[tuple[str, Cell]]:
    """Each with its first hidden cell."""
    sheet = placement.workbook.sheets[number]
    rows = list(hidden_rows(sheet))
    columns = list(hidden_columns(sheet))
    merges = merged_areas(placement.workbook, number)
    if not (rows or columns or merges):
        return
    for name in placement.blueprint.tables:
        lines = placement.lines.get(name)
        if lines is None or lines.sheet != number:
            continue
        down = lines.rows[:, None]
        across = lines.columns
        is_hidden = np.isin(down, rows) | np.isin(across, columns)
        for area in merges:
            is_inside = (down >= area.top) & (down <= area.bottom) & (across >= area.left) & (across <= area.right)
            is_hidden |= is_inside & ((down != area.top) | (across != area.left))
        for row, column in np.argwhere(is_hidden)[:1].tolist():
            yield name, Cell(number, int(lines.rows[row]), int(lines.columns[column]))
