"""What a reader could take for one of the workbook's tables, though no defined name covers it.

A name can be pointed at an honest copy, and the table that people look at typed over. No other proof sees that.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from fishsheets.evaluator.cells.forms import Forms
from fishsheets.evaluator.cells.keys import NOWHERE, places_in, to_cell, to_keys, values_at
from fishsheets.evaluator.findings import MOST_FOR_A_TABLE, Finding, Proof, shown
from fishsheets.evaluator.xlsx import Area, Cell, Integers
from fishsheets.file_format import COLUMN_LABELS, ROW_LABELS, Role, Value

from ._placement import Placement

_FIGURE = re.compile(r"\W*\d[\d\W]*(?:e[+-]?\d+)?\s*(?:k?t|tonnes)?\W*", re.IGNORECASE)
_FURTHEST_HEADING = 50  # lines from its table, with any that were inserted


def outside_names(placement: Placement, forms: Forms) -> dict[int, Value]:
    """What stands beside the tables, by key. None stands for a formula."""
    keys = _cells_outside_names(placement)
    values = values_at(placement.workbook, keys).tolist()
    outside = {key: value for key, value in zip(keys.tolist(), values, strict=True) if value not in (None, "")}
    return outside | dict.fromkeys(keys[forms.find(keys) != NOWHERE].tolist())


def decoys(placement: Placement, forms: Forms, outside: Mapping[int, Value]) -> Iterator[Finding]:
    texts = {key: value for key, value in outside.items() if isinstance(value, str)}
    yield from _figures(placement, forms, outside, texts)
    yield from _false_labels(placement, texts)
    yield from _false_headings(placement, texts)


def _cells_outside_names(placement: Placement) -> Integers:
    """On the workbook's own sheets, and on any that has taken the name of one."""
    workbook = placement.workbook
    our_names = set(map(_folded, placement.blueprint.sheets))
    found = [np.zeros(0, np.int64)]
    for number, sheet in enumerate(workbook.sheets):
        if number in placement.sheets or _folded(sheet.name) in our_names:
            is_outside = np.ones(len(sheet.rows) + 1, bool)  # the last stands for cells that the file leaves out
            for lines in placement.lines.values():
                if lines.sheet == number:
                    is_outside[sheet.find(lines.rows[:, None], lines.columns)] = False
            found.append(to_keys(number, sheet.rows, sheet.columns)[is_outside[:-1]])
    return np.concatenate(found)


def _figures(
    placement: Placement, forms: Forms, outside: Mapping[int, Value], texts: Mapping[int, str]
) -> Iterator[Finding]:
    # A table that could not be placed has been reported, and its figures would only bury that.
    unplaced = [name for name in placement.blueprint.tables if name not in placement.lines]
    names = (name + suffix for name in unplaced for suffix in ("", ROW_LABELS, COLUMN_LABELS))
    reported = {placement.areas[name] for name in names if name in placement.areas}
    counts: Counter[int] = Counter()
    for key in sorted(outside):
        value = outside[key]
        if isinstance(value, str) and not _FIGURE.fullmatch(value):
            continue
        cell = to_cell(key)
        if _is_our_own_text(placement, cell, value) or any(area.holds(cell) for area in reported):
            continue
        counts[cell.sheet] += 1
        if counts[cell.sheet] <= MOST_FOR_A_TABLE:
            found = forms.text(key) or value
            message = (
                f"{found if value is None else shown(value)} stands outside the workbook's tables, where it could pass "
                "for a result and nothing checks it; figures of your own belong on a sheet of your own"
            )
            name = _taken_for(placement, cell, texts)
            yield Finding("", Proof.REBUILD, message, name, cell=placement.workbook.address(cell), found=found)
    for sheet, count in counts.items():
        if count > MOST_FOR_A_TABLE:
            name = placement.workbook.sheets[sheet].name
            yield Finding("", Proof.REBUILD, f"and {count - MOST_FOR_A_TABLE:,} more like it on the sheet {name}")


def _taken_for(placement: Placement, cell: Cell, texts: Mapping[int, str]) -> str:
    """The table whose heading stands over a cell or beside it, though its name is lost or somewhere else."""
    above = to_keys(cell.sheet, np.arange(cell.row - 1, 0, -1), cell.column).tolist()
    headings = [int(to_keys(cell.sheet, cell.row, cell.column - 1))]
    headings += [key for key in above if texts.get(key) in placement.blueprint.words][:1]
    for key in (key for key in headings if key in texts):
        for name, table in placement.blueprint.tables.items():
            if table.heading != texts[key]:
                continue
            if name not in placement.lines or texts.get(_place_of_heading(placement, name, texts)) != table.heading:
                return name
    return ""


def _is_our_own_text(placement: Placement, cell: Cell, value: Value) -> bool:
    """Such as the unit "1000", or "1997." as the last line of a paragraph, which starts at the left edge."""
    if not isinstance(value, str):
        return False
    words = placement.blueprint.words
    return value in words or cell.column == 1 or any(text.endswith(f" {value}") for text in words)


