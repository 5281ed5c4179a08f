"""The proof that a workbook's formulas are the ones that its inputs build. It goes by name, never by position."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishsheets.blueprint import Blueprint, Contents, FormulaRun
from fishsheets.evaluator.cells.alignment import named_areas
from fishsheets.evaluator.cells.forms import Alike, Forms, contrasted, differing
from fishsheets.evaluator.cells.keys import NOWHERE, distinct, places_in, to_cell, values_at
from fishsheets.evaluator.cells.patterns import Patterns, pattern_of
from fishsheets.evaluator.compare import values_agree
from fishsheets.evaluator.findings import MOST_FOR_A_TABLE, Finding, Proof, shown
from fishsheets.evaluator.named import read_table
from fishsheets.evaluator.xlsx import Integers, Objects, Values, Workbook
from fishsheets.file_format import AS_BUILT, FAULTS_NAME, INDEX_NAME, Role, Value

from ._concealment import out_of_sight
from ._decoys import decoys, outside_names
from ._placement import REBUILD_NEEDED, Lines, Placement


def changed_settings(workbook: Workbook) -> Iterator[Finding]:
    areas = named_areas(workbook)
    for name in (name for name in areas if name + AS_BUILT in areas):
        now, built = (read_table(workbook, workbook, each) for each in (name, name + AS_BUILT))
        if (found := now.values[0, 0]) != (expected := built.values[0, 0]):
            message = f"this setting was changed from {shown(expected)} to {shown(found)}, so {REBUILD_NEEDED}"
            yield Finding("", Proof.REBUILD, message, name, (), workbook.address(now.cell(0, 0)), found, expected)


class Rebuild:
    """A file, held to the blueprint that its own inputs give."""

    def __init__(self, blueprint: Blueprint, forms: Forms, values: Values) -> None:
        self._forms = forms
        self._workbook = forms.workbook
        self._placement = Placement(blueprint, forms.workbook, values)
        self._outside = outside_names(self._placement, forms)
        self._decoys = list(decoys(self._placement, forms, self._outside))
        self._parts = list(self._what_should_stand())

    @property
    def names_are_sound(self) -> bool:
        """Whether each name covers its table, and nothing else looks like one."""
        return not self._placement.findings and not self._decoys

    def warnings(self) -> list[str]:
        return list(out_of_sight(self._placement))

    def strange_texts(self) -> dict[int, str]:
        """The texts beside the tables that a rebuild would not write, by key."""
        blueprint = self._placement.blueprint
        listing = self._placement.areas.get(INDEX_NAME)
        prose = "\n".join(" ".join(text.split()) for text in blueprint.words)  # paragraphs are broken into lines
        texts = {key: text for key, text in self._outside.items() if isinstance(text, str)}
        strange = {key: text for key, text in texts.items() if text not in blueprint.words and text not in prose}
        strange = {key: text for key, text in strange.items() if not re.fullmatch(r"fishsheets [0-9.]+", text)}
        return {key: text for key, text in strange.items() if listing is None or not listing.holds(to_cell(key))}

    def findings(self) -> list[Finding]:
        expected = Forms(self._workbook, list(self._expected_formulas()))
        altered = expected.cells[differing(expected, self._forms, lambda keys: keys)]
        retyped = self._retyped()
        at_fault = distinct(altered, np.fromiter(retyped, np.int64))
        found = list(self._placement.findings)
        counts = Counter[str]()
        if not len(at_fault):
            return found + self._decoys
        for name, lines, _ in self._parts:
            for row, column in np.argwhere(places_in(at_fault, lines.keys) != NOWHERE).tolist():
                counts[name] += 1
                if counts[name] <= MOST_FOR_A_TABLE:
                    key = int(lines.keys_at(np.array(row), np.array(column)))
                    found.append(self._fault(name, key, expected.text(key), retyped.get(key)))
        for name, count in counts.items():
            if count > MOST_FOR_A_TABLE:
                found.append(Finding("", Proof.REBUILD, f"and {count - MOST_FOR_A_TABLE:,} more like it", name))
        return found + self._decoys

    def _what_should_stand(self) -> Iterator[tuple[str, Lines, Contents]]:
        """The tables and the labels, each with the name of its table."""
        placement = self._placement
        blueprint = self._placement.blueprint
        for name, table in blueprint.tables.items():
            if name in placement.lines and table.role is not Role.INPUT:
                contents = self._checks_as_listed(table.cells) if name == FAULTS_NAME else table.cells
                yield name, placement.lines[name], contents
        rules = blueprint.tables[FAULTS_NAME].row_labels  # their wording may improve from one release to the next
        for name, own_name, contents in placement.labels():
            if contents is not rules:
                yield name, placement.lines[own_name], contents
        for name in placement.status_lines:
            yield name, placement.lines[name], Contents(np.full((1, 1), None, object), [blueprint.status])

    def _checks_as_listed(self, checks: Contents) -> Contents:
        """Each check in the row where the file has its formula. One that is nowhere takes a row that is left."""
        lines = self._placement.lines[FAULTS_NAME]
        expected = [self._alike(lines, run) for run in checks.runs]
        patterns = Patterns(each.pattern for each in expected if each is not None)
        rows_of: dict[tuple[int, bytes], list[int]] = {}
        for row, index in enumerate(self._forms.find(lines.keys.ravel()).tolist()):
            if index != NOWHERE:
                pattern = patterns.number_of(self._forms.pattern_at(index), NOWHERE)
                rows_of.setdefault((pattern, self._forms.reads(np.array([index])).tobytes()), []).append(row)
        matched: dict[int, int] = {}
        for number, each in enumerate(expected):
            if each and (rows := rows_of.get((patterns.number_of(each.pattern, NOWHERE), each.reads.tobytes()))):
                matched[number] = rows.pop(0)
        left = iter(sorted(set(range(len(expected))) - set(matched.values())))
        chosen = [matched[number] if number in matched else next(left) for number in range(len(expected))]
        runs = [replace(run, rows=np.array([row])) for run, row in zip(checks.runs, chosen, strict=True)]
        return Contents(checks.values, runs)

    def _expected_formulas(self) -> Iterator[Alike]:
        for _, lines, contents in self._parts:
            yield from filter(None, (self._alike(lines, run) for run in contents.runs))

    def _alike(self, lines: Lines, run: FormulaRun) -> Alike | None:
        """A run with the file's own addresses. None if it reads a table that was not found, which has been reported."""
        if any(cells.name not in self._placement.lines for cells in run.addresses):
            return None
        pattern, references = pattern_of(run.shape)
        holes = [self._placement.keys_of(cells) for cells in run.addresses]
        ends = [holes[hole] for reference in references for hole in (reference.first_hole, reference.last_hole)]
        reads = np.array(ends, np.int64).reshape(len(ends), len(run.rows)).T
        return Alike(pattern, lines.keys_at(run.rows, run.columns), reads)

    def _retyped(self) -> dict[int, Value]:
        """What should stand in the labels, the fixed values and the empty cells that hold something else."""
        places: list[Integers] = []
        wanted: list[Objects] = []
        for _, lines, contents in self._parts:
            is_typed = np.ones(contents.values.shape, bool)
            for run in contents.runs:
                is_typed[run.rows, run.columns] = False
            places.append(lines.keys_at(*np.nonzero(is_typed)))
            wanted.append(contents.values[is_typed])
        if not places:
            return {}
        keys = np.concatenate(places)
        expected = np.array(list(map(_as_read, np.concatenate(wanted))), object)
        differs = ~values_agree(values_at(self._workbook, keys), expected) | (self._forms.find(keys) != NOWHERE)
        return dict(zip(keys[differs].tolist(), expected[differs].tolist(), strict=True))

    def _fault(self, name: str, key: int, formula: str | None, value: Value) -> Finding:
        workbook = self._workbook
        cell = to_cell(key)
        their_formula = self._forms.text(key)
        found = their_formula or workbook.value_at(cell)
        words = contrasted(their_formula or shown(found), formula or shown(value))
        message = "it holds {}, where a rebuild has {}".format(*words)
        return Finding(
            "", Proof.REBUILD, message, name, self._labels(name, key), workbook.address(cell), found, formula or value
        )

    def _labels(self, name: str, key: int) -> tuple[Value, ...]:
        table = read_table(self._workbook, self._placement.values, name)
        cell = to_cell(key)
        if cell.row not in table.rows or cell.column not in table.columns:
            return ()
        labels = table.labels_at(table.rows.tolist().index(cell.row), table.columns.tolist().index(cell.column))
        return () if None in labels else labels


def _as_read(value: str | float | None) -> Value:
    """A cell has no integers, and no empty text."""
    if value is None or isinstance(value, str):
        return value or None
    return float(value)
