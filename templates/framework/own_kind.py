"""A kind from another package, with its author's mistakes refused at build. Ours have tests for that."""

import inspect
import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishsheets.builder import Allowed, Book, BuildError, Cells, Table
from fishsheets.errors import KindError
from fishsheets.evaluator.crosscheck import Expected
from fishsheets.file_format import Role

from .calculation import Calculation
from .cell_fields import CellField
from .default_layout import default_layout, tables_of
from .field import Field
from .inputs import Inputs
from .kind import Kind
from .pages import Pages
from .source import hint_among
from .workbook_reader import WorkbookReader

_FROM_NUMPY_OR_MATH = ("does not support ufuncs", "must be real number")


def guarded(kind: Kind[Any, Any]) -> Kind[Any, Any]:
    _require_usable_names(kind)
    guard = _Guard(kind)
    crosscheck = None if kind.crosscheck is None else guard.crosscheck
    return replace(kind, model=guard.model, layout=guard.layout, crosscheck=crosscheck)


def mistake(kind: str, cause: str, error: Exception | None = None) -> KindError:
    """It names the last line of the author's that the error came through."""
    place = f"the kind {kind!r}"
    for frame, line in traceback.walk_tb(None if error is None else error.__traceback__):
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in ("fishsheets", "contextlib", "importlib", "numpy"):
            place = f"{frame.f_code.co_filename}, line {line}"
    return KindError(f"{place}: {cause}")


def _require_usable_names(kind: Kind[Any, Any]) -> None:
    """An attribute such as `r`, `K` or `b0` will do for a key, but not for a defined name."""
    faults = []
    for field in kind.inputs.fields():
        if not isinstance(field, CellField) or field.fixed_name is None:
            continue
        try:
            Cells().input(field.fixed_name, "A trial of the name", 0, Allowed())
        except BuildError as error:
            remedy = f'keep the key {field.key!r}, and give its cells another name with name="..."'
            faults.append(f"{_place_of_declaration(kind, field.attribute)}: {error}; {remedy}")
    if faults:
        raise KindError("\n  ".join(faults))


def _place_of_declaration(kind: Kind[Any, Any], attribute: str) -> str:
    owner = next(base for base in kind.inputs.__mro__ if attribute in vars(base))
    with suppress(OSError, TypeError):  # the source may not be at hand
        lines, first = inspect.getsourcelines(owner)
        for number, line in enumerate(lines, first):
            if re.match(rf"\s+{attribute}\s*[:=]", line):
                return f"{inspect.getsourcefile(owner)}, line {number}"
    return f"the kind {kind.name!r}"


