"""How a kind of workbook tells the proofs what its numbers should be."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .named import Labels, NamedTable, read_table
from .xlsx import Value, Values, Workbook

Numbers = NDArray[np.float64]

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Expected:
    """What the reference gives for one named table. NaN stands for a cell that answers in words, or a gap."""

    values: ArrayLike
    axes: tuple[Labels, ...] = ()
    tolerance: float = TOLERANCE  # relative
    margin: float = 0.0  # absolute, for a table that is nothing but a small difference


@dataclass(frozen=True)
class Input:
    """An input table as numbers, with one dimension for each axis."""

    values: Numbers
    axes: tuple[Labels, ...]


class UnusableInputError(Exception):
    def __init__(self, table: NamedTable, cause: str, place: tuple[int, int] = (0, 0)) -> None:
        super().__init__(cause)
        self.table = table
        self.place = place


class UselessNudgeError(Exception):
    """The method has no answer for these nudged inputs, so they prove nothing either way."""


class InputCells:
    """The cells from which the reference starts. What it reads here is what the last proof nudges."""

    def __init__(self, workbook: Workbook, values: Values, *, is_nudged: bool = False) -> None:
        self._workbook = workbook
        self._values = values
        self.is_nudged = is_nudged
        self.tables_read: dict[str, NamedTable] = {}
        self.choices_read: dict[str, tuple[NamedTable, Sequence[str]]] = {}

    def __contains__(self, name: str) -> bool:
        return self._workbook.defined(name) is not None

    def setting(self, name: str) -> Value:
        value: Value = self.look_at(name).values[0, 0]
        return value

    def whole_setting(self, name: str) -> int:
        value = self.setting(name)
        if not isinstance(value, float) or value % 1:
            raise ValueError(f"{name} on the cover must be a whole number, not {value!r}")
        return int(value)

    def look_at(self, name: str) -> NamedTable:
        """A table that is not nudged: fixed when built, or computed."""
        return read_table(self._workbook, self._values, name)

    def table(self, name: str, dimensions: int, blank: float | None = None) -> Input:
        """`blank` is what an empty cell means, if it may be empty."""
        table = self.tables_read[name] = read_table(self._workbook, self._values, name)
        shape = tuple(map(len, table.axes))
        if len(shape) != dimensions or np.prod(shape) != table.values.size:
            raise UnusableInputError(table, "the name no longer covers the table, or its labels have lost theirs")
        numbers = table.numbers.copy()
        is_unusable = np.isnan(numbers)
        if blank is not None:
            is_empty = np.equal(table.values, np.array(None))
            is_unusable &= ~is_empty
            numbers[is_empty] = blank
        if is_unusable.any():
            row, column = np.argwhere(is_unusable)[0].tolist()
            value = table.values[row, column]
            cause = "it is empty" if value is None else f"it holds {value!r}"
            raise UnusableInputError(table, f"{cause}, where a number belongs", (row, column))
        return Input(numbers.reshape(shape), table.axes)

    def choices(self, name: str, options: Sequence[str]) -> list[int]:
        """For each cell of a table of text, its place among the options. As in a formula, case does not matter."""
        table = self.look_at(name)
        known = [option.casefold() for option in options]
        self.choices_read[name] = table, options
        for (row, column), value in np.ndenumerate(table.values):
            if str(value).casefold() not in known:
                raise UnusableInputError(table, f"it holds {value!r}, which is not in its list", (row, column))
        return [known.index(value.casefold()) for value in table.values.flat]

    def choice(self, name: str, options: Sequence[str]) -> str:
        return options[self.choices(name, options)[0]]

    def number(self, name: str) -> float:
        return float(self.table(name, 0).values)


@dataclass(frozen=True)
class CrossCheck:
    # The reference's value for each named table. It raises ValueError for inputs that it cannot use.
    expect: Callable[[InputCells], Mapping[str, Expected]]
    # Puts randomly nudged inputs back within the method's rules, in place. Each is rows by columns.
    # The last argument counts the nudges from 0.
    repair: Callable[[dict[str, Numbers], InputCells, int], None]
    spread: float = 0.7  # a nudge multiplies by up to exp(spread), or divides
    nudges: int = 6
    # Where an iteration magnifies rounding: how far two programs' values may differ, times 1 + |value|.
    drift: float = 0.0
