"""One worksheet's cells, split out of its XML in a single pass and kept as written."""

import copy
import itertools
import math
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator import limits
from fishsheets.file_format import LAST_COLUMN, LAST_ROW, CellError, Value, column_letters

from ._cells import Integers, Objects, column_number, parse_corners
from ._plain_form import in_plain_form
from ._xml import MalformedError, parse, rich_text, unescape, unescape_cell_text

_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([0-9]{1,7})"([^<>/]*+)(?:/>|>'
    r"(?:<f([^<>/]*+)(?:/>|>([^<]*+)</f>))?"
    r"((?:<v[^<>/]*+(?:/>|>[^<]*+</v>))?(?:<is>(?:<(?!/is>|c )|[^<]++)*+</is>)?)</c>)"
)
_OPENING = b"<sheetData>"
_CLOSING = b"</sheetData>"
_GROUPS = 7  # what stands between two cells, and a cell's six parts
_BETWEEN_CELLS = re.compile(r'(?:<row r="[0-9]{1,7}"[^<>]*+>|</row>|\s++)*+')
_INDENT_IN_A_CELL = re.compile(r"\n *+(?=<[fv][ >]|</c>)")  # as Gnumeric writes it
_ATTRIBUTE = re.compile(r' ([\w:]+)="([^"]*)"')
_PLAIN_ATTRIBUTES = re.compile(r'(?: [\w:]+="[^"&]*")* ?')
_PLAIN_INLINE_TEXT = re.compile(r"<is><t[^<>/]*>([^<]*)</t></is>")
_ROW_STRIDE = LAST_COLUMN + 1
_UNREAD = math.inf  # no cell can hold it


