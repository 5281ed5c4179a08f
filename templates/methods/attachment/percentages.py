"""Percentages that must add to 100: in a user's file, in a formula, and after a nudge."""

import numpy as np

from fishsheets.builder import Allowed, Expression, Table, rounded
from fishsheets.errors import Faults
from fishsheets.templates.framework import InputTable, Nudge, Numbers, holds_for, read_each
from fishsheets.templates.framework.source import MOST_FAULTS_IN_A_COLUMN

PERCENTAGE = Allowed(at_least=0, at_most=100, blank=True)
_TOLERANCE = 0.01


def adds_to_100(total: Expression) -> Expression:
    return rounded(abs(total - 100), 9) <= _TOLERANCE


def why_not_100(total: float, hint: str = "") -> str:
    if abs(total - 1) < 0.011:
        hint = "; give percentages, not fractions"
    return f"add to {total:g}, not 100{hint}"


def read_percentages(table: InputTable, columns: list[int], whose: str, hint: str = "") -> Numbers:
    """Rows that each add to 100, with NaN for an empty cell.

    They are held to the sheet's own formula here, and not by a rule on their cells. A row that misses 100 often shows
    that a heading is wrong, and with a wrong heading there are no cells.
    """
    readable: dict[int, list[float]] = {}
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        for row in range(len(table.rows)):
            with faults.noted():
                readable[row] = _percentages_in(table, row, columns)
        totals = [float(np.nansum(percent)) for percent in readable.values()]
        names = ", ".join(table.header[column] for column in columns)
        for row, total, is_whole in zip(readable, totals, holds_for(adds_to_100, totals), strict=True):
            if not is_whole:
                faults.add(table.refusal(row, f"the percentages {whose} ({names}) {why_not_100(total, hint)}"))
    return np.array(list(readable.values()))


def rows_off_100(table: InputTable, columns: list[int]) -> dict[int, float]:
    """Their totals by row, for tracing a fault to its cause. What is no number counts as 0."""
    totals = [sum(table.notation.read(cells[column]) or 0 for column in columns) for cells in table.rows]
    return {row: total for row, total in enumerate(totals) if round(abs(total - 100), 9) > _TOLERANCE}


def _percentages_in(table: InputTable, row: int, columns: list[int]) -> list[float]:
    return read_each(lambda column: table.number(row, column, PERCENTAGE, percent=True), columns)


def scale_rows_to_100(nudge: Nudge, table: Table) -> None:
    nudge[table] *= 100 / nudge[table].sum(axis=1, keepdims=True)


def scale_columns_to_100(nudge: Nudge, table: Table) -> None:
    nudge[table] *= 100 / nudge[table].sum(axis=0, keepdims=True)
