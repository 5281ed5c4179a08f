"""The input for cannibalism: what a predator eats in each area, and how many of the predators are there."""

from __future__ import annotations

import itertools
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishsheets.builder import Axis, Expression, Grid
from fishsheets.errors import Faults
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import NOT_NEGATIVE, PROPORTION, Given, InputTable, Numbers, Rows, forms, or_empty
from fishsheets.templates.framework.at_age import span
from fishsheets.templates.framework.number_formats import RATE, fitting
from fishsheets.templates.framework.source import MOST_FAULTS_IN_A_COLUMN
from fishsheets.templates.framework.table_shapes import gathered
from fishsheets.templates.methods.stock_data.inputs import part_of, run_of

if TYPE_CHECKING:
    from ._declaration import AssessmentInputs

_SHARE_TOLERANCE = 0.005  # for shares that were rounded
_EATEN = or_empty(NOT_NEGATIVE)
_SHARE = or_empty(PROPORTION)
_HALVES = (1, 2)
_MOST_AREAS = 50
_FEEDING_HEADINGS = ("year", "half", "area", "predator_age")

_log = logging.getLogger("fishsheets")


@dataclass(frozen=True)
class Diet:
    """The tables are by year, half, area and predator's age, with NaN where the files have no row."""

    switch: Given[bool]
    years: Axis  # to the last of the catch
    halves: Axis
    areas: Axis
    predators: Axis
    share: Given[Numbers]
    eaten: Mapping[int, Given[Numbers]]  # by the prey's age; only older predators have a column

    @property
    def year_run(self) -> range:
        return run_of(self.years)

    @property
    def predator_run(self) -> range:
        return run_of(self.predators)


class _Feeding(NamedTuple):
    year: int
    half: int
    area: str
    predator: int


class _Line(NamedTuple):
    """A row of either file."""

    row: int
    feeding: _Feeding
    prey: int  # 0 in the file of shares
    value: float


class DietFiles(fields.Field[Diet | None]):
    def manual(self) -> Sequence[fields.KeyHelp]:
        columns = "the columns `year`, `half`, `area`, `predator_age`"
        meals = f"For cannibalism: {columns}, `prey_age` and `eaten_per_predator`."
        shares = f"The share of each predator age that is in each area: {columns} and `share`."
        return [
            fields.key_help("consumption_file", forms.FILE_NAME, None, meals),
            fields.key_help("predator_share_file", forms.FILE_NAME, None, shares),
        ]

    def read(self, source: fields.Source, inputs: AssessmentInputs) -> Diet | None:
        if not any(key in source.keys for key in self.keys()):
            return None
        # Both files are opened before either waits for the years and ages of the catch.
        with Faults() as faults:
            with faults.noted():
                meal_table = gathered(_table(source, "consumption_file"), "prey_age", "eaten_per_predator")
            share_table = _table(source, "predator_share_file")
        with Faults() as faults:
            with faults.noted():
                meals = _lines(meal_table, inputs, with_prey=True)
            shares = _lines(share_table, inputs, with_prey=False)
            _require_shares_of_at_most_1(share_table, shares)
        if not meals:
            raise meal_table.refusal(
                None, f"no row has any fish eaten in the years of the catch, {span(inputs.year_run)}"
            )
        areas = list(dict.fromkeys(meal.feeding.area for meal in meals))
        if len(areas) > _MOST_AREAS:
            raise meal_table.refusal(None, f"there are {len(areas)} areas, and the limit is {_MOST_AREAS}")
        _warn_of_meals_that_are_lacking(meal_table, meals, share_table, shares, inputs.year_run[-1])
        return _arranged(inputs, areas, meals, shares)

    def read_back(self, workbook: fields.WorkbookReader, inputs: AssessmentInputs) -> Diet | None:
        if "cannibalism" not in workbook:
            return None
        years = workbook.run("predator_share")
        predators = workbook.run("predator_share", axis=1)
        areas = list(dict.fromkeys(label[-1] for label in workbook.label_texts("predator_share")))
        shape = (len(years), len(_HALVES), len(areas), -1)
        eaten = {}
        for prey in inputs.age_run:
            if _name_of(prey) in workbook:
                eaten[prey] = workbook.grid(_name_of(prey)).reshape(shape)
        return _cells_of(inputs, years, areas, predators, workbook.grid("predator_share").reshape(shape), eaten)

    def extract(self, extracted: fields.ExtractedInput, inputs: AssessmentInputs) -> None:
        if inputs.diet is not None:
            extracted.add_file("consumption_file", "consumption.csv", _rows_of_meals(inputs.diet))
            extracted.add_file("predator_share_file", "predator-share.csv", _rows_of_shares(inputs.diet))

    def nudge(self, nudge: fields.Nudge, inputs: AssessmentInputs) -> None:
        """Meals out of nowhere would make another stock, which need not converge."""
        if inputs.diet is not None:
            for table in (inputs.diet.share, *inputs.diet.eaten.values()):
                nudge[table] = np.where(nudge.before(table) > 0, nudge[table], 0)


