"""What a sheet is made of, top to bottom: grids of tables, lists of single cells, text and charts."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishsheets.file_format import Role

from .axis import Axis
from .expression import Expression
from .formats import GENERAL, Format
from .functions import if_error, where
from .limits import LONGEST_TEXT_IN_FORMULA, BuildError, check_name
from .table import Allowed, Table

PASSED = "OK"
_WIDEST_FIXED_CELL = 30


class Holder:
    """Somewhere to put tables. Each method says what the cells mean; the theme says how they look."""

    rows: tuple[Axis, ...] = ()

    def __init__(self) -> None:
        self.tables: list[Table] = []

    def input(
        self,
        name: str,
        title: str,
        values: ArrayLike,
        allowed: Allowed,
        *,
        columns: Axis | None = None,
        unit: str = "",
        format: Format = GENERAL,
    ) -> Table:
        """Numbers that a reader may change, rows first. NaN leaves a cell empty."""
        table = Table(name, title, Role.INPUT, self.rows, columns, unit, format, allowed=allowed)
        numbers = np.asarray(values, dtype=float)
        shape = tuple(map(len, table.axes))
        if numbers.shape != shape:
            raise BuildError(f"{name!r} needs values of shape {shape}, not {numbers.shape}")
        if np.isinf(numbers).any():
            raise BuildError(f"{name!r} holds an infinite value")
        table.values = numbers.astype(object).reshape(table.height, table.width)
        table.values[np.isnan(numbers).reshape(table.values.shape)] = None
        return self.add(table)

    def choice(
        self, name: str, title: str, chosen: str | Sequence[str], options: Sequence[str], unit: str = ""
    ) -> Table:
        """Text that a reader picks from a list: one cell, or a column."""
        if len(",".join(options)) > LONGEST_TEXT_IN_FORMULA or any({*',"'} & {*option} for option in options):
            raise BuildError(f"the options of {name!r} are too long for a list, or hold a comma or a quotation mark")
        values = np.array(chosen, object).reshape(-1, 1)
        format = _wide_enough_for(options)
        allowed = Allowed(choices=tuple(options))
        return self.add(Table(name, title, Role.INPUT, self.rows, None, unit, format, values, allowed))

    def fixed(self, name: str, title: str, values: Sequence[float | str]) -> Table:
        """A column of values that shaped the formulas, and so cannot change without a rebuild."""
        column = np.array(values, object).reshape(-1, 1)
        return self.add(Table(name, title, Role.SETTING, self.rows, format=_wide_enough_for(values), values=column))

    def working(
        self,
        name: str,
        title: str,
        formula: Expression | None = None,
        *,
        columns: Axis | None = None,
        unit: str = "",
        format: Format = GENERAL,
        gaps: bool = False,
    ) -> Table:
        """A step of the calculation. Without a formula, fill it by assigning to its cells.

        With `gaps`, the cells that are not assigned stay empty.
        """
        return self._computed(
            Table(name, title, Role.WORKING, self.rows, columns, unit, format, has_gaps=gaps), formula
        )

    def result(
        self,
        name: str,
        title: str,
        formula: Expression | None = None,
        *,
        columns: Axis | None = None,
        unit: str = "",
        format: Format = GENERAL,
        gaps: bool = False,
    ) -> Table:
        """What a reader came for."""
        return self._computed(Table(name, title, Role.RESULT, self.rows, columns, unit, format, has_gaps=gaps), formula)

    def verdict(self, name: str, title: str, holds: Expression, otherwise: str) -> Table:
        """A condition shown in words, and in red where it fails."""
        words = if_error(where(holds, PASSED, otherwise), otherwise)
        format = Format(GENERAL.code, max(GENERAL.width, len(otherwise) + 1))
        return self._computed(Table(name, title, Role.CHECK, self.rows, format=format), words)

    def add(self, table: Table) -> Table:
        check_name(table.name)
        self.tables.append(table)
        return table

    def take(self, *tables: Table) -> None:
        """Tables that were made elsewhere, and are in no block yet."""
        for table in tables:
            self.add(table)

    def _computed(self, table: Table, formula: Expression | None) -> Table:
        if formula is not None:
            if table.columns is None:
                down = {axis.whole for axis in self.rows}
                table.columns = next((a for a in formula.free_axes() if a.whole not in down), None)
            table[()] = formula
        return self.add(table)


def fixed_cell(name: str, title: str, value: str | float, since: int) -> Table:
    """One value, for a place on the cover."""
    check_name(name)
    width = min(_WIDEST_FIXED_CELL, _wide_enough_for([value]).width)
    return Table(
        name, title, Role.SETTING, format=Format(GENERAL.code, width), values=np.array([[value]], object), since=since
    )


def _wide_enough_for(values: Sequence[float | str]) -> Format:
    return Format(
        GENERAL.code, max(GENERAL.width, *(len(value) + 1 if isinstance(value, str) else 0 for value in values))
    )


class Cells(Holder):
    """Single values, one to a line, each with its title and unit."""

    def __init__(self, caption: str = "") -> None:
        super().__init__()
        self.caption = caption

    def add(self, table: Table) -> Table:
        if table.axes:
            raise BuildError(f"{table.name!r} runs along {table.axes[0].title!r}: sum along that, or put it in a grid")
        return super().add(table)


class Footer(Holder):
    """One line under a table of a grid, such as its totals."""

    def __init__(self, above: Table, label: str) -> None:
        super().__init__()
        self.above = above
        self.label = label

    def add(self, table: Table) -> Table:
        if self.tables or table.width != self.above.width:
            raise BuildError(f"{table.name!r} does not fit the one line under {self.above.name!r}")
        return super().add(table)


class Grid(Holder):
    """Tables side by side that share their rows. With several row axes, the last runs fastest."""

    def __init__(self, rows: tuple[Axis, ...], caption: str = "") -> None:
        super().__init__()
        self.rows = rows
        self.caption = caption
        self.footers: list[Footer] = []
        self.label_columns = [self._label_column(level) for level in range(len(rows))]

    def add(self, table: Table) -> Table:
        if [(axis.whole, axis.positions) for axis in table.rows] != [(a.whole, a.positions) for a in self.rows]:
            raise BuildError(f"{table.name!r} has other rows than the grid that it is added to")
        return super().add(table)

    def below(self, table: Table, label: str) -> Footer:
        """The place under a table, on the line with this label."""
        if table not in self.tables:
            raise BuildError(f"{table.name!r} is not in the grid {self.caption!r}")
        if any(footer.above is table and footer.label == label for footer in self.footers):
            raise BuildError(f"the line {label!r} under {table.name!r} is taken")
        self.footers.append(Footer(table, label))
        return self.footers[-1]

    @property
    def labels(self) -> Table:
        """The innermost row labels, for use in formulas: users' text is pointed at, never quoted."""
        return self.label_columns[-1]

    def _label_column(self, level: int) -> Table:
        labels = [[row[level]] for row in itertools.product(*(axis.labels for axis in self.rows))]
        title = self.rows[level].title
        return Table(f"labels of {title}", title, Role.SETTING, self.rows, values=np.array(labels, object))


