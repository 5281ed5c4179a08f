"""Two workbooks of one kind: what changed, and what it did to the results."""

import logging
from collections.abc import Iterator
from pathlib import Path

from ._checking import identify
from ._extraction import described, rebuilt
from ._results import Comparison
from ._vocabulary import KIND_NAME, FishsheetsError
from .evaluator._catalogue import read_catalogue
from .evaluator._comparison import Change, Sort
from .evaluator.audit import _contents as contents, _presentation as presentation
from .evaluator.audit._attribution import attribute
from .evaluator.audit._pair import Pair, Side
from .evaluator.audit._rebuild import Rebuild
from .evaluator.xlsx import Workbook
from .templates import KINDS

_progress = logging.getLogger("fishsheets.progress")


def compare(sent: Path, returned: Path) -> Comparison:
    _progress.info("Reading %s and %s", sent.name, returned.name)
    first, second = Workbook.open(sent), Workbook.open(returned)
    kind, version = identify(first)
    _refuse_another_kind(second, first, kind)
    ours, template = Side(first), KINDS[kind].template
    if ours.failure is not None:
        raise ours.failure
    pair, drift = Pair(ours, Side(second), _axis_titles(ours, kind)), template.models[version].drift
    _progress.info("Comparing")
    notes, formulas, rest, others = list[str](), list[contents.Edit](), list[Change](), list[Change]()
    if pair.is_rebuilt:
        notes.append(
            f"{returned.name} has another structure, so its formulas were compared with a rebuild from its own "
            "inputs. Titles and notes were not compared."
        )
        rest = list(_of_another_structure(pair, kind))
    else:
        others += contents.find_moves(pair)
        formulas = list(contents.changed_formulas(pair))
        others += [*presentation.changed_names(pair), *presentation.changed_texts(pair)]
    inputs = list(contents.changed_inputs(pair))
    if pair.is_rebuilt:
        # A setting acts through the formulas that it shaped.
        rest += [edit.change for edit in inputs if edit.change.sort == Sort.SETTING]
        inputs = [edit for edit in inputs if edit.change.sort != Sort.SETTING]
        rest = rest or [Change(Sort.STRUCTURE, "Workings", "laid out anew")]
    if (failure := pair.returned.failure) is None:
        others += contents.altered_stored_values(pair, drift)
    else:
        notes.append(
            f"{returned.name} cannot be computed ({second.address(failure.cell)}: {failure.cause}). "
            f"The effects are those of its inputs in the formulas of {sent.name}."
        )
    others += [
        *presentation.newly_hidden(pair),
        *presentation.changed_formats(pair),
        *presentation.changed_layout(pair),
    ]
    headlines = [name for name in template.headlines if name in pair.tables.names]
    causes, effects = attribute(pair, inputs, formulas, rest, headlines, drift)
    changes = sorted([*causes, *others], key=lambda change: list(Sort).index(Sort(change.sort)))
    return Comparison(sent, returned, kind, tuple(changes), tuple(effects), tuple(notes))


def _refuse_another_kind(workbook: Workbook, sent: Workbook, kind: str) -> None:
    """A workbook whose cover was tampered with is still compared, since that is what the comparison should show."""
    try:
        other, _ = identify(workbook)
    except FishsheetsError:
        if workbook.defined(KIND_NAME) is None and 2 * len(workbook.names.keys() & sent.names.keys()) < len(sent.names):
            raise
    else:
        if other != kind:
            raise workbook.package.refusal(f"its kind is {other}, but that of {sent.source} is {kind}")


def _axis_titles(side: Side, kind: str) -> dict[str, list[str]]:
    """The sheets do not say in one place what the numbers above their columns are; the template does."""
    try:
        book = described(side.workbook, side.values, kind)
    except FishsheetsError:
        return {}
    return {table.name: [axis.title for axis in table.axes] for sheet in book.sheets for table in sheet.tables()}


def _of_another_structure(pair: Pair, kind: str) -> Iterator[Change]:
    side = pair.returned
    try:
        entries = read_catalogue(side.workbook, side.values)
        yield from presentation.changed_structure(
            pair, {n: e.title for n, e in entries.items() if not e.role.is_computed}
        )
        findings = Rebuild(rebuilt(side.workbook, side.values, kind)).findings(side.forms)
    except FishsheetsError as error:
        yield Change(Sort.STRUCTURE, "It cannot be rebuilt", str(error).removeprefix(f"{side.workbook.source}: "))
        return
    for one in findings:
        subject = pair.tables.words(one.table, one.labels)
        yield Change(Sort.FORMULA, subject, one.message, one.table, one.labels, one.cell, one.expected, one.found)
