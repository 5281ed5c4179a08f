"""Where each cell of a workbook stands in an edited copy.

Sheets may be renamed, and rows and columns inserted. Every defined name, and every text that occurs once on its
sheet, votes on where its rows and columns went. A name that the others outvote was pointed elsewhere.
"""

import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.named import NamedTable, read_table
from fishsheets.evaluator.xlsx import Area, Integers, Workbook
from fishsheets.file_format import COLUMN_LABELS, ROW_LABELS

from .keys import NOWHERE, UNKNOWN_SHEET, constants_of, parts_of, places_in, to_keys

# A label outvotes one name, since the label is what a reader goes by.
_NAME_VOTE = 2
_TEXT_VOTE = 3
_REPEAT_VOTE = 1e-9  # a text that occurs several times places only the lines that have no other vote

_Votes = list[tuple[Integers, Integers, float]]


@dataclass(frozen=True)
class MovedName:
    """A defined name that does not cover the cells that it should."""

    name: str
    area: Area | None  # None if it was deleted, or stands for no block of cells
    is_resized: bool = False  # the table has other rows or columns, each with a label


class _LineMap:
    """Where the rows, or the columns, of every sheet went."""

    def __init__(self, of_each_sheet: list[Integers]) -> None:
        self._targets = np.concatenate(of_each_sheet)
        counts = np.array(list(map(len, of_each_sheet)))
        self._starts = np.cumsum(counts) - counts
        self._last = counts - 1

    def follow(self, sheets: Integers, lines: Integers) -> Integers:
        """Past the last line in use, all move as it does."""
        known = np.minimum(lines, self._last[sheets])
        return np.asarray(self._targets[self._starts[sheets] + known] + (lines - known))


class Alignment:
    def __init__(self, first: Workbook, second: Workbook) -> None:
        self.first = first
        self.second = second
        self.constants = constants_of(first), constants_of(second)
        self.areas = named_areas(first)
        self._their_areas = named_areas(second)
        self._pairs = {
            name: (area, self._their_areas[name]) for name, area in self.areas.items() if name in self._their_areas
        }
        self.sheets = self._match_sheets()
        self._resized: set[str] = set()
        votes: dict[int, tuple[_Votes, _Votes]] = {sheet: ([], []) for sheet in self.sheets}
        for sheet, direction, ours, theirs, weight in (*self._name_votes(), *self._text_votes()):
            votes[sheet][direction].append((ours, theirs, weight))
        self.lines = {
            sheet: tuple(_elected(cast, self._extent(sheet, n)) for n, cast in enumerate(both))
            for sheet, both in votes.items()
        }
        self.moves: dict[int, int] = {}  # cells that were cut and pasted
        every_sheet = [*range(len(first.sheets)), NOWHERE]
        gone = (np.zeros(1, np.int64), np.zeros(1, np.int64))
        self._twins = np.array([self.sheets.get(sheet, NOWHERE) for sheet in every_sheet])
        self._rows = _LineMap([self.lines.get(sheet, gone)[0] for sheet in every_sheet])
        self._columns = _LineMap([self.lines.get(sheet, gone)[1] for sheet in every_sheet])

    def follow(self, keys: Integers) -> Integers:
        """The places in the second workbook of cells of the first."""
        sheets, rows, columns = parts_of(keys)
        homes = np.where(sheets < len(self.first.sheets), sheets, NOWHERE)
        twins = self._twins[homes]
        rows = self._rows.follow(homes, rows)
        columns = self._columns.follow(homes, columns)
        found = np.where((twins != NOWHERE) & (rows > 0) & (columns > 0), to_keys(twins, rows, columns), NOWHERE)
        found = np.where(sheets == UNKNOWN_SHEET, keys, found)
        if self.moves:
            origins, targets = np.array(sorted(self.moves.items())).T
            index = places_in(origins, keys)
            found = np.where(index == NOWHERE, found, targets[index])
        return found

    def strays(self) -> list[MovedName]:
        corners = self.follow(np.array([corners_of(area) for area in self.areas.values()]).reshape(-1, 2))
        found = []
        for name, expected in zip(self.areas, corners.tolist(), strict=True):
            area = self._their_areas.get(name)
            if area is None or name in self._resized or corners_of(area) != expected:
                found.append(MovedName(name, area, name in self._resized))
        resized = {stray.name + suffix for stray in found if stray.is_resized for suffix in (ROW_LABELS, COLUMN_LABELS)}
        return [stray for stray in found if stray.name not in resized]

    @cached_property
    def new_names(self) -> list[str]:
        return [name for name in self._their_areas if name not in self.areas]

    def _extent(self, sheet: int, direction: int) -> int:
        own = self.first.sheets[sheet]
        return int((own.columns if direction else own.rows).max(initial=0))

    def _match_sheets(self) -> dict[int, int]:
        votes = Counter((ours.sheet, theirs.sheet) for ours, theirs in self._pairs.values())
        for number, sheet in enumerate(self.first.sheets):
            if (namesake := self.second.sheet_number(sheet.name)) is not None:
                votes[number, namesake] += 1
        matched: dict[int, int] = {}
        for (ours, theirs), _ in sorted(votes.items(), key=lambda vote: (-vote[1], vote[0][0] != vote[0][1])):
            if ours not in matched and theirs not in matched.values():
                matched[ours] = theirs
        return matched

    def _name_votes(self) -> Iterator[tuple[int, int, Integers, Integers, int]]:
        for name, (ours, theirs) in self._pairs.items():
            if self.sheets.get(ours.sheet) != theirs.sheet:
                continue
            lines = [_lines_of(ours), _lines_of(theirs)]
            if ours.shape != theirs.shape and (tables := self._labelled(name)):
                lines = [(table.rows, table.columns) for table in tables]
                if tables[0].values.shape != tables[1].values.shape:
                    self._resized.add(name)
            for direction, (before, after) in enumerate(zip(*lines, strict=True)):
                if len(before) == len(after):
                    yield ours.sheet, direction, before, after, _NAME_VOTE

    def _labelled(self, name: str) -> list[NamedTable]:
        try:
            tables = [read_table(workbook, workbook, name) for workbook in (self.first, self.second)]
        except FishsheetsError:
            return []
        return tables if all(table.axes for table in tables) else []

    def _text_votes(self) -> Iterator[tuple[int, int, Integers, Integers, float]]:
        ours, theirs = map(_places_of_texts, self.constants)
        for sheet, twin in self.sheets.items():
            both = [(keys, theirs[twin].get(text, [])) for text, keys in ours[sheet].items()]
            for is_unique, weight in ((True, _TEXT_VOTE), (False, _REPEAT_VOTE)):
                alike = (each for each in both if len(each[0]) == len(each[1]) and (len(each[0]) == 1) == is_unique)
                shared = [pair for before, after in alike for pair in zip(before, after, strict=True)]
                _, rows, columns = parts_of(np.array(shared, np.int64).reshape(-1, 2))
                yield sheet, 0, rows[:, 0], rows[:, 1], weight
                yield sheet, 1, columns[:, 0], columns[:, 1], weight


