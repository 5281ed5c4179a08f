"""A file of surveys or catches."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fishsheets.errors import Faults
from fishsheets.templates.framework import NOT_NEGATIVE, InputTable, Numbers, or_empty, read_each
from fishsheets.templates.framework.source import MOST_FAULTS_IN_A_COLUMN, hint_among, place_among, plain

AMOUNT = or_empty(NOT_NEGATIVE)
MOST_NAMES = 40  # of zones, or of parties
_MOST_ROWS = 5000
_AMOUNT_HEADINGS = ("biomass", "biomass_t", "catch", "catch_t", "tonnes", "value")
_NAME_HEADINGS = ("zone", "party", "flag", "country")


def columns_beside(table: InputTable, *labels: int | None) -> list[int]:
    return [column for column in range(len(table.header)) if column not in labels]


class Observations:
    """Amounts by year, perhaps by age, and by zone or party: a column for each name, or a row for each amount.

    The names, the years and the amounts are each read when they are needed, so that a fault in one hides no other.
    """

    def __init__(self, table: InputTable) -> None:
        self.table = table
        self.year_column = table.require("year")
        self.age_column = table.find("age")
        self._name_column = table.find(*_NAME_HEADINGS)
        if self._name_column is None:
            self._amount_columns = columns_beside(table, self.year_column, self.age_column)
        else:
            self._amount_columns = [table.require(*_AMOUNT_HEADINGS)]
        if not self._amount_columns:
            raise table.refusal(None, "expected a column for each zone or party, beside the year")
        self._cells = [(row, column) for row in range(len(table.rows)) for column in self._amount_columns]

    @property
    def names(self) -> list[str]:
        return list(self._first_places)

    @property
    def years(self) -> list[int]:
        return sorted(set(self._year_of_row))

    @property
    def ages(self) -> list[int]:
        """Just 0, if the file has none."""
        return sorted(set(self._age_of_row))

    def places_among(self, known: Sequence[str], word: str, hint: str = "") -> dict[str, int]:
        """By each name in its plain form."""
        places = {}
        with Faults() as faults:
            for name, (row, column) in self._first_places.items():
                place = place_among(name, known)
                if place is None:
                    cause = f"there is no {word} {name!r}; {hint_among(name, known)}{hint}"
                    faults.add(self.table.refusal(row, cause, column))
                else:
                    places[plain(name)] = place
        return places

    def require_sound_rows(self) -> None:
        """Refuses all that is wrong whatever the zones and parties are."""
        with Faults() as faults:
            for column in self._amount_columns:
                with faults.noted():
                    self._amounts_in(column)
            with faults.noted():
                self._require_no_repeats()

    def arranged(self, places: dict[str, int], width: int) -> Numbers:
        """Years by ages by names, with NaN where the file has nothing."""
        years = self.years
        ages = self.ages
        if len(years) * len(ages) > _MOST_ROWS:
            cause = f"{len(years)} years of {len(ages)} ages are past the limit of {_MOST_ROWS:,} rows"
            raise self.table.refusal(None, cause)
        amounts = np.full((len(years), len(ages), width), np.nan)
        for column in self._amount_columns:
            for row, amount in enumerate(self._amounts_in(column)):
                year = years.index(self._year_of_row[row])
                age = ages.index(self._age_of_row[row])
                amounts[year, age, places[plain(self._name_at(row, column))]] = amount
        return amounts

    @cached_property
    def _year_of_row(self) -> list[int]:
        return self.table.wholes(self.year_column)

    @cached_property
    def _age_of_row(self) -> list[int]:
        return [0] * len(self.table.rows) if self.age_column is None else self.table.wholes(self.age_column)

    @cached_property
    def _first_places(self) -> dict[str, tuple[int | None, int]]:
        """The row and column where each name first stands, under its first spelling. The header's row is None."""
        spellings: dict[str, str] = {}
        places: dict[str, tuple[int | None, int]] = {}
        with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
            for row, column in self._cells:
                name = self._name_at(row, column)
                if not name:
                    cause = "the cell is empty, but must name the zone or party"
                    faults.add(self.table.refusal(row, cause, self._name_column))
                    continue
                name = spellings.setdefault(plain(name), name)
                places.setdefault(name, (None, column) if self._name_column is None else (row, self._name_column))
                if len(places) > MOST_NAMES:
                    raise self.table.refusal(row, f"the limit is {MOST_NAMES} zones or parties")
        return places

    def _name_at(self, row: int, column: int) -> str:
        return self.table.header[column] if self._name_column is None else self.table.rows[row][self._name_column]

    def _amounts_in(self, column: int) -> list[float]:
        def amount_in(row: int) -> float:
            is_missing = self.table.rows[row][column].upper() == "NA"
            return math.nan if is_missing else self.table.number(row, column, AMOUNT)

        return read_each(amount_in, range(len(self.table.rows)), most_faults=MOST_FAULTS_IN_A_COLUMN)

    def _require_no_repeats(self) -> None:
        first_rows: dict[tuple[int, int, str], int] = {}
        with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
            for row, column in self._cells:
                labels = (self._year_of_row[row], self._age_of_row[row], plain(self._name_at(row, column)))
                first_row = first_rows.setdefault(labels, row)
                if first_row != row:
                    faults.add(self.table.refusal(row, f"it repeats row {self.table.lines[first_row]}"))
