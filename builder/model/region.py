"""Which cells of a table each rule fills, and which cells of other tables they reach. All is whole numbers here."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsheets.blueprint import Offsets


class Position(NamedTuple):
    """A place on an axis, for each cell of a region."""

    follows: int | None  # the axis of the region with which it moves, by number; None if it stays put
    shift: int  # from that axis, or else the place itself

    def plus(self, steps: int) -> "Position":
        return Position(self.follows, self.shift + steps)


class Span(NamedTuple):
    """What a rule covers along one axis of its table."""

    seen: range  # the positions that its formula sees
    filled: range  # the same, counted from the table's first line


class Region:
    """The cells that one rule fills, less those that a later rule takes over."""

    def __init__(self, spans: Sequence[Span], is_kept: NDArray[np.bool_]) -> None:
        steps = np.argwhere(is_kept).T
        self.count = int(is_kept.sum())
        self._seen = [step + span.seen.start for step, span in zip(steps, spans, strict=True)]
        self._ends = [(int(seen.min()), int(seen.max())) for seen in self._seen] if self.count else []
        self._known: dict[tuple[tuple[Position, range], ...], Offsets] = {}

    def ends(self, position: Position) -> tuple[int, int]:
        """The least and the greatest that a position is in any cell."""
        if position.follows is None:
            return position.shift, position.shift
        least, greatest = self._ends[position.follows]
        return least + position.shift, greatest + position.shift

    def offsets(self, places: tuple[tuple[Position, range], ...]) -> Offsets:
        """For each cell, the line of a table that it reaches: given a position, and the table's own, on each axis.

        The last axis runs fastest. Many references reach the same lines, so they share one array.
        """
        if places not in self._known:
            offsets = np.zeros(self.count, np.int64)
            for position, own in places:
                offsets = offsets * len(own) + (position.shift - own.start)
                if position.follows is not None:
                    offsets += self._seen[position.follows]
            offsets.flags.writeable = False
            self._known[places] = offsets
        return self._known[places]


class Filling(NamedTuple):
    regions: list[Region]  # one for each rule
    gaps: int  # the cells that no rule fills


def filling(lengths: tuple[int, ...], rules: tuple[tuple[Span, ...], ...]) -> Filling:
    """How rules fill a table whose axes have these lengths. A later rule replaces an earlier one."""
    rule_of = np.full(lengths, -1)
    boxes = [tuple(slice(span.filled.start, span.filled.stop) for span in spans) for spans in rules]
    for number, box in enumerate(boxes):
        rule_of[box] = number
    regions = [Region(rules[number], np.asarray(rule_of[box] == number)) for number, box in enumerate(boxes)]
    return Filling(regions, math.prod(lengths) - sum(region.count for region in regions))