class Sheet:
    """Parallel lists with one entry for each cell in the file, in the file's order."""

    def __init__(self, name: str, part: str, content: bytes, book: "Context") -> None:
        self.name = name
        self.part = part
        self.book = book
        split = _split_if_plain(content) or _split(in_plain_form(content).encode())
        if split is None:
            raise MalformedError("it is not a worksheet, or a cell holds something other than a formula or value")
        self.head, pieces, self.tail = split
        self.gaps: list[str] = pieces[0::_GROUPS]
        self.rows = np.fromiter(map(int, pieces[2::_GROUPS]), np.int64, len(self.gaps) - 1)
        self.columns = np.fromiter(map(column_number, pieces[1::_GROUPS]), np.int64, len(self.rows))
        self.attributes: list[str] = _shared(pieces[3::_GROUPS])
        self.formula_attributes: list[str | None] = pieces[4::_GROUPS]
        self.formula_texts: list[str | None] = pieces[5::_GROUPS]  # still escaped as XML
        self.bodies: list[str | None] = pieces[6::_GROUPS]
        self.has_formula = np.not_equal(np.array(self.formula_attributes, object), np.array(None))
        self.index_cells()

    def copy(self) -> "Sheet":
        """One that may be changed, once its lists are copied too."""
        other = copy.copy(self)
        for cached in ("array_formulas", "computed_cells", "_numbers", "_has_body", "_distinct_attributes"):
            vars(other).pop(cached, None)
        return other

    def has_the_same_cells(self, other: "Sheet") -> bool:
        """The same formulas and typed values in the same places, whatever is stored for the formulas."""
        if (self.name, self.head, self.gaps, self.tail) != (other.name, other.head, other.gaps, other.tail):
            return False
        if not np.array_equal(self._keys, other._keys) or self.array_formulas:
            return False
        if (self.formula_attributes, self.formula_texts) != (other.formula_attributes, other.formula_texts):
            return False
        return self._typed() == other._typed()

    def _typed(self) -> list[list[str | None]]:
        is_typed = (~self.has_formula).tolist()
        return [list(itertools.compress(each, is_typed)) for each in (self.attributes, self.bodies)]

    def index_cells(self) -> None:
        outside = (self.rows < 1) | (self.rows > LAST_ROW) | (self.columns > LAST_COLUMN)
        if outside.any():
            raise MalformedError(f"the cell {self.address(int(outside.argmax()))} lies outside any sheet")
        self._keys = self.rows * _ROW_STRIDE + self.columns
        unordered = np.diff(self._keys) <= 0
        if unordered.any():
            # Excel calls such a file corrupt, and other programs differ on which cell wins.
            raise MalformedError(f"the cell {self.address(int(unordered.argmax()) + 1)} is repeated or out of order")

    def address(self, index: int) -> str:
        return f"{column_letters(int(self.columns[index]))}{self.rows[index]}"

    def insertion_point(self, rows: Integers | int, columns: Integers | int) -> Integers:
        return np.asarray(np.searchsorted(self._keys, rows * _ROW_STRIDE + columns))

    def find(self, rows: Integers | int, columns: Integers | int) -> Integers:
        """Each cell's index in the lists, or -1 where the file has no such cell."""
        index = self.insertion_point(rows, columns)
        if not len(self._keys):
            return index - 1
        return np.where(self._keys.take(index, mode="clip") == rows * _ROW_STRIDE + columns, index, -1)

    @cached_property
    def array_formulas(self) -> dict[int, tuple[int, int]]:
        """The height and width that each array formula fills, by the index of its first cell."""
        arrays = {}
        if any('t="array"' in (attributes or "") for attributes in set(self.formula_attributes)):
            for index, attributes in enumerate(self.formula_attributes):
                if attributes and attributes_of(attributes).get("t") == "array":
                    corners = parse_corners(attributes_of(attributes).get("ref", self.address(index)))
                    if corners is None or corners[:2] != (self.rows[index], self.columns[index]):
                        raise self.refusal(index, "its array formula does not start in its own cell")
                    arrays[index] = (corners[2] - corners[0] + 1, corners[3] - corners[1] + 1)
        if sum(height * width for height, width in arrays.values()) > limits.CELLS:
            raise self.refusal(max(arrays), f"array formulas fill more than the limit of {limits.CELLS:,} cells")
        return arrays

    def array_cells(self, index: int) -> tuple[Integers, Integers]:
        """The rows and columns that an array formula fills, row by row."""
        down, across = np.indices(self.array_formulas[index]).reshape(2, -1)
        return self.rows[index] + down, self.columns[index] + across

    @cached_property
    def computed_cells(self) -> tuple[Integers, Integers]:
        """The rows and columns of every cell that a formula fills, in the file's order."""
        keys = self._keys[self.has_formula]
        if self.array_formulas:
            filled = map(self.array_cells, self.array_formulas)
            keys = np.unique(np.concatenate([keys, *(rows * _ROW_STRIDE + columns for rows, columns in filled)]))
        return keys // _ROW_STRIDE, keys % _ROW_STRIDE

    def stored(self, indices: Integers) -> Objects:
        """The values saved in the file; None for an empty or absent cell."""
        flat = indices.ravel()
        numbers = self._stored_numbers(flat)
        values = numbers.astype(object)
        is_no_number = np.isnan(numbers)
        values[is_no_number] = None
        others = np.flatnonzero(is_no_number & self._has_body[flat])
        values[others] = np.fromiter(map(self._stored, flat[others].tolist()), object, len(others))
        return values.reshape(indices.shape)

    def _stored_numbers(self, indices: Integers) -> NDArray[np.float64]:
        """NaN for all that is not a number in its usual form."""
        numbers = self._numbers
        unread = indices[numbers[indices] == _UNREAD].tolist()
        if unread:
            is_numeric = {given: attributes_of(given).get("t", "n") == "n" for given in self._distinct_attributes}
            bodies = [self.bodies[index] if is_numeric.get(self.attributes[index]) else None for index in unread]
            numbers[unread] = _plain_numbers(bodies)
        return numbers[indices]

    @cached_property
    def _numbers(self) -> NDArray[np.float64]:
        """Each is read when it is first asked for."""
        return np.where(self._has_body, _UNREAD, np.nan)

    @cached_property
    def _has_body(self) -> NDArray[np.bool_]:
        """The last stands for a cell that the file does not have."""
        return np.append(np.fromiter(map(bool, self.bodies), bool, len(self.bodies)), False)

    @cached_property
    def _distinct_attributes(self) -> set[str]:
        return set(self.attributes)

    def refusal(self, index: int, cause: str) -> FishsheetsError:
        return FishsheetsError(f"{self.book.source}: {self.name}!{self.address(index)}: {cause}")

    def _stored(self, index: int) -> Value:
        body = self.bodies[index]
        if not body:
            return None
        kind = attributes_of(self.attributes[index]).get("t", "n")
        text = body[body.index(">") + 1 : -len("</v>")]
        try:
            if kind == "inlineStr":
                return _inline_text(body)
            return _READERS[kind](text, self.book) if text or kind == "str" else None
        except (ValueError, LookupError, OverflowError, MalformedError):
            raise self.refusal(index, f"its stored value {text[:40]!r} is damaged") from None


