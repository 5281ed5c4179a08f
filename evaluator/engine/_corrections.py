"""The library's functions, with its faults put right. docs/engines.md lists them."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import cache, partial
from typing import Any

import numpy as np

from fishsheets.evaluator import limits

from . import _lookups
from ._floats import difference
from ._functions import BY_CRITERIA, SKIP_TEXT, from_library
from ._library_values import DIV, EMPTY, NUM, VALUE, as_array, as_number, each, first_error, is_text, single

Function = Callable[..., Any]

_DECIMAL = Context(prec=700)  # room for any double, at any place
# Past these the result overflows, and the library would take hours to find that out.
_LARGEST_FIRST_ARGUMENT = {"FACT": 171, "FACTDOUBLE": 301}
_TEXT_ARGUMENTS = {
    **dict.fromkeys(("LEN", "LEFT", "RIGHT", "MID", "UPPER", "LOWER", "REPT"), 1),
    **dict.fromkeys(("&", "EXACT", "FIND"), 2),
    **dict.fromkeys(("CONCATENATE", "CONCAT"), 255),
    "SUBSTITUTE": 3,
    "REPLACE": 1,
}


@cache
def corrected(name: str) -> Function:
    """Ranges arrive as arrays, and a single value that was not read from a cell as itself."""
    if name in _REPLACED:
        return _REPLACED[name]
    if name in BY_CRITERIA:
        return partial(_lookups.by_criteria, name, corrected)
    function = from_library(name)
    if name in ("+", "-", "*", "/", "U-", "%"):
        return lambda *values: function(*(each(as_number, value) for value in values))
    if name in ("=", "<>", "<", "<=", ">", ">="):
        return lambda left, right: function(left, each(_equal_if_close, left, right))
    if name in SKIP_TEXT:
        return lambda *values: function(*map(_without_text, values))
    if name in ("AND", "OR"):
        return lambda *values: first_error(*values) or (VALUE if any(map(is_text, values)) else function(*values))
    if name in _TEXT_ARGUMENTS:
        return partial(_on_text, name, function)
    if name in _LARGEST_FIRST_ARGUMENT:
        return partial(each, _numeric(lambda n: NUM if n >= _LARGEST_FIRST_ARGUMENT[name] else single(function(n))))
    return function


def _numeric(function: Function) -> Function:
    def on_numbers(*values: Any) -> Any:
        numbers = list(map(as_number, values))
        return first_error(*numbers) or function(*numbers)

    return on_numbers


def _equal_if_close(left: Any, right: Any) -> Any:
    return left if type(left) is type(right) is float and difference(left, right) == 0 else right


def _without_text(value: Any) -> Any:
    """The library counts a cell that holds the text "3" as the number 3."""
    if not isinstance(value, np.ndarray):
        return as_number(value)
    return each(lambda item: EMPTY if type(item) in (str, bool) else item, value)


def _power(base: float, power: float) -> Any:
    if base == 0 and power <= 0:
        return DIV if power else NUM
    if base < 0 and power % 1:
        root = round(1 / power) if abs(power) > 1e-15 else 0
        if root % 2 == 0 or difference(1 / root, power):
            return NUM
        return -np.power(-base, power)  # an odd root, such as (-8)^(1/3)
    return np.power(base, power)


def _rounding(mode: str) -> Function:
    """Round the 15 digits that a sheet shows, not the binary fraction under them: ROUND(1.005,2) is 1.01."""

    def to_places(number: float, decimals: float = 0) -> float:
        shown = Decimal(f"{number:.15g}")
        places = max(-330, min(330, int(decimals)))
        if places > 14 - shown.adjusted():
            return number if mode != ROUND_FLOOR else float(math.floor(number))
        return float(shown.quantize(Decimal(1).scaleb(-places), mode, _DECIMAL))

    return partial(each, _numeric(to_places))


def _to_multiple(name: str, mode: str, number: float, step: float) -> Any:
    """FLOOR(0.3,0.1) is 0.3, though 0.3/0.1 is a hair under 3."""
    if step == 0 or step < 0 < number or not math.isfinite(number / step):
        return single(from_library(name)(number, step))
    return float(Decimal(f"{number / step:.15g}").to_integral_value(mode)) * step


def _as_text(value: Any) -> Any:
    if type(value) is not float:
        return "" if value is EMPTY else str(value).upper() if type(value) is bool else value
    shown = f"{value + 0.0:.15G}"
    return format(Decimal(shown), "f") if 1e-9 <= abs(value) < 1e-4 else shown


def _on_text(name: str, function: Function, *values: Any) -> Any:
    """Numbers turn into text at 15 digits, not Python's 17; and text cannot outgrow a cell."""
    count = _TEXT_ARGUMENTS[name]
    values = (*(each(_as_text, value) for value in values[:count]), *values[count:])
    if name == "REPLACE":
        values = (*values[:-1], each(_as_text, values[-1]))
    if name not in ("REPT", "SUBSTITUTE"):
        return function(*values)

    def bounded(text: Any, *rest: Any) -> Any:
        if error := first_error(text, *rest):
            return error
        if name == "REPT":
            times = as_number(rest[0])
            size = len(text) * (times if type(times) is float else 0)
        else:
            size = len(text) + (text.count(rest[0]) if rest[0] else 0) * (len(rest[1]) - len(rest[0]))
        return VALUE if size > limits.TEXT_CHARACTERS else single(function(text, *rest))

    return each(bounded, *values)