def _false_labels(placement: Placement, texts: Mapping[int, str]) -> Iterator[Finding]:
    """One line's label in another line of the same table, as when the labels' name was pointed at a hidden copy."""
    words = placement.blueprint.words
    strange = {key: _folded(text) for key, text in texts.items() if text not in words}
    for name, own_name, contents in placement.labels():
        is_across = own_name.endswith(COLUMN_LABELS)
        table = placement.lines[name]
        own = placement.lines[own_name]
        known = {_folded(label) for label in contents.values.ravel().tolist() if isinstance(label, str)}
        for key in (key for key, text in strange.items() if text in known):
            cell = to_cell(key)
            if is_across:
                line = int(places_in(table.columns, np.asarray(cell.column)))
            else:
                line = int(places_in(table.rows, np.asarray(cell.row)))
            if cell.sheet != table.sheet or line == NOWHERE:
                continue
            if is_across:
                is_placed_as_label = own.rows[0] - 2 <= cell.row < table.rows[0]
                right = contents.values[:, line]
            else:
                is_placed_as_label = cell.column < table.columns[0]
                right = contents.values[line]
            if is_placed_as_label and strange[key] not in {_folded(str(label)) for label in right}:
                message = f"{shown(texts[key])} stands as a label where the table has {shown(right[-1])}"
                yield Finding("", Proof.REBUILD, message, name, cell=placement.workbook.address(cell), found=texts[key])


def _false_headings(placement: Placement, texts: Mapping[int, str]) -> Iterator[Finding]:
    """A heading may be reworded, by a reader or a release. It may not go to another table, or to a cell of no table."""
    tables = {name: table for name, table in placement.blueprint.tables.items() if name in placement.lines}
    places = {name: _place_of_heading(placement, name, texts) for name, table in tables.items() if table.heading}
    astray = {name: key for name, key in places.items() if _folded(texts.get(key, "")) != _folded(tables[name].heading)}
    owners = {_folded(tables[name].heading): name for name in astray}
    neighbours = {(table.row_labels, _folded(table.heading)): name for name, table in tables.items()}
    for name, key in astray.items():
        heading = _folded(texts.get(key, ""))
        grid = tables[name].row_labels
        neighbour = None if grid is None or not heading else neighbours.get((grid, heading))
        if other := owners.get(heading) or neighbour:
            message = f"it has the heading {shown(texts[key])} of {other}: a name or a heading was moved"
            yield Finding("", Proof.REBUILD, message, name, cell=placement.workbook.address(to_cell(key)))
    yield from _orphaned_headings(placement, texts, set(places.values()))


def _orphaned_headings(placement: Placement, texts: Mapping[int, str], taken: set[int]) -> Iterator[Finding]:
    """A table's heading over or beside cells that are not the table's."""
    blueprint = placement.blueprint
    owners = {
        (placement.lines[name].sheet, _folded(table.heading)): name
        for name, table in blueprint.tables.items()
        if name in placement.lines and table.heading and not table.footer_of
    }
    with_digits = [
        to_cell(key) for key, text in texts.items() if text not in blueprint.words and re.search(r"\d", text)
    ]
    for key, text in texts.items():
        cell = to_cell(key)
        if key in taken or text in blueprint.captions or not (name := owners.get((cell.sheet, _folded(text)))):
            continue
        table = blueprint.tables[name]
        area = placement.areas[name]
        if table.row_labels is None:
            # An input may be empty, and then its title is all that shows where it belongs.
            is_decoy = table.role is Role.INPUT and cell.column < area.left
        else:
            below = Area(cell.sheet, cell.row + 1, cell.column, cell.row + area.shape[0] + 1, cell.column)
            is_decoy = cell.column > 1 and any(map(below.holds, with_digits))
        if is_decoy:
            at = placement.workbook.area_address(area)
            message = f"its heading stands here, but its defined name was pointed elsewhere, at {at}"
            yield Finding("", Proof.REBUILD, message, name, cell=placement.workbook.address(cell))


def _place_of_heading(placement: Placement, name: str, texts: Mapping[int, str]) -> int:
    """The nearest text to the left of a single cell, or above a table and its labels."""
    own = placement.lines[name]
    steps = np.arange(1, _FURTHEST_HEADING)
    if placement.blueprint.tables[name].row_labels is None:
        near = to_keys(own.sheet, own.rows[0], own.columns[0] - steps[steps < own.columns[0]])
    else:
        top = placement.lines.get(name + COLUMN_LABELS, own).rows[0]
        near = to_keys(own.sheet, top - steps[steps < top], own.columns[0])
    return next((key for key in near.tolist() if key in texts), NOWHERE)


def _folded(text: str) -> str:
    """Without what a reader would overlook: case, spaces and a closing mark."""
    return re.sub(r"[\s\u200b-\u200d\u2060]|[.,:;*]+\s*$", "", text.casefold())
