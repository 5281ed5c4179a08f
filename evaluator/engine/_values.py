"""Values on the general path: floats, text, truth values, and the library's tokens for a blank and for each error."""

import operator
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import schedula
from formulas.tokens import operand

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import CellError, Objects, Value

from ._store import fits
from ._tree import UnsupportedError

EMPTY = schedula.EMPTY
XlError = operand.XlError
DIV = operand.DIV
NA = operand.NA
NAME = operand.NAME
NUM = operand.NUM
REF = operand.REF
VALUE = operand.VALUE

_ERRORS: dict[str, Any] = dict(operand.Error.errors)


class ResultError(Exception):
    """A function stops, and its result is an error such as #NUM!."""

    def __init__(self, error: Any) -> None:
        self.error = error


def require(condition: object, otherwise: Any = NUM) -> None:
    if not condition:
        raise ResultError(otherwise)


def to_library(value: Value) -> Any:
    if isinstance(value, CellError):
        return _ERRORS.get(value) or _ERRORS.setdefault(value, XlError(str(value)))
    return EMPTY if value is None else value


def to_cell(value: Any) -> Value:
    """What a cell holds once its formula has given this."""
    if is_error(value):
        return CellError(str(value))
    return 0.0 if value is EMPTY else value


def is_text(value: Any) -> bool:
    """The library's tokens are strings too, but are not text."""
    return type(value) is str


def is_error(value: Any) -> bool:
    return type(value) is XlError


def is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray)


def as_array(value: Any) -> Objects:
    if isinstance(value, np.ndarray):
        return value
    array = np.empty((1, 1), object)
    array[0, 0] = value
    return array


def first_item(value: Any) -> Any:
    return as_array(value).flat[0]


def stop_at_error(value: Any) -> None:
    """The first error in a value or an array becomes the function's result."""
    items = value.flat if is_array(value) else [value]
    error = next(filter(is_error, items), None)
    if error is not None:
        raise ResultError(error)


def each(function: Callable[..., Any], *values: Any) -> Any:
    """A function of single values, applied to single values or across arrays."""
    shapes = [value.shape for value in values if is_array(value)]
    if not shapes:
        return function(*values)
    shape = max(height for height, _ in shapes), max(width for _, width in shapes)
    check_size(shape)
    columns = [stretched(as_array(value), shape).ravel().tolist() for value in values]
    results = np.fromiter(_once_for_a_run(function, columns), object, shape[0] * shape[1])
    return results.reshape(shape)


def _once_for_a_run(function: Callable[..., Any], columns: list[list[Any]]) -> Iterator[Any]:
    """A whole column is a million times the same empty cell, for which one call will do."""
    previous: tuple[Any, ...] = ()
    result = None
    for arguments in zip(*columns, strict=True):
        if not previous or any(map(operator.is_not, arguments, previous)):
            result = function(*arguments)
            previous = arguments
        yield result


def stretched(array: Objects, shape: tuple[int, int], missing: Any = NA) -> Objects:
    """An array at another size: a single row or column repeats, and `missing` fills what is left."""
    if array.shape == shape:
        return array
    result = np.empty(shape, object)
    result.fill(missing)
    height, width = (want if have == 1 else min(have, want) for have, want in zip(array.shape, shape, strict=True))
    result[:height, :width] = array[:height, :width]
    return result


def check_size(shape: tuple[int, int]) -> None:
    if not fits(shape):
        count = shape[0] * shape[1]
        raise UnsupportedError(f"an array of {count:,} cells is past the limit of {limits.ARRAY_CELLS:,}")


def tidy(result: Any) -> Any:
    """Whatever a function returned, as a plain value or a 2-D array of plain values."""
    if not isinstance(result, (np.ndarray, list, tuple)):
        return _plain(result)
    array = np.asarray(result, object)
    if array.size == 0:
        raise UnsupportedError("the result is an empty array")
    if array.size == 1:
        return tidy(array.flat[0])
    return each(_plain, np.atleast_2d(array))


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return VALUE if len(value) > limits.TEXT_CHARACTERS else value
    if isinstance(value, bool):
        return value
    if isinstance(value, complex) or not abs(value) <= sys.float_info.max:
        return NUM
    return float(value)
