"""A comparison's changes and effects as rows of text, for the terminal and the page alike."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fishsheets.evaluator.diff.comparison import Change, Effect, Sort
from fishsheets.evaluator.findings import shown_label
from fishsheets.results import Comparison
from fishsheets.templates import kind_named

from .result_tables import formatted

_LEAST_SHOWN = 0.001


@dataclass(frozen=True, kw_only=True)
class Limits:
    """How much is shown before the rest is only counted."""

    changes_in_a_table: int
    results: int
    causes: int


class ChangeRow(NamedTuple):
    mark: str  # the number of its cause, such as [2]
    text: str
    cell: str


class EffectTable(NamedTuple):
    title: str
    rows: list[list[str]]  # the first holds the headings


def change_rows(comparison: Comparison, limits: Limits) -> Iterator[tuple[Sort, list[ChangeRow]]]:
    for sort, changes in itertools.groupby(comparison.changes, lambda change: Sort(change.sort)):
        by_table: dict[str, list[Change]] = {}
        for change in changes:
            by_table.setdefault(change.table or change.subject, []).append(change)
        rows = []
        for in_table in by_table.values():
            rows += _rows_of_one_table(in_table, limits.changes_in_a_table)
        yield sort, rows


def _rows_of_one_table(changes: Sequence[Change], most: int) -> list[ChangeRow]:
    # A change with a number of its own is always shown, since the effects refer to it.
    is_one_cause = len({change.cause for change in changes}) == 1
    listed = changes[:most] if is_one_cause else changes
    rows = [ChangeRow(_mark(change.cause), str(change), change.cell) for change in listed]
    left_out = len(changes) - len(listed)
    if left_out:
        rows.append(ChangeRow(_mark(changes[-1].cause), f"and {left_out:,} more like it, which --json lists", ""))
    return rows


def _mark(cause: int | None) -> str:
    return "" if cause is None else f"[{cause}]"


def effect_tables(comparison: Comparison, limits: Limits) -> Iterator[EffectTable]:
    """One for each headline result that moved."""
    headlines = kind_named(comparison.kind).headlines
    for name, effects in itertools.groupby(comparison.effects, lambda effect: effect.table):
        yield _effect_table(list(effects), headlines[name].format, limits)


def _effect_table(effects: Sequence[Effect], number_format: str, limits: Limits) -> EffectTable:
    all_causes = _causes_by_size(effects)
    causes = sorted(all_causes[: limits.causes])
    has_others = len(causes) < len(all_causes)
    has_interaction = any(effect.interaction for effect in effects)
    headings = ["", "Sent", "Returned", "Change", *map(_mark, causes)]
    if has_others:
        headings.append("Others")
    if has_interaction:
        headings.append("Interaction")

    largest = sorted(effects, key=_size, reverse=True)[: limits.results]
    rows = [headings]
    for effect in effects:
        if effect not in largest:
            continue
        parts = [effect.by_cause.get(cause, 0.0) for cause in causes]
        if has_others:
            parts.append(sum(effect.by_cause.values()) - sum(parts))
        if has_interaction:
            parts.append(effect.interaction or 0.0)
        moves = [_move_text(move, number_format) for move in (sum(parts), *parts)]
        if effect.interaction is None:  # the move cannot be put in numbers
            moves = [""] * len(moves)
        label = ", ".join(map(shown_label, effect.labels))
        rows.append([label, formatted(effect.before, number_format), formatted(effect.after, number_format), *moves])

    title = effects[0].title
    if number_format.endswith("%"):
        title += " (changes in points)"
    if len(largest) < len(effects):
        title += f": the {len(largest)} largest of {len(effects):,} moves"
    return EffectTable(title, rows)


def _causes_by_size(effects: Sequence[Effect]) -> list[int]:
    """The one that moved these results most comes first."""
    sizes: dict[int, float] = {}
    for effect in effects:
        for cause, part in effect.by_cause.items():
            sizes[cause] = sizes.get(cause, 0) + abs(part)
    return sorted(sizes, key=lambda cause: -sizes[cause])


def _size(effect: Effect) -> float:
    if effect.interaction is None:
        return math.inf
    return abs(effect.interaction + sum(effect.by_cause.values()))


def _move_text(move: float, number_format: str) -> str:
    if not move:
        return "0"
    # The sign is put on here, since a result's format may or may not ask for one.
    sign = "-" if move < 0 else "+"
    digits = format(abs(move), number_format).lstrip("+ ").removesuffix("%")
    if digits.strip("0.,"):
        return sign + digits
    # A move too small for the format must not read as none.
    size = 100 * move if number_format.endswith("%") else move
    return f"{size:+.1g}" if abs(size) >= _LEAST_SHOWN else "~0"
