"""A number for every cell of a workbook, by which the store finds it."""

from collections.abc import Sequence

import numpy as np

from fishsheets.evaluator.xlsx import Integers

# Ranges shorter than this are never trimmed, so that two of unequal size stay unequal.
_ALWAYS_WHOLE = (1024, 256)
_MOST_CACHED_IDS = 16_000_000


class _Lines:
    """The rows, or the columns, that a sheet uses."""

    def __init__(self, lines: Integers) -> None:
        self.used = np.flatnonzero(np.bincount(lines))
        self.last = int(self.used.max(initial=0))
        self._rank_of: Integers | None = None
        # A table is faster than a search, but would be huge for a few lines far apart.
        if self.last < 8 * len(self.used) + 256:
            self._rank_of = np.full(self.last + 2, len(self.used))
            self._rank_of[self.used] = np.arange(len(self.used))

    def ranks(self, lines: Integers) -> Integers:
        """Each line's place among those in use; one past the last for a line that is not."""
        if self._rank_of is not None:
            return self._rank_of.take(lines, mode="clip")
        ranks = np.searchsorted(self.used, lines)
        return np.where(self.used.take(ranks, mode="clip") == lines, ranks, len(self.used))

    def are_used(self, lines: Integers) -> bool:
        return bool((self.ranks(lines) < len(self.used)).all())


class Grid:
    """A sheet's unused rows share one number, and so do its unused columns."""

    def __init__(self, used: Sequence[tuple[Integers, Integers]]) -> None:
        self._rows = [_Lines(rows) for rows, _ in used]
        self._columns = [_Lines(columns) for _, columns in used]
        self.rows = [lines.used for lines in self._rows]
        self.columns = [lines.used for lines in self._columns]
        self.widths = [len(columns) + 1 for columns in self.columns]
        sizes = [(len(rows) + 1) * width for rows, width in zip(self.rows, self.widths, strict=True)]
        self.starts: list[int] = [0, *np.cumsum(sizes, dtype=np.int64).tolist()]
        self.size = self.starts[-1]
        # No range has a value further than this from its first cell.
        least_height, least_width = _ALWAYS_WHOLE
        height = max([least_height, *(lines.last for lines in self._rows)])
        width = max([least_width, *(lines.last for lines in self._columns)])
        self.extent = (height, width)
        self._cached_ids = 0

    def may_cache(self, count: int) -> bool:
        """Whether there is memory to keep so many cell numbers between runs; if so, it is now spoken for."""
        if self._cached_ids + count > _MOST_CACHED_IDS:
            return False
        self._cached_ids += count
        return True

    def ids(self, sheet: int, rows: Integers, columns: Integers) -> Integers:
        row_starts = self._rows[sheet].ranks(rows) * self.widths[sheet] + self.starts[sheet]
        return row_starts + self._columns[sheet].ranks(columns)

    def has(self, sheet: int, rows: Integers, columns: Integers) -> bool:
        """Whether all these cells have numbers of their own."""
        return self._rows[sheet].are_used(rows) and self._columns[sheet].are_used(columns)

    def trimmed(self, shape: tuple[int, int], margin: int = 0) -> tuple[int, int]:
        """The size of a range such as A:A without the empty cells past the rows and columns in use."""
        return min(shape[0], self.extent[0] + margin), min(shape[1], self.extent[1] + margin)

    def range_ids(self, sheet: int, tops: Integers, lefts: Integers, shape: tuple[int, int]) -> Integers:
        """The cells of ranges of one size, each range flattened along the last axis."""
        rows = tops[..., None, None] + np.arange(shape[0])[:, None]
        columns = lefts[..., None, None] + np.arange(shape[1])
        return self.ids(sheet, rows, columns).reshape(*tops.shape, -1)
