"""Results that the formula alone does not settle, and that are therefore held to the value stored in the file.

To *presume* is to take the usual reading, such as a decimal point; it stands unless the stored value differs.
To *guess* is to answer without evidence; it stands only if the stored value is the same.
"""

import itertools
import logging
import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from fishsheets.evaluator.xlsx import Cell, FormulaError, Integers, Value, Values, Workbook

_log = logging.getLogger("fishsheets")
_RELATIVE_TOLERANCE = 1e-9
_ABSOLUTE_TOLERANCE = 1e-12


class Doubt(NamedTuple):
    cause: str
    is_guess: bool
    reads_text: bool = False  # as a number, by the locale's rules; so it is warned of where no stored value tests it


class DoubtedCell(NamedTuple):
    cell: Cell
    doubt: Doubt


class Unconfirmed(NamedTuple):
    doubted: DoubtedCell
    is_stored: bool  # the file has a value for the cell, and it is another

    def refusal(self, workbook: Workbook) -> FormulaError:
        cell, doubt = self.doubted
        ending = ", and the stored value is not the one computed" if self.is_stored else ""
        return FormulaError(workbook, cell, doubt.cause + ending)


_noted: ContextVar[set[Doubt]] = ContextVar("doubts")


@contextmanager
def noting_doubts() -> Iterator[set[Doubt]]:
    doubts: set[Doubt] = set()
    token = _noted.set(doubts)
    try:
        yield doubts
    finally:
        _noted.reset(token)


def note(doubt: Doubt) -> None:
    _noted.get().add(doubt)


def presume(cause: str, *, reads_text: bool = False) -> None:
    _noted.get().add(Doubt(cause, is_guess=False, reads_text=reads_text))


def guess(what: str) -> None:
    _noted.get().add(Doubt(f"Excel's result is not known for {what}", is_guess=True))


def confirm(workbook: Workbook, doubted: Collection[DoubtedCell], computed: Values) -> None:
    """Refuse the first doubted cell that the file does not bear out. `computed` is from the file's own inputs."""
    for found in unconfirmed(workbook, doubted, computed):
        if found.is_stored or found.doubted.doubt.is_guess:
            raise found.refusal(workbook)


def unconfirmed(workbook: Workbook, doubted: Collection[DoubtedCell], computed: Values) -> Iterator[Unconfirmed]:
    """In order, the doubted cells whose stored value is missing or is not the one computed."""
    for sheet, own in itertools.groupby(sorted(doubted), key=lambda each: each.cell.sheet):
        on_sheet = list(own)
        _, rows, columns = np.array([each.cell for each in on_sheet]).T
        both = zip(workbook.at(sheet, rows, columns), computed.at(sheet, rows, columns), strict=True)
        for each, (stored, value) in zip(on_sheet, both, strict=True):
            if not is_same_value(value, stored) or not _its_array_is_as_stored(workbook, each.cell, computed):
                yield Unconfirmed(each, is_stored=stored is not None)


def warn_of_untested(workbook: Workbook, doubted: Collection[DoubtedCell]) -> None:
    """Once for each cause, at its first cell."""
    cells_by_cause: dict[str, list[Cell]] = {}
    for cell, doubt in sorted(doubted):
        cells_by_cause.setdefault(doubt.cause, []).append(cell)
    for cause, cells in cells_by_cause.items():
        _log.warning(
            "%s: %s: %s, and no stored value tests the result for these inputs%s",
            workbook.source,
            workbook.address(cells[0]),
            cause,
            f"; cells like it: {len(cells) - 1:,}" if len(cells) > 1 else "",
        )


def _its_array_is_as_stored(workbook: Workbook, cell: Cell, computed: Values) -> bool:
    if not workbook.sheets[cell.sheet].array_formulas:
        return True
    rows, columns = cells_filled(workbook, cell)
    return all(map(is_same_value, computed.at(cell.sheet, rows, columns), workbook.at(cell.sheet, rows, columns)))


def cells_filled(workbook: Workbook, cell: Cell) -> tuple[Integers, Integers]:
    sheet = workbook.sheets[cell.sheet]
    index = int(sheet.find(cell.row, cell.column))
    if index in sheet.array_formulas:
        return sheet.array_cells(index)
    return np.array([cell.row]), np.array([cell.column])


def is_same_value(computed: Value, stored: Value) -> bool:
    if type(computed) is float and type(stored) is float:
        return math.isclose(computed, stored, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
    return type(computed) is type(stored) and computed == stored
