"""Shapes that differ only in their numbers, as A1*0.2 and A2*0.3 do, taken as one and so parsed and compiled once."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ._shapes import Group

_TOKEN = re.compile(
    r""""[^"]*+"|'[^']*+'"""
    r"|(?P<number>(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[Ee][+-]?[0-9]++)?+)(?![\w.!(\\])"
    r"|(?P<odd>[0-9.])|[\w.\\]++"
)
# Digits in these may be something else than a number by itself: an array, a link, an error, or whole rows.
_LEFT_ALONE = re.compile(r"[{\[#]|[0-9.]\s*:|:\s*\$?[0-9.]")


class _Variant(NamedTuple):
    group: Group
    numbers: list[float]


def with_like_shapes_merged(groups: Sequence[Group]) -> list[Group]:
    """In a merged group's shape each number gives a column of the group's `constants`."""
    families: dict[object, list[_Variant]] = {}
    for place, group in enumerate(groups):
        outline, numbers = _without_numbers(group.shape)
        can_merge = numbers and group.array_size is None and all(map(math.isfinite, numbers))
        key = (group.sheet, group.spills, outline) if can_merge else place
        families.setdefault(key, []).append(_Variant(group, numbers))
    return [_merged(family) if len(family) > 1 else family[0].group for family in families.values()]


def _without_numbers(shape: str) -> tuple[str, list[float]]:
    """The shape with its numbers replaced by 0, 1, 2 and so on, and the numbers."""
    if _LEFT_ALONE.search(shape):
        return shape, []
    pieces = []
    numbers: list[float] = []
    end = 0
    for token in _TOKEN.finditer(shape):
        if token.lastgroup == "odd":
            return shape, []
        if token.lastgroup == "number":
            pieces += [shape[end : token.start()], str(len(numbers))]
            numbers.append(float(token[0]))
            end = token.end()
    return "".join(pieces) + shape[end:], numbers


def _merged(family: list[_Variant]) -> Group:
    groups = [variant.group for variant in family]
    first = groups[0]
    shifts = [group.shift for group in groups if group.shift is not None]  # all of a sheet's groups have one, or none
    counts = [len(group.rows) for group in groups]
    merged = replace(
        first,
        shape=_without_numbers(first.shape)[0],
        rows=np.concatenate([group.rows for group in groups]),
        columns=np.concatenate([group.columns for group in groups]),
        first_address=np.concatenate([group.first_address for group in groups]),
        shift=tuple(np.hstack(shifts)) if shifts else None,
        constants=np.repeat([variant.numbers for variant in family], counts, axis=0),
    )
    return merged.take(np.lexsort((merged.columns, merged.rows)))
