"""A named table over labelled axes, and the rules that fill it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fishsheets.blueprint import Offsets
from fishsheets.file_format import Role

from .axis import Axis, Index
from .expression import Expression, Operand, Reference, as_expression
from .formats import GENERAL, Format
from .limits import BuildError

Key = Axis | Index | tuple[Axis | Index, ...]
Positions = Mapping[Axis, Offsets | int]  # along each whole axis, for each of several cells


@dataclass(frozen=True)
class Allowed:
    """The numbers that an input accepts. One statement gives its validation, its check and its wording."""

    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    blank: bool = False
    whole: bool = False
    choices: tuple[str, ...] = ()  # text picked from a list, instead of a number

    def conditions(self) -> list[tuple[str, float]]:
        limits = ((">=", self.at_least), (">", self.above), ("<=", self.at_most))
        return [(symbol, limit) for symbol, limit in limits if limit is not None]

    def admits(self, number: float) -> bool:
        return (
            (self.at_least is None or number >= self.at_least)
            and (self.above is None or number > self.above)
            and (self.at_most is None or number <= self.at_most)
            and not (self.whole and number % 1)
        )

    def __str__(self) -> str:
        if self.choices:
            return "picked from its list"
        wording = {">=": "{:g} or more", ">": "above {:g}", "<=": "at most {:g}"}
        limits = " and ".join(wording[symbol].format(limit) for symbol, limit in self.conditions())
        return ", ".join(
            filter(None, ["a whole number" if self.whole else "a number", limits, "or empty" if self.blank else ""])
        )


@dataclass(frozen=True)
class Rule:
    """One formula and the cells that it fills."""

    target: tuple[Index, ...]
    formula: Expression


@dataclass(frozen=True)
class Place:
    """A table's first cell."""

    sheet: str
    top: int
    left: int


@dataclass(eq=False)
class Table(Expression):
    """Cells under one defined name: a single cell, a column, a row or a rectangle.

    Index it by axis, in any order; an axis that is left out runs with the cell being filled.
    A later assignment replaces an earlier one where they overlap.
    """

    name: str
    title: str
    role: Role
    rows: tuple[Axis, ...] = ()
    columns: Axis | None = None
    unit: str = ""
    format: Format = GENERAL
    values: NDArray[np.object_] | None = field(default=None, repr=False)
    allowed: Allowed | None = None
    rules: list[Rule] = field(default_factory=list, repr=False)
    place: Place | None = None
    has_gaps: bool = False  # cells that no rule fills stay empty, and count as 0
    since: int = 1  # the first format version that has it

    @property
    def across(self) -> tuple[Axis, ...]:
        return () if self.columns is None else (self.columns,)

    @property
    def is_called_by_name(self) -> bool:
        """Formulas say natural_mortality, not Stock!$B$23."""
        return not self.axes and not self.role.is_computed

    @property
    def axes(self) -> tuple[Axis, ...]:
        return self.rows + self.across

    @property
    def height(self) -> int:
        return math.prod(map(len, self.rows))

    @property
    def width(self) -> int:
        return 1 if self.columns is None else len(self.columns)

    @property
    def placed(self) -> Place:
        if self.place is None:
            raise BuildError(f"the table {self.name!r} is not on a sheet of this workbook")
        return self.place

    def as_term(self) -> Expression:
        return self[()]

    def free_axes(self) -> list[Axis]:
        return list(self.axes)

    def equals(self, other: Operand) -> Expression:
        options = () if self.allowed is None else self.allowed.choices
        if options and isinstance(other, str) and other not in (*options, ""):
            raise BuildError(f"{self.name!r} is never {other!r}: its options are {', '.join(options)}")
        return super().equals(other)

    def __getitem__(self, key: Key) -> Expression:
        return Reference(self, self._indices(key))

    def __setitem__(self, key: Key, formula: Operand) -> None:
        if not self.role.is_computed:
            raise BuildError(f"{self.name!r} is typed in, so it takes no formula")
        term = as_expression(formula)
        if not any(isinstance(part, Reference) for part in term.walk()):
            raise BuildError(f"a formula of {self.name!r} reads no cell: make the constant an input")
        for axis in term.free_axes():
            if all(axis.whole is not own.whole for own in self.axes):
                raise BuildError(f"a formula of {self.name!r} runs along {axis.title!r}; the table does not")
        self.rules.append(Rule(self._indices(key), term))

    def _indices(self, key: Key) -> tuple[Index, ...]:
        given = [Index(k) if isinstance(k, Axis) else k for k in (key if isinstance(key, tuple) else (key,))]
        by_axis = {index.axis.whole: index for index in given}
        indices = tuple(by_axis.pop(axis.whole, Index(axis)) for axis in self.axes)
        if by_axis or len({index.axis.whole for index in given}) < len(given):
            titles = [axis.title for axis in self.axes]
            raise BuildError(f"{self.name!r} takes at most one index for each of its axes {titles}")
        return indices

    def gaps(self) -> int:
        if not self.has_gaps:
            return 0
        is_empty = np.ones((self.height, self.width), bool)
        for rows, columns, _ in map(self.cells, self.rules):
            is_empty[rows, columns] = False
        return int(is_empty.sum())

    def cells(self, rule: Rule) -> tuple[Offsets, Offsets, Positions]:
        """The rows and columns that a rule fills, and the positions that its formula sees in each."""
        runs = []
        for axis, index in zip(self.axes, rule.target, strict=True):
            if index.fixed is not None:
                self._offsets(axis, index.fixed)
            candidates = index.axis.positions if index.fixed is None else [index.fixed]
            runs.append([position for position in candidates if position + index.shift in axis.positions])
        steps = np.indices(list(map(len, runs)))
        positions = [np.array(run, np.int64)[step.ravel()] for run, step in zip(runs, steps, strict=True)]
        target = [position + index.shift for position, index in zip(positions, rule.target, strict=True)]
        rows, columns = self.locate(target, math.prod(map(len, runs)))
        return rows, columns, {axis.whole: position for axis, position in zip(self.axes, positions, strict=True)}

    def locate(self, positions: Sequence[Offsets | int], count: int) -> tuple[Offsets, Offsets]:
        """The rows and columns, counted from the table's first cell, of so many positions on each axis."""
        rows = np.zeros(count, np.int64)
        columns = np.zeros(count, np.int64)
        for axis, position in zip(self.rows, positions, strict=False):
            rows = rows * len(axis) + self._offsets(axis, position)
        if self.columns is not None:
            columns += self._offsets(self.columns, positions[-1])
        return rows, columns

    def _offsets(self, axis: Axis, positions: Offsets | int) -> Offsets | int:
        offsets = positions - axis.positions.start
        if isinstance(offsets, int):
            least = most = offsets
        else:
            least = offsets.min(initial=0)
            most = offsets.max(initial=0)
        if least < 0 or most >= len(axis):
            end = "first" if least < 0 else "last"
            raise BuildError(f"an index reaches past the {end} {axis.title!r} of {self.name!r}")
        return offsets