def _name_of(prey: int) -> str:
    return f"eaten_per_predator_of_age_{prey}"


def _predators_of(prey: int, predators: range) -> range:
    return range(max(prey + 1, predators.start), predators.stop)


def _table(source: fields.Source, key: str) -> InputTable:
    if key not in source.keys:
        raise source.refusal(key, "the key is missing; cannibalism needs consumption_file and predator_share_file")
    return source.table(key, fields.read_key(source, key, forms.FILE_NAME, fields.REQUIRED))


def _lines(table: InputTable, inputs: AssessmentInputs, *, with_prey: bool) -> list[_Line]:
    """Those within the years of the catch."""
    value_heading = "eaten_per_predator" if with_prey else "share"
    with Faults() as faults:
        for heading in (*_FEEDING_HEADINGS, *(["prey_age"] if with_prey else []), value_heading):
            with faults.noted():
                table.require(heading)
    feeding_columns = [table.require(heading) for heading in _FEEDING_HEADINGS]
    prey_column = table.require("prey_age") if with_prey else None
    value_column = table.require(value_heading)

    ages = inputs.age_run
    first_rows: dict[tuple[_Feeding, int], int] = {}
    lines = []
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        for row in range(len(table.rows)):
            with faults.noted():
                feeding = _feeding_in(table, row, feeding_columns, ages)
                prey = 0 if prey_column is None else _prey_in(table, row, prey_column, feeding.predator, ages)
                first_row = first_rows.setdefault((feeding, prey), row)
                if first_row != row:
                    raise table.refusal(
                        row, f"it repeats the year, half, area and ages of row {table.lines[first_row]}"
                    )
                value = table.number(row, value_column, _EATEN if with_prey else _SHARE)
                lines.append(_Line(row, feeding, prey, value))
    years = inputs.year_run
    return [line for line in lines if line.feeding.year in years]


def _feeding_in(table: InputTable, row: int, columns: Sequence[int], ages: range) -> _Feeding:
    year, half, area, predator = columns
    feeding = _Feeding(
        table.whole(row, year), table.whole(row, half), table.rows[row][area], table.whole(row, predator)
    )
    if feeding.half not in _HALVES:
        raise table.refusal(row, f"the half of the year must be 1 or 2, not {feeding.half}", half)
    if not feeding.area:
        raise table.refusal(row, "the area has no name", area)
    if feeding.predator not in ages:
        raise table.refusal(row, f"{feeding.predator} is outside the ages of the assessment, {span(ages)}+", predator)
    return feeding


def _prey_in(table: InputTable, row: int, column: int, predator: int, ages: range) -> int:
    prey = table.whole(row, column)
    if prey not in ages[:-2] or prey >= predator:
        rule = f"younger than its predator, and of an age from {span(ages[:-2])}"
        raise table.refusal(row, f"prey must be {rule}, but it is {prey}", column)
    return prey


def is_too_large_a_share(all_areas: Expression) -> Expression:
    return all_areas > 1 + _SHARE_TOLERANCE


def _require_shares_of_at_most_1(table: InputTable, shares: Sequence[_Line]) -> None:
    """Each is told at the row that takes it above 1."""
    totals: dict[tuple[int, int, int], float] = {}
    first_rows_above_1: dict[tuple[int, int, int], int] = {}
    for share in shares:
        year, half, _, predator = share.feeding
        whose = (year, half, predator)
        totals[whose] = totals.get(whose, 0) + float(np.nan_to_num(share.value))
        if totals[whose] > 1:
            first_rows_above_1.setdefault(whose, share.row)
    are_too_large = fields.holds_for(is_too_large_a_share, [round(totals[whose], 9) for whose in first_rows_above_1])
    with Faults(MOST_FAULTS_IN_A_COLUMN) as faults:
        for whose, row in itertools.compress(first_rows_above_1.items(), are_too_large):
            year, half, predator = whose
            cause = f"the shares of age {predator} in {year}, half {half}, add to {totals[whose]:.4g}, above 1"
            faults.add(table.refusal(row, cause))


