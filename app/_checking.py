"""A workbook matched with its kind, and put through the proofs."""

import logging
from collections.abc import Iterable
from pathlib import Path

from ._results import Report, Results
from ._vocabulary import FORMAT_NAME, KIND_NAME, VERSION, FishsheetsError
from .evaluator._engines import choose_engines, start_engine
from .evaluator._named import NamedTable, read_table
from .evaluator._proofs import Examination
from .evaluator._report import Finding, Proof, shown
from .evaluator.engine import Formulas
from .evaluator.xlsx import FormulaError, Values, Workbook
from .templates import KINDS

_log = logging.getLogger("fishsheets.progress")


def identify(workbook: Workbook) -> tuple[str, int]:
    """The kind and format version on the cover."""
    if workbook.defined(KIND_NAME) is None:
        raise workbook.package.refusal(
            f"it has no defined name {KIND_NAME}, so it is not a fishsheets workbook; `recalc` takes any .xlsx"
        )
    kind, version = (read_table(workbook, workbook, name).values[0, 0] for name in (KIND_NAME, FORMAT_NAME))
    if kind not in KINDS or version not in KINDS[kind].template.models:
        raise workbook.package.refusal(
            f"its cover gives the kind {shown(kind)} and the format version {shown(version)}, which "
            f"fishsheets {VERSION} does not know; it was altered, or made by a later release"
        )
    return kind, int(version)


def examine(workbook: Workbook, path: Path, engine: str) -> Report:
    names, absent = choose_engines(engine)
    findings: list[Finding] = []
    not_run: list[Proof] = []
    compared, computed = 0, []
    kind, version = identify(workbook)
    template = KINDS[kind].template
    formulas = None
    for name in names:
        _log.info("Checking %s with %s", path.name, name)
        try:
            formulas = formulas or Formulas(workbook)
            started = start_engine(name, formulas)
            computed.append(next(started.compute([{}])))
            examination = Examination(formulas, template.models[version], name, started, computed[-1])
            findings += examination.findings()
        except FormulaError as error:
            # The builder writes no such formula, so someone altered it: a failed check, not bad input.
            findings.append(Finding(name, Proof.FORMULAS, error.cause, cell=workbook.address(error.cell)))
            not_run += [Proof.REFERENCE, Proof.STORED, Proof.ALIVE]
        else:
            not_run += examination.untried
            compared = max(compared, examination.values_compared)
    return Report(
        path,
        kind,
        version,
        tuple(names),
        tuple(absent),
        workbook.formula_count,
        compared,
        tuple(findings),
        tuple(proof.value for proof in Proof if proof in not_run),
        _headline_results(workbook, computed[0] if computed else None, template.headlines),
    )


def _headline_results(workbook: Workbook, values: Values | None, names: Iterable[str]) -> Results:
    def read(name: str) -> NamedTable:
        if values is None:
            raise workbook.package.refusal("it could not be computed, so it has no results")
        return read_table(workbook, values, name)

    readable = []
    for name in names:
        try:
            read(name)
        except FishsheetsError:
            continue  # the findings say why
        readable.append(name)
    return Results(readable, read)
