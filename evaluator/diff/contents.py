"""Differences in what the cells hold: inputs, formulas and stored values."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fishsheets.evaluator.cells.forms import Forms, contrasted, differing, written
from fishsheets.evaluator.cells.keys import NOWHERE, distinct, places_in, to_cell, to_keys, values_at, without
from fishsheets.evaluator.findings import shown
from fishsheets.evaluator.format_1 import programs_agree, saved_with_errors, spoilt_by_errors
from fishsheets.evaluator.named import as_numbers
from fishsheets.evaluator.xlsx import Integers
from fishsheets.file_format import AS_BUILT, Role, Value

from .comparison import Change, Sort
from .pair import ComputedWorkbook, Pair

_DIGITS_KEPT = 1e-14  # a spreadsheet program saves 15 digits
_STORED_MARGIN = 1e-9


@dataclass(frozen=True)
class Edit:
    """A change that may move the results, and the cell of the first workbook that it concerns."""

    change: Change
    key: int


def is_same(before: Value, after: Value) -> bool:
    if type(before) is float and type(after) is float:
        return abs(after - before) <= _DIGITS_KEPT * abs(before)
    return (type(before), before) == (type(after), after) or {before, after} == {None, ""}


def in_words(before: Value, after: Value) -> str:
    """With enough digits to tell them apart."""
    both = ["empty" if value is None else shown(value) for value in (before, after)]
    return f"{before!r} to {after!r}" if both[0] == both[1] else " to ".join(both)


def changed_inputs(pair: Pair) -> Iterator[Edit]:
    for name in pair.tables.names:
        role = pair.tables.entries[name].role
        if role.is_computed or name.endswith(AS_BUILT):
            continue
        ours, theirs = pair.cells(name)
        ours = ours[theirs != NOWHERE]
        theirs = theirs[theirs != NOWHERE]
        values = values_at(pair.sent.values, ours), values_at(pair.returned.values, theirs)
        is_typed = (pair.sent.forms.find(ours) == NOWHERE) & (pair.returned.forms.find(theirs) == NOWHERE)
        for key, place, before, after, typed in zip(ours.tolist(), theirs.tolist(), *values, is_typed, strict=True):
            formula = None if typed else pair.returned.forms.text(place)
            is_new_formula = formula is not None and formula != carried_over(pair, key, place)
            if is_same(before, after) and not is_new_formula:
                continue
            message = f"still {shown(after)}" if is_same(before, after) else in_words(before, after)
            if formula:
                message += f", by the formula {formula}"
            sort = Sort.INPUT if role is Role.INPUT else Sort.SETTING
            yield Edit(pair.change(sort, key, place, message, before, after), key)


def carried_over(pair: Pair, key: int, place: int) -> str | None:
    """A formula of the first workbook, with the addresses that its cells have in the second."""
    forms = pair.sent.forms
    index = forms.find(np.array([key]))
    if index[0] == NOWHERE:
        return None
    return written(pair.returned.workbook, forms.pattern_at(index[0]), pair.alignment.follow(forms.reads(index)), place)


def find_moves(pair: Pair) -> Iterator[Change]:
    """Cells that were cut and pasted, which the alignment follows from then on."""
    alignment = pair.alignment
    ours = _FilledCells(pair.sent.forms, alignment.constants[0])
    theirs = _FilledCells(pair.returned.forms, alignment.constants[1])
    places = alignment.follow(ours.keys)
    arrivals: defaultdict[Hashable, deque[int]] = defaultdict(deque)
    for place in without(theirs.keys, places, alignment.follow(pair.tables.cells)).tolist():
        arrivals[theirs.content(place)].append(place)
    if not arrivals:
        return
    moves = {}
    for key in ours.keys[places_in(theirs.keys, places) == NOWHERE].tolist():
        if alike := arrivals[ours.content(key)]:
            moves[key] = alike.popleft()
    before = differing(pair.sent.forms, pair.returned.forms, alignment.follow).sum()
    alignment.moves = moves
    # An emptied cell and an equal one elsewhere are a move only if the formulas went along.
    if differing(pair.sent.forms, pair.returned.forms, alignment.follow).sum() >= before:
        alignment.moves = {}
    for key, place in alignment.moves.items():
        old = pair.sent.workbook.address(to_cell(key))
        new = pair.returned.workbook.address(to_cell(place))
        yield pair.change(Sort.MOVED, key, place, f"moved from {old} to {new}", old, new)


class _FilledCells:
    def __init__(self, forms: Forms, constants: Mapping[int, Value]) -> None:
        self._forms = forms
        self._constants = constants
        self.keys = distinct(np.fromiter(constants, np.int64), forms.cells)

    def content(self, key: int) -> Hashable:
        """What stays the same when the cell is moved: its value, or its formula's pattern."""
        index = int(self._forms.find(np.asarray(key)))
        return self._constants[key] if index == NOWHERE else ("=", self._forms.pattern_at(index))


