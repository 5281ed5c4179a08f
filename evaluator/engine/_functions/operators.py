"""Arithmetic, joining and comparing."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from .._floats import difference
from .._values import DIV, NUM, require
from .conversions import beside, compare, is_equal
from .definitions import define, function
from .parameters import AnyButError, Anything, Number, Text

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}

define("+", operator.add, Number, Number)
define("-", operator.sub, Number, Number)
define("*", operator.mul, Number, Number)
define("/", operator.truediv, Number, Number)
define("&", operator.add, Text, Text)
define("U-", operator.neg, Number)
define("U+", lambda value: value, Anything)
define("%", lambda number: number / 100, Number)


@function("^ POWER")
def power(base: Number, exponent: Number) -> Any:
    if base == 0 and exponent <= 0:
        return DIV if exponent else NUM
    if base >= 0 or exponent.is_integer():
        return base**exponent
    root = round(1 / exponent) if abs(exponent) > 1e-15 else 0
    require(root % 2 == 1 and difference(1 / root, exponent) == 0)
    return -((-base) ** exponent)  # an odd root, such as (-8)^(1/3)


@function("=")
def equals(left: AnyButError, right: AnyButError) -> bool:
    return is_equal(beside(left, right), beside(right, left))


@function("<>")
def differs(left: AnyButError, right: AnyButError) -> bool:
    return not equals(left, right)


def _is_in_order(holds: Callable[[Any, Any], bool], left: Any, right: Any) -> bool:
    return holds(compare(beside(left, right), beside(right, left)), 0)


for _symbol, _holds in ORDERINGS.items():
    define(_symbol, partial(_is_in_order, _holds), AnyButError, AnyButError)