def _count(*values: Any) -> float:
    direct = [as_number(value) for value in values if not isinstance(value, np.ndarray)]
    cells = [item for value in values if isinstance(value, np.ndarray) for item in value.flat]
    return float(sum(type(item) is float for item in (*direct, *cells)))


def _of_numbers(function: Function, if_none: Any, *values: Any) -> Any:
    """The library has these in the module that imports scipy, which would double the time of a small job."""
    arrays = [as_array(_without_text(value)) for value in values]
    numbers = [item for array in arrays for item in array.flat if type(item) is float]
    return first_error(*arrays) or (function(numbers) if numbers else if_none)


def _sum_of_products(*values: Any) -> Any:
    arrays = list(map(as_array, values))
    if len({array.shape for array in arrays}) > 1:
        return VALUE  # the library would pair a row with a column
    if any(array.size == 1 and array.flat[0] is EMPTY for array in arrays):
        return first_error(*arrays) or VALUE  # as Excel has it; only in a range does an empty cell count as 0
    return from_library("SUMPRODUCT")(*map(_without_text, arrays))


def _of_matrix(function: Function, value: Any) -> Any:
    """The library rounds the result to 15 decimal places, which wipes out a small one."""
    matrix = as_array(value)
    if matrix.shape[0] != matrix.shape[1] or any(type(item) is not float for item in matrix.flat):
        return first_error(matrix) or VALUE
    try:
        return function(matrix.astype(float))
    except np.linalg.LinAlgError:
        return NUM


_REPLACED: dict[str, Function] = {
    "^": partial(each, _numeric(_power)),
    "POWER": partial(each, _numeric(_power)),
    "ROUND": _rounding(ROUND_HALF_UP),
    "ROUNDUP": _rounding(ROUND_UP),
    "ROUNDDOWN": _rounding(ROUND_DOWN),
    "TRUNC": _rounding(ROUND_DOWN),
    "INT": _rounding(ROUND_FLOOR),
    "FLOOR": partial(each, _numeric(partial(_to_multiple, "FLOOR", ROUND_FLOOR))),
    "CEILING": partial(each, _numeric(partial(_to_multiple, "CEILING", ROUND_CEILING))),
    "TRIM": partial(each, lambda text: first_error(text) or " ".join(filter(None, _as_text(text).split(" ")))),
    "U+": lambda value: value,
    "ISNUMBER": partial(each, lambda value: type(value) is float),
    "NOT": partial(each, lambda value: first_error(value) or (VALUE if is_text(value) else not as_number(value))),
    "COUNT": _count,
    "COUNTA": lambda *values: sum(item is not EMPTY for value in values for item in as_array(value).flat),
    "MAX": partial(_of_numbers, max, 0.0),
    "MIN": partial(_of_numbers, min, 0.0),
    "AVERAGE": partial(_of_numbers, np.mean, DIV),
    "SUMPRODUCT": _sum_of_products,
    "MINVERSE": partial(_of_matrix, np.linalg.inv),
    "MDETERM": partial(_of_matrix, np.linalg.det),
    "MATCH": _lookups.match,
    "VLOOKUP": _lookups.down_first_column,
    "HLOOKUP": lambda key, table, *rest: _lookups.down_first_column(key, as_array(table).T, *rest),
}
