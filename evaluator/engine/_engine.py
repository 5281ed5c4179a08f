"""The default engine's runs, with their doubtful results held to the stored values."""

from collections.abc import Iterator, Sequence

from fishsheets.evaluator.xlsx import Cell, Changes, FormulaError, Values, in_arrays

from ._decimal_mark import using_decimal_mark
from ._formulas import Formulas
from ._plan import Plan
from ._run import how_many_together, run, run_together
from ._store import Store
from ._verdicts import Verdicts


class FormulasEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._plan = formulas.plan
        self._extra_cells: set[Cell] = set()
        self._verdicts = Verdicts(formulas)

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        for changes in scenarios:
            self._make_room(changes)
        together = how_many_together(self._plan)
        for start in range(0, len(scenarios), together):
            some = scenarios[start : start + together]
            for changes, computed in zip(some, self._in_the_files_locale(some), strict=True):
                self._verdicts.settle(computed, changes)
                yield computed

    def _in_the_files_locale(self, scenarios: Sequence[Changes]) -> list[Store]:
        """Only a doubt or a refusal is a reason to ask which decimal mark the file was computed with."""
        try:
            results = self._run(scenarios)
        except FormulaError:
            if self._verdicts.turns_to_a_comma():
                return self._run(scenarios)
            raise
        if any(computed.doubted for computed in results) and self._verdicts.turns_to_a_comma():
            return self._run(scenarios)
        return results

    def _run(self, scenarios: Sequence[Changes]) -> list[Store]:
        if len(scenarios) == 1 and not scenarios[0]:
            return [self._verdicts.on_own_inputs()]
        with using_decimal_mark(self._verdicts.decimal_mark):
            return run_together(self._plan, scenarios) if len(scenarios) > 1 else [run(self._plan, scenarios[0])]

    def _make_room(self, changes: Changes) -> None:
        """Order the cells again, from the trees already parsed, if a change lands in an unused row or column."""
        for sheet, rows, columns, _ in in_arrays(changes):
            if not self._plan.grid.has(sheet, rows, columns):
                self._extra_cells |= changes.keys()
                self._plan = Plan(self._formulas.workbook, self._formulas.blocks, self._extra_cells)
                return
