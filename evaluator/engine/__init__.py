"""The default engine: `formulas` parses each shape once, and whole blocks of cells are computed at a time."""

import logging
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ..xlsx import Cell, Changes, FormulaError, Values, Workbook, bare_copy
from ._blocks import Binder, Block
from ._functions import CROSS_CHECKED
from ._plan import CircularReferenceError, Plan
from ._screen import Screened
from ._shapes import HOLE, Group, group_formulas

__all__ = ["HOLE", "Formulas", "FormulasEngine", "Group", "group_formulas"]

_progress = logging.getLogger("fishsheets.progress")
_log = logging.getLogger("fishsheets")


class Formulas:
    """A workbook's formulas, grouped and screened. Every engine starts from this."""

    def __init__(self, workbook: Workbook) -> None:
        _progress.info("Finding the shapes of %s formulas", f"{workbook.formula_count:,}")
        self.workbook = workbook
        self.groups = group_formulas(workbook)
        self._screened = Screened(workbook, self.groups)
        self._binder = Binder(workbook)

    @cached_property
    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for number, group in enumerate(self.groups):
            if not number % 500:
                _progress.info("Parsing: %d%%", 100 * number // len(self.groups))
            blocks += self._binder.blocks(group)
        return blocks

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.workbook, self.blocks)

    @property
    def unvetted_functions(self) -> list[str]:
        return sorted(self._binder.functions - CROSS_CHECKED - {"SINGLE"})

    def constant_cells(self) -> Iterator[Cell]:
        """The cells whose formula holds no address, such as =0.25."""
        for group in self.groups:
            if HOLE not in group.shape:
                for row, column in zip(group.rows.tolist(), group.columns.tolist(), strict=True):
                    yield Cell(group.sheet, row, column)

    def bare_copy(self, changes: Changes) -> bytes:
        """The workbook for another engine, with a call to each of its functions on an added sheet."""
        probes = [f"{function}()" for function in self._screened.functions]
        return bare_copy(self.workbook, changes, self._screened.names, probes)

    def refuse_unknown_functions(self, computed: Values, engine: str) -> None:
        """A function that an engine lacks gives #NAME? on the added sheet, where no IFERROR hides it."""
        functions = self._screened.functions
        answers = computed.at(len(self.workbook.sheets), np.arange(1, len(functions) + 1), np.array(1))
        for (function, cell), answer in zip(functions.items(), answers, strict=True):
            if answer == "#NAME?":
                raise FormulaError(self.workbook, cell, f"the function {function} is not supported by {engine}")

    def refuse_circular_references(self) -> None:
        """For engines that would hide one. Formulas that this engine cannot read are left out of the search."""
        blocks: list[Block] = []
        for group in self.groups:
            try:
                blocks += Binder(self.workbook).blocks(group)
            except FormulaError:
                continue
        try:
            Plan(self.workbook, blocks)
        except CircularReferenceError:
            raise
        except FormulaError:
            return


class FormulasEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas, self._plan = formulas, formulas.plan
        self._extra_cells: set[Cell] = set()
        if unvetted := formulas.unvetted_functions:
            _log.warning(
                "%s: %s computed as the formulas library gives it, which our tests do not cover; "
                "confirm with --engine libreoffice",
                formulas.workbook.source,
                ", ".join(unvetted),
            )

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        for changes in scenarios:
            self._make_room(changes)
            yield self._plan.run(changes)

    def _make_room(self, changes: Changes) -> None:
        """Order the cells again, from the trees already parsed, if a change lands in an unused row or column."""
        places = np.array(list(changes), np.int64).reshape(-1, 3)
        for sheet in set(places[:, 0].tolist()):
            _, rows, columns = places[places[:, 0] == sheet].T
            if not self._plan.grid.has(sheet, rows, columns):
                self._extra_cells |= changes.keys()
                self._plan = Plan(self._formulas.workbook, self._formulas.blocks, self._extra_cells)
                return
