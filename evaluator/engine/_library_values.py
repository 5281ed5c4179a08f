"""Values as the library has them: its own tokens stand for a blank and for each error."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import schedula
from formulas.tokens import operand

from fishsheets.evaluator.xlsx import CellError, Objects, Value

from ._functions import from_library

EMPTY = schedula.EMPTY
XlError = operand.XlError
DIV = operand.DIV
NA = operand.NA
NUM = operand.NUM
REF = operand.REF
VALUE = operand.VALUE

_NUMBER_TEXT = re.compile(r" *([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?) *(%?) *")
_ERRORS: dict[str, Any] = dict(operand.Error.errors)


def to_library(value: Value) -> Any:
    if isinstance(value, CellError):
        return _ERRORS.get(value) or _ERRORS.setdefault(value, XlError(str(value)))
    return EMPTY if value is None else value


def to_cell(value: Any) -> Value:
    """What a cell holds once its formula has given this."""
    if isinstance(value, XlError):
        return CellError(str(value))
    return 0.0 if value is EMPTY else value


def is_text(value: Any) -> bool:
    """The library's tokens are strings too, but are not text."""
    return type(value) is str


def as_array(value: Any) -> Objects:
    if isinstance(value, np.ndarray):
        return value
    array = np.empty((1, 1), object)
    array[0, 0] = value
    return array


def each(function: Callable[..., Any], *values: Any) -> Any:
    """A function of single values, applied to single values or across arrays."""
    if not any(isinstance(value, np.ndarray) for value in values):
        return function(*values)
    return np.frompyfunc(function, len(values), 1)(*map(as_array, values))


def first_error(*values: Any) -> Any:
    return next((item for value in values for item in as_array(value).flat if type(item) is XlError), None)


def as_number(value: Any) -> Any:
    """A value as arithmetic takes it. Python's float() would also take "nan" and "1_000"."""
    if type(value) is float or type(value) is XlError:
        return value
    if not is_text(value):
        return 0.0 if value is EMPTY else float(value)
    if found := _NUMBER_TEXT.fullmatch(value):
        number = float(found[1]) / (100 if found[2] else 1)
        return number if math.isfinite(number) else VALUE
    is_date = re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", value)  # the one form that every locale reads alike
    return as_number(single(from_library("DATEVALUE")(value))) if is_date else VALUE


def single(result: Any) -> Any:
    return as_array(result).flat[0]
