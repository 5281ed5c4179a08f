"""Differences that move no number, but may change what a reader or a program takes it for."""

import re
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.cells.alignment import corners_of, is_absolute
from fishsheets.evaluator.cells.forms import Forms
from fishsheets.evaluator.cells.keys import NOWHERE, distinct, parts_of, to_cell, without
from fishsheets.evaluator.findings import shown, shown_label
from fishsheets.evaluator.named import Labels, read_table
from fishsheets.evaluator.xlsx import (
    Appearance,
    Cell,
    Integers,
    Sheet,
    hidden_columns,
    hidden_rows,
    meaning_of,
    merged_areas,
)
from fishsheets.file_format import AS_BUILT, COLUMN_LABELS, FAULTS_NAME, ROW_LABELS, Role, column_letters

from .comparison import Change, Sort
from .contents import in_words, is_same
from .pair import ComputedWorkbook, Pair

_MOST_LABELS_SHOWN = 8
_DIRECTIONS: tuple[tuple[str, Callable[[Sheet], set[int]], Callable[[int], str]], ...] = (
    ("row", hidden_rows, str),
    ("column", hidden_columns, column_letters),
)


def changed_names(pair: Pair) -> Iterator[Change]:
    sent = pair.sent.workbook
    returned = pair.returned.workbook
    areas = pair.alignment.areas
    for stray in pair.alignment.strays():
        table = stray.name.removesuffix(ROW_LABELS).removesuffix(COLUMN_LABELS)
        subject = pair.tables.words(table) + ("" if table == stray.name else ", its labels")
        before = sent.area_address(areas[stray.name])
        after = stray.area and returned.area_address(stray.area)
        message = f"the name {stray.name} " + (
            f"was pointed from {before} to {after}" if after else "was deleted or broken"
        )
        yield Change(Sort.NAME, subject, message, stray.name, (), after or before, before, after or None)
    for name in pair.alignment.new_names:
        after = returned.area_address(returned.area(name))
        yield Change(Sort.LAYOUT, f"The name {name}", f"added, for {after}", name, cell=after, after=after)
    for (scope, folded), own in returned.names.items():
        if scope is None and folded in areas and returned.addressed(own.formula) and not is_absolute(own.formula):
            before = sent.names[scope, folded].formula
            if is_absolute(before):
                message = f"the name {own.name} is now {own.formula}, which shifts with the cell that uses it"
                yield Change(Sort.NAME, pair.tables.words(folded), message, folded, before=before, after=own.formula)
        if (
            scope in pair.alignment.sheets.values()  # a copy of a sheet has names of its own, which nothing else sees
            and folded in areas
            and not any(key[0] is not None and key[1] == folded for key in sent.names)
        ):
            assert scope is not None
            message = f"the sheet {returned.sheets[scope].name} now has its own {own.name}, for {own.formula}"
            yield Change(Sort.NAME, pair.tables.words(folded), message, folded, after=own.formula)


def changed_layout(pair: Pair) -> Iterator[Change]:
    sent = pair.sent.workbook
    returned = pair.returned.workbook
    twins = pair.alignment.sheets
    for number, sheet in enumerate(sent.sheets):
        subject = f"Sheet {sheet.name}"
        if number not in twins:
            yield Change(Sort.LAYOUT, subject, "removed", before=sheet.name)
            continue
        if (name := returned.sheets[twins[number]].name) != sheet.name:
            yield Change(Sort.LAYOUT, subject, f"renamed {name}", before=sheet.name, after=name)
        if pair.is_rebuilt:
            continue
        for (word, _, spell), lines in zip(_DIRECTIONS, pair.alignment.lines[number], strict=True):
            if added := sorted(set(range(1, int(lines.max()))) - set(lines.tolist())):
                yield Change(Sort.LAYOUT, subject, f"{_runs(word, added, spell)} inserted")
            if removed := (1 + np.flatnonzero(lines[1:] == 0)).tolist():
                yield Change(Sort.LAYOUT, subject, f"{_runs(word, removed, spell)} deleted")
    for number, sheet in enumerate(returned.sheets):
        if number not in twins.values():
            yield Change(Sort.LAYOUT, f"Sheet {sheet.name}", "added", after=sheet.name)


