"""What the stored values say of the results that are in doubt: each stands, is warned of, or is refused."""

import logging
from functools import cached_property

from fishsheets.evaluator.xlsx import Cell, Changes, FormulaError
from fishsheets.file_format import KIND_NAME

from ._decimal_mark import COMMA, MARK_WRITTEN, POINT, POINT_OR_THOUSANDS, POINT_READ, using_decimal_mark
from ._doubts import DoubtedCell, Unconfirmed, unconfirmed, warn_of_untested
from ._formulas import Formulas
from ._replay import Replay
from ._run import run
from ._store import Store

_log = logging.getLogger("fishsheets")


class Verdicts:
    """Stored values speak only for the file's own inputs, so a doubt is settled on those."""

    def __init__(self, formulas: Formulas) -> None:
        self.decimal_mark = POINT
        self._formulas = formulas
        self._workbook = formulas.workbook
        self._is_ours = formulas.workbook.defined(KIND_NAME) is not None
        self._replay = Replay(formulas.plan)
        self._has_sought_a_comma = self._is_ours
        self._settled: set[DoubtedCell] = set()
        self._untested: set[DoubtedCell] = set()  # settled, though no stored value speaks for them
        self._warned_of: set[DoubtedCell] = set()
        self._with_a_comma: Store | None = None

    def on_own_inputs(self) -> Store:
        if self.decimal_mark == POINT:
            return self._formulas.computed
        if self._with_a_comma is None:
            with using_decimal_mark(COMMA):
                self._with_a_comma = run(self._formulas.plan, {})
        return self._with_a_comma

    def turns_to_a_comma(self) -> bool:
        """Take up the decimal comma if a stored value shows that the workbook was computed with one. True only once."""
        if self._has_sought_a_comma:
            return False
        self._has_sought_a_comma = True
        witness = next(filter(self._replay.shows_a_comma, self._cells_at_odds()), None)
        if witness is None:
            return False
        _log.warning(
            "%s: %s was saved with a decimal comma, so formulas read and write numbers in text with a comma",
            self._workbook.source,
            self._workbook.address(witness),
        )
        self.decimal_mark = COMMA
        self._settled.clear()
        self._untested.clear()
        for cached in ("_as_saved", "_unconfirmed"):
            vars(self).pop(cached, None)
        return True

    def settle(self, computed: Store, changes: Changes) -> None:
        doubted = computed.doubted | self._formulas.doubted
        if self._is_ours:
            # `check` has its own judgement of stored values, and knows what a save in another locale does to them.
            doubted = {each for each in doubted if each.doubt.is_guess}
        doubted = {each for each in doubted if each.cell not in changes}
        self._untested |= self._test(doubted - self._settled)
        self._settled |= doubted
        if not self._is_ours:
            # A stored value may fit two readings that part under other inputs.
            untested = doubted if changes else doubted & self._untested
            self._warn(untested & computed.doubted, computed)

    def _test(self, doubted: set[DoubtedCell]) -> set[DoubtedCell]:
        """Refuse what the file speaks against, and a guess that it does not bear out. Return what it is silent on."""
        if not doubted:
            return set()
        as_saved = self._as_saved
        untested = set(doubted)
        if as_saved is not None:
            testable = doubted & (as_saved.doubted | self._formulas.doubted)
            untested -= testable
            for found in self._unconfirmed:
                if found.doubted not in testable:
                    continue
                if found.doubted.doubt.is_guess or (found.is_stored and not self._is_out_of_date(found)):
                    raise found.refusal(self._workbook)
                untested.add(found.doubted)
        guesses = [each for each in untested if each.doubt.is_guess]
        if guesses:
            cell, doubt = min(guesses)
            raise FormulaError(self._workbook, cell, doubt.cause)
        return untested

    def _is_out_of_date(self, found: Unconfirmed) -> bool:
        """Whether the stored value differs only because those of the cells that it reads do."""
        return self._replay.gives_stored_value(found.doubted.cell, self.decimal_mark)

    def _warn(self, untested: set[DoubtedCell], computed: Store) -> None:
        grave = {each for each in untested if each.doubt.is_guess or each.doubt.reads_text} - self._warned_of
        points = {each for each in grave if each.doubt == POINT_READ}
        # A criterion such as ">"&A1 reads the mark that it wrote, whichever that is.
        harmless = {each for each in points if DoubtedCell(each.cell, MARK_WRITTEN) in computed.doubted}
        if points != harmless and self._shows_a_point:
            harmless = points
        warn_of_untested(self._workbook, grave - harmless)
        self._warned_of |= grave - harmless

    @cached_property
    def _shows_a_point(self) -> bool:
        doubted = set() if self._as_saved is None else self._as_saved.doubted
        cells = {cell for cell, doubt in doubted if doubt in (POINT_READ, MARK_WRITTEN)}
        cells -= {cell for cell, doubt in doubted if doubt == POINT_OR_THOUSANDS}
        with_a_value = (cell for cell in sorted(cells) if self._workbook.value_at(cell) is not None)
        return any(map(self._replay.shows_a_point, with_a_value))

    def _cells_at_odds(self) -> list[Cell]:
        """Those in doubt that differ from their stored values, or else the one that cannot be computed."""
        try:
            return sorted({each.doubted.cell for each in self._unconfirmed if each.is_stored})
        except FormulaError as error:
            return [error.cell]

    @cached_property
    def _unconfirmed(self) -> list[Unconfirmed]:
        as_saved = self.on_own_inputs()
        return list(unconfirmed(self._workbook, as_saved.doubted | self._formulas.doubted, as_saved))

    @cached_property
    def _as_saved(self) -> Store | None:
        try:
            return self.on_own_inputs()
        except FormulaError:
            return None  # the changes may mend just that
