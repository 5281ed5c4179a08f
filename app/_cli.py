"""The command line. Exit status: 0 all is well, 1 a check failed, 2 bad input or usage."""

import io
import json
import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from . import _commands as commands
from . import _display as display
from ._output import write_whole
from ._results import CheckFailedError, Report
from ._terminal import say, working
from ._vocabulary import VERSION, FishsheetsError

_CHECK_FAILED, _BAD_INPUT = 1, 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


class _Engine(StrEnum):
    formulas = "formulas"
    libreoffice = "libreoffice"
    formualizer = "formualizer"
    all = "all"


_EngineOption = Annotated[_Engine, typer.Option(help="What computes the formulas. 'all' is every one installed.")]
_JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
_Folder = Annotated[Path, typer.Argument(metavar="DIR", help="Made if it is not there.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"fishsheets {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Build and verify fisheries workbooks in which every number is a live formula."""


@app.command("list")
def list_examples() -> None:
    """List the examples: name, kind and description."""
    rows = commands.examples()
    widths = [max(len(row[column]) for row in rows) for column in range(2)]
    for name, kind, description in rows:
        say(f"{name:{widths[0]}}  {kind:{widths[1]}}  {description}")


@app.command()
def new(
    example: Annotated[str, typer.Argument(help="A name from 'fishsheets list'.")],
    folder: _Folder,
    force: Annotated[bool, typer.Option("--force", help="Replace files that are already there.")] = False,
) -> None:
    """Copy an example's commented input files, to start your own from."""
    say(str(commands.new(example, folder, force=force)))


@app.command()
def build(
    input: Annotated[Path, typer.Argument(metavar="INPUT.toml")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="BOOK.xlsx", help="The workbook to write.")],
) -> None:
    """Build a workbook, store its values, check it and print its headline results."""
    with working():
        report = commands.build(input, output)
    say(display.report_text(report))


@app.command()
def demo(folder: _Folder) -> None:
    """Build every example."""
    with working():
        reports = commands.demo(folder)
    for report in reports:
        say(display.report_text(report))


@app.command()
def check(
    workbooks: Annotated[list[Path], typer.Argument(metavar="BOOK.xlsx...")],
    engine: _EngineOption = _Engine.formulas,
    as_json: _JsonOption = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a JUnit XML report.")] = None,
) -> None:
    """Verify workbooks, edited or not, against the independent reference."""
    if junit is not None and junit.suffix.lower() in (".xlsx", ".xlsm"):
        raise FishsheetsError(f"{junit}: --junit names the report to write, and this is a workbook's name")
    outcomes: list[Report | display.Refused] = []
    status = 0
    for path in workbooks:
        try:
            with working():
                report = commands.check(path, engine=engine.value)
        except FishsheetsError as error:
            say(f"error: {error}", sys.stderr)
            outcomes.append(display.Refused(path, str(error)))
            status = _BAD_INPUT
            continue
        outcomes.append(report)
        status = max(status, 0 if report.passed else _CHECK_FAILED)
        if not as_json:
            say(display.report_text(report))
    if as_json:
        say(display.reports_json(outcomes))
    if junit is not None:
        write_whole(junit, display.reports_junit(outcomes))
    raise typer.Exit(status)


@app.command()
def recalc(
    workbook: Annotated[Path, typer.Argument(metavar="BOOK.xlsx")],
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Change a defined name or Sheet!A1. May be repeated."),
    ] = None,
    get: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Print a defined name or Sheet!A1. May be repeated."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.xlsx", help="Save with the new values.")
    ] = None,
    engine: _EngineOption = _Engine.formulas,
    as_json: _JsonOption = False,
) -> None:
    """Recompute any .xlsx, with other inputs if you like."""
    changes = dict(map(_assignment, assignments or []))
    with working():
        calculator = commands.load(workbook, engine=engine.value)
        results = calculator.recalc(changes, get or None, output)
    engines, absent = calculator.engines, calculator.engines_not_installed
    if as_json:
        about = {"file": str(workbook), "engines": engines, "engines_not_installed": absent}
        say(display.to_json(about | display.results_data(results)))
        return
    if results:
        say(display.results_text(results))
    if engine is _Engine.all or not results:
        say(display.engines_text(engines, absent))


def _assignment(text: str) -> tuple[str, Any]:
    """A number, TRUE or FALSE, nothing, a JSON list or quoted text; anything else is text as it stands."""
    found = re.fullmatch(r"((?:'(?:[^']|'')*')?[^=]+)=(.*)", text, re.DOTALL)
    if found is None:
        raise FishsheetsError(f"--set {text}: write it as NAME=VALUE")
    name, written = found[1].strip(), found[2].strip()
    if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", written):
        return name, float(written)
    if re.fullmatch(r"[-+]?[0-9.]+(%|(,\s*[-+]?[0-9.]+)+)", written):
        raise FishsheetsError(f"--set {text}: write a number as 0.25, several as [1, 2], and text in double quotes")
    if written.upper() in ("TRUE", "FALSE"):
        return name, written.upper() == "TRUE"
    if not written.startswith(("[", '"')):
        return name, found[2] or None
    try:
        return name, json.loads(written)
    except (ValueError, RecursionError) as error:
        raise FishsheetsError(f"--set {name}: the value is not valid JSON ({error})") from None


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot carry every zone's name
    try:
        app(arguments, prog_name="fishsheets")
    except (FishsheetsError, CheckFailedError) as error:
        say(f"error: {error}", sys.stderr)
        sys.exit(_CHECK_FAILED if isinstance(error, CheckFailedError) else _BAD_INPUT)
    except MemoryError:
        say("error: there is not enough memory for this workbook", sys.stderr)
        sys.exit(_BAD_INPUT)
