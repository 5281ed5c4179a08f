"""Inputs that are numbers by name, as in `{ Norway = 36, EC = 34 }`, and a live cell for each."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from fishsheets.builder import Allowed, Axis

from . import forms
from .at_age import Numbers
from .cell_fields import NOT_NEGATIVE, CellField
from .extraction import ExtractedInput
from .field import REQUIRED, KeyHelp, key_help, read_key
from .gathering import read_each
from .key_fields import Given, with_given
from .source import Source, hint_among, place_among
from .workbook_reader import WorkbookReader

T = TypeVar("T")

AMOUNTS_BY_NAME = forms.by_name(forms.number_within(NOT_NEGATIVE))


def names_on(axis: Axis) -> list[str]:
    return [str(label) for label in axis.labels]


def place_of(source: Source, key: str, name: str, known: Sequence[str], word: str, hint: str = "") -> int:
    """`word` says what the names are, such as "party"."""
    place = place_among(name, known)
    if place is None:
        raise source.refusal(key, f"there is no {word} {name!r}; {hint_among(name, known)}{hint}")
    return place


def in_order_of(
    known: Sequence[str], given: Mapping[str, float], source: Source, key: str, *, word: str, otherwise: float
) -> Numbers:
    """A number for each known name."""
    numbers = np.full(len(known), otherwise, float)
    filled = set()

    def fill(name: str) -> None:
        place = place_of(source, key, name, known, word)
        if place in filled:
            raise source.refusal(key, f"{name!r} is given twice")
        filled.add(place)
        numbers[place] = given[name]

    read_each(fill, given)
    return numbers


def without_gaps(names: Iterable[str], numbers: Iterable[float]) -> dict[str, float]:
    return {name: number for name, number in zip(names, numbers, strict=True) if not math.isnan(number)}


class _ByName(CellField[T]):
    def __init__(
        self,
        title: str,
        axis: Callable[[Any], Any],
        allowed: Allowed = NOT_NEGATIVE,
        *,
        word: str,
        otherwise: float,
        names: Callable[[Any], Sequence[str]] | None = None,
        is_required: bool = False,
        **options: Any,
    ) -> None:
        """A name that is left out has the number `otherwise`. The `names` are the axis's labels, unless given."""
        super().__init__(title, **options)
        self._axis = axis
        self._allowed = allowed
        self._word = word
        self._otherwise = otherwise
        self._names = names or (lambda inputs: names_on(axis(inputs)))
        self._default: Any = REQUIRED if is_required else {}

    def manual(self) -> Sequence[KeyHelp]:
        return [key_help(self.key, AMOUNTS_BY_NAME, self._default, self.meaning)]

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        cells = inputs.value_of(self)
        if cells is None:
            return
        numbers = np.nan_to_num(cells.given)
        if self._otherwise == 1:
            numbers[numbers == 1] = math.nan  # of many years, only the odd ones out are worth listing
        extracted.keys[self.key] = without_gaps(self._names(inputs), numbers) or None

    def _from_files(self, source: Source, inputs: Any) -> Given[Numbers]:
        given = read_key(source, self.key, AMOUNTS_BY_NAME, self._default)
        numbers = in_order_of(self._names(inputs), given, source, self.key, word=self._word, otherwise=self._otherwise)
        return self._cells(inputs, numbers)

    def _from_workbook(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers]:
        saved = workbook.line(self.name_in(inputs), may_be_empty=self._allowed.blank)
        # No key holds an empty cell, so `extract` must see it as an edit.
        return with_given(self._cells(inputs, np.nan_to_num(saved)), saved)

    def _cells(self, inputs: Any, numbers: Numbers) -> Given[Numbers]:
        return with_given(self.table_of(inputs, numbers, self._allowed, (self._axis(inputs),)), numbers)


class NumbersByName(_ByName[Given[Numbers]]):
    """A cell for each label of an axis."""

    def read(self, source: Source, inputs: Any) -> Given[Numbers]:
        return self._from_files(source, inputs)

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers]:
        return self._from_workbook(workbook, inputs)


class OptionalNumbersByName(_ByName[Given[Numbers] | None]):
    """The same, for an axis that may be None. Its value is then None too."""

    def read(self, source: Source, inputs: Any) -> Given[Numbers] | None:
        if self._axis(inputs) is not None:
            return self._from_files(source, inputs)
        if self.key in source.keys:
            raise source.refusal(self.key, f"the file has no column of {self._word}s")
        return None

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers] | None:
        return None if self._axis(inputs) is None else self._from_workbook(workbook, inputs)


class NamedNumbers(CellField[Given[Numbers] | None]):
    """Numbers under names of the user's own. If there are none, its value is None."""

    def __init__(self, title: str, heading: str, **options: Any) -> None:
        """`heading` stands above the names."""
        super().__init__(title, if_present=True, **options)
        self._heading = heading

    def manual(self) -> Sequence[KeyHelp]:
        return [key_help(self.key, AMOUNTS_BY_NAME, None, self.meaning)]

    def read(self, source: Source, inputs: Any) -> Given[Numbers] | None:
        given = read_key(source, self.key, AMOUNTS_BY_NAME, {})
        return self._cells(inputs, list(given), np.array(list(given.values()))) if given else None

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers] | None:
        if self.is_absent_from(workbook, inputs):
            return None
        name = self.name_in(inputs)
        return self._cells(inputs, workbook.names(name), workbook.line(name, may_be_empty=False))

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        cells = inputs.value_of(self)
        if cells is not None:
            extracted.keys[self.key] = dict(zip(names_on(cells.rows[0]), cells.given, strict=True))

    def _cells(self, inputs: Any, names: Sequence[str], numbers: Numbers) -> Given[Numbers]:
        return with_given(self.table_of(inputs, numbers, NOT_NEGATIVE, (Axis(self._heading, names),)), numbers)
