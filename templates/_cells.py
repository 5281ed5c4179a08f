"""Single input cells that mirror an input's keys."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fishsheets.builder import Allowed, Cells, Table


@dataclass(frozen=True)
class Entry:
    title: str
    allowed: Allowed
    hint: str = ""


def or_empty(value: float | None) -> float:
    return math.nan if value is None else value


def add_entries(cells: Cells, entries: Mapping[str, Entry], settings: object) -> dict[str, Table]:
    """Each cell has the name of its key."""
    return {
        name: cells.input(name, entry.title, or_empty(getattr(settings, name)), entry.allowed, unit=entry.hint)
        for name, entry in entries.items()
    }
