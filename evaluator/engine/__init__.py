"""The default engine: `formulas` parses each shape once, and whole blocks of cells are computed at a time."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fishsheets.evaluator.xlsx import (
    Cell,
    Changes,
    FormulaError,
    HiddenRows,
    Values,
    Workbook,
    bare_copy,
    with_formulas_respelt,
    with_links_as_sheets,
)
from fishsheets.file_format import FORMAT_NAME, HOLE, KIND_NAME

from ._blocks import Binder, Block
from ._doubts import DoubtedCell, confirm, differs_from_stored, stored_values_of
from ._kept_values import links_without_values, unchecked_links, warn_of_links, with_the_clock_stopped
from ._plan import CircularReferenceError, Plan
from ._respelling import as_gnumeric_reads_it, with_empty_cells_as_zero, without_at_signs
from ._screen import Screened
from ._shapes import Group, group_formulas
from ._store import Store

__all__ = [
    "Binder",
    "Formulas",
    "FormulasEngine",
    "Group",
    "as_gnumeric_reads_it",
    "group_formulas",
    "is_format_1",
    "without_at_signs",
]

_progress = logging.getLogger("fishsheets.progress")


def is_format_1(workbook: Workbook) -> bool:
    defined = workbook.defined(FORMAT_NAME)
    area = None if defined is None else workbook.addressed(defined.formula)
    return area is not None and workbook.value_at(Cell(*area[:3])) == 1


class Formulas:
    """A workbook's formulas, grouped and screened. Every engine starts from this."""

    def __init__(self, workbook: Workbook, *, as_excel: bool = False, uses_kept_values: bool = False) -> None:
        """Our format 1 is computed as it was meant, unless `as_excel` asks for the errors that Excel finds in it.

        Links to other files, TODAY() and NOW() are refused, unless `uses_kept_values` takes them as they were saved.
        """
        _progress.info("Finding the shapes of %s formulas", f"{workbook.formula_count:,}")
        self._first_linked_sheet = len(workbook.sheets)
        if uses_kept_values:
            workbook = with_links_as_sheets(workbook)
        self.groups = group_formulas(workbook)
        self.workbook = with_the_clock_stopped(workbook, self.groups) if uses_kept_values else workbook
        if self.workbook is not workbook:
            workbook = self.workbook
            self.groups = group_formulas(workbook)
        self._is_lenient = is_format_1(workbook) and not as_excel
        shapes = {shape: self._as_meant(shape) for shape in {group.shape for group in self.groups}}
        self._meant = [replace(group, shape=shapes[group.shape]) for group in self.groups]
        self._is_respelt = any(shape != meant for shape, meant in shapes.items())
        self._screened = Screened(workbook, self._meant)
        self._binder = Binder(workbook)
        self._copies: dict[Callable[[str], str] | None, Workbook] = {}
        self.doubted_links = self._screen_links() if len(workbook.sheets) > self._first_linked_sheet else set()

    def _screen_links(self) -> set[DoubtedCell]:
        """Warn of the formulas that read linked values, and return those for which some are not kept."""
        linked_sheets = range(self._first_linked_sheet, len(self.workbook.sheets))
        marks = [f"{self.workbook.sheets[number].name}!" for number in linked_sheets]
        binder = Binder(self.workbook)
        readers: list[Cell] = []
        doubted: set[DoubtedCell] = set()
        for group in self._meant:
            texts = self._screened.with_its_names(group)
            if not any(mark in text for text in texts for mark in marks):
                continue
            readers += group.cells()
            try:
                for block in binder.blocks(group):
                    doubted.update(links_without_values(self.workbook, self._first_linked_sheet, block))
            except FormulaError:  # only another engine can compute it
                doubted.update(unchecked_links(group.cells()))
        if readers:
            warn_of_links(self.workbook, readers)
        return doubted

    def _as_meant(self, formula: str) -> str:
        return with_empty_cells_as_zero(without_at_signs(formula)) if self._is_lenient else without_at_signs(formula)

    @cached_property
    def faulty_in_excel(self) -> list[Group]:
        """The formulas of a format 1 workbook for which Excel may give #VALUE!."""
        groups = self.groups if self._is_lenient else []
        return [group for group in groups if with_empty_cells_as_zero(group.shape) != group.shape]

    @cached_property
    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for number, group in enumerate(self._meant):
            if not number % 500:
                _progress.info("Parsing: %d%%", 100 * number // len(self.groups))
            blocks += self._binder.blocks(group)
        return blocks

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.workbook, self.blocks)

    @property
    def doubted(self) -> set[DoubtedCell]:
        """The cells that are in doubt whatever their inputs, once `blocks` are made."""
        return self._binder.doubted | self.doubted_links

    def constant_cells(self) -> Iterator[Cell]:
        """The cells whose formula holds neither an address nor a defined name, such as =0.25."""
        for group in self.groups:
            if HOLE not in group.shape and not self._screened.uses_a_name(group):
                yield from group.cells()

    def bare_copy(self, changes: Changes, dialect: Callable[[str], str] | None = None) -> bytes:
        """The workbook for another engine, with a call to each of its functions on an added sheet.

        `dialect` respells a formula so that the engine reads it as Excel does.
        """
        if dialect not in self._copies:
            copy = with_formulas_respelt(self.workbook, self._as_meant) if self._is_respelt else self.workbook
            self._copies[dialect] = copy if dialect is None else with_formulas_respelt(copy, dialect)
        probes = [f"{function}()" for function in self._screened.functions]
        names = [replace(name, formula=dialect(name.formula)) if dialect else name for name in self._screened.names]
        return bare_copy(self._copies[dialect], changes, names, probes)

    def refuse_unknown_functions(self, computed: Values, engine: str) -> None:
        """A function that an engine lacks gives #NAME? on the added sheet, where no IFERROR hides it."""
        functions = self._screened.functions
        answers = computed.at(len(self.workbook.sheets), np.arange(1, len(functions) + 1), np.array(1))
        for (function, cell), answer in zip(functions.items(), answers, strict=True):
            if answer == "#NAME?":
                raise FormulaError(self.workbook, cell, f"the function {function} is not supported by {engine}")

    def refuse_links_without_values(self, compute: Callable[[Sequence[Changes]], Iterator[Values]]) -> None:
        """For other engines, which would take such cells for empty."""
        if self.doubted_links:
            confirm(self.workbook, self.doubted_links, next(compute([{}])))

    def refuse_subtotals_of_filtered_rows(self, engine: str) -> None:
        """Another engine's copy has no filters, so it would count the rows that they hide."""
        cell = self._screened.functions.get("SUBTOTAL")
        sheets = range(self._first_linked_sheet)
        if cell is not None and any(HiddenRows.of(self.workbook, sheet).under_a_filter for sheet in sheets):
            cause = f"SUBTOTAL is not supported by {engine} in a workbook with filtered rows"
            raise FormulaError(self.workbook, cell, cause)

    def refuse_circular_references(self) -> None:
        """For engines that would hide one. Formulas that this engine cannot read are left out of the search."""
        if "plan" in vars(self):
            return  # a circle would have kept it from being made
        binder = Binder(self.workbook)
        blocks: list[Block] = []
        for group in self._meant:
            try:
                blocks += binder.blocks(group)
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
        self._formulas = formulas
        self._plan = formulas.plan
        self._extra_cells: set[Cell] = set()
        self._is_ours = formulas.workbook.defined(KIND_NAME) is not None
        self._confirmed: set[DoubtedCell] = set()

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        for changes in scenarios:
            self._make_room(changes)
            computed = self._plan.run(changes)
            self._settle_doubts(computed, changes)
            yield computed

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
            if not differs_from_stored(workbook, self._plan.run(stored)):
                raise
            confirm(workbook, [each for each in doubted if each.doubt.is_guess], as_saved)

    @cached_property
    def _as_saved(self) -> Store | None:
        try:
            return self._plan.run({})
        except FormulaError:
            return None  # the changes may mend just that

    def _make_room(self, changes: Changes) -> None:
        """Order the cells again, from the trees already parsed, if a change lands in an unused row or column."""
        places = np.array(list(changes), np.int64).reshape(-1, 3)
        for sheet in set(places[:, 0].tolist()):
            _, rows, columns = places[places[:, 0] == sheet].T
            if not self._plan.grid.has(sheet, rows, columns):
                self._extra_cells |= changes.keys()
                self._plan = Plan(self._formulas.workbook, self._formulas.blocks, self._extra_cells)
                return
