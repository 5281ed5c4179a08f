"""Searching a range: MATCH and its kin, and COUNTIF and its kin.

The library's wildcards match any text that merely begins with the pattern, and its "<>" passes over
cells of another type. So the search is done here, and the library does the arithmetic on what is found.
"""

import bisect
import fnmatch
import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from fishsheets.evaluator.xlsx import CellError, Objects

from ._floats import difference
from ._library_values import (
    EMPTY,
    NA,
    REF,
    VALUE,
    as_array,
    as_number,
    each,
    first_error,
    is_text,
    to_library,
)
from ._tree import UnsupportedError

Test = Callable[[Any], bool]

_ORDER = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_ERROR_TEXT = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")


def match(key: Any, cells: Any, order: Any = 1.0) -> Any:
    array = as_array(cells)
    if min(array.shape) > 1:
        return NA
    items = array.ravel().tolist()
    return each(lambda wanted, kind: _position(wanted, items, as_number(kind)), key, order)


def down_first_column(key: Any, cells: Any, column: Any, is_sorted: Any = True) -> Any:
    table = as_array(cells)
    keys = table[:, 0].tolist()

    def look_up(wanted: Any, place: Any, order: Any) -> Any:
        place = as_number(place)
        order = as_number(order)
        if error := first_error(wanted, place, order):
            return error
        if not 1 <= int(place) <= table.shape[1]:
            return VALUE if place < 1 else REF
        row = _position(wanted, keys, float(order != 0))
        return first_error(row) or table[int(row) - 1, int(place) - 1]

    return each(look_up, key, column, is_sorted)


def _position(key: Any, items: list[Any], order: Any) -> Any:
    if error := first_error(key, order):
        return error
    if key is EMPTY:
        return NA
    if order == 0:
        is_key = _is_equal_to(key)
        return next((float(place) for place, item in enumerate(items, start=1) if is_key(item)), NA)
    places = [place for place, item in enumerate(items) if type(item) is type(key)]
    ordered = [_comparable(items[place]) for place in places][:: 1 if order > 0 else -1]
    if ordered != sorted(ordered):
        # Each program bisects in its own way, so each would give its own answer.
        raise UnsupportedError("an approximate lookup searches values that are not in order")
    if order > 0:
        found = bisect.bisect_right(ordered, _comparable(key))
    else:
        found = len(ordered) - bisect.bisect_left(ordered, _comparable(key))
    return float(places[found - 1] + 1) if found else NA


def _comparable(value: Any) -> Any:
    return value.casefold() if is_text(value) else value


def _is_equal_to(key: Any) -> Test:
    if type(key) is float:
        near = abs(key) * 1e-14
        return lambda item: type(item) is float and abs(item - key) <= near and difference(item, key) == 0
    if not is_text(key):
        return lambda item: item is key
    # fnmatch has the same * and ?, and does not backtrack without bound. ~ escapes a wildcard.
    pattern = re.sub(r"~([*?~])|(\[)", lambda found: f"[{found[1] or found[2]}]", key.casefold())
    matches = re.compile(fnmatch.translate(pattern)).match
    return lambda item: is_text(item) and matches(item.casefold()) is not None


def _criterion(given: Any) -> Test:
    if not is_text(given):
        return _is_equal_to(0.0 if given is EMPTY else given)
    symbol = next((s for s in ("<>", *_ORDER, "=") if given.startswith(s)), "")
    text = given[len(symbol) :]
    key = as_number(text)
    if text.upper() in ("TRUE", "FALSE"):
        key = text.upper() == "TRUE"
    elif _ERROR_TEXT.fullmatch(text):
        key = to_library(CellError(text))
    elif type(key) is not float:
        key = text
    if symbol in _ORDER:
        holds = _ORDER[symbol]
        if type(key) is float:
            return lambda item: type(item) is float and holds(difference(item, key), 0)
        return lambda item: type(item) is type(key) and holds(_comparable(item), _comparable(key))
    if not text:
        return lambda item: item is not EMPTY if symbol == "<>" else item is EMPTY or (not symbol and item == "")
    is_key = _is_equal_to(key)
    if symbol == "<>":
        return lambda item: not is_key(item)
    return lambda item: is_key(item) or (type(key) is float and is_text(item) and item == text)


def by_criteria(name: str, function_named: Callable[[str], Callable[..., Any]], *arguments: Any) -> Any:
    """COUNTIF, SUMIFS and the rest."""
    total = name.removesuffix("S").removesuffix("IF")
    if total == "COUNT":
        source = arguments[0]
        pairs = arguments
    elif name.endswith("IFS"):
        source = arguments[0]
        pairs = arguments[1:]
    else:
        source = arguments[2 if len(arguments) > 2 else 0]
        pairs = arguments[:2]
    values: Objects = as_array(source)
    ranges = [as_array(cells) for cells in pairs[::2]]
    if any(cells.shape != values.shape for cells in ranges):
        if name.endswith("IFS"):
            return VALUE
        raise UnsupportedError(f"{name} is not supported with ranges of different sizes")

    def over_matches(*criteria: Any) -> Any:
        chosen = np.ones(values.size, bool)
        for cells, given in zip(ranges, criteria, strict=True):
            chosen &= np.fromiter(map(_criterion(given), cells.flat), bool, values.size)
        if total == "COUNT":
            return float(chosen.sum())
        return as_array(function_named(total)(values.reshape(1, -1)[:, chosen])).flat[0]

    return each(over_matches, *pairs[1::2])
