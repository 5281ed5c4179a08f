"""A stock's data from an index file, a folder or named files: Lowestoft, CSV or .xlsx."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from fishsheets.errors import FishsheetsError
from fishsheets.readers._tables import file_and_sheet, read_table
from fishsheets.templates.framework.at_age import FLEETS, AtAge, StockFiles, TuningFleet

from . import _plain_tables
from ._identify import CODES, DISCARDS, TABLE_SUFFIXES, TOTAL, Found, identify
from ._lowestoft import TUNING, read_data, read_tuning, recognise

_WEIGHT = CODES["total_catch"]
_NUMBERS = CODES["catch_numbers"]
_MEAN_WEIGHT = CODES["catch_weight"]
_OF_THE_CATCH = (_WEIGHT, _NUMBERS, _MEAN_WEIGHT)


def read_stock_files(
    source: Path | FishsheetsError | None,
    tuning: Path | FishsheetsError | None,
    named: Mapping[str, Path | AtAge | FishsheetsError],
) -> tuple[StockFiles, list[Path]]:
    """The data with their faults, and the files that they came from. A named file takes the place of the source's own.

    An error stands for a file that was named, and is not there.
    """
    named_codes = [CODES[name] for name in named]
    if tuning is not None:
        named_codes.append(TUNING)
    found = _found_in(source, named_codes)
    files = dict(found.files)
    tuning = files.get(TUNING, tuning)
    files.pop(TUNING, None)

    faults = list(found.faults)
    unread = set[str]()
    by_code = {}
    for code, path in files.items():
        try:
            by_code[code] = _at_age(path)
        except FishsheetsError as error:
            faults.append(error)
            unread.update(_quantities_needing(code))
    by_code = _whole_catch(by_code)
    from_source = {name: by_code[code] for name, code in CODES.items() if code in by_code and name not in unread}
    tables = {}
    for name, given in {**from_source, **named}.items():
        try:
            tables[name] = _table_of(name, given)
        except FishsheetsError as error:
            faults.append(error)
            unread.add(name)
    fleets = []
    try:
        fleets = _fleets(tuning)
    except FishsheetsError as error:
        faults.append(error)
        unread.add(FLEETS)

    if found.faults:
        unread.update([*CODES, FLEETS])  # nobody knows what a file that was not found holds
    paths_read = [path for path in (found.index, tuning, *files.values(), *named.values()) if isinstance(path, Path)]
    return StockFiles(found.title, tables, fleets, faults, unread), paths_read


def _found_in(source: Path | FishsheetsError | None, named_codes: list[int]) -> Found:
    if source is None:
        return Found("", {}, None)
    if isinstance(source, FishsheetsError):
        return Found("", {}, None, [source])
    try:
        return identify(source, named_codes)
    except FishsheetsError as error:
        return Found("", {}, None, [error])


def _quantities_needing(code: int) -> list[str]:
    """The quantities that cannot be known without the file of this type."""
    if code > DISCARDS:
        return ["total_catch", "catch_numbers", "catch_weight"]
    return [name for name in CODES if CODES[name] == code]


def _table_of(name: str, given: Path | AtAge | FishsheetsError) -> AtAge:
    if isinstance(given, FishsheetsError):
        raise given
    table = _at_age(given) if isinstance(given, Path) else given
    if name == "catch_numbers" and (table.years is None or table.ages is None):
        raise FishsheetsError(f"{table.file}: the catch in numbers must have a value for each year and age")
    if name == "total_catch" and table.values.shape[1] > 1:
        raise FishsheetsError(f"{table.file}: the total catch weight must be one value a year (format code 5)")
    return table


def _is_plain_table(path: Path) -> bool:
    if file_and_sheet(path)[1] is not None:
        return True
    return path.suffix.lower() in (*TABLE_SUFFIXES, ".xls", ".xlsm") and recognise(path) is None


def _at_age(path: Path) -> AtAge:
    return _plain_tables.at_age(read_table(path)) if _is_plain_table(path) else read_data(path)


def _fleets(path: Path | FishsheetsError | None) -> list[TuningFleet]:
    """A name that is repeated gets a number, as in "Survey (2)"."""
    if path is None:
        return []
    if isinstance(path, FishsheetsError):
        raise path
    fleets = _plain_tables.fleets(read_table(path)) if _is_plain_table(path) else read_tuning(path)
    seen: Counter[str] = Counter()
    for number, fleet in enumerate(fleets):
        seen[fleet.name] += 1
        if seen[fleet.name] > 1:
            fleets[number] = replace(fleet, name=f"{fleet.name} ({seen[fleet.name]})")
    return fleets


def _whole_catch(tables: dict[int, AtAge]) -> dict[int, AtAge]:
    """The tables by type code, with the whole catch in place of the landings: as given, or landings plus discards."""
    whole = {code: table for code, table in tables.items() if code not in _OF_THE_CATCH}
    if TOTAL + _NUMBERS in tables:
        return whole | {code: tables[TOTAL + code] for code in _OF_THE_CATCH if TOTAL + code in tables}
    landed = tables.get(_NUMBERS)
    if DISCARDS + _NUMBERS not in tables or landed is None or landed.years is None or landed.ages is None:
        return tables
    aligned = {code: table.over(landed.years, landed.ages) for code, table in tables.items()}
    discarded = aligned[DISCARDS + _NUMBERS]
    numbers = _sum(landed, discarded)
    whole[_NUMBERS] = numbers
    if _WEIGHT in tables and DISCARDS + _WEIGHT in tables:
        one_column = landed.ages[:1]
        landed_weight = tables[_WEIGHT].over(landed.years, one_column)
        discarded_weight = tables[DISCARDS + _WEIGHT].over(landed.years, one_column)
        whole[_WEIGHT] = replace(_sum(landed_weight, discarded_weight), ages=None)
    if _MEAN_WEIGHT in tables and DISCARDS + _MEAN_WEIGHT in tables:
        mass = _sum(_mass(landed, aligned[_MEAN_WEIGHT]), _mass(discarded, aligned[DISCARDS + _MEAN_WEIGHT]))
        mean = np.divide(mass.values, numbers.values, out=aligned[_MEAN_WEIGHT].values, where=numbers.values > 0)
        whole[_MEAN_WEIGHT] = replace(mass, values=mean)
    return whole


def _mass(numbers: AtAge, weight: AtAge) -> AtAge:
    return replace(weight, values=np.where(numbers.values == 0, 0, numbers.values * weight.values))


def _sum(landed: AtAge, discarded: AtAge) -> AtAge:
    """Where a discard is missing, a message about the sum points to its place."""
    places = np.where(np.isnan(discarded.values), discarded.places, landed.places)
    return replace(landed, values=landed.values + discarded.values, places=places)
