"""The three forms of Lowestoft (VPA suite) file: index, data and tuning."""

import logging
import math
import re
from pathlib import Path

import numpy as np

from fishsheets.errors import Faults, FishsheetsError
from fishsheets.templates.framework.at_age import AtAge, TuningFleet, span
from fishsheets.templates.framework.source import MOST_FAULTS_IN_A_COLUMN

from ._lines import MOST_AGES, MOST_YEARS, Line, Lines

# Beside the type codes of data files.
INDEX = -1
TUNING = 100

_log = logging.getLogger("fishsheets")
# Whether each format code varies by year, and by age.
_FORMATS = {1: (True, True), 2: (False, True), 3: (False, False), 5: (True, False)}
_SEX_CODES = (1, 2, 3)
_BYTES_TO_RECOGNISE = 16_384


def recognise(path: Path) -> int | None:
    """INDEX, TUNING or a data file's type code, by its first lines; None for any other file."""
    try:
        with path.open("rb") as file:
            start = file.read(_BYTES_TO_RECOGNISE)
    except OSError as error:
        raise FishsheetsError(f"{path}: cannot be read: {error.strerror}") from None
    lines = Lines("", start.replace(b"\0", b"").decode("latin-1")).rest
    if start.startswith(b"PK\x03\x04") or len(lines) < 2:
        return None
    codes = lines[0].leading
    next_numbers = lines[1].leading
    if len(codes) == 1 and not next_numbers:  # a name follows: a fleet's, or a file's
        if codes[0] > TUNING:
            return TUNING
        return INDEX if codes[0] in _SEX_CODES else None
    if len(codes) == 2 and len(next_numbers) == 2:  # the first and last year follow
        sex_code, type_code = codes
        if sex_code <= max(_SEX_CODES) and type_code in range(TUNING):
            return int(type_code)
    return None


def read_index(path: Path, faults: list[FishsheetsError]) -> tuple[str, dict[int, Path]]:
    """The title, and the files by their place in the list, counted from 1. One that is missing adds to `faults`."""
    lines = Lines.read(path)
    lines.take("the sex code").whole_numbers(1, "the sex code of an index file")
    files = {}
    for place, line in enumerate(lines.rest, start=1):
        if line.words.startswith("*"):
            continue
        try:
            files[place] = _named_file(path, line)
        except FishsheetsError as error:
            faults.append(error)
    return lines.title, files


def _named_file(index: Path, line: Line) -> Path:
    """The file that a line of an index names, in any letter case. A path on its author's machine is tried by name."""
    written = re.sub(r"\s#.*", "", line.text).strip(" \t,;\"'").replace("\\", "/")
    try:
        for path in (index.parent / written, index.parent / written.rpartition("/")[2]):
            if path.is_file():
                return path
            others = sorted(path.parent.iterdir()) if path.parent.is_dir() else []
            matches = [other for other in others if other.name.casefold() == path.name.casefold() and other.is_file()]
            if len(matches) > 1:
                raise line.refusal(f"{written!r} could be {matches[0].name} or {matches[1].name}")
            if matches:
                return matches[0]
    except (OSError, ValueError):
        pass  # a name that no file can have is a missing file
    raise line.refusal(f"there is no file {written[:200]!r} in {index.parent}")


def read_data(path: Path) -> AtAge:
    lines = Lines.read(path)
    lines.take("the sex code and file type").whole_numbers(2, "the sex code and the file type")
    heading = lines.take("the years")
    years = heading.span("year", MOST_YEARS)
    ages = lines.take("the ages").span("age", MOST_AGES)
    line = lines.take("the format code")
    (code,) = line.whole_numbers(1, "the format code")
    if code not in _FORMATS:
        raise line.refusal(f"the format code {code} is not supported; it must be 1, 2, 3 or 5")
    by_year, by_age = _FORMATS[code]
    width = len(ages) if by_age else 1
    names = [f"the row for {year}" for year in years] if by_year else ["the row of values"]
    rows = [lines.row(width, name, heading) for name in names]
    table = []
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        for row, name in zip(rows, names, strict=True):
            with faults.noted():
                table.append(row.values(width, name))
    values = np.array(table)
    if by_year:
        _refuse_leading_years(rows, years)
        if _is_note_on_a_year(rows[-1], years):
            raise rows[-1].refusal(f"this is a note, where the row for {years[-1]} belongs")
        _warn_of_further_rows(lines, width, years)
    places = np.array([[row.place] * width for row in rows], object)
    return AtAge(str(path), years if by_year else None, ages if by_age else None, values, places)


