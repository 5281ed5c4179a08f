"""A workbook's current inputs, carried into the newest format."""

import logging
import os
from collections.abc import Iterator
from pathlib import Path

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.catalogue import read_catalogue
from fishsheets.evaluator.cells.own_sheets import added_sheets
from fishsheets.evaluator.findings import Proof
from fishsheets.evaluator.named import read_table
from fishsheets.evaluator.xlsx import Workbook
from fishsheets.file_format import Role
from fishsheets.results import CheckFailedError, Report

from ._checking import Check
from ._extraction import in_newest_format
from ._finishing import finish
from ._seal import refuse_to_replace

_log = logging.getLogger("fishsheets")
_progress = logging.getLogger("fishsheets.progress")


def upgraded(old: Path, new: Path, *, force: bool) -> Report:
    if os.path.realpath(old) == os.path.realpath(new):
        raise FishsheetsError(
            f"{new}: the old workbook is the record of what was sent; give the new finding another name"
        )
    refuse_to_replace(new, force=force)  # before the work, not after it
    _progress.info("Reading %s", old.name)
    workbook = Workbook.open(old)
    check = Check(workbook, "formulas")
    # Values that are missing, or that are Excel's errors, show nobody a false figure.
    faults = [finding for finding in check.findings if finding.proof != Proof.STORED or check.stores_false_figures]
    if faults or check.values is None:
        message = f"{old} was not upgraded: it fails its check, and a new workbook would hide that"
        raise CheckFailedError(message, faults)
    _progress.info("Building %s", new.name)
    report = finish(in_newest_format(workbook, check.values, check.kind), new, force=force)
    for warning in (*check.out_of_sight, *_left_behind(workbook)):
        _log.warning("%s: %s", old, warning)
    return report


def _left_behind(workbook: Workbook) -> Iterator[str]:
    """Warnings of what the new workbook lacks: added sheets, and formulas that were typed into inputs."""
    for number in sorted(added_sheets(workbook)):
        yield f"the added sheet {workbook.sheets[number].name!r} was not carried over"
    for name, entry in read_catalogue(workbook, workbook).items():
        if entry.role is not Role.INPUT:
            continue
        table = read_table(workbook, workbook, name)
        sheet = workbook.sheets[table.sheet]
        indices = sheet.find(table.rows[:, None], table.columns)
        filled = indices[indices >= 0].tolist()
        with_formula = [index for index in filled if sheet.has_formula[index]]
        if with_formula:
            cell = f"{sheet.name}!{sheet.address(with_formula[0])}"
            yield f"{name} was typed as a formula, at {cell}; its value was carried over"
