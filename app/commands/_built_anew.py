"""Two workbooks whose cells do not stand alike: of another structure, layout or format. They are compared by name."""

from collections.abc import Iterator
from functools import cached_property

from fishsheets.blueprint import Blueprint
from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.catalogue import read_catalogue
from fishsheets.evaluator.cells.forms import Forms
from fishsheets.evaluator.check.rebuild import Rebuild
from fishsheets.evaluator.diff import presentation
from fishsheets.evaluator.diff.comparison import Change, Sort
from fishsheets.evaluator.diff.pair import ComputedWorkbook, Pair
from fishsheets.file_format import FORMAT_NAME, STATUS_PREFIX

from ._checking import identify
from ._extraction import planned

_MOST_MOVES_LISTED = 8


class _Rebuilt:
    """One of the two, held to its own blueprint."""

    def __init__(self, side: ComputedWorkbook, kind: str, version: int) -> None:
        self.blueprint: Blueprint | None = None
        self.rebuild: Rebuild | None = None
        self.failure = ""
        try:
            self.blueprint = planned(side.workbook, side.values, kind, version)
            forms = side.forms
            if side.formulas is not None and side.formulas.workbook is not side.workbook:
                forms = Forms.of(side.formulas.workbook, side.formulas.groups)
            self.rebuild = Rebuild(self.blueprint, forms, side.values)
        except FishsheetsError as error:
            self.failure = str(error).removeprefix(f"{side.workbook.source}: ")


class BuiltAnew:
    def __init__(self, pair: Pair, kind: str, sent_version: int) -> None:
        self._pair = pair
        self._kind = kind
        self._sent_version = sent_version
        try:
            _, self._returned_version = identify(pair.returned.workbook)
        except FishsheetsError:
            self._returned_version = sent_version

    @cached_property
    def _sent(self) -> _Rebuilt:
        return _Rebuilt(self._pair.sent, self._kind, self._sent_version)

    @cached_property
    def _returned(self) -> _Rebuilt:
        return _Rebuilt(self._pair.returned, self._kind, self._returned_version)

    def has_another_layout(self) -> bool:
        """Its tables stand elsewhere, each whole and with its labels, and no name was merely pointed away."""
        if not self._pair.alignment.strays():
            return False
        return self._returned.rebuild is not None and self._returned.rebuild.names_are_sound

    def is_in_both_formats(self, name: str) -> bool:
        if self._sent_version == self._returned_version:
            return True
        newer = self._sent if self._sent_version > self._returned_version else self._returned
        table = None if newer.blueprint is None else newer.blueprint.tables.get(name)
        is_new = table is not None and table.since > min(self._sent_version, self._returned_version)
        return name != FORMAT_NAME and not is_new

    def structure(self) -> Iterator[Change]:
        side = self._pair.returned
        try:
            entries = read_catalogue(side.workbook, side.values)
        except FishsheetsError:
            return  # the rebuild says why
        titles = {name: entry.title for name, entry in entries.items() if not entry.role.is_computed}
        changes = presentation.changed_structure(self._pair, titles)
        yield from (change for change in changes if self.is_in_both_formats(change.table))

    def formulas(self) -> Iterator[Change]:
        """What either holds that its own inputs would not build. An alteration that was undone is a change too."""
        if self._returned.rebuild is None:
            yield Change(Sort.STRUCTURE, "It cannot be rebuilt", self._returned.failure)
            return
        words = self._pair.tables.words
        for one in self._returned.rebuild.findings():
            subject = words(one.table, one.labels) or "Outside the tables"
            yield Change(Sort.FORMULA, subject, one.message, one.table, one.labels, one.cell, one.expected, one.found)
        if self._sent.rebuild is None:
            return
        for one in self._sent.rebuild.findings():
            subject = words(one.table, one.labels) or "Outside the tables"
            message = f"in the first workbook {one.message}"
            yield Change(Sort.FORMULA, subject, message, one.table, one.labels, one.cell, one.found, one.expected)

    def layout(self, *, say_at_least_this: bool) -> Iterator[Change]:
        before = self._sent_version
        after = self._returned_version
        if before != after:
            yield Change(
                Sort.LAYOUT, "Format version", f"{before} to {after}", before=float(before), after=float(after)
            )
        elif say_at_least_this:
            yield from self._moved_tables()

    def _moved_tables(self) -> Iterator[Change]:
        pair = self._pair
        alignment = self._pair.alignment
        strays = [stray for stray in alignment.strays() if stray.name in pair.tables.entries and stray.area]
        moved = [stray for stray in strays if not stray.name.startswith(STATUS_PREFIX)]
        if not 0 < len(moved) <= _MOST_MOVES_LISTED:
            yield Change(Sort.LAYOUT, "The workbook", "laid out anew")
            return
        for stray in moved:
            assert stray.area is not None
            before = pair.sent.workbook.area_address(alignment.areas[stray.name])
            after = pair.returned.workbook.area_address(stray.area)
            message = f"moved from {before} to {after}"
            yield Change(Sort.LAYOUT, pair.tables.words(stray.name), message, stray.name, (), after, before, after)

    def texts(self) -> Iterator[Change]:
        if self._returned.rebuild is not None:
            yield from presentation.new_texts(self._pair, self._returned.rebuild.strange_texts())