def _is_note_on_a_year(line: Line, years: range) -> bool:
    """Such as "2004 was revised", whose year would otherwise be read as a value."""
    is_number_and_words = len(line.leading) == 1 and len(line.fields) > 1
    return is_number_and_words and line.leading[0] in range(years[0], years[-1] + 9)


def read_tuning(path: Path) -> list[TuningFleet]:
    lines = Lines.read(path)
    line = lines.take("the number of fleets")
    (code,) = line.whole_numbers(1, "100 plus the number of fleets")
    if code <= TUNING:
        raise line.refusal(f"expected 100 plus the number of fleets, but found {code}; is this the tuning file?")
    count = code - TUNING
    fleets = []
    with Faults() as faults:
        for number in range(1, count + 1):
            try:
                fleets.append(_read_fleet(lines, f"fleet {number} of {count}"))
            except FishsheetsError as error:
                faults.add(error)
                if not _skip_to_next_fleet(lines):
                    break
    if _fleet_begins(lines):
        name = lines.rest[0]
        declared = "1 fleet" if count == 1 else f"{count} fleets"
        message = "%s: line %d declares %s, so %r and any after it are left out"
        _log.warning(message, name.place, line.number, declared, name.words)
    return fleets


def _read_fleet(lines: Lines, which: str) -> TuningFleet:
    name = lines.take(which)
    heading = lines.take(f"the years of {which}")
    years = heading.span("year", MOST_YEARS)
    line = lines.row(4, f"the timing of {which}", heading)
    rows = []
    table = []
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        with faults.noted():
            alpha, beta = _timing(line)
        line = lines.take(f"the ages of {which}")
        is_whole_stock = line.whole_numbers(1, "the first and the last age")[0] < 0
        ages = None if is_whole_stock else line.span("age", MOST_AGES)
        width = 1 + (len(ages) if ages else 1)  # the effort comes first
        for year in years:
            what = f"the row for {year} of the fleet {name.words[:60]!r}"
            is_next_fleet = _fleet_begins(lines)
            row = lines.row(width, what, heading)
            rows.append(row)
            try:
                (effort,) = row.values(1, what)
                table.append(row.values(width, what) if effort > 0 else [math.nan] * width)
            except FishsheetsError as error:
                faults.add(error)
                if is_next_fleet:  # this fleet has too few rows, and the next can still be read
                    lines.rest.insert(0, row)
                    break
    _refuse_leading_years(rows, years)
    _warn_of_further_rows(lines, width, years)
    values = np.array(table)
    return TuningFleet(name.words[:100], name.place, years, ages, alpha, beta, values[:, 0], values[:, 1:])


def _timing(line: Line) -> tuple[float, float]:
    alpha, beta = line.values(4, "the line of sex code, effort code, alpha and beta")[2:]
    if not 0 <= alpha <= beta <= 1:
        raise line.refusal("alpha and beta must be fractions of the year, with 0 <= alpha <= beta <= 1")
    return alpha, beta


def _skip_to_next_fleet(lines: Lines) -> bool:
    """False if there is none."""
    while lines.rest and not _fleet_begins(lines):
        lines.rest.pop(0)
    return bool(lines.rest)


def _fleet_begins(lines: Lines) -> bool:
    """Whether the next line is a fleet's name: two years follow it, then four numbers of timing, then two ages."""
    return [len(line.leading) for line in lines.rest[1:4]] == [2, 4, 2]


def _refuse_leading_years(rows: list[Line], years: range) -> None:
    if len(years) > 1 and all(row.leading[0] == year for row, year in zip(rows, years, strict=True)):
        raise rows[0].refusal("the rows begin with their year; a Lowestoft file has no column of years")


def _warn_of_further_rows(lines: Lines, width: int, years: range) -> None:
    """A year that was added without changing the header is easy to miss."""
    further = []
    while lines.rest and not _fleet_begins(lines):
        line = lines.rest[0]
        is_all_numbers = len(line.leading) == len(line.fields)
        if not is_all_numbers or len(line.leading) < width:
            break
        further.append(lines.rest.pop(0))
    if further:
        _log.warning("%s: the years are %s, so the rows from here on are left out", further[0].place, span(years))