def named_areas(workbook: Workbook) -> dict[str, Area]:
    """The workbook's own names that stand for a block of cells."""
    areas = {}
    for (scope, folded), name in workbook.names.items():
        if scope is None and not folded.startswith("_") and (area := workbook.addressed(name.formula)):
            areas[folded] = area
    return areas


def is_absolute(address: str) -> bool:
    """Otherwise a name stands for other cells in each formula that uses it."""
    return all(corner.count("$") == 2 for corner in address.rpartition("!")[2].split(":"))


def corners_of(area: Area) -> list[int]:
    keys: list[int] = to_keys(area.sheet, [area.top, area.bottom], [area.left, area.right]).tolist()
    return keys


def _lines_of(area: Area) -> tuple[Integers, Integers]:
    return np.arange(area.top, area.bottom + 1), np.arange(area.left, area.right + 1)


def _places_of_texts(constants: Mapping[int, object]) -> defaultdict[int, dict[str, list[int]]]:
    keys = np.sort(np.fromiter((key for key, value in constants.items() if isinstance(value, str)), np.int64))
    found = defaultdict[int, dict[str, list[int]]](dict)
    for sheet, key in zip(parts_of(keys)[0].tolist(), keys.tolist(), strict=True):
        found[sheet].setdefault(str(constants[key]), []).append(key)
    return found


def _elected(votes: _Votes, extent: int) -> Integers:
    """For each line up to the last in use, its line in the copy, or 0 if it is gone."""
    ours, theirs = (np.concatenate([[0], *(vote[side] for vote in votes)]).astype(np.int64) for side in (0, 1))
    weights = np.concatenate([[1], *(np.full(len(vote[0]), vote[2]) for vote in votes)])
    pairs, inverse = np.unique(to_keys(ours, theirs, 0), return_inverse=True)
    lines, targets, _ = parts_of(pairs)
    order = np.lexsort((np.abs(targets - lines), -np.bincount(inverse, weights), lines))
    winners = order[np.flatnonzero(np.diff(lines[order], prepend=-1))]
    winners = winners[_longest_rising(targets[winners].tolist())]
    lines = lines[winners]
    targets = targets[winners]
    # A line without a vote moves with the one before it, unless that would reach the next.
    every = np.arange(max(extent, int(lines[-1])) + 2)
    before = np.searchsorted(lines, every, "right") - 1
    found = every + (targets - lines)[before]
    return np.where(found < np.append(targets[1:], np.iinfo(np.int64).max)[before], found, 0)


def _longest_rising(numbers: list[int]) -> list[int]:
    """The indices of a longest subsequence that rises."""
    ends: list[int] = []
    previous = []
    for index, number in enumerate(numbers):
        length = bisect.bisect_left(ends, number, key=numbers.__getitem__)
        previous.append(ends[length - 1] if length else None)
        ends[length : length + 1] = [index]
    chain = [ends[-1]]
    while (earlier := previous[chain[-1]]) is not None:
        chain.append(earlier)
    return chain[::-1]