class Context:
    """What a sheet needs from its workbook to read a value."""

    def __init__(self, source: str, shared_strings: Sequence[str], uses_1904_dates: bool) -> None:
        self.source = source
        self.shared_strings = shared_strings
        self.uses_1904_dates = uses_1904_dates

    def serial_number(self, moment: datetime) -> float:
        epoch = datetime(1904, 1, 1) if self.uses_1904_dates else datetime(1899, 12, 30)
        days = (moment.replace(tzinfo=None) - epoch) / timedelta(days=1)
        # The 1900 system counts a 29 February 1900 that never was.
        return days - 1 if not self.uses_1904_dates and 1 < days < 61 else days


def _shared(texts: list[str]) -> list[str]:
    """Equal texts as one object, which saves memory."""
    return list(map(sys.intern, texts))


def _plain_numbers(bodies: list[str | None]) -> NDArray[np.float64]:
    """Of bodies such as <v>0.25</v>. If one is of another form, all are left to the reader that knows every form."""
    try:
        numbers = np.array([float(body[3:-4]) if body else math.nan for body in bodies])
    except ValueError:
        return np.full(len(bodies), np.nan)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _number(text: str, _: Context) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(text)
    return number


def _place(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def _date(text: str, book: Context) -> float:
    return book.serial_number(datetime.fromisoformat(text if "-" in text else "1899-12-30T" + text))


def _inline_text(body: str) -> str:
    if plain := _PLAIN_INLINE_TEXT.fullmatch(body):
        return unescape_cell_text(unescape(plain[1]))
    return rich_text(parse(body[body.index("<is>") :].encode()))


_READERS: Mapping[str, Callable[[str, Context], Value]] = {
    "n": _number,
    "s": lambda text, book: book.shared_strings[_place(text)],
    "str": lambda text, _: unescape_cell_text(unescape(text)),
    "b": lambda text, _: text.strip() in ("1", "true"),
    "e": lambda text, _: CellError(unescape(text)),
    "d": _date,
}


@lru_cache(maxsize=4096)
def attributes_of(text: str) -> Mapping[str, str]:
    return dict(_ATTRIBUTE.findall(text))


class _Split(NamedTuple):
    head: str  # what precedes the cells
    pieces: list[Any]  # the cells' parts, and what stands between them
    tail: str


def _split_if_plain(content: bytes) -> _Split | None:
    declared = re.match(rb"(?:\xef\xbb\xbf)?<\?xml[^>]*encoding=.([\w-]+)", content)
    if declared and declared[1].lower() != b"utf-8":
        return None
    try:
        return _split(content)
    except UnicodeDecodeError:
        return None


def _split(content: bytes) -> _Split | None:
    """None unless all is in plain form."""
    start = content.find(_OPENING)
    stop = content.rfind(_CLOSING)
    if not 0 <= start < stop:
        return None
    head = content[:start].decode()
    cells = str(memoryview(content)[start + len(_OPENING) : stop], "utf-8")
    tail = content[stop + len(_CLOSING) :].decode()
    # Parsing the rest with a marker for the cells shows that they are the sheet's own, not a comment's.
    root = parse(f"{head}<sheetData><marker/></sheetData>{tail}".encode())
    if [len(found) for found in root.iter("sheetData")] != [1] or root.find("sheetData/marker") is None:
        return None
    if "\n" in cells and "</v>\n" in cells:
        cells = _INDENT_IN_A_CELL.sub("", cells)
    pieces = _CELL.split(cells, maxsplit=limits.CELLS + 1)
    if len(pieces) // _GROUPS > limits.CELLS:
        raise MalformedError(f"it has more than the limit of {limits.CELLS:,} cells")
    attributes = {*pieces[3::_GROUPS], *pieces[4::_GROUPS]} - {None}
    if _BETWEEN_CELLS.fullmatch("".join(pieces[0::_GROUPS])) and all(map(_PLAIN_ATTRIBUTES.fullmatch, attributes)):
        return _Split(head, pieces, tail)
    return None
