"""COUNTIF and its kin.

The library's wildcards match any text that merely begins with the pattern, and its "<>" passes over cells of
another type.
"""

import fnmatch
import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishsheets.evaluator.xlsx import CellError

from .._doubts import presume
from .._floats import difference
from .._tree import UnsupportedError
from .._values import EMPTY, VALUE, is_error, is_text, require, to_library
from .aggregates import STATISTICS
from .conversions import compare
from .definitions import IfOmitted, define
from .operators import ORDERINGS
from .parameters import Anything, Given, Reference, numbers_in
from .typed_numbers import Unreadable, read_number

Test = Callable[[Any], bool]

_ERROR_TEXT = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")
_SYMBOL = re.compile("<>|<=|>=|<|>|=|")


def matcher(key: Any) -> Test:
    """Whether a cell holds the key, in which * and ? are wildcards and ~ takes their power away."""
    if type(key) is float:
        near = abs(key) * 1e-14  # a quick first test
        return lambda item: type(item) is float and abs(item - key) <= near and difference(item, key) == 0
    if not is_text(key):
        return lambda item: item is key
    # fnmatch has the same * and ?, and does not backtrack without bound.
    pattern = re.sub(r"~([*?~])|(\[)", lambda found: f"[{found[1] or found[2]}]", key.casefold())
    matches = re.compile(fnmatch.translate(pattern)).match
    return lambda item: is_text(item) and matches(item.casefold()) is not None


def _as_typed(text: str) -> Any:
    """The value that a cell would get if this were typed into it."""
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    if _ERROR_TEXT.fullmatch(text.upper()):
        return to_library(CellError(text.upper()))
    number = read_number(text)
    if number is Unreadable.BY_LOCALE:
        presume("a criterion or a cell holds text that is a date or a number in some locales", reads_text=True)
    return text if isinstance(number, Unreadable) else number


def _criterion(given: Any) -> Test:
    if not is_text(given):
        return _equal_to(0.0 if given is EMPTY else given)
    symbol = _SYMBOL.findall(given)[0]
    text = given.removeprefix(symbol)
    if not text:
        return _without_operand(symbol)
    key = _as_typed(text)
    if symbol in ORDERINGS:
        if is_error(key) or (is_text(key) and read_number(key) is Unreadable.BY_LOCALE):
            raise UnsupportedError(f"the criterion {given[:40]!r} is an error, or its meaning depends on the locale")
        holds = ORDERINGS[symbol]
        return lambda item: type(item) is type(key) and holds(compare(item, key), 0)
    if symbol == "<>":
        # Unlike "=23", "<>23" tells the text 23 from the number.
        is_key = matcher(key)
        return lambda item: not is_key(item)
    return _equal_to(key)


def _without_operand(symbol: str) -> Test:
    if symbol == "":
        return lambda item: item is EMPTY or item == ""
    if symbol == "=":
        return lambda item: item is EMPTY
    if symbol == "<>":
        return lambda item: item is not EMPTY
    return lambda item: False


def _equal_to(key: Any) -> Test:
    is_key = matcher(key)
    if type(key) is float:
        as_typed = cache(_as_typed)  # a column repeats its texts
        return lambda item: is_key(as_typed(item) if is_text(item) else item)
    return is_key


def _chosen(pairs: tuple[Any, ...]) -> NDArray[np.bool_]:
    """Which cells meet every criterion; and as one more, last, whether an empty cell would."""
    ranges: tuple[Given, ...] = pairs[::2]
    require(len({cells.shape for cells in ranges}) == 1, VALUE)
    chosen = np.ones(ranges[0].values.size + 1, bool)
    for cells, given in zip(ranges, pairs[1::2], strict=True):
        chosen &= np.fromiter(map(_criterion(given), [*cells.items, EMPTY]), bool)
    return chosen


def _count(*pairs: Any) -> int:
    chosen = _chosen(pairs)
    count = int(chosen[:-1].sum())
    empty_end: int = pairs[0].size - pairs[0].values.size
    return count + empty_end if chosen[-1] else count


def _by_criteria(statistic: str, source: Given, *pairs: Any) -> Any:
    require(source.shape == pairs[0].shape, VALUE)
    values = source.values.reshape(1, -1)[:, _chosen(pairs)[:-1]]
    return STATISTICS[statistic](np.array(numbers_in(Given.of(values))))


def _by_one_criterion(statistic: str, cells: Given, criterion: Any, source: Given | None) -> Any:
    if source is not None and source.shape != cells.shape:
        raise UnsupportedError(f"{statistic}IF is not supported with computed ranges of different sizes")
    return _by_criteria(statistic, source or cells, cells, criterion)


define("COUNTIF", _count, Reference, Anything)
define("COUNTIFS", _count, repeated=[Reference, Anything])
for _name in ("SUM", "AVERAGE"):
    _compute = partial(_by_one_criterion, _name)
    define(f"{_name}IF", _compute, Reference, Anything, Reference, defaults=[None], if_omitted=IfOmitted.DEFAULT)
for _name in ("SUM", "AVERAGE", "MAX", "MIN"):
    define(f"{_name}IFS", partial(_by_criteria, _name), Reference, repeated=[Reference, Anything])
