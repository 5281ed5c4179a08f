"""Rules across inputs. Each is written once, as a formula: it refuses an input file, and is a live check too."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fishsheets.builder import (
    Allowed,
    Axis,
    Book,
    Expression,
    Grid,
    Table,
    if_error,
    tables_read_by,
    term_summed_in,
    to_xlsx,
    where,
)
from fishsheets.errors import Faults, KindError
from fishsheets.evaluator.engine import Formulas, FormulasEngine
from fishsheets.evaluator.named import read_table
from fishsheets.evaluator.xlsx import Workbook
from fishsheets.file_format import FORMAT_VERSION

from ._conditions import as_count
from .at_age import Numbers
from .calculation import ITS_SHEET
from .field import Field, Lazy, resolved
from .source import MOST_FAULTS_IN_A_COLUMN, Source
from .workbook_reader import WorkbookReader

_REFERENCE_POINTS = ("Blim", "Bpa", "Bmsy", "Flim", "Fpa", "Fmsy")


class _Verification(Field[None]):
    def read(self, source: Source, inputs: Any) -> None:
        return None

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> None:
        return None


class Rule(_Verification):
    def __init__(
        self,
        words: Lazy[str],
        faults: Callable[[Any], Expression | None],
        blame: str,
        hint: Callable[[Any], str] | None,
        since: int,
        row: int | None = None,
        by_row: Callable[[Any], Expression] | None = None,
    ) -> None:
        self._words = words
        self.faults = faults
        self.blame = blame
        self.since = since
        self._hint = hint
        self._row = row
        self._by_row = by_row

    def words_for(self, inputs: Any) -> str:
        return resolved(self._words, inputs)

    def verify(self, source: Source, inputs: Any) -> None:
        faults = self.faults(inputs)
        if faults is None:
            return
        if axes := faults.free_axes():
            raise KindError(f"the rule {self.attribute!r} must give one count: sum it along {axes[0].title!r}")
        if not computed(if_error(as_count(faults), 1)).any():
            return
        by_row = term_summed_in(faults) if self._by_row is None else self._by_row(inputs)
        with Faults(MOST_FAULTS_IN_A_COLUMN) as found:
            for row in _rows_at_fault(by_row):
                cause = as_cause(self.words_for(inputs))
                if self._hint is not None:
                    cause += f"; {self._hint(inputs)}"
                found.add(inputs.refusal(self.blame, cause, self._row if row is None else row))


def rule(
    words: Lazy[str],
    *,
    blame: str,
    hint: Callable[[Any], str] | None = None,
    since: int = 1,
    row: int | None = None,
    by_row: Callable[[Any], Expression] | None = None,
) -> Callable[[Callable[[Any], Expression | None]], Rule]:
    """Marks a method whose formula, on input cells, counts the breaches of a rule. None means that it does not apply.

    `words` say "... must ...". `blame` is the attribute or the key to which the refusal points, and `hint` adds
    what to do. `since` is the first format version that has the live check. `row` is for a rule on one row of a file.
    A formula that is a sum over rows is refused at each row that counts; for another, `by_row` gives those rows.
    """
    return lambda faults: Rule(words, faults, blame, hint, since, row, by_row)


class on_reading(_Verification):  # noqa: N801 (it is used as a decorator)
    """Marks a method that takes the source, and refuses or warns of what only files can get wrong.

    It must refuse nothing that a workbook which passes its live checks can hold.
    """

    def __init__(self, method: Callable[[Any, Source], None]) -> None:
        self._method = method

    def verify(self, source: Source, inputs: Any) -> None:
        self._method(inputs, source)


def as_cause(words: str) -> str:
    """A check's sentence, as the end of an error's. An abbreviation keeps its capitals."""
    first, space, rest = words.replace(f" {ITS_SHEET}", "").removesuffix(".").partition(" ")
    is_abbreviation = first != "A" and (len(first) == 1 or first[1:] != first[1:].lower())
    return (first if is_abbreviation or first in _REFERENCE_POINTS else first.lower()) + space + rest


def computed(formula: Expression) -> Numbers:
    """What a formula on input cells gives: one value, or one for each place on its one axis.

    The engine computes it in a workbook of just its cells, so a file is held to what the sheet will say.
    """
    book = Book("Rule", "", "rule", FORMAT_VERSION)
    sheet = book.sheet("Rule", "Rule", "")
    by_rows: dict[tuple[Axis, ...], list[Table]] = {}
    for table in tables_read_by(formula):
        by_rows.setdefault(table.rows, []).append(table)
    for rows, tables in by_rows.items():
        holder = sheet.grid(rows) if rows else sheet.cells()
        holder.take(*tables)
    axes = formula.free_axes()
    holder = sheet.grid(axes[0]) if axes else sheet.cells()
    holder.working("rule_value", "Value", formula)

    workbook = Workbook(to_xlsx(book), "a rule")
    values = next(FormulasEngine(Formulas(workbook)).compute([{}]))
    return read_table(workbook, values, "rule_value").numbers.ravel()


def holds_for(condition: Callable[[Expression], Expression], numbers: Sequence[float]) -> list[bool]:
    """A live check's own condition, for each of some numbers of a file that have no cells yet."""
    if not numbers:
        return []
    cells = Grid((Axis("Number", range(len(numbers))),)).input("numbers", "Numbers", numbers, Allowed())
    return [bool(value) for value in computed(where(condition(cells), 1, 0))]


def _rows_at_fault(by_row: Expression | None) -> Sequence[int | None]:
    """None stands for a breach that belongs to no one row."""
    if by_row is None or len(by_row.free_axes()) != 1:
        return [None]
    return np.flatnonzero(computed(if_error(where(by_row, 1, 0), 1))).tolist() or [None]
