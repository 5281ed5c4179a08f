"""A caller's new values for named cells, turned into changes to single cells."""

import logging
import sys
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

import numpy as np

from . import limits
from .named import Labels, NamedTable, read_table
from .xlsx import Cell, Changes, Value, Workbook

_log = logging.getLogger("fishsheets")


def to_changes(workbook: Workbook, wanted: Mapping[str, Any]) -> Changes:
    """One value fills all of a name's cells. pandas tables are lined up by label."""
    changes: dict[Cell, Value] = {}
    for name, given in wanted.items():
        table = read_table(workbook, workbook, name)
        try:
            values = _fitted(given, table)
            changes |= {table.cell(*place): _plain(value, workbook) for place, value in np.ndenumerate(values)}
        except ValueError as error:
            raise workbook.package.refusal(f"cannot set {name}: {error}") from None
        if any(isinstance(value, str) and value.startswith("=") for value in values.flat):
            _log.warning("%s: %s is set to text that starts with =, which is not computed", workbook.source, name)
        rows, columns = workbook.sheets[table.sheet].computed_cells
        is_inside = np.isin(rows, table.rows) & np.isin(columns, table.columns)
        if is_inside.any():
            first = is_inside.argmax()
            address = workbook.address(Cell(table.sheet, int(rows[first]), int(columns[first])))
            raise workbook.package.refusal(
                f"cannot set {name}: {address} holds a formula; set the inputs that it reads"
            )
    return changes


def _fitted(given: Any, table: NamedTable) -> Any:
    pandas = sys.modules.get("pandas")  # if it is not loaded, nothing here came from it
    if pandas and isinstance(given, pandas.Series | pandas.DataFrame):
        if len(table.axes) == given.ndim:
            for axis, labels in enumerate(table.axes):
                given = given.reindex(_same_labels(labels, given.axes[axis]), axis=axis)
        given = given.astype(object).where(given.notna(), None)
    values = np.asarray(given, object)
    shape = table.values.shape
    if values.ndim == 0:
        return np.broadcast_to(values, shape)
    if values.shape != shape and not (1 in shape and values.shape == (table.values.size,)):
        raise ValueError(f"it has {shape[0]} by {shape[1]} cells, but the values have the shape {values.shape}")
    return values.reshape(shape)


def _same_labels(labels: Labels, index: Any) -> list[Any]:
    if odd := set(labels) ^ set(index):
        raise ValueError(f"the labels differ from the workbook's at {min(odd, key=str)!r}")
    return list(labels)


def _plain(value: Any, workbook: Workbook) -> Value:
    if isinstance(value, np.bool_ | bool):
        return bool(value)
    if isinstance(value, str):
        if len(value) > limits.TEXT_CHARACTERS:
            raise ValueError(f"a cell holds at most {limits.TEXT_CHARACTERS:,} characters")
        return str(value)
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        return workbook.context.serial_number(moment)
    if value is None or (isinstance(value, float | np.floating) and np.isnan(value)):
        return None
    if (
        not isinstance(value, int | float | np.integer | np.floating)
        or not -sys.float_info.max <= value <= sys.float_info.max
    ):
        raise ValueError(f"a cell cannot hold {value!r:.40}")
    return float(value)
