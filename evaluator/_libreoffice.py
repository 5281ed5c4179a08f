"""LibreOffice Calc, run headless as a second opinion."""

import contextlib
import logging
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from fishsheets._vocabulary import FishsheetsError

from .engine import Formulas
from .xlsx import Changes, Values, Workbook

PROGRAM_VARIABLE = "FISHSHEETS_LIBREOFFICE"
TIME_VARIABLE = "FISHSHEETS_LIBREOFFICE_SECONDS"
HOW_TO_INSTALL = (
    "install it from https://www.libreoffice.org (on Debian or Ubuntu: apt install libreoffice-calc), "
    f"or set {PROGRAM_VARIABLE} to the path of its soffice program"
)
_SECONDS_FOR_A_FILE = 300.0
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


def convert(program: Path, files: Sequence[Path], form: str, folder: Path, seconds: float) -> str:
    """Convert files into a folder, and return what LibreOffice said.

    It gets a profile of its own, so that it neither joins a running LibreOffice nor reads its settings.
    """
    with tempfile.TemporaryDirectory(prefix="fishsheets-profile-", ignore_cleanup_errors=True) as profile:
        command = [program, f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--norestore"]
        command += ["--convert-to", form, "--outdir", folder, *files]
        with subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"LC_ALL": "C.UTF-8"},  # how text turns into numbers depends on the locale
            start_new_session=True,
        ) as process:
            try:
                return process.communicate(timeout=seconds)[0].decode(errors="replace").strip()
            except BaseException:
                _stop(process.pid)
                raise


def _stop(launcher: int) -> None:
    """The launcher starts the real program as its child, so both must go."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(launcher)], capture_output=True, check=False)
    else:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(launcher, signal.SIGKILL)


class LibreOfficeEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas, self._source = formulas, formulas.workbook.source
        formulas.refuse_circular_references()

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        """All scenarios go in one run, since starting LibreOffice costs more than most workbooks do."""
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
        program, limit = find_program(), os.environ.get(TIME_VARIABLE, str(_SECONDS_FOR_A_FILE))
        if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?", limit):
            raise FishsheetsError(f"{TIME_VARIABLE} must be a number of seconds, not {limit!r}")
        assert program is not None
        try:
            return convert(program, copies, "xlsx:Calc MS Excel 2007 XML", folder, float(limit) * len(copies))
        except subprocess.TimeoutExpired:
            raise FishsheetsError(
                f"{self._source}: LibreOffice was stopped at the time limit of {float(limit):g} s a file; "
                f"set {TIME_VARIABLE} to allow more"
            ) from None
        except OSError as error:
            raise FishsheetsError(f"{program} cannot be run ({error.strerror}): {HOW_TO_INSTALL}") from None
