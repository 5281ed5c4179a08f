"""formualizer, an engine written in Rust, as a second opinion."""

import importlib.util
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.engine import Formulas
from fishsheets.evaluator.xlsx import CellError, Changes, Integers, Objects, Value, Values

HOW_TO_INSTALL = 'install it with: python -m pip install "formualizer>=0.13,<0.14"'
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?"}


def is_installed() -> bool:
    return importlib.util.find_spec("formualizer") is not None


class FormualizerEngine:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        formulas.refuse_circular_references()

    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        import formualizer

        for changes in scenarios:
            content = self._formulas.bare_copy(changes)
            try:
                book = formualizer.load_workbook_bytes(content)
                book.set_temporal_egress("serial")
                book.evaluate_all()
            except Exception as error:  # its errors share no base class
                raise FishsheetsError(f"{self._formulas.workbook.source}: formualizer failed: {error}") from None
            computed = _Computed(book)
            self._formulas.refuse_unknown_functions(computed, "formualizer")
            yield computed


class _Computed:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._sheets = book.sheet_names

    def at(self, sheet: int, rows: Integers, columns: Integers) -> Objects:
        name = self._sheets[sheet]
        read = np.frompyfunc(lambda row, column: _plain(self._book.get_value(name, row, column)), 2, 1)
        return np.asarray(read(rows, columns), object)


def _plain(value: Any) -> Value:
    if isinstance(value, dict):
        return CellError(_ERRORS.get(value["kind"], f"#{value['kind'].upper()}!"))
    return float(value) if type(value) is int else value
