"""Bad input, and how several faults become one report."""

import dis
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import TracebackType

# The start of a message, as in "catch.csv, row 7: ..." or "stock.toml, key 'rage': ...".
_PLACE = re.compile(r"(?P<file>.*?)(?:, (?:line|row) (?P<line>[0-9]+)|, key |: |$)", re.DOTALL)


class FishsheetsError(Exception):
    """Bad input or usage. The message names the file, the place and the cause."""


class KindError(Exception):
    """A mistake in the code of a kind that another package adds. The message says where, so it needs no traceback."""


class SeveralFaultsError(FishsheetsError):
    """All that was found wrong in one run, a line each."""

    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__(faults)
        self.faults = list(faults)

    def __str__(self) -> str:
        return "\n  ".join([f"{len(self.faults)} things are wrong:", *self.faults])

    def by_place(self, first_file: str) -> "SeveralFaultsError":
        """File by file and line by line, as a user mends them. What has no line comes last in its file."""
        file_order = {first_file: 0}

        def place(fault: str) -> tuple[int, float]:
            found = _PLACE.match(fault)
            assert found is not None
            file_number = file_order.setdefault(found["file"], len(file_order))
            return file_number, float(found["line"] or math.inf)

        return SeveralFaultsError(sorted(self.faults, key=place))


class Faults:
    """Gathers refusals, so that a user can mend them all at once. Leaving its `with` block raises them together.

    with Faults() as faults:
        for row in rows:
            with faults.noted():
                read(row)
    """

    def __init__(self, most: int | None = None) -> None:
        """Past the `most`, faults are only counted."""
        self._most = most
        self._messages: dict[str, None] = {}  # in order, and each once

    def __bool__(self) -> bool:
        return bool(self._messages)

    def __enter__(self) -> "Faults":
        return self

    def __exit__(self, _type: object, error: BaseException | None, _traceback: TracebackType | None) -> None:
        if isinstance(error, FishsheetsError):
            self.add(error)
        elif error is not None:
            return
        self.raise_any()

    def add(self, error: FishsheetsError) -> None:
        messages = error.faults if isinstance(error, SeveralFaultsError) else [str(error)]
        self._messages.update(dict.fromkeys(messages))

    @contextmanager
    def noted(self) -> Iterator[None]:
        """A refusal ends this block, but not the reading."""
        try:
            yield
        except FishsheetsError as error:
            self.add(error)

    def raise_any(self) -> None:
        messages = list(self._messages)
        if self._most is not None and len(messages) > self._most:
            more = len(messages) - self._most
            count = "1 more fault follows" if more == 1 else f"{more:,} more faults follow"
            messages = messages[: self._most]
            messages[-1] += f" (and {count} it there)"
        if len(messages) == 1:
            raise FishsheetsError(messages[0]) from None
        if messages:
            raise SeveralFaultsError(messages) from None


def in_our_words(error: Exception) -> str:
    """The message of an error that our own code raised. One from Python or numpy would mean nothing to a user."""
    innermost = error.__traceback__
    if innermost is None:
        return str(error)
    while innermost.tb_next is not None:
        innermost = innermost.tb_next
    frame = innermost.tb_frame
    # The instruction that failed tells a `raise` from, say, an index that was out of range.
    instruction = dis.opname[frame.f_code.co_code[innermost.tb_lasti]]
    was_raised = instruction in ("RAISE_VARARGS", "RERAISE")
    package = frame.f_globals.get("__name__", "").partition(".")[0]
    if was_raised and package not in ("numpy", "scipy", "pandas"):
        return str(error)
    return "some table has other rows, columns or values than the rest allow"
