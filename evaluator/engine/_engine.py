"""The default engine's runs, with their doubtful results held to the stored values."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from fishsheets.evaluator.xlsx import (
    Cell,
    Changes,
    FormulaError,
    Values,
    in_arrays,
)
from fishsheets.file_format import KIND_NAME

from ._doubts import DoubtedCell, confirm, differs_from_stored, stored_values_of
from ._formulas import Formulas
from ._plan import Plan
from ._run import how_many_together, run, run_together
from ._store import Store


class FormulasEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._plan = formulas.plan
        self._extra_cells: set[Cell] = set()
        self._is_ours = formulas.workbook.defined(KIND_NAME) is not None
        self._confirmed: set[DoubtedCell] = set()

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        for changes in scenarios:
            self._make_room(changes)
        together = how_many_together(self._plan)
        for start in range(0, len(scenarios), together):
            some = scenarios[start : start + together]
            for changes, computed in zip(some, self._run(some), strict=True):
                self._settle_doubts(computed, changes)
                yield computed

    def _run(self, scenarios: Sequence[Changes]) -> list[Store]:
        if len(scenarios) > 1:
            return run_together(self._plan, scenarios)
        return [run(self._plan, scenarios[0]) if scenarios[0] else self._formulas.computed]

    def _settle_doubts(self, computed: Store, changes: Changes) -> None:
        """Stored values speak only for the file's own inputs, so a doubt is settled on those."""
        workbook = self._formulas.workbook
        doubted = (computed.doubted | self._formulas.doubted) - self._confirmed
        if self._is_ours:
            # `check` has its own judgement of stored values, and knows what a save in another locale does to them.
            doubted = {each for each in doubted if each.doubt.is_guess}
        doubted = {each for each in doubted if each.cell not in changes}
        if not doubted:
            return
        as_saved = self._as_saved if changes else computed
        testable = set() if as_saved is None else doubted & (as_saved.doubted | self._formulas.doubted)
        if as_saved is not None:
            self._confirm(testable, as_saved)
        guesses = [each for each in doubted - testable if each.doubt.is_guess]
        if guesses:
            cell, doubt = min(guesses)
            raise FormulaError(workbook, cell, doubt.cause)
        self._confirmed |= doubted

    def _confirm(self, doubted: set[DoubtedCell], as_saved: Store) -> None:
        workbook = self._formulas.workbook
        try:
            confirm(workbook, doubted, as_saved)
        except FormulaError:
            # Stored values that are out of date cannot speak against a presumption. They are out of date if
            # other cells differ even when those in doubt are given their stored values.
            stored = stored_values_of(workbook, as_saved.doubted | self._formulas.doubted)
            if not differs_from_stored(workbook, run(self._plan, stored)):
                raise
            confirm(workbook, [each for each in doubted if each.doubt.is_guess], as_saved)

    @cached_property
    def _as_saved(self) -> Store | None:
        try:
            return self._formulas.computed
        except FormulaError:
            return None  # the changes may mend just that

    def _make_room(self, changes: Changes) -> None:
        """Order the cells again, from the trees already parsed, if a change lands in an unused row or column."""
        for sheet, rows, columns, _ in in_arrays(changes):
            if not self._plan.grid.has(sheet, rows, columns):
                self._extra_cells |= changes.keys()
                self._plan = Plan(self._formulas.workbook, self._formulas.blocks, self._extra_cells)
                return