def _warn_of_meals_that_are_lacking(
    meal_table: InputTable, meals: Sequence[_Line], share_table: InputTable, shares: Sequence[_Line], last_year: int
) -> None:
    eaten = [meal for meal in meals if meal.value > 0]
    last_fed = max(meal.feeding.year for meal in meals)
    if not eaten:
        _log.warning("%s: no row has any fish eaten in the years of the catch", meal_table.file)
    elif last_fed < last_year:
        doubt = f"the last year is {last_fed}, so nothing is eaten from then on, nor in the prediction's mean"
        _log.warning("%s: %s", meal_table.file, doubt)
    placed = {share.feeding for share in shares if share.value >= 0}
    unplaced = [meal.row for meal in eaten if meal.feeding not in placed]
    if unplaced:
        doubt = f"{share_table.file} has no share for this predator, area and time, so it eats nothing"
        _log.warning("%s: %s; rows like it: %d", meal_table.place(unplaced[0]), doubt, len(unplaced))


def _arranged(inputs: AssessmentInputs, areas: list[str], meals: Sequence[_Line], shares: Sequence[_Line]) -> Diet:
    years = range(min(meal.feeding.year for meal in meals), inputs.year_run.stop)
    predator_ages = [meal.feeding.predator for meal in meals]
    predators = range(min(predator_ages), max(predator_ages) + 1)

    def as_array(lines: Sequence[_Line], columns: range) -> Numbers:
        values = np.full((len(years), len(_HALVES), len(areas), len(columns)), np.nan)
        for line in lines:
            year, half, area, predator = line.feeding
            if year in years and area in areas and predator in columns:
                values[years.index(year), _HALVES.index(half), areas.index(area), columns.index(predator)] = line.value
        return values

    eaten = {}
    for prey in sorted({meal.prey for meal in meals}):
        eaten[prey] = as_array([meal for meal in meals if meal.prey == prey], _predators_of(prey, predators))
    return _cells_of(inputs, years, areas, predators, as_array(shares, predators), eaten)


def _cells_of(
    inputs: AssessmentInputs,
    years: range,
    areas: Sequence[str],
    predators: range,
    share: Numbers,
    eaten: Mapping[int, Numbers],
) -> Diet:
    grid = Grid((part_of(inputs.years, years), Axis("Half", _HALVES), Axis("Area", areas)))
    all_predators = part_of(inputs.ages, predators)
    title = "Share that is in the area, by predator's age"
    share_table = grid.input("predator_share", title, share, _SHARE, columns=all_predators, format=RATE)
    eaten_tables = {}
    for prey, values in eaten.items():
        title = f"Fish of age {prey} that one predator eats, by its age"
        older = part_of(inputs.ages, _predators_of(prey, predators))
        table = grid.input(_name_of(prey), title, values, _EATEN, columns=older, format=fitting(values))
        eaten_tables[prey] = fields.with_given(table, values)
    return Diet(
        switch=inputs.cannibalism,
        years=grid.rows[0],
        halves=grid.rows[1],
        areas=grid.rows[2],
        predators=all_predators,
        share=fields.with_given(share_table, share),
        eaten=eaten_tables,
    )


def _labels_at(table: Given[Numbers], place: tuple[int, ...]) -> list[str | float]:
    return [axis.labels[position] for axis, position in zip(table.axes, place, strict=True)]


def _rows_of_meals(diet: Diet) -> Rows:
    yield [*_FEEDING_HEADINGS, "prey_age", "eaten_per_predator"]
    for prey, table in diet.eaten.items():
        for place, eaten in np.ndenumerate(table.given):
            yield [*_labels_at(table, place), prey, eaten]


def _rows_of_shares(diet: Diet) -> Rows:
    yield [*_FEEDING_HEADINGS, "share"]
    for place, share in np.ndenumerate(diet.share.given):
        yield [*_labels_at(diet.share, place), share]
