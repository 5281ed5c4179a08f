"""A workbook matched with its kind, and put through the proofs."""

import logging
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ._extraction import rebuilt
from ._results import Report, Results
from ._vocabulary import FAULTS_NAME, FORMAT_NAME, INDEX_NAME, KIND_NAME, VERSION, FishsheetsError
from .evaluator._engines import choose_engines, start_engine
from .evaluator._named import NamedTable, read_table
from .evaluator._proofs import TYPED_OVER, Examination
from .evaluator._report import Finding, Proof, shown
from .evaluator.audit._alignment import named_areas
from .evaluator.audit._forms import Forms
from .evaluator.audit._rebuild import Rebuild, changed_settings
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


def examine(workbook: Workbook, path: Path, engine: str, *, is_fresh: bool = False) -> Report:
    """A workbook that `is_fresh` from the builder is not compared with a rebuild, since it is one."""
    names, absent = choose_engines(engine)

    def report(kind: str, version: int, findings: list[Finding], not_run: Collection[Proof], compared: int) -> Report:
        return Report(
            path,
            kind,
            version,
            tuple(names),
            tuple(absent),
            workbook.formula_count,
            compared,
            tuple(
                finding
                for one in findings
                for finding in ([one] if one.engine else [replace(one, engine=n) for n in names])
            ),
            tuple(proof.value for proof in Proof if proof in not_run),
            _headline_results(
                workbook, computed[0] if computed else None, KINDS[kind].template.headlines if kind else ()
            ),
        )

    computed: list[Values] = []
    the_others = set(Proof) - {Proof.REBUILD}
    if lost := list(_lost_identity(workbook)):
        return report("", 0, lost, the_others, 0)
    kind, version = identify(workbook)
    if changed := list(changed_settings(workbook)):
        return report(kind, version, changed, the_others, 0)
    findings: list[Finding] = []
    not_run: list[Proof] = []
    compared, formulas = 0, None
    for name in names:
        _log.info("Checking %s with %s", path.name, name)
        try:
            formulas = formulas or Formulas(workbook)
            started = start_engine(name, formulas)
            computed.append(next(started.compute([{}])))
            examination = Examination(formulas, KINDS[kind].template.models[version], name, started, computed[-1])
            findings += examination.findings()
        except FormulaError as error:
            # The builder writes no such formula, so someone altered it: a failed check, not bad input.
            findings.append(Finding(name, Proof.FORMULAS, error.cause, cell=workbook.address(error.cell)))
            not_run += [Proof.REFERENCE, Proof.STORED, Proof.ALIVE]
        else:
            not_run += examination.untried
            compared = max(compared, examination.values_compared)
    if formulas is None or not computed:
        not_run.append(Proof.REBUILD)
    elif not is_fresh:
        _log.info("Comparing %s with a rebuild", path.name)
        findings = _with_rebuild(formulas, computed[0], kind, findings, not_run)
    return report(kind, version, findings, not_run, compared)


def _with_rebuild(
    formulas: Formulas, values: Values, kind: str, findings: list[Finding], not_run: list[Proof]
) -> list[Finding]:
    """An altered cell comes before the results that it spoils, and one that was typed over is named once."""
    workbook = formulas.workbook
    try:
        found = Rebuild(rebuilt(workbook, values, kind)).findings(Forms(workbook, formulas.groups))
    except FishsheetsError as error:
        if findings:
            not_run.append(Proof.REBUILD)
            return findings
        return [Finding("", Proof.REBUILD, str(error).removeprefix(f"{workbook.source}: "))]
    typed_over = {one.cell for one in findings if one.proof == Proof.FORMULAS and one.message.startswith(TYPED_OVER)}
    return [one for one in found if one.cell not in typed_over] + findings


def _lost_identity(workbook: Workbook) -> Iterator[Finding]:
    """One of ours whose kind cannot be told any more has failed; it is not someone else's file."""
    areas = named_areas(workbook)
    if INDEX_NAME not in areas and FAULTS_NAME not in areas:
        return
    kind, version = areas.get(KIND_NAME), areas.get(FORMAT_NAME)
    for name, area in ((KIND_NAME, kind), (FORMAT_NAME, version)):
        if area is None:
            yield Finding("", Proof.REBUILD, "its defined name was deleted, or no longer stands for cells", name)
    if kind and version and (kind.sheet, kind.left, True) != (version.sheet, version.left, kind.top < version.top):
        message = f"it or {FORMAT_NAME} was pointed elsewhere; the other is at {workbook.area_address(version)}"
        yield Finding("", Proof.REBUILD, message, KIND_NAME, cell=workbook.area_address(kind))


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