def changed_formulas(pair: Pair) -> Iterator[Edit]:
    """Also whatever else was typed into a table that is not an input, or among a table's labels."""
    sent = pair.sent
    returned = pair.returned
    tables = pair.tables
    typed_in = tables.with_role(Role.INPUT, Role.SETTING)
    altered = without(sent.forms.cells[differing(sent.forms, returned.forms, pair.alignment.follow)], typed_in)
    fixed = without(distinct(tables.cells, tables.label_cells), typed_in, sent.forms.cells)
    changed = distinct(altered, _retyped(pair, fixed))
    for key, place in zip(changed.tolist(), pair.alignment.follow(changed).tolist(), strict=True):
        was = sent.forms.text(key)
        if place == NOWHERE:
            yield Edit(pair.change(Sort.OVERWRITTEN, key, place, "the cell was deleted", was), key)
            continue
        formula = returned.forms.text(place)
        before = carried_over(pair, key, place) or sent.workbook.value_at(to_cell(key))
        after = formula or returned.workbook.value_at(to_cell(place))
        if was is None:
            sort = Sort.OVERWRITTEN if tables.owner(key) else Sort.TEXT
            message = in_words(before, after)
        elif formula is None:
            sort = Sort.OVERWRITTEN
            message = f"the formula {before} was " + ("erased" if after is None else f"typed over with {shown(after)}")
        else:
            sort = Sort.FORMULA
            message = " became ".join(contrasted(str(before), formula))
        yield Edit(pair.change(sort, key, place, message, before, after), key)


def _retyped(pair: Pair, keys: Integers) -> Integers:
    ours, theirs = pair.alignment.constants
    places = pair.alignment.follow(keys)
    differs = [
        not is_same(ours.get(key), theirs.get(place)) for key, place in zip(keys.tolist(), places.tolist(), strict=True)
    ]
    return np.compress(np.array(differs, bool) | (pair.returned.forms.find(places) != NOWHERE), keys)


def altered_stored_values(pair: Pair, drift: float) -> Iterator[Change]:
    """Those that are neither the first workbook's nor what the second's formulas give."""
    sent = pair.sent
    returned = pair.returned
    odd: list[tuple[int, int, Value, Value]] = []
    for name in pair.tables.names:
        ours, theirs = pair.cells(name)
        is_formula = returned.forms.find(theirs) != NOWHERE
        ours = ours[is_formula]
        theirs = theirs[is_formula]
        stored = values_at(returned.workbook, theirs)
        fresh = values_at(returned.values, theirs)
        margin = _STORED_MARGIN * (1 + float(np.nanmax(np.abs(as_numbers(fresh)), initial=0)))
        agree = programs_agree(returned.workbook, stored, fresh, margin, drift)
        stale = np.flatnonzero(~agree & np.not_equal(stored, np.array(None)))
        for index, earlier in zip(stale.tolist(), values_at(sent.workbook, ours[stale]), strict=True):
            if not is_same(earlier, stored[index]):
                odd.append((int(ours[index]), int(theirs[index]), stored[index], fresh[index]))
    spoilt = _spoilt_by_errors(returned, [place for _, place, _, _ in odd], drift)
    if spoilt:
        yield Change(Sort.STORED, "Stored errors", saved_with_errors(len(spoilt)))
    for key, place, value, right in odd:
        if place not in spoilt:
            message = f"the file shows {shown(value)}, but its formula gives {shown(right)}"
            yield pair.change(Sort.STORED, key, place, message, right, value)


def _spoilt_by_errors(side: ComputedWorkbook, stale: list[int], drift: float) -> set[int]:
    if not stale or side.formulas is None:
        return set()
    workbook = side.formulas.workbook
    keys = [to_keys(number, *sheet.computed_cells) for number, sheet in enumerate(workbook.sheets)]
    masks = spoilt_by_errors(workbook, [np.isin(own, stale) for own in keys], drift)
    return {key for own, mask in zip(keys, masks, strict=True) for key in own[mask].tolist()}
