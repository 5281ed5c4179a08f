"""The decimal mark with which formulas write numbers as text and read them from text. A file does not state it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ._doubts import Doubt

POINT = "."
COMMA = ","

MARK_WRITTEN = Doubt("a number is joined to text, with a decimal mark that depends on the locale", is_guess=False)
POINT_READ = Doubt("the number that text with a point gives depends on the locale", is_guess=False, reads_text=True)
# Such as "1.250", which is a number in German too, but another.
POINT_OR_THOUSANDS = Doubt("a point in text is taken for the decimal mark, but may part thousands", is_guess=False)

_mark: ContextVar[str] = ContextVar("decimal mark", default=POINT)


def decimal_mark() -> str:
    return _mark.get()


@contextmanager
def using_decimal_mark(mark: str) -> Iterator[None]:
    token = _mark.set(mark)
    try:
        yield
    finally:
        _mark.reset(token)
