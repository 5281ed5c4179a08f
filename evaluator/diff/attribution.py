"""What each change did to the results.

An input is changed alone, in the first workbook. A formula is changed alone too, but on the second's inputs,
since it may be written to act only on them.
"""

import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from fishsheets.evaluator.cells.keys import NOWHERE, to_cell, values_at
from fishsheets.evaluator.cells.own_sheets import without_unread_formulas
from fishsheets.evaluator.compare import values_agree
from fishsheets.evaluator.engine import Formulas, FormulasEngine
from fishsheets.evaluator.named import as_numbers
from fishsheets.evaluator.xlsx import Cell, FormulaError, Integers, Objects, with_contents
from fishsheets.file_format import Value

from .comparison import Change, Effect
from .contents import Edit, carried_over
from .pair import Pair

_progress = logging.getLogger("fishsheets.progress")
# Each takes a recomputation, and a formula a new ordering of the cells too. Past these, changes are taken together.
_MOST_INPUT_CAUSES = 40
_MOST_FORMULA_CAUSES = 8
_NOISE = 1e-11


def attribute(
    pair: Pair,
    inputs: Sequence[Edit],
    formulas: Sequence[Edit],
    rest: Sequence[Change],
    headlines: Iterable[str],
    drift: float,
) -> tuple[list[Change], list[Effect]]:
    """The changes with their causes' numbers, and the effects. `rest` is what differs in a rebuilt workbook."""
    ours, theirs = np.concatenate([np.zeros((2, 0), np.int64), *(pair.cells(name) for name in headlines)], axis=1)
    ours = ours[theirs != NOWHERE]
    theirs = theirs[theirs != NOWHERE]
    by_input = _grouped(inputs, _MOST_INPUT_CAUSES, alone=True)
    by_formula = _grouped(formulas, _MOST_FORMULA_CAUSES, alone=False)

    before = values_at(pair.sent.values, ours)
    alone, honest = _with_inputs(pair, by_input, ours)
    after = honest if pair.returned.failure else values_at(pair.returned.values, theirs)
    parts = [as_numbers(each) - as_numbers(before) for each in alone]
    for group in by_formula:
        others = [edit for other in by_formula if other is not group for edit in other]
        its_own = _with_restored(pair, others, theirs) if others and not pair.returned.failure else after
        parts.append(as_numbers(its_own) - as_numbers(honest))
    if rest:
        parts.append(as_numbers(after) - as_numbers(honest))
    groups = [*([edit.change for edit in group] for group in (*by_input, *by_formula)), rest]
    changes = [replace(change, cause=number) for number, group in enumerate(groups, start=1) for change in group]
    return changes, list(_effects(pair, ours, before, after, np.array(parts).reshape(len(parts), len(ours)), drift))


def _grouped(edits: Sequence[Edit], most: int, *, alone: bool) -> list[list[Edit]]:
    """Each alone if there is room; else the tables with most changes count as one each; else the last are merged."""
    by_table: dict[str, list[Edit]] = {}
    for edit in edits:
        by_table.setdefault(edit.change.table, []).append(edit)
    split = set(by_table) if alone else set()
    for name in sorted(split, key=lambda name: (-len(by_table[name]), name)):
        if len(by_table) + sum(len(by_table[each]) - 1 for each in split) > most:
            split.remove(name)
    groups: list[list[Edit]] = []
    for name, own in by_table.items():
        groups += [[edit] for edit in own] if name in split else [own]
    if len(groups) > most:
        groups[most - 1 :] = [list(itertools.chain(*groups[most - 1 :]))]
    return groups


def _with_inputs(pair: Pair, groups: Sequence[Sequence[Edit]], wanted: Integers) -> tuple[list[Objects], Objects]:
    """Values of the first workbook with each group of changed inputs alone, and with all of them."""
    if not groups:
        return [], values_at(pair.sent.values, wanted)
    scenarios = [{to_cell(edit.key): edit.change.after for edit in group} for group in groups]
    if len(groups) > 1:
        scenarios.append({cell: value for changes in scenarios for cell, value in changes.items()})
    assert pair.sent.engine is not None
    results = []
    for number, values in enumerate(pair.sent.engine.compute(scenarios), start=1):
        _progress.info("Finding the effects of the inputs: %d of %d", number, len(scenarios))
        results.append(values_at(values, wanted))
    return results[: len(groups)], results[-1]


def _with_restored(pair: Pair, edits: Sequence[Edit], wanted: Objects) -> Objects:
    """Values of the second workbook, once these cells hold what the first had."""
    keys = np.array([edit.key for edit in edits])
    formulas: dict[Cell, str | None] = {}
    constants: dict[Cell, Value] = {}
    for key, place in zip(keys.tolist(), pair.alignment.follow(keys).tolist(), strict=True):
        if place != NOWHERE:
            formulas[to_cell(place)] = formula = carried_over(pair, key, place)
            if formula is None:
                constants[to_cell(place)] = pair.sent.workbook.value_at(to_cell(key))
    try:
        restored = with_contents(pair.returned.workbook, formulas, pair.returned.forms.text_of_cell)
        return values_at(next(FormulasEngine(Formulas(without_unread_formulas(restored))).compute([constants])), wanted)
    except FormulaError:
        return np.full(wanted.shape, None, object)  # the changes work only together, as in a circle


def _effects(
    pair: Pair, keys: Objects, before: Objects, after: Objects, parts: Objects, drift: float
) -> Iterator[Effect]:
    start = as_numbers(before)
    end = as_numbers(after)
    noise = (_NOISE + drift) * np.fmax(np.abs(start), np.abs(end))
    is_felt = np.abs(parts) > noise
    # A result that two changes move in opposite ways is listed even if it ends where it began.
    for index in np.flatnonzero(~values_agree(after, before, drift=drift) | is_felt.any(axis=0)).tolist():
        name = pair.tables.owner(int(keys[index]))
        labels = pair.tables.labels(int(keys[index]))
        by_cause = {}
        interaction = None
        move = float(end[index] - start[index])
        if not np.isnan(move):
            by_cause = {
                number + 1: float(parts[number, index]) for number in np.flatnonzero(is_felt[:, index]).tolist()
            }
            interaction = move - sum(by_cause.values())
            interaction = interaction if abs(interaction) > noise[index] else 0.0
        subject = pair.tables.words(name)
        if unit := pair.tables.entries[name].unit:
            subject += f" ({unit})"
        yield Effect(subject, name, labels, before[index], after[index], by_cause, interaction)