@dataclass(frozen=True)
class Chart:
    """A live chart of tables from one grid: a series for each column, along the grid's rows."""

    style: Literal["bars", "lines"]
    title: str
    tables: Sequence[Table]
    value_title: str
    value_format: str = "General"
    from_zero: bool = True
    labelled: bool = True  # a few bars carry their values, unless these would run into each other
    series_word: str = ""  # put before each column's label in the legend, as in "Age 2"


@dataclass(frozen=True)
class Trace:
    """Columns of one grid, drawn against each other. "marks" names each point by its row's label.

    A "fan" draws the middle column as a line, and the others as dashes.
    """

    style: Literal["line", "dashes", "fan", "points", "marks"]
    x: Table
    y: Table
    colour: int | None = None  # by its place in the theme; else the next one
    name: str = ""  # in the legend, if not the title of y


@dataclass(frozen=True)
class Plot:
    """A live chart of traces from any grids. Both axes start at 0, so a negative value hides a point."""

    title: str
    traces: Sequence[Trace]
    x_title: str
    y_title: str
    x_format: str = "General"
    y_format: str = "General"
    x_labels: Axis | None = None  # years or the like, which the x axis then spans instead


@dataclass(frozen=True)
class Charts:
    """Charts side by side, as wide as the page together."""

    charts: Sequence[Chart | Plot]
    height: int  # in rows


@dataclass(frozen=True)
class Text:
    """A paragraph, or one live line, under an optional caption."""

    content: str | Table
    caption: str = ""


@dataclass(frozen=True)
class Link:
    sheet: str


@dataclass(frozen=True)
class Sample:
    """Text in a cell style, for the key."""

    text: str
    style: str


@dataclass(frozen=True)
class Listing:
    """Rows of wrapped text in columns of given widths."""

    caption: str
    widths: Sequence[int]
    rows: Sequence[Sequence[str | Link | Sample | Table]]
    headings: Sequence[str] = field(default=())
    name: str = ""


Block = Cells | Grid | Charts | Text | Listing
