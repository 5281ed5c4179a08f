"""The same data as CSV or .xlsx tables."""

import math
from collections.abc import Iterable

import numpy as np

from fishsheets.builder import Allowed
from fishsheets.errors import Faults
from fishsheets.templates.framework.at_age import AtAge, TuningFleet
from fishsheets.templates.framework.source import MOST_FAULTS_IN_A_COLUMN, InputTable
from fishsheets.templates.framework.table_shapes import gathered, label_in

from ._lines import MOST_AGES, MOST_YEARS

_ANY = Allowed(blank=True)
_FRACTION = Allowed(at_least=0, at_most=1)

Cells = dict[tuple[int | None, int | None], tuple[float, int]]  # by year and age: the value and its row


def at_age(table: InputTable) -> AtAge:
    """A column `year`, `age` or both. The others are one of values, or one for each age or year."""
    year = table.find("year")
    age = table.find("age")
    others = [column for column in range(len(table.header)) if column not in (year, age)]
    if (year is None and age is None) or not others or (None not in (year, age) and len(others) > 1):
        raise table.refusal(
            None,
            "expected a column 'year' and one for each age, or the columns 'year', 'age' and one of values, "
            f"but found {', '.join(map(repr, table.header[:8]))}",
        )
    is_wide = None in (year, age) and (len(others) > 1 or label_in(table.header[others[0]]) is not None)
    cells: Cells = {}
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        for column in others:
            with faults.noted():
                across = _heading(table, column, "age" if age is None else "year") if is_wide else None
                for row in range(len(table.rows)):
                    with faults.noted():
                        own_year = across if year is None else table.whole(row, year)
                        own_age = across if age is None else table.whole(row, age)
                        _put(cells, (own_year, own_age), table, row, column)
    years = _run(table, (key[0] for key in cells), "year")
    ages = _run(table, (key[1] for key in cells), "age")
    found = [[cells.get((y, a), (math.nan, None)) for a in ages or [None]] for y in years or [None]]
    places = [[table.file if row is None else table.place(row) for _, row in line] for line in found]
    values = [[value for value, _ in line] for line in found]
    return AtAge(table.file, years, ages, np.array(values), np.array(places, object))


def fleets(table: InputTable) -> list[TuningFleet]:
    """A row for each value: fleet, year, age, index, alpha, beta, and effort if the index is a catch."""
    table = gathered(table, "age", "index")
    with Faults() as faults:
        for heading in ("fleet", "year", "age", "index", "alpha", "beta"):
            with faults.noted():
                table.require(heading)
    fleet = table.require("fleet")
    rows_by_fleet: dict[str, list[int]] = {}
    for row, cells in enumerate(table.rows):
        rows_by_fleet.setdefault(cells[fleet], []).append(row)
    found = []
    with Faults() as faults:
        for name, rows in rows_by_fleet.items():
            with faults.noted():
                if not name:
                    raise table.refusal(rows[0], "the fleet has no name", fleet)
                found.append(_fleet(table, name, rows))
    return found


def _fleet(table: InputTable, name: str, rows: list[int]) -> TuningFleet:
    year, age, index = map(table.require, ("year", "age", "index"))
    effort = table.find("effort")
    catches: Cells = {}
    efforts: dict[int, float] = {}
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        with faults.noted():
            alpha, beta = _timing(table, name, rows)
        for row in rows:
            with faults.noted():
                _put(catches, (table.whole(row, year), table.whole(row, age)), table, row, index)
                spent = 1.0 if effort is None else np.nan_to_num(_value(table, row, effort))
                if efforts.setdefault(table.whole(row, year), spent) != spent:
                    cause = "the effort differs from that in another row of this fleet and year"
                    raise table.refusal(row, cause, effort)
    years = _run(table, efforts, "year")
    ages = _run(table, (key[1] for key in catches), "age")
    assert years and ages
    catch = np.array([[catches.get((y, a), (math.nan,))[0] for a in ages] for y in years])
    spent_by_year = np.array([efforts.get(y) or math.nan for y in years])
    return TuningFleet(name[:100], table.place(rows[0]), years, ages, alpha, beta, spent_by_year, catch)


def _timing(table: InputTable, name: str, rows: list[int]) -> tuple[float, float]:
    columns = [table.require("alpha"), table.require("beta")]
    alpha, beta = (table.number(rows[0], column, _FRACTION) for column in columns)
    if alpha > beta:
        raise table.refusal(rows[0], "alpha, the start of the survey, is later than beta, its end")
    for row in rows:
        if [table.number(row, column, _FRACTION) for column in columns] != [alpha, beta]:
            raise table.refusal(row, f"alpha and beta differ from those in the first row of the fleet {name!r}")
    return alpha, beta


def _put(cells: Cells, key: tuple[int | None, int | None], table: InputTable, row: int, column: int) -> None:
    if key in cells:
        raise table.refusal(row, f"this year and age were given in row {table.lines[cells[key][1]]} already", column)
    cells[key] = _value(table, row, column), row


def _value(table: InputTable, row: int, column: int) -> float:
    value = math.nan if table.rows[row][column].upper() == "NA" else table.number(row, column, _ANY)
    return value if value >= 0 else math.nan


def _heading(table: InputTable, column: int, word: str) -> int:
    label = label_in(table.header[column])
    if label is None:
        raise table.refusal(None, f"the heading must be {'an' if word == 'age' else 'a'} {word}", column)
    return label


def _run(table: InputTable, labels: Iterable[int | None], word: str) -> range | None:
    known = [label for label in labels if label is not None]
    if not known:
        return None
    run = range(min(known), max(known) + 1)
    most = MOST_AGES if word == "age" else MOST_YEARS
    if len(run) > most:
        raise table.refusal(None, f"{run[0]} to {run[-1]} is not a run of at most {most} {word}s")
    return run