class _Guard:
    def __init__(self, kind: Kind[Any, Any]) -> None:
        self._kind = kind

    def model(self, inputs: Inputs, calculation: Calculation) -> Any:
        with self._naming_the_line(inputs), _without_given(inputs):
            tables = self._kind.model(inputs, calculation)
        for check in calculation.checks:
            if check.blame is not None:
                self._require_an_input(*check.blame)
        return tables

    def layout(self, inputs: Inputs, tables: Any, pages: Pages) -> None:
        with self._naming_the_line(inputs):
            if self._kind.layout is None:
                default_layout(inputs, pages)
            else:
                self._kind.layout(inputs, tables, pages)
        self._require_every_input_shown(inputs, pages.book)
        self._require_a_cover(pages.book)
        self._require_sound_headlines(pages)

    def crosscheck(self, inputs: Inputs, workbook: WorkbookReader) -> Mapping[str, Expected]:
        assert self._kind.crosscheck is not None
        reader = _ReaderOfOwnKind(workbook, lambda: self._kind.describe(inputs).book)
        expected = self._kind.crosscheck(inputs, reader)
        if not isinstance(expected, Mapping) or not all(isinstance(one, Expected) for one in expected.values()):
            raise mistake(self._kind.name, "the cross-check must return workbook.expecting({name: values})")
        return expected

    @contextmanager
    def _naming_the_line(self, inputs: Inputs) -> Iterator[None]:
        try:
            yield
        except BuildError as error:
            if inputs.source is None:  # a workbook that was damaged can cause it too
                raise
            raise mistake(self._kind.name, str(error), error) from None
        except TypeError as error:
            if not any(words in str(error) for words in _FROM_NUMPY_OR_MATH):
                raise
            cause = "numpy and math cannot write a formula: use exp, ln and sqrt from fishsheets.builder"
            raise mistake(self._kind.name, cause, error) from None
        except AttributeError as error:
            if error.name != "given":
                raise
            cause = "`given` would fix today's value in the formulas: leave it out, and use where() for a choice"
            raise mistake(self._kind.name, cause, error) from None

    def _require_an_input(self, inputs: Inputs, blamed: str) -> None:
        if not isinstance(getattr(type(inputs), blamed, None), Field):
            hint = hint_among(blamed, (field.attribute for field in inputs.fields()))
            raise mistake(self._kind.name, f"a check blames {blamed!r}, which is no input; {hint}")

    def _require_every_input_shown(self, inputs: Inputs, book: Book) -> None:
        shown = _tables_in(book)
        for table in tables_of(inputs):
            if table.role is Role.INPUT and table.name not in shown:
                raise mistake(self._kind.name, f"the layout does not show the input {table.name!r}")

    def _require_a_cover(self, book: Book) -> None:
        """The key `data_source` is read back from it."""
        if "Data" not in book.about:
            raise mistake(self._kind.name, "the layout must call pages.cover()")

    def _require_sound_headlines(self, pages: Pages) -> None:
        names = list(_tables_in(pages.book))
        names += [table.name for step in pages.calculation.steps.values() for table in step.tables()]
        for name, headline in self._kind.headlines.items():
            if name not in names:
                raise mistake(self._kind.name, f"the headline {name!r} is no table; {hint_among(name, names)}")
            try:
                format(1.0, headline.format)
            except (TypeError, ValueError):
                cause = f'the format of the headline {name!r} must be one of Python\'s, such as ".2f"'
                raise mistake(self._kind.name, cause) from None


class _ReaderOfOwnKind(WorkbookReader):
    """It tells a slip in the cross-check from a damaged workbook, by what the model would build."""

    def __init__(self, workbook: WorkbookReader, describe: Callable[[], Book]) -> None:
        super().__init__(workbook, is_strict=True)
        self._describe = describe

    def expecting(self, tables: Mapping[str, ArrayLike], **bounds: float) -> dict[str, Expected]:
        if not all(self._has_table_like(name, values) for name, values in tables.items()):
            self._require_tables_of_the_model(tables)
        return super().expecting(tables, **bounds)

    def _has_table_like(self, name: str, values: ArrayLike) -> bool:
        return name in self and np.size(values) == self.look_at(name).values.size

    def _require_tables_of_the_model(self, tables: Mapping[str, ArrayLike]) -> None:
        known = _tables_in(self._describe())
        for name, values in tables.items():
            if name not in known:
                hint = hint_among(name, known)
                raise mistake(self.kind, f"the cross-check gives {name!r}, which is no table; {hint}")
            cells = known[name].height * known[name].width
            if np.size(values) != cells:
                raise mistake(self.kind, f"the cross-check gives {np.size(values)} values for the {cells} of {name!r}")


def _tables_in(book: Book) -> dict[str, Table]:
    return {table.name: table for sheet in book.sheets for table in sheet.tables()}


@contextmanager
def _without_given(inputs: Inputs) -> Iterator[None]:
    """A formula that rested on an input's value would leave its cell dead."""
    hidden = {table: vars(table).pop("given") for table in tables_of(inputs) if "given" in vars(table)}
    try:
        yield
    finally:
        for table, given in hidden.items():
            vars(table)["given"] = given
