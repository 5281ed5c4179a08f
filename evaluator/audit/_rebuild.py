"""The proof that a workbook's formulas are the ones that its inputs build."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fishsheets._vocabulary import AS_BUILT, FAULTS_NAME, Role

from .._compare import values_agree
from .._named import read_table
from .._report import MOST_FOR_A_TABLE, Finding, Proof, shown
from ..engine import group_formulas
from ..xlsx import Cell, Workbook
from ._alignment import Alignment, Stray, corners_of, named_areas
from ._forms import Forms, contrasted, differing, written
from ._keys import NOWHERE, to_cell, values_at
from ._tables import Tables

REBUILD_NEEDED = "a rebuild is needed: run `fishsheets extract`, then `fishsheets build`"


def changed_settings(workbook: Workbook) -> Iterator[Finding]:
    areas = named_areas(workbook)
    for name in (name for name in areas if name + AS_BUILT in areas):
        now, built = (read_table(workbook, workbook, each) for each in (name, name + AS_BUILT))
        if (found := now.values[0, 0]) != (expected := built.values[0, 0]):
            message = f"this setting was changed from {shown(expected)} to {shown(found)}, so {REBUILD_NEEDED}"
            yield Finding("", Proof.REBUILD, message, name, (), workbook.address(now.cell(0, 0)), found, expected)


class Rebuild:
    """A fresh build, without stored values, against which edited copies are held."""

    def __init__(self, built: Workbook) -> None:
        self.built, self.forms, self.tables = built, Forms(built, group_formulas(built)), Tables(built, built, {})

    def findings(self, theirs: Forms) -> list[Finding]:
        alignment = Alignment(self.built, theirs.workbook)
        found = [self._stray(alignment, stray) for stray in alignment.strays()]
        faults = [*self._altered(alignment, theirs), *self._retyped(alignment, theirs)]
        counts: Counter[str] = Counter()
        for key in faults:
            name = self.tables.owner(key) or self.tables.labelled_by(key)
            counts[name] += 1
            if counts[name] <= MOST_FOR_A_TABLE:
                found.append(self._fault(alignment, theirs, key, name))
        more = {name: count - MOST_FOR_A_TABLE for name, count in counts.items() if count > MOST_FOR_A_TABLE}
        return found + [Finding("", Proof.REBUILD, f"and {n:,} more like it", name) for name, n in more.items()]

    def _altered(self, alignment: Alignment, theirs: Forms) -> list[int]:
        keys: list[int] = self.forms.cells[differing(self.forms, theirs, alignment.follow)].tolist()
        return keys

    def _retyped(self, alignment: Alignment, theirs: Forms) -> list[int]:
        """Formulas read labels, fixed values and the empty cells of computed tables too."""
        tables = self.tables
        keys = np.setdiff1d(np.union1d(tables.cells, tables.label_cells), tables.with_role(Role.INPUT))
        keys = np.setdiff1d(keys, self.forms.cells)
        places = alignment.follow(keys)
        agree = values_agree(values_at(theirs.workbook, places), values_at(self.built, keys))
        # The wording of a check may improve from one release to the next.
        at_fault = keys[~agree | (theirs.find(places) != NOWHERE)].tolist()
        return [key for key in at_fault if tables.labelled_by(key) != FAULTS_NAME]

    def _fault(self, alignment: Alignment, theirs: Forms, key: int, name: str) -> Finding:
        workbook, place = theirs.workbook, int(alignment.follow(np.array([key]))[0])
        labels = self.tables.labels(key)
        labels = () if None in labels else labels
        if place == NOWHERE:
            cell = self.built.address(to_cell(key))
            return Finding("", Proof.REBUILD, "this cell of a rebuild is gone", name, labels, cell)
        index = self.forms.find(np.array([key]))
        expected = self.built.value_at(to_cell(key))
        if index[0] != NOWHERE:
            reads = alignment.follow(self.forms.reads(index))
            expected = written(workbook, self.forms.pattern_at(index[0]), reads, place)
        formula = theirs.text(place)
        found = formula or workbook.value_at(to_cell(place))
        words = formula or shown(found), str(expected) if index[0] != NOWHERE else shown(expected)
        message = "it holds {}, where a rebuild has {}".format(*contrasted(*words))
        return Finding("", Proof.REBUILD, message, name, labels, workbook.address(to_cell(place)), found, expected)

    def _stray(self, alignment: Alignment, stray: Stray) -> Finding:
        workbook, area = alignment.second, alignment.areas[stray.name]
        first, last = alignment.follow(np.array(corners_of(area))).tolist()
        is_placed = NOWHERE not in (first, last)
        cell = workbook.address(to_cell(first)) if is_placed else self.built.address(Cell(*area[:3]))
        if stray.area is None:
            message = "its defined name was deleted, or no longer stands for cells"
        elif stray.is_resized:
            message = f"it has other rows or columns than the inputs give it; to add or remove any, {REBUILD_NEEDED}"
        else:
            message = f"its defined name was pointed elsewhere, at {workbook.area_address(stray.area)}"
        return Finding("", Proof.REBUILD, message, stray.name, cell=cell)
