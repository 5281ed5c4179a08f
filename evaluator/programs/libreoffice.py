"""LibreOffice Calc, run headless as a second opinion."""

import logging
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.engine import Formulas
from fishsheets.evaluator.xlsx import Changes, Values, Workbook

from ._running import run, seconds_for_a_file

PROGRAM_VARIABLE = "FISHSHEETS_LIBREOFFICE"
TIME_VARIABLE = "FISHSHEETS_LIBREOFFICE_SECONDS"
HOW_TO_INSTALL = (
    "install it from https://www.libreoffice.org (on Debian or Ubuntu: apt install libreoffice-calc), "
    f"or set {PROGRAM_VARIABLE} to the path of its soffice program"
)
_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{locale}</value></prop></item>
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Calc/Formula/Calculation">
<prop oor:name="UseThreadedCalculationForFormulaGroups" oor:op="fuse"><value>false</value></prop></item>
</oor:items>
"""
_log = logging.getLogger("fishsheets.progress")


def find_program() -> Path | None:
    if chosen := os.environ.get(PROGRAM_VARIABLE):
        return Path(chosen) if Path(chosen).is_file() else None
    return next((place for place in usual_places(sys.platform) if place.is_file()), None)


def usual_places(platform: str) -> Iterator[Path]:
    if platform == "win32":
        # Before the search path, where soffice.exe may come first: only soffice.com waits until it is done.
        for variable in ("PROGRAMFILES", "PROGRAMW6432", "PROGRAMFILES(X86)"):
            if folder := os.environ.get(variable):
                yield Path(folder, "LibreOffice", "program", "soffice.com")
    yield from (Path(found) for name in ("soffice", "libreoffice") if (found := shutil.which(name)))
    if platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app" / "Contents" / "MacOS" / "soffice"
    elif platform != "win32":
        yield from (Path(folder, "libreoffice/program/soffice") for folder in ("/usr/lib", "/usr/lib64"))
        yield from sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True)
        yield Path("/snap/bin/libreoffice")


def make_profile(folder: Path, locale: str) -> str:
    """A profile that recomputes what it loads, in a locale; and the argument that starts LibreOffice with it.

    So it neither joins a running LibreOffice nor reads its settings. On Windows only the profile sets the locale.
    It computes in one thread: with several, version 7.4 gets some long chains of formulas wrong.
    """
    (folder / "user").mkdir(parents=True)
    (folder / "user" / "registrymodifications.xcu").write_text(_SETTINGS.format(locale=locale), "utf-8")
    return f"-env:UserInstallation={folder.as_uri()}"


def convert(
    program: Path, files: Sequence[Path], form: str, folder: Path, seconds: float, locale: str = "en-US"
) -> str:
    """Convert files into a folder, and return what LibreOffice said."""
    with tempfile.TemporaryDirectory(prefix="fishsheets-profile-", ignore_cleanup_errors=True) as profile:
        command: list[str | Path] = [program, make_profile(Path(profile), locale), "--headless", "--norestore"]
        command += ["--convert-to", form, "--outdir", folder, *files]
        return run(command, {"LC_ALL": "C.UTF-8"}, seconds)


class LibreOfficeEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._source = formulas.workbook.source
        formulas.refuse_circular_references()

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        """All scenarios go in one run, since starting LibreOffice costs more than most workbooks do."""
        if not scenarios:
            return
        with tempfile.TemporaryDirectory(prefix="fishsheets-", ignore_cleanup_errors=True) as folder:
            copies = [Path(folder, f"copy{number}.xlsx") for number in range(len(scenarios))]
            for copy, changes in zip(copies, scenarios, strict=True):
                copy.write_bytes(self._formulas.bare_copy(changes))
            _log.info("Waiting for LibreOffice")
            said = self._run(copies, Path(folder, "computed"))
            for copy in copies:
                result = copy.parent / "computed" / copy.name
                if not result.is_file():
                    hint = re.sub(r"\s+", " ", said)[-300:] or "is its Calc component installed?"
                    raise FishsheetsError(f"{self._source}: LibreOffice gave no result ({hint})")
                computed = Workbook(result.read_bytes(), f"{self._source}, as computed by LibreOffice")
                self._formulas.refuse_unknown_functions(computed, "LibreOffice")
                yield computed

    def _run(self, copies: list[Path], folder: Path) -> str:
        program = find_program()
        seconds = seconds_for_a_file(TIME_VARIABLE)
        assert program is not None
        try:
            return convert(program, copies, "xlsx:Calc MS Excel 2007 XML", folder, seconds * len(copies))
        except subprocess.TimeoutExpired:
            raise FishsheetsError(
                f"{self._source}: LibreOffice was stopped at the time limit of {seconds:g} s a file; "
                f"set {TIME_VARIABLE} to allow more"
            ) from None
        except OSError as error:
            raise FishsheetsError(f"{program} cannot be run ({error.strerror}): {HOW_TO_INSTALL}") from None
