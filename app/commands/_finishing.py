"""A fresh workbook's values stored, the whole put through the five proofs, and the file written."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fishsheets.evaluator.engine import Formulas, FormulasEngine
from fishsheets.evaluator.xlsx import Package, Workbook, pack, parts_with_values
from fishsheets.output import write_whole
from fishsheets.results import CheckFailedError, Report

from ._checking import examine
from ._seal import refuse_to_replace, sealed


def finish(unfinished: bytes, path: Path, *, force: bool) -> Report:
    refuse_to_replace(path, force=force)
    formulas = _with_values(unfinished, path)
    workbook = formulas.workbook
    with ThreadPoolExecutor(1) as helper:  # zlib lets the check run beside it
        packing = helper.submit(_packed, workbook.package)
        report = examine(workbook, path, "formulas", formulas)
    if not report.passed:
        raise CheckFailedError(f"{path} was not written: it failed its check", report.findings)
    write_whole(path, packing.result())
    return report


def _with_values(unfinished: bytes, path: Path) -> Formulas:
    bare = Formulas(Workbook(unfinished, str(path)))
    values = next(FormulasEngine(bare).compute([{}]))
    parts = sealed(parts_with_values(bare.workbook, {}, values))
    # The XML that will be written is read afresh, so that the sender checks just what the recipient will.
    return bare.for_copy(Workbook(parts, str(path)))


def _packed(package: Package) -> bytes:
    content = pack(package.parts)
    Package(content, package.source)  # refuses a file that is past the limits for reading one
    return content
