"""The kinds of argument that functions take. They are written as annotations: `def left(text: Text, count: Whole)`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, get_args

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.xlsx import Objects

from .._doubts import guess, presume
from .._tree import UnsupportedError
from .._values import NA, VALUE, as_array, is_array, is_text, require, stop_at_error
from .conversions import shown_digits, to_number, to_text, to_truth

Floats = NDArray[np.float64]


class Takes(Enum):
    VALUE = auto()  # outside an array formula, a range is cut to the formula's row or column
    RANGE = auto()
    ARRAY = auto()  # a range, and arithmetic on ranges is done in full even outside an array formula


@dataclass(frozen=True, slots=True)
class Given:
    """An argument where a range may stand."""

    values: Objects  # a range such as A:A comes without most of its empty end
    shape: tuple[int, int]  # with that end
    is_reference: bool
    is_direct: bool  # a single value that was typed or computed, and so is converted where a cell would be skipped

    @classmethod
    def of(cls, value: Any) -> Given:
        array = as_array(value)
        return cls(array, (array.shape[0], array.shape[1]), is_reference=False, is_direct=not is_array(value))

    @property
    def items(self) -> list[Any]:
        return self.values.ravel().tolist()

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]


@dataclass(frozen=True, slots=True)
class Parameter:
    convert: Callable[[Any], Any]
    takes: Takes = Takes.VALUE
    allows: Callable[[Any], bool] | None = None  # other values give #NUM!
    error_if_omitted: Any = None
    counts_blanks: bool = False  # whether one more empty cell at a range's end can change the result
    is_of_toolpak: bool = False  # functions from the Analysis ToolPak take no truth value, and cut no range


def parameter_of(kind: Any) -> Parameter:
    """Of `Number`, or of `Number | None`."""
    first, second = get_args(kind)
    return second if isinstance(second, Parameter) else parameter_of(first)


def _as_it_is(value: Any) -> Any:
    return value


def _unless_error(value: Any) -> Any:
    stop_at_error(value)
    return value


def to_whole(value: Any) -> int:
    """Without its fraction. A hair under a whole number, Excel's functions differ in which way they go."""
    number = to_number(value)
    whole = math.trunc(number)
    if abs(number - whole) > 1 - 1e-6:
        presume("a count or a position is a hair under a whole number")
        return math.trunc(shown_digits(number))
    return whole


def _count(value: Any) -> int:
    """A fraction below zero stays below zero, and so out of bounds."""
    number = to_number(value)
    return math.floor(number) if number < 0 else to_whole(number)


def _toolpak_number(value: Any) -> float:
    require(type(value) is not bool, VALUE)
    return to_number(value)


def numbers_in(given: Given) -> list[float]:
    """Text, truth values and blanks in a range are skipped."""
    if given.is_direct:
        return [to_number(given.items[0])]
    stop_at_error(given.values)
    return [item for item in given.items if type(item) is float]


def _numbers_and_others(given: Given) -> list[float]:
    """For AVERAGEA and its kin: text in a cell is 0, and TRUE is 1."""
    if given.is_direct:
        return numbers_in(given)
    stop_at_error(given.values)
    if not given.is_reference and any(type(item) in (str, bool) for item in given.items):
        guess("text or a truth value in an array that is not a range")
    return [0.0 if is_text(item) else float(item) for item in given.items if type(item) in (float, str, bool)]


def _matrix(given: Given) -> Floats:
    stop_at_error(given.values)
    is_complete = given.values.shape == given.shape
    require(is_complete and all(type(item) is float for item in given.items), VALUE)
    return given.values.astype(float)


def _unless_direct_error(given: Given) -> Given:
    if given.is_direct:
        stop_at_error(given.values)
    return given


def _reference(given: Given) -> Given:
    _unless_direct_error(given)
    if not given.is_reference:
        raise UnsupportedError("a value or an array stands where Excel takes only a range")
    return given


def bounded(allows: Callable[[Any], bool], convert: Callable[[Any], Any] = to_number) -> Parameter:
    return Parameter(convert, allows=allows)


# Single values
Anything = Annotated[Any, Parameter(_as_it_is)]
AnyButError = Annotated[Any, Parameter(_unless_error)]
Text = Annotated[str, Parameter(to_text)]
Truth = Annotated[bool, Parameter(to_truth)]
Number = Annotated[float, Parameter(to_number)]
Positive = Annotated[float, bounded(lambda number: number > 0)]
NotNegative = Annotated[float, bounded(lambda number: number >= 0)]
Share = Annotated[float, bounded(lambda number: 0 <= number <= 1)]
InnerShare = Annotated[float, bounded(lambda number: 0 < number < 1)]
Whole = Annotated[int, Parameter(to_whole)]
Length = Annotated[int, Parameter(_count)]
Count = Annotated[int, bounded(lambda count: count >= 0, _count)]
ToolpakNumber = Annotated[float, Parameter(_toolpak_number, error_if_omitted=NA, is_of_toolpak=True)]

# Ranges and arrays
Cells = Annotated[Given, Parameter(_as_it_is, Takes.RANGE)]
AllCells = Annotated[Given, Parameter(_as_it_is, Takes.RANGE, counts_blanks=True)]
Table = Annotated[Given, Parameter(_unless_direct_error, Takes.RANGE)]
Reference = Annotated[Given, Parameter(_reference, Takes.RANGE)]
Numbers = Annotated[list[float], Parameter(numbers_in, Takes.RANGE)]
NumbersAndOthers = Annotated[list[float], Parameter(_numbers_and_others, Takes.RANGE)]
Array = Annotated[Given, Parameter(_unless_direct_error, Takes.ARRAY)]
WholeArray = Annotated[Given, Parameter(_unless_direct_error, Takes.ARRAY, counts_blanks=True)]
ArrayOfNumbers = Annotated[list[float], Parameter(numbers_in, Takes.ARRAY)]
Matrix = Annotated[Floats, Parameter(_matrix, Takes.ARRAY, error_if_omitted=VALUE)]
