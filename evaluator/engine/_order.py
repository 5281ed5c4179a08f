"""The order of calculation, found without recursion.

Each formula gets a level, one more than that of anything it reads. A range is a node of its own,
so a range that a thousand formulas read costs its size once.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Integers

from ._blocks import Block
from ._grid import Grid
from ._tree import UnsupportedError

_FEW = 24  # below this many ready nodes, plain Python beats numpy's overhead
_CHUNK = 2_000_000
_EDGES_FOR_A_STEP = 150  # with more, a turn of gathering costs more than the steps that it saves
_WORTH_ANOTHER_TURN = 0.93  # the share of the steps that a turn of gathering may leave

Edges = tuple[Integers, Integers]


class CircularError(Exception):
    def __init__(self, formulas: list[int]) -> None:
        self.formulas = formulas  # each reads the next, and the last reads the first


def find_levels(
    blocks: Sequence[Block], read: Sequence[Sequence[Integers | None]], grid: Grid, owner: Integers
) -> Integers:
    """The level of each formula, numbered block by block.

    `read` has the cells of each single-cell reference, and `owner` the formula that fills each cell or -1.
    """
    edges: list[Edges] = []
    ranges: dict[int, list[Integers]] = {}
    count = 0
    for block, cells_read in zip(blocks, read, strict=True):
        formulas = np.arange(count, count + len(block.rows))
        count += len(formulas)
        for reference, cells in zip(block.references, cells_read, strict=True):
            if not reference.is_read:
                continue
            if cells is not None:
                edges.append((owner[cells], formulas))
            else:
                corners = [reference.left, reference.right, reference.top, reference.bottom, formulas]
                ranges.setdefault(reference.sheet, []).append(np.array(corners))
    nodes = count
    budget = limits.DISTINCT_RANGE_CELLS
    for sheet, found in ranges.items():
        spans = _Spans(grid, sheet, np.hstack(found), nodes)
        nodes = nodes + len(spans.sizes)
        budget = budget - int(spans.sizes.sum())
        if budget < 0:
            raise UnsupportedError(f"its ranges cover more than the limit of {limits.DISTINCT_RANGE_CELLS:,} cells")
        edges += spans.edges(owner)
    none = np.zeros(0, np.int64)
    sources = np.concatenate([none, *(source for source, _ in edges)])
    from_a_formula = np.flatnonzero(sources >= 0)
    targets = np.concatenate([none, *(target for _, target in edges)]).take(from_a_formula)
    sources = sources.take(from_a_formula)
    levels = _levels(sources, targets, nodes)
    if (levels < 0).any():
        raise CircularError([node for node in _cycle(sources, targets, levels) if node < count])
    homes = np.repeat(np.arange(len(blocks)), [len(block.rows) for block in blocks])
    return _gathered(levels, homes, sources, targets)[:count]


def _gathered(levels: Integers, homes: Integers, sources: Integers, targets: Integers) -> Integers:
    """Levels at which each block takes fewer steps: a formula waits for the last step of its block that is in time.

    `homes` gives each formula's block. The nodes after the formulas are ranges, which wait as long as they can.
    """
    count = len(homes)
    top = int(levels.max(initial=0)) + 1
    before = np.inf
    while True:
        steps = np.sort(homes * top + levels[:count])
        steps = steps[np.diff(steps, prepend=-1) > 0]
        if len(steps) * _EDGES_FOR_A_STEP <= len(sources) or len(steps) > _WORTH_ANOTHER_TURN * before:
            return levels
        before = len(steps)
        levels[count:] = _deadlines(levels, sources, targets, top)[count:]
        in_time = np.searchsorted(steps, homes * top + _deadlines(levels, sources, targets, top)[:count], "right") - 1
        levels[:count] = steps[in_time] - homes * top


def _deadlines(levels: Integers, sources: Integers, targets: Integers, top: int) -> Integers:
    """For each node, the last level before any of its readers."""
    first_read = np.full(len(levels), top)
    np.minimum.at(first_read, sources, levels[targets])
    return np.asarray(first_read - 1)


class _Spans:
    """The distinct ranges of one sheet, counted in its rows and columns in use."""

    def __init__(self, grid: Grid, sheet: int, ranges: Integers, first_node: int) -> None:
        self.start = grid.starts[sheet]
        self.width = grid.widths[sheet]
        rows = grid.rows[sheet]
        columns = grid.columns[sheet]
        left, right, top, bottom, readers = ranges
        spans = np.array(
            [
                np.searchsorted(columns, left),
                np.searchsorted(columns, right, "right"),
                np.searchsorted(rows, top),
                np.searchsorted(rows, bottom, "right"),
            ]
        )
        order = np.lexsort(spans[::-1])
        spans = spans[:, order]
        self.readers = readers[order]
        is_new = np.r_[True, np.diff(spans).any(axis=0)]
        self.node_read = first_node + np.cumsum(is_new) - 1
        spans = spans[:, is_new]
        self.nodes = first_node + np.arange(spans.shape[1])
        # A running total's range is the one before it and a row more, which keeps the edges linear.
        self.extends = np.r_[False, ~np.diff(spans[:3]).any(axis=0)]
        self.left, right, top, bottom = spans
        self.top = np.where(self.extends, np.roll(bottom, 1), top)
        self.across = right - self.left
        self.sizes = (bottom - self.top) * self.across

    def edges(self, owner: Integers) -> Iterator[Edges]:
        yield self.node_read, self.readers
        yield self.nodes[self.extends] - 1, self.nodes[self.extends]
        ends = np.cumsum(self.sizes)
        for chunk in np.split(np.arange(len(ends)), np.flatnonzero(np.diff(ends // _CHUNK)) + 1):
            span = np.repeat(chunk, self.sizes[chunk])
            down, across = np.divmod(_counting(self.sizes[chunk]), self.across[span])
            formulas = owner[self.start + (self.top[span] + down) * self.width + self.left[span] + across]
            yield formulas[formulas >= 0], self.nodes[span[formulas >= 0]]


def _counting(counts: Integers) -> Integers:
    """0 to n-1 for each count n, end to end."""
    ends = np.cumsum(counts)
    return np.arange(ends[-1]) - np.repeat(ends - counts, counts)


def _levels(sources: Integers, targets: Integers, nodes: int) -> Integers:
    """Kahn's algorithm, a level at a time. Nodes on or after a cycle keep the level -1."""
    readers = np.sort(sources << 32 | targets) & 0xFFFFFFFF  # by source; a sort is faster than an argsort
    starts = np.r_[0, np.cumsum(np.bincount(sources, minlength=nodes))]
    waiting = np.bincount(targets, minlength=nodes)
    levels = np.full(nodes, -1)
    readers_view = readers.data
    starts_view = starts.data
    waiting_view = waiting.data
    levels_view = levels.data
    ready: Integers | list[int] = np.flatnonzero(waiting == 0)
    level = 0
    while len(ready):
        if len(ready) > _FEW:
            ready = np.asarray(ready)
            levels[ready] = level
            counts = starts[ready + 1] - starts[ready]
            reached = readers[np.repeat(starts[ready], counts) + _counting(counts)]
            np.subtract.at(waiting, reached, 1)
            reached = np.sort(reached[waiting[reached] == 0])
            ready = reached[np.diff(reached, prepend=-1) > 0]
        else:
            released = []
            for node in ready:
                levels_view[node] = level
                for reader in readers_view[starts_view[node] : starts_view[node + 1]]:
                    waiting_view[reader] -= 1
                    if not waiting_view[reader]:
                        released.append(reader)
            ready = released
        level += 1
    return levels


def _cycle(sources: Integers, targets: Integers, levels: Integers) -> list[int]:
    """Each node left waiting reads another, so following them back must come round."""
    stuck = levels[sources] < 0
    reads = np.zeros(len(levels), np.int64)
    reads[targets[stuck]] = sources[stuck]
    path: dict[int, int] = {}
    node = int(np.argmin(levels))
    while node not in path:
        path[node] = len(path)
        node = int(reads[node])
    return list(path)[path[node] :]
