"""A fresh workbook's values stored, the whole put through the five proofs, and the file written."""

from pathlib import Path

from fishsheets.evaluator.engine import Formulas, FormulasEngine
from fishsheets.evaluator.xlsx import Workbook, parts_with_values
from fishsheets.output import write_whole
from fishsheets.results import CheckFailedError, Report

from ._checking import examine
from ._seal import refuse_to_replace, sealed


def finish(unfinished: bytes, path: Path, *, force: bool) -> Report:
    refuse_to_replace(path, force=force)
    content, formulas = _with_values(unfinished, path)
    report = examine(formulas.workbook, path, "formulas", formulas)
    if not report.passed:
        raise CheckFailedError(f"{path} was not written: it failed its check", report.findings)
    write_whole(path, content)
    return report


def _with_values(unfinished: bytes, path: Path) -> tuple[bytes, Formulas]:
    bare = Formulas(Workbook(unfinished, str(path)))
    values = next(FormulasEngine(bare).compute([{}]))
    content = sealed(parts_with_values(bare.workbook, {}, values))
    # The bytes that will be written are read afresh, so that the sender checks just what the recipient will.
    return content, bare.for_copy(Workbook(content, str(path)))
