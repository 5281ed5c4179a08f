"""Reading many things of one sort, such as rows or names, so that a fault in one hides none in another."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from fishsheets.errors import Faults

from .source import AlreadyReportedError

Item = TypeVar("Item")
T = TypeVar("T")
U = TypeVar("U")


def read_each(read: Callable[[Item], T], items: Iterable[Item], *, most_faults: int | None = None) -> list[T]:
    """What `read` gives for each item. Its refusals are raised together."""
    values = []
    is_complete = True
    with Faults(most_faults) as faults:
        for item in items:
            try:
                with faults.noted():
                    values.append(read(item))
            except AlreadyReportedError:
                is_complete = False
    if not is_complete:
        raise AlreadyReportedError
    return values


def read_both(first: Callable[[], T], second: Callable[[], U]) -> tuple[T, U]:
    """The same for two things of different sorts, such as a file's names and its numbers."""
    values: list[Any] = read_each(lambda read: read(), [first, second])
    return values[0], values[1]