def newly_hidden(pair: Pair) -> Iterator[Change]:
    sent = pair.sent.workbook
    returned = pair.returned.workbook
    alignment = pair.alignment
    origins = {theirs: ours for ours, theirs in alignment.sheets.items()}
    for number, sheet in enumerate(returned.sheets):
        origin = origins.get(number)
        subject = f"Sheet {sheet.name}"
        if (number in returned.hidden_sheets) != (origin in sent.hidden_sheets):
            yield Change(Sort.HIDDEN, subject, "hidden" if number in returned.hidden_sheets else "no longer hidden")
        for direction, (word, find, spell) in enumerate(_DIRECTIONS):
            hidden = find(sheet)
            about = ""
            if origin is not None:
                lines = alignment.lines[origin][direction]
                hidden -= {int(lines[line]) if line < len(lines) else line for line in find(sent.sheets[origin])}
                about = _what_is_on(pair, origin, direction, np.flatnonzero(np.isin(lines, list(hidden))))
            if hidden:
                yield Change(Sort.HIDDEN, subject, f"{_runs(word, sorted(hidden), spell)} hidden{about}")


def newly_merged(pair: Pair) -> Iterator[Change]:
    sent = pair.sent.workbook
    returned = pair.returned.workbook
    for ours, theirs in pair.alignment.sheets.items():
        known = [pair.alignment.follow(np.array(corners_of(area))).tolist() for area in merged_areas(sent, ours)]
        for area in merged_areas(returned, theirs):
            if corners_of(area) not in known:
                message = "cells were merged, so the first is shown in place of the others"
                yield Change(
                    Sort.HIDDEN, f"Sheet {returned.sheets[theirs].name}", message, cell=returned.area_address(area)
                )


def failing_checks(side: ComputedWorkbook) -> list[str]:
    """The rules, in the workbook's words, of those of its own checks that fail."""
    try:
        checks = read_table(side.workbook, side.values, FAULTS_NAME)
    except FishsheetsError:
        return []
    return [" ".join(map(shown_label, checks.labels_at(*place))) for place in np.argwhere(checks.numbers > 0).tolist()]


def _what_is_on(pair: Pair, sheet: int, direction: int, lines: Integers) -> str:
    sheets, *both = parts_of(pair.tables.cells)
    keys = pair.tables.cells[(sheets == sheet) & np.isin(both[direction], lines)]
    if not len(keys):
        return ""
    first = int(keys[0])
    words = pair.tables.words(pair.tables.owner(first), pair.tables.labels(first))
    return f", with {words} and more" if len(keys) > 1 else f", with {words}"


def changed_formats(pair: Pair) -> Iterator[Change]:
    looks = Appearance(pair.sent.workbook), Appearance(pair.returned.workbook)
    for name in pair.tables.names:
        both = np.array(pair.cells(name))
        both = both[:, (both[1] != NOWHERE) & (parts_of(both[1])[0] == parts_of(both[1])[0][:1])]
        if not both.size or (pair.is_rebuilt and pair.tables.entries[name].role is not Role.RESULT):
            continue
        formats = [
            look.number_formats(to_cell(keys[0]).sheet, *parts_of(keys)[1:])
            for look, keys in zip(looks, both, strict=True)
        ]
        if formats[0] == formats[1]:
            continue
        for key, place, before, after in zip(*both.tolist(), *formats, strict=True):
            if before == after or meaning_of(before) == meaning_of(after):
                continue
            if before != "General" or meaning_of(after) not in _formats_read(pair.returned.forms, looks[1], place):
                yield pair.change(Sort.FORMAT, key, place, f"its number format {before} became {after}", before, after)


def _formats_read(forms: Forms, look: Appearance, key: int) -> set[tuple[str, ...]]:
    """LibreOffice gives a formula that has no format of its own the format of a cell that it reads."""
    index = forms.find(np.array([key]))
    if index[0] == NOWHERE:
        return set()
    cells = [to_cell(read) for read in forms.reads(index).tolist()]
    for word in re.findall(r"[a-z]\w*", forms.pattern_at(index[0])):
        if (name := forms.workbook.defined(word)) and (area := forms.workbook.addressed(name.formula)):
            cells.append(Cell(*area[:3]))
    return {
        meaning_of(look.number_formats(cell.sheet, np.array([cell.row]), np.array([cell.column]))[0])
        for cell in cells
        if cell.sheet < len(forms.workbook.sheets)
    }


