"""Gnumeric, run headless as a second opinion. In places it follows Excel where the other engines do not."""

import logging
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.engine import Formulas, as_gnumeric_reads_it
from fishsheets.evaluator.xlsx import Cell, Changes, FormulaError, Values, Workbook

from ._running import run, seconds_for_a_file

PROGRAM_VARIABLE = "FISHSHEETS_GNUMERIC"
TIME_VARIABLE = "FISHSHEETS_GNUMERIC_SECONDS"
HOW_TO_INSTALL = (
    "install it from http://www.gnumeric.org (on Debian or Ubuntu: apt install gnumeric), "
    f"or set {PROGRAM_VARIABLE} to the path of its ssconvert program"
)
_log = logging.getLogger("fishsheets.progress")


def find_program() -> Path | None:
    chosen = os.environ.get(PROGRAM_VARIABLE) or shutil.which("ssconvert")
    return Path(chosen) if chosen and Path(chosen).is_file() else None


def convert(program: Path, source: Path, target: Path, seconds: float) -> str:
    """Recompute a workbook and save it, and return what Gnumeric said."""
    command: list[str | Path] = [
        program,
        "--recalc",
        "-T",
        "Gnumeric_Excel:xlsx2",
        source.absolute(),
        target.absolute(),
    ]
    # Neither the user's language nor their settings reach it.
    return run(command, {"LC_ALL": "C.UTF-8", "LANGUAGE": "C", "GSETTINGS_BACKEND": "memory"}, seconds)


class GnumericEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._source = formulas.workbook.source
        formulas.refuse_circular_references()

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        for changes in scenarios:
            _log.info("Waiting for Gnumeric")
            content = self._recomputed(self._formulas.bare_copy(changes, as_gnumeric_reads_it))
            computed = Workbook(content, f"{self._source}, as computed by Gnumeric")
            self._refuse_unread_formulas(computed)
            self._formulas.refuse_unknown_functions(computed, "Gnumeric")
            yield computed

    def _refuse_unread_formulas(self, computed: Workbook) -> None:
        """Gnumeric turns a formula that it cannot read into an error of that name, which IFERROR would hide."""
        workbook = self._formulas.workbook
        for number, sheet in enumerate(computed.sheets[: len(workbook.sheets)]):
            for index, formula in enumerate(sheet.formula_texts):
                if formula and formula.startswith("_xlfngnumeric.ERROR("):
                    cell = Cell(number, int(sheet.rows[index]), int(sheet.columns[index]))
                    raise FormulaError(workbook, cell, "Gnumeric cannot read this formula")

    def _recomputed(self, content: bytes) -> bytes:
        program = find_program()
        seconds = seconds_for_a_file(TIME_VARIABLE)
        assert program is not None
        with tempfile.TemporaryDirectory(prefix="fishsheets-", ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "copy.xlsx")
            result = Path(folder, "computed.xlsx")
            copy.write_bytes(content)
            try:
                said = convert(program, copy, result, seconds)
            except subprocess.TimeoutExpired:
                raise FishsheetsError(
                    f"{self._source}: Gnumeric was stopped at the time limit of {seconds:g} s a file; "
                    f"set {TIME_VARIABLE} to allow more"
                ) from None
            except OSError as error:
                raise FishsheetsError(f"{program} cannot be run ({error.strerror}): {HOW_TO_INSTALL}") from None
            if not result.is_file():
                hint = re.sub(r"\s+", " ", said)[-300:] or "it said nothing"
                raise FishsheetsError(f"{self._source}: Gnumeric gave no result ({hint})")
            return result.read_bytes()
