"""A kind's inputs: a class whose attributes are fields."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Self, TypeVar

from fishsheets.errors import Faults, FishsheetsError

from ._misplaced import where_it_belongs
from .extraction import ExtractedInput
from .field import AlreadyReportedError, Field, KeyHelp
from .nudge import Nudge
from .source import FAULTY, Source, WithKeys, nearest, table_name
from .workbook_reader import WorkbookReader

T = TypeVar("T")

_UNKNOWN = "unknown key; "

_log = logging.getLogger("fishsheets")


class Inputs:
    """Subclass it, and declare each input once as a field. An instance has their values, from files or a workbook."""

    def __init__(self, origin: Source | WorkbookReader, parent: Any = None, prefix: str = "") -> None:
        self.parent = parent  # the inputs that hold this section
        self.prefix = prefix  # of the defined names of its cells
        self.sections: list[Inputs] = []
        self._origin = origin
        self._faults: Faults = Faults() if parent is None else parent._faults
        self._values: dict[Field[Any], Any] = {}
        if parent is not None:
            parent.sections.append(self)
        if not isinstance(origin, WorkbookReader):
            self._origin = self._without_unknown_keys(origin)

    @classmethod
    def read(cls, source: Source) -> Self:
        """From the user's files. One error lists all that is wrong with them."""
        inputs = cls.variant_in_files(source)(source)
        inputs._read_all()
        inputs._verify_all()
        inputs._faults.raise_any()
        if any(FAULTY is value for each in inputs.with_sections() for value in each._values.values()):
            raise AlreadyReportedError
        return inputs

    @classmethod
    def read_back(cls, workbook: WorkbookReader) -> Self:
        inputs = cls.variant_in_workbook(workbook)(workbook)
        inputs._read_all()
        return inputs

    @classmethod
    def variant_in_files(cls, source: Source) -> type[Self]:
        """A kind whose input comes in several forms picks the subclass here, and in `variant_in_workbook`."""
        return cls

    @classmethod
    def variant_in_workbook(cls, workbook: WorkbookReader) -> type[Self]:
        return cls

    @classmethod
    def fields(cls) -> Sequence[Field[Any]]:
        """A base class's come first. A subclass replaces one by its attribute, with a field or anything else."""
        attributes = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
        values = [getattr(cls, name, None) for name in attributes]
        return [value for value in values if isinstance(value, Field)]

    @classmethod
    def manual(cls) -> list[KeyHelp]:
        """A file's columns follow it, whichever class declares them."""
        attributes = [field.attribute for field in cls.fields()]
        ordered = sorted(cls.fields(), key=lambda field: attributes.index(field.listed_with))
        return [row for field in ordered for row in field.manual()]

    @classmethod
    def known_keys(cls, source: Source) -> list[str]:
        """Extend this where one key, such as a type, decides which others there are."""
        return [key for field in cls.fields() for key in field.keys()]  # noqa: SIM118 (a field is no dict)

    @classmethod
    def why_unknown(cls, key: str, known: Sequence[str]) -> str:
        """What a user is told of a key that no field takes."""
        match = nearest(key.lower(), known)
        return _UNKNOWN + (f"did you mean {match!r}?" if match else f"the keys are {', '.join(known)}")

    @property
    def root(self) -> Any:
        """The inputs of the whole file."""
        return self if self.parent is None else self.parent.root

    @property
    def source(self) -> Source | None:
        """The files that it was read from, or None if it was read back from a workbook."""
        return None if isinstance(self._origin, WorkbookReader) else self._origin

    def value_of(self, field: Field[T]) -> T:
        if field not in self._values:
            self._values[field] = self._read(field)
        if self._values[field] is FAULTY:
            raise AlreadyReportedError
        value: T = self._values[field]
        return value

    def with_sections(self) -> Iterator[Inputs]:
        yield self
        for section in self.sections:
            yield from section.with_sections()

    def extracted(self) -> ExtractedInput:
        extracted = ExtractedInput()
        for field in self.fields():
            field.extract(extracted, self)
        return extracted

    def nudge(self, nudge: Nudge) -> None:
        """Each field keeps its own cells within their limits. Extend this to restore the rules across inputs."""
        for field in self.fields():
            field.nudge(nudge, self)

    def refusal(self, blamed: str, cause: str, row: int | None = None) -> FishsheetsError:
        """An error that points to where the user wrote an input, which is named by its attribute or its key."""
        assert self.source is not None
        field = getattr(type(self), blamed, None)
        if isinstance(field, Field):
            return field.refusal(self.source, self, cause, row)
        return self.source.refusal(blamed, cause)

    def refusal_of_cell(self, name: str, row: int, cause: str) -> FishsheetsError | None:
        """An error that points to the key or column from which an input cell has its value, if any field says so."""
        for inputs in self.with_sections():
            for field in inputs.fields():
                error = field.refusal_of_cell(inputs, name, row, cause)
                if error is not None:
                    return error
        return None

    def refusal_of_unknown(self, source: Source, key: str, known: Sequence[str]) -> FishsheetsError:
        """Of a key that its table does not take. Another table of the file may."""
        cause = self.why_unknown(key, known)
        home = where_it_belongs(key, table_name(source), self.root.manual())
        if home is not None and cause.startswith(_UNKNOWN):
            is_near_miss = nearest(key.lower(), known) is not None
            cause = f"{cause} If not, {home}" if is_near_miss else home
        return source.refusal(key, cause)

    def warn(self, key: str, doubt: str) -> None:
        """Of a doubtful value in the user's files."""
        if self.source is not None:
            _log.warning("%s: %s", self.source.place(key), doubt)

    def _read(self, field: Field[Any]) -> Any:
        if isinstance(self._origin, WorkbookReader):
            return field.read_back(self._origin, self)
        with self._noting_faults():
            return field.read(self._origin, self)
        return FAULTY

    def _read_all(self) -> None:
        for field in self.fields():
            with suppress(AlreadyReportedError):
                self.value_of(field)
        for section in self.sections:
            section._read_all()

    def _verify_all(self) -> None:
        for inputs in self.with_sections():
            assert inputs.source is not None
            for field in inputs.fields():
                with self._noting_faults():
                    field.verify(inputs.source, inputs)

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except FishsheetsError as error:
            self._faults.add(error)
        except AlreadyReportedError:
            pass

    def _without_unknown_keys(self, source: Source) -> Source:
        known = self.known_keys(source)
        keys = dict(source.keys)
        for key in source.keys:
            if key in known:
                continue
            self._faults.add(self.refusal_of_unknown(source, key, known))
            # A misspelt key is also a missing one, and the misspelling says more.
            if (match := nearest(key.lower(), known)) is not None:
                keys.setdefault(match, FAULTY)
        return WithKeys(source, keys)
