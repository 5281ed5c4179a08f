"""Two workbooks of one kind: what changed, and what it did to the results."""

import logging
from pathlib import Path
from typing import NamedTuple

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.diff import contents, presentation
from fishsheets.evaluator.diff.attribution import attribute
from fishsheets.evaluator.diff.comparison import Change, Sort
from fishsheets.evaluator.diff.pair import ComputedWorkbook, Pair
from fishsheets.evaluator.xlsx import Workbook
from fishsheets.file_format import KIND_NAME
from fishsheets.results import Comparison
from fishsheets.templates import kind_named

from ._built_anew import BuiltAnew
from ._checking import identify
from ._extraction import described

_progress = logging.getLogger("fishsheets.progress")
_COMPARED_BY_NAME = (
    "The two differ in structure, layout or format. Tables were found by name, and the formulas of each were "
    "compared with a rebuild from its own inputs. Titles and notes that were removed or moved are not listed."
)


class _Differences(NamedTuple):
    inputs: list[contents.Edit]
    formulas: list[contents.Edit]
    rest: list[Change]  # what moves the results, but cannot be tried alone
    others: list[Change]  # what moves no result


def compare(sent: Path, returned: Path) -> Comparison:
    _progress.info("Reading %s and %s", sent.name, returned.name)
    first = Workbook.open(sent)
    second = Workbook.open(returned)
    kind, version = identify(first)
    _refuse_another_kind(second, first, kind)
    ours = ComputedWorkbook(first)
    template = kind_named(kind)
    if ours.failure is not None:
        raise ours.failure
    pair = Pair(ours, ComputedWorkbook(second), _axis_titles(ours, kind))
    drift = template.drift
    _progress.info("Comparing")
    anew = BuiltAnew(pair, kind, version)
    pair.is_rebuilt = pair.is_rebuilt or anew.has_another_layout()
    inputs, formulas, rest, others = _by_name(pair, anew) if pair.is_rebuilt else _cell_by_cell(pair)
    notes = [_COMPARED_BY_NAME] if pair.is_rebuilt else []
    if (failure := pair.returned.failure) is None:
        others += contents.altered_stored_values(pair, drift)
        if rules := presentation.failing_checks(pair.returned):
            notes.append(f"{returned.name} fails a check of its own, so its results cannot be trusted: {rules[0]}")
    else:
        notes.append(
            f"{returned.name} cannot be computed ({second.address(failure.cell)}: {failure.cause}). "
            f"The effects are those of its inputs in the formulas of {sent.name}."
        )
    others += [
        *presentation.newly_hidden(pair),
        *presentation.newly_merged(pair),
        *presentation.changed_formats(pair),
        *presentation.changed_layout(pair),
    ]
    headlines = [name for name in template.headlines if name in pair.tables.names]
    causes, effects = attribute(pair, inputs, formulas, rest, headlines, drift)
    changes = sorted([*causes, *others], key=lambda change: list(Sort).index(Sort(change.sort)))
    return Comparison(sent, returned, kind, tuple(changes), tuple(effects), tuple(notes))


def _cell_by_cell(pair: Pair) -> _Differences:
    moves = list(contents.find_moves(pair))  # first, since all else follows the cells that were moved
    formulas = list(contents.changed_formulas(pair))
    others = [*moves, *presentation.changed_names(pair), *presentation.changed_texts(pair)]
    return _Differences(list(contents.changed_inputs(pair)), formulas, [], others)


def _by_name(pair: Pair, anew: BuiltAnew) -> _Differences:
    edits = [edit for edit in contents.changed_inputs(pair) if anew.is_in_both_formats(edit.change.table)]
    inputs = [edit for edit in edits if edit.change.sort != Sort.SETTING]
    # A setting acts through the formulas that it shaped.
    settings = [edit.change for edit in edits if edit.change.sort == Sort.SETTING]
    rest = [*anew.structure(), *anew.formulas(), *settings]
    others = [*anew.layout(say_at_least_this=not rest), *anew.texts()]
    return _Differences(inputs, [], rest, others)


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


def _axis_titles(side: ComputedWorkbook, kind: str) -> dict[str, list[str]]:
    """The sheets do not say in one place what the numbers above their columns are; the template does."""
    try:
        book = described(side.workbook, side.values, kind)
    except FishsheetsError:
        return {}
    return {table.name: [axis.title for axis in table.axes] for sheet in book.sheets for table in sheet.tables()}