def changed_texts(pair: Pair) -> Iterator[Change]:
    """Titles, headings and notes, and whatever was typed beside the tables."""
    ours, theirs = pair.alignment.constants
    follow = pair.alignment.follow
    returned = pair.returned
    in_tables = distinct(pair.tables.cells, pair.tables.label_cells)
    keys = without(np.fromiter(ours, np.int64), in_tables)
    places = follow(keys)
    for key, place in zip(keys.tolist(), places.tolist(), strict=True):
        after = theirs.get(place) if place in theirs else returned.forms.text(place)
        if to_cell(key).sheet in pair.alignment.sheets and not is_same(ours[key], after):
            yield pair.change(Sort.TEXT, key, place, in_words(ours[key], after), ours[key], after)
    known = np.concatenate([places, follow(in_tables), follow(pair.sent.forms.cells)])
    for place in without(distinct(np.fromiter(theirs, np.int64), returned.forms.cells), known).tolist():
        cell = to_cell(place)
        if cell.sheet in pair.alignment.sheets.values():
            formula = returned.forms.text(place)
            subject = f"Sheet {returned.workbook.sheets[cell.sheet].name}"
            message = f"{formula or shown(theirs[place])} was added"
            yield Change(
                Sort.TEXT, subject, message, cell=returned.workbook.address(cell), after=formula or theirs[place]
            )


def new_texts(pair: Pair, texts: Mapping[int, str]) -> Iterator[Change]:
    """Of some texts of the second workbook, those that the first has nowhere."""
    known = set(pair.alignment.constants[0].values())
    workbook = pair.returned.workbook
    for key, text in texts.items():
        if text not in known:
            cell = to_cell(key)
            subject = f"Sheet {workbook.sheets[cell.sheet].name}"
            yield Change(Sort.TEXT, subject, f"{shown(text)} was added", cell=workbook.address(cell), after=text)


def changed_structure(pair: Pair, their_titles: Mapping[str, str]) -> Iterator[Change]:
    """Of a workbook that was built again: the inputs, and the labels of inputs, that came or went."""
    tables = pair.tables
    seen = set[str]()
    for name in (name for name in tables.names if not tables.entries[name].role.is_computed):
        if name.endswith(AS_BUILT):
            continue
        if (other := pair.theirs(name)) is None:
            yield Change(Sort.STRUCTURE, tables.words(name), "removed", name)
            continue
        for before, after in zip(tables.read(name).axes, other.axes, strict=False):
            for message in (_absent(after, before, "added"), _absent(before, after, "removed")):
                if message and message not in seen:
                    seen.add(message)
                    yield Change(Sort.STRUCTURE, tables.words(name), message, name)
    for name, title in their_titles.items():
        if name not in tables.entries and not name.endswith(AS_BUILT):
            yield Change(Sort.STRUCTURE, title, "added", name)


def _absent(labels: Labels, others: Labels, verb: str) -> str:
    known = set(others)
    absent = [label if isinstance(label, tuple) else (label,) for label in labels if label not in known]
    if not absent:
        return ""
    listed = ", ".join(" ".join(map(shown_label, label)) for label in absent[:_MOST_LABELS_SHOWN])
    if len(absent) > _MOST_LABELS_SHOWN:
        listed += f" and {len(absent) - _MOST_LABELS_SHOWN:,} more"
    return f"{listed} {verb}"


def _runs(word: str, lines: list[int], spell: Callable[[int], str]) -> str:
    """As in "rows 3 to 5, 9"."""
    spelt = []
    for run in np.split(np.array(lines), np.flatnonzero(np.diff(lines) > 1) + 1):
        first = spell(int(run[0]))
        spelt.append(f"{first} to {spell(int(run[-1]))}" if len(run) > 1 else first)
    noun = f"{word}s" if len(lines) > 1 else word
    return f"{noun} {', '.join(spelt)}"
