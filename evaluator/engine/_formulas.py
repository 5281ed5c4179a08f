"""A workbook's formulas, made ready for any engine."""

import copy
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
    with_formulas_frozen,
    with_formulas_respelt,
    with_links_as_sheets,
)
from fishsheets.file_format import FORMAT_NAME, HOLE

from ._blocks import Binder, Block
from ._constants import with_like_shapes_merged
from ._doubts import DoubtedCell, confirm, warn_of_untested
from ._kept_values import links_without_values, unchecked_links, warn_of_links, with_the_clock_stopped
from ._plan import CircularReferenceError, Plan
from ._respelling import with_empty_cells_as_zero, without_at_signs
from ._run import run
from ._screen import Screened
from ._shapes import Group, group_formulas, marks_in_arrays
from ._store import Store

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
        merged = with_like_shapes_merged(self.groups)
        shapes = {shape: self._as_meant(shape) for shape in {group.shape for group in merged}}
        self._meant = [replace(group, shape=shapes[group.shape]) for group in merged]
        self._is_respelt = any(shape != meant for shape, meant in shapes.items())
        self._screened = Screened(workbook, self._meant)
        self._binder = Binder(workbook)
        self._copies: dict[Callable[[str], str] | None, Workbook] = {}
        self.doubted_links = self._screen_links() if len(workbook.sheets) > self._first_linked_sheet else set()

    def for_copy(self, workbook: Workbook) -> "Formulas":
        """Those of another workbook. If only its stored values differ, the work done so far serves for it too."""
        if not self.workbook.has_the_same_cells(workbook):
            return Formulas(workbook)
        other = copy.copy(self)
        other.workbook = workbook
        other.plan = self.plan.for_copy(workbook)
        other.blocks = self.blocks
        other._screened = Screened(workbook, self._meant)
        other._binder = Binder(workbook)
        other._binder.doubted = self._binder.doubted
        other._copies = {}
        return other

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
                _progress.info("Parsing: %d%%", 100 * number // len(self._meant))
            blocks += self._binder.blocks(group)
        return blocks

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.workbook, self.blocks)

    @cached_property
    def computed(self) -> Store:
        """On the file's own inputs, with any doubts still open."""
        return run(self.plan, {})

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
            meant = with_formulas_respelt(self.workbook, self._as_meant) if self._is_respelt else self.workbook
            marks = {number: marks_in_arrays(meant, number) for number in range(len(meant.sheets))}
            meant = with_formulas_frozen(meant, {number: found for number, found in marks.items() if found})
            self._copies[dialect] = meant if dialect is None else with_formulas_respelt(meant, dialect)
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

    def warn_of_links_without_values(self) -> None:
        """For changed inputs, under which a formula may reach a linked cell that its stored value did not rest on."""
        warn_of_untested(self.workbook, self.doubted_links)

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
