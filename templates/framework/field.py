"""One declared input. Every kind of field, a kind's own included, has these few methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar, overload

from fishsheets.builder import Table
from fishsheets.errors import FishsheetsError

from .forms import Form, WrongValueError, as_written
from .source import FAULTY, AlreadyReportedError as AlreadyReportedError, Source

if TYPE_CHECKING:
    from .extraction import ExtractedInput
    from .inputs import Inputs
    from .nudge import Nudge
    from .workbook_reader import WorkbookReader

T = TypeVar("T")

# A value, or a function of the inputs that gives it.
Lazy: TypeAlias = T | Callable[[Any], T]


class Required(Enum):
    REQUIRED = "required"


REQUIRED = Required.REQUIRED


@dataclass(frozen=True)
class KeyHelp:
    """A row of the manual's table of keys."""

    key: str
    value: str
    default: str
    meaning: str
    is_column: bool = False  # of the file in the row above it
    stands_for: Sequence[str] = ()  # the keys, if one row serves for several


class Field(Generic[T]):
    """As an attribute of an Inputs class it is the declaration, and of an instance the value.

    A method may use any other field of `inputs`: each is read when it is first needed.
    """

    attribute: str
    made_from: str | None = None  # for cells without a key of their own: the input that gives their values

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute

    @overload
    def __get__(self, inputs: None, owner: type) -> Self: ...
    @overload
    def __get__(self, inputs: Inputs, owner: type) -> T: ...
    def __get__(self, inputs: Inputs | None, owner: type) -> Self | T:
        return self if inputs is None else inputs.value_of(self)

    def keys(self) -> Sequence[str]:
        """The TOML keys that it takes."""
        return [row.key for row in self.manual() if not row.is_column and "." not in row.key]

    @property
    def listed_with(self) -> str:
        """The attribute of the field beside which the manual lists this one."""
        return self.attribute

    def manual(self) -> Sequence[KeyHelp]:
        return []

    def read(self, source: Source, inputs: Any) -> T:
        """From the user's files. Raises FishsheetsError."""
        raise NotImplementedError

    def verify(self, source: Source, inputs: Any) -> None:
        """Refuses, once every field has been read, what need not keep other fields from being read."""

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> T:
        """From a workbook. Nothing is validated, so that any values in the cells give the same formulas."""
        raise NotImplementedError

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        """Adds the keys and tables from which `read` gives the same value."""

    def nudge(self, nudge: Nudge, inputs: Any) -> None:
        """Puts its randomly moved cells back within what they allow."""

    def refusal(self, source: Source, inputs: Any, cause: str, row: int | None = None) -> FishsheetsError:
        """An error that points to where the user wrote this input."""
        return source.refusal(next(iter(self.keys()), self.attribute), cause)

    def refusal_of_cell(self, inputs: Any, name: str, row: int, cause: str) -> FishsheetsError | None:
        """The same for a cell, by its table's defined name and its row there. None if it is not this field's."""
        tables = {table.name: table for table in _tables_in(inputs.value_of(self))}
        if name not in tables:
            return None
        if self.made_from is not None:
            error: FishsheetsError = inputs.refusal(self.made_from, cause)
            return error
        if not self.manual():
            return None  # it has no key or column to point to
        return self.refusal(inputs.source, inputs, cause, row if len(tables[name].rows) == 1 else None)


def _tables_in(value: Any) -> list[Table]:
    """A field's value is a table, or a list, a mapping or a record of some, or has none."""
    parts = [value]
    if isinstance(value, Mapping):
        parts = list(value.values())
    elif isinstance(value, list | tuple):
        parts = list(value)
    elif is_dataclass(value) and not isinstance(value, Table):
        parts = list(vars(value).values())
    return [part for part in parts if isinstance(part, Table)]


def resolved(lazy: Lazy[T], inputs: Inputs) -> T:
    return lazy(inputs) if callable(lazy) else lazy


def read_key(source: Source, key: str, form: Form[T], default: T | Required) -> T:
    if key not in source.keys:
        if default is REQUIRED:
            raise source.refusal(key, f"the key is missing; it must be {form.words}")
        return default
    if source.keys[key] is FAULTY:
        raise AlreadyReportedError
    try:
        return form.check(source.keys[key])
    except WrongValueError as error:
        raise source.refusal(key, str(error)) from None


def key_help(key: str, form: Form[Any], default: Any, meaning: str) -> KeyHelp:
    if default is REQUIRED:
        shown = "required"
    elif default is None or callable(default) or (isinstance(default, str | list | Mapping) and not default):
        shown = ""
    else:
        shown = f"`{as_written(default)}`".replace("'", '"')
    return KeyHelp(key, form.words, shown, meaning)
