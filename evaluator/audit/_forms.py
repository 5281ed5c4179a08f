"""Formulas in a form that no spreadsheet program's spelling affects: a pattern, and the cells that it reads."""

import itertools
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from fishsheets._vocabulary import column_letters, sheet_prefix

from ..engine import HOLE, Group
from ..xlsx import Cell, Integers, Workbook
from ._keys import NOWHERE, places_in, to_cell, to_keys

_LONGEST_SHOWN_WHOLE, _CONTEXT = 60, 20
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*+")
    |(?:(?P<sheet>'(?:[^']|'')++'|[\w.]++)!)?(?P<hole>{HOLE})
    |(?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[Ee][+-]?[0-9]++)?)
    |(?P<other>'(?:[^']|'')*+'|[\w.]++|\S)""",
    re.VERBOSE,
)


class Forms:
    """Parallel arrays with an entry for each formula, in the order of `cells`."""

    def __init__(self, workbook: Workbook, groups: Sequence[Group]) -> None:
        self.workbook = workbook
        self.patterns: list[str] = []
        cells, reads, counts = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], []
        for group in groups:
            pattern, sheets = _spelt_plainly(workbook, group)
            self.patterns.append(pattern)
            cells.append(to_keys(group.sheet, group.rows, group.columns))
            reads.append(to_keys(sheets, *_addresses(group, len(sheets))).ravel())
            counts.append(len(sheets))
        every = np.concatenate(cells)
        pattern_of = np.repeat(np.arange(len(groups)), [len(group.rows) for group in groups])
        count_of, order = np.array(counts, np.int64)[pattern_of], np.argsort(every)
        self.cells, self.pattern_of, self.count_of = every[order], pattern_of[order], count_of[order]
        self._first_read, self._reads = (np.cumsum(count_of) - count_of)[order], np.concatenate(reads)

    def find(self, keys: Integers) -> Integers:
        return places_in(self.cells, keys)

    def reads(self, indices: Integers) -> Integers:
        """The cells that these formulas read, one formula after another."""
        counts = self.count_of[indices]
        starts = np.repeat(self._first_read[indices] - np.cumsum(counts) + counts, counts)
        return np.asarray(self._reads[starts + np.arange(len(starts))])

    def pattern_at(self, index: int) -> str:
        return self.patterns[self.pattern_of.item(index)]

    def text(self, key: int) -> str | None:
        """A cell's formula, if it has one."""
        index = int(self.find(np.asarray(key)))
        if index == NOWHERE:
            return None
        return written(self.workbook, self.pattern_at(index), self.reads(np.array([index])), key)

    def text_of_cell(self, cell: Cell) -> str | None:
        return self.text(int(to_keys(*cell)))


def written(workbook: Workbook, pattern: str, reads: Integers, home: int) -> str:
    """A pattern with its addresses, as the cell `home` would have it."""
    pieces, sheet = pattern.split(HOLE), to_cell(home).sheet
    text = "="
    for piece, key in zip(pieces, reads.tolist(), strict=False):
        cell = to_cell(key)
        if key == NOWHERE or cell.sheet >= len(workbook.sheets):
            text += piece + "#REF!"
            continue
        prefix = "" if cell.sheet == sheet or piece == ":" else sheet_prefix(workbook.sheets[cell.sheet].name)
        text += f"{piece}{prefix}{column_letters(cell.column)}{cell.row}"
    return text + pieces[-1]


def contrasted(first: str, second: str) -> tuple[str, str]:
    """Two formulas, with most of what they share at either end left out if they are long."""
    if max(len(first), len(second)) <= _LONGEST_SHOWN_WHOLE:
        return first, second
    start = max(0, _length_in_common(first, second) - _CONTEXT)
    end = max(0, _length_in_common(first[start:][::-1], second[start:][::-1]) - _CONTEXT)
    cut = ["..." * bool(start) + text[start : len(text) - end] + "..." * bool(end) for text in (first, second)]
    return cut[0], cut[1]


def _length_in_common(first: str, second: str) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((place for place, (one, other) in pairs if one != other), min(len(first), len(second)))


def differing(first: Forms, second: Forms, follow: Callable[[Integers], Integers]) -> NDArray[np.bool_]:
    """For each formula of the first, whether its place in the second holds anything else."""
    twins = second.find(follow(first.cells))
    numbers = {pattern: number for number, pattern in enumerate(dict.fromkeys(first.patterns))}
    ours = np.array([numbers[pattern] for pattern in first.patterns], np.int64)[first.pattern_of]
    theirs = np.array([numbers.get(pattern, NOWHERE) for pattern in second.patterns], np.int64)[second.pattern_of]
    differs: NDArray[np.bool_] = np.append(theirs, NOWHERE)[twins] != ours
    alike = np.flatnonzero(~differs)
    astray = follow(first.reads(alike)) != second.reads(twins[alike])
    differs[np.repeat(alike, first.count_of[alike])[astray]] = True
    return differs


def _spelt_plainly(workbook: Workbook, group: Group) -> tuple[str, list[int]]:
    """The pattern, and the sheet of each address in it."""
    words: list[str] = []
    sheets: list[int] = []
    for token in _TOKEN.finditer(group.shape):
        if token["hole"]:
            ends_range = words[-2:] == [HOLE, ":"]
            sheet = (
                workbook.sheet_number(token["sheet"]) if token["sheet"] else sheets[-1] if ends_range else group.sheet
            )
            sheets.append(len(workbook.sheets) if sheet is None else sheet)
            words.append(HOLE)
        elif token["number"]:
            words.append(f"{float(token['number']):.15G}")  # as many digits as a cell keeps
        else:
            words.append(token["text"] or token["other"].upper())
    # A space between two values is an operator, and between two names it keeps them apart.
    spaced = (
        " " * (_is_value(before[-1]) and _is_value(word[0])) + word
        for before, word in itertools.pairwise(["=", *words])
    )
    pattern = "".join(spaced)
    return pattern if group.array_size is None else f"{{{pattern}}}", sheets


def _is_value(letter: str) -> bool:
    return letter == HOLE or letter.isalnum()


def _addresses(group: Group, count: int) -> tuple[Integers, Integers]:
    index = group.first_address[:, None] + np.arange(count)
    rows, columns = group.addresses.rows[index], group.addresses.columns[index]
    if group.shift is not None:
        rows = rows + group.shift[0][:, None] * ~group.addresses.row_is_fixed[index]
        columns = columns + group.shift[1][:, None] * ~group.addresses.column_is_fixed[index]
    return rows, columns
