"""Labelled axes, and the indices into them that formulas use."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import overload

from .limits import BuildError

Label = str | int | float


class Axis:
    """The ages, years or zones that tables run over.

    As an index it means "each in turn": `n[ages + 1] = n[ages] * survival[ages]`. A slice such as
    `ages[:-1]` is a part of the same axis, and tables over different parts line up by label.
    """

    def __init__(self, title: str, labels: Iterable[Label], *, open_ended: bool = False) -> None:
        """The last label of an open-ended axis stays a number, and is shown with a plus."""
        self.title = title
        self.open_ended = open_ended
        self.labels = tuple(labels)
        self.whole = self
        self.positions = range(len(self.labels))  # counted along the whole axis
        if not self.labels:
            raise BuildError(f"the axis {title!r} has no labels")
        label, count = Counter(self.labels).most_common(1)[0]
        if count > 1:
            raise BuildError(f"the axis {title!r} has the label {label!r} {count} times")

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"Axis({self.title!r}, {self.labels[0]!r} to {self.labels[-1]!r})"

    @overload
    def __getitem__(self, key: int) -> Index: ...
    @overload
    def __getitem__(self, key: slice) -> Axis: ...
    def __getitem__(self, key: int | slice) -> Index | Axis:
        """The label at a position, or a run of labels."""
        if isinstance(key, int):
            return Index(self, fixed=self.positions[key])
        part = copy.copy(self)
        part.labels = self.labels[key]
        part.positions = self.positions[key]
        if not part.labels or part.positions.step != 1:
            raise BuildError(f"a part of the axis {self.title!r} must be an unbroken run of labels")
        return part

    def __add__(self, steps: int) -> Index:
        return Index(self, shift=steps)

    def __sub__(self, steps: int) -> Index:
        return Index(self, shift=-steps)

    def at(self, label: Label) -> Index:
        if label not in self.labels:
            raise BuildError(f"the axis {self.title!r} has no label {label!r}")
        return self[self.labels.index(label)]

    def between(self, first: Label, last: Label) -> Axis:
        """A run of labels, both ends included."""
        start, stop = (self.positions.index(self.at(label).fixed or 0) for label in (first, last))
        return self[start : stop + 1]

    def format_of(self, label: Label) -> str:
        return '0"+"' if self.open_ended and label == self.whole.labels[-1] else "General"


@dataclass(frozen=True)
class Index:
    """A place on an axis: either one fixed position, or each position in turn plus a shift."""

    axis: Axis
    shift: int = 0
    fixed: int | None = None
